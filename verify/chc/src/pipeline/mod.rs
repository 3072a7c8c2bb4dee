//! The one path of every problem: transformations, the portfolio, the way back, and the check.
//!
//! 1. Bit-vectors become bounded integers ([`bits`]).
//! 2. Each division by zero becomes a free choice ([`division`]).
//! 3. Arrays become a few of their cells, refined until they suffice ([`arrays`]).
//! 4. The portfolio simplifies what is left, which has integers and Booleans only, and runs the engines.
//! 5. A certificate goes back through each [`Problem`], and is checked against the user's clauses.
//!
//! A new theory is one more transformation here, and a meaning for its terms in the checker.

mod arrays;
mod bits;
mod definitions;
mod division;
mod problem;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, PoisonError};
use std::thread;

use graybox_core::Budget;
use graybox_logic::Verdict;

use self::problem::{Answer, Problem};
use crate::portfolio::{self, Engine, Proposal, Search};
use crate::scheduler::{Worker, stack_bytes};
use crate::{Clause, Options, Outcome, Solver, StopReason, System};

/// Decides whether `system` has a model. A panic in the search costs an answer at most.
pub fn solve(system: &System, options: &Options, solver: &Solver, budget: &Budget) -> Outcome {
    solve_with(&[], system, options, solver, budget)
}

/// Likewise, with some engines beside the usual ones.
pub(crate) fn solve_with(
    further_engines: &[Engine],
    system: &System,
    options: &Options,
    solver: &Solver,
    budget: &Budget,
) -> Outcome {
    let faults = Mutex::default();
    let search = Search {
        options,
        solver,
        budget,
        further_engines,
        stack_bytes: stack_bytes(),
        faults: &faults,
    };
    let result = thread::scope(|scope| {
        let decide = || with_bits(&Problem::original(system), &search);
        Worker::start(scope, "simplify", search.stack_bytes, decide).join()
    });
    let result = result.unwrap_or_else(|fault| {
        search.record(fault.clone());
        Err(StopReason::Fault(fault))
    });
    let mut faults = faults.into_inner().unwrap_or_else(PoisonError::into_inner);
    faults.sort();
    faults.dedup();
    let engine = result.as_ref().ok().map(|answer| answer.engine);
    let answer = result.map(|answer| answer.checked).map_err(|reason| {
        // A failure says more than the ending that it led to.
        let breakdown = solver.breakdown().map(StopReason::SolverFailed);
        let fault = faults.first().cloned().map(StopReason::Fault);
        breakdown.or(fault).unwrap_or(reason)
    });
    Outcome {
        answer,
        engine,
        faults,
    }
}

fn with_bits(problem: &Problem<'_>, search: &Search<'_>) -> Result<Answer, StopReason> {
    if !problem.system.has_bits() {
        return with_division(problem, search);
    }
    let translation = bits::Translation::of(&problem.system);
    let way_back = |verdict| translation.way_back(verdict);
    with_division(
        &problem.transformed(translation.system(), &way_back),
        search,
    )
}

/// A model must allow for any value of a division by zero, so the search may choose one. If the bug that it finds
/// rests on that choice, there may be another on whose way no divisor is zero.
fn with_division(problem: &Problem<'_>, search: &Search<'_>) -> Result<Answer, StopReason> {
    let total = problem.system.map(Clause::with_total_division);
    let has_choices = total != problem.system;
    let first = with_arrays(&problem.transformed(total, &Ok), has_choices, search);
    let Err(reason @ StopReason::Unchecked(_)) = &first else {
        return first;
    };
    let guarded = problem.system.map(division::guarded);
    if guarded == problem.system {
        return first;
    }
    // The guards take derivations away, so a model of these clauses says nothing of the user's.
    let bugs_only = |verdict| match verdict {
        Verdict::Safe(_) => Err(reason.clone()),
        Verdict::Unsafe(_) => Ok(verdict),
    };
    let guarded = problem.transformed(guarded.map(Clause::with_total_division), &bugs_only);
    with_arrays(&guarded, true, search).map_err(|_| reason.clone())
}

/// With `is_inexact`, a right certificate for the problem may prove nothing of the user's. Every engine would find
/// such a one, so the first ends the search.
fn with_arrays(
    problem: &Problem<'_>,
    is_inexact: bool,
    search: &Search<'_>,
) -> Result<Answer, StopReason> {
    if problem.system.has_arrays() || !problem.system.has_only(crate::Sort::is_scalar) {
        return arrays::search(problem, search);
    }
    let accept =
        |proposal: Proposal, budget: &Budget| match problem.certify(proposal, search, budget) {
            Ok(answer) => Some(Ok(answer)),
            Err(reason @ StopReason::Unchecked(_)) if is_inexact => Some(Err(reason)),
            Err(_) => None,
        };
    portfolio::run(&problem.system, search, &accept)?
}
