//! The order in which the engines run, and their shares of the work.

use graybox_core::Budget;

use crate::{Options, Solver, System, Verdict};

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// Its certificate has been checked against the caller's clauses.
    pub verdict: Verdict,
    /// The engine that answered, for reports.
    pub engine: Option<&'static str>,
}

/// Decides whether `system` has a model.
pub fn solve(_system: &System, _options: &Options, _solver: &Solver, _budget: &Budget) -> Outcome {
    Outcome { verdict: Verdict::Unknown("no engine applies".to_owned()), engine: None }
}
