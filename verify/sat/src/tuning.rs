//! The tuned numbers.

/// Conflicts in a unit of the Luby sequence, as in MiniSat.
pub(crate) const RESTART_CONFLICTS: u64 = 100;
/// Growth of the activity increment for each conflict, as in MiniSat.
pub(crate) const ACTIVITY_GROWTH: f64 = 1.0 / 0.95;
/// Learned clauses before the first reduction. Most sessions never get there.
pub(crate) const FIRST_REDUCTION: usize = 2_000;
/// How many more are allowed after each reduction.
pub(crate) const REDUCTION_STEP: usize = 200;
/// Clauses over this few decision levels are kept for good (Audemard and Simon's glue clauses).
pub(crate) const KEPT_GLUE: u32 = 2;
/// Minimisation gives up on a literal this far from the clause.
pub(crate) const DEEPEST_MINIMISATION: usize = 64;
