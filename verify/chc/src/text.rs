//! One call from the text of a problem to its answer.

use graybox_core::Budget;

use crate::{InputError, Options, Question, Solver, SolverError, System, Verdict, read, solve};

/// Why a problem was not attempted.
#[derive(Debug, thiserror::Error)]
pub enum SolveError {
    /// The text is at fault.
    #[error(transparent)]
    Input(#[from] InputError),
    /// There is no SMT solver to run.
    #[error(transparent)]
    Solver(#[from] SolverError),
}

/// A problem and its answer.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The clauses that the verdict's certificate is about.
    pub system: System,
    /// The checked answer.
    pub verdict: Verdict,
}

/// Answers the question that [`read`] finds in `text`.
pub fn solve_text(text: &str, options: &Options, budget: &Budget) -> Result<Solution, SolveError> {
    let Question {
        system, obstacle, ..
    } = read(text, budget)?;
    let verdict = match obstacle {
        Some(reason) => Verdict::Unknown(reason),
        None => {
            solve(
                &system,
                options,
                &Solver::find(options.solver.as_deref(), budget)?,
                budget,
            )
            .verdict
        }
    };
    Ok(Solution { system, verdict })
}
