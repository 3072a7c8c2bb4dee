//! The cost of a query, and its answer.

use crate::tuning::STEPS_PER_MICROSECOND;

/// Counted work, the same in every run. A unit takes about a microsecond.
pub type Work = u64;

/// The answer to a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    /// There is a model.
    Sat,
    /// There is none.
    Unsat,
    /// Neither was shown.
    Unknown,
}

/// The count of the solver's own steps at which `work` more has been done.
pub(crate) fn steps_after(steps: u64, work: Work) -> u64 {
    steps.saturating_add(work.saturating_mul(STEPS_PER_MICROSECOND))
}
