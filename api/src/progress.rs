//! How far a search has come.

/// The state of a run after a round of restarts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Optimizer steps so far, summed over restarts.
    pub steps: u64,
    /// Trainings from fresh weights so far.
    pub restarts: u32,
    /// The number of tests in the best formulas so far, if there are any.
    pub tests: Option<usize>,
    /// Their size, as the JSON report counts it.
    pub size: Option<u32>,
}

impl Progress {
    pub(crate) fn new(inner: graybox_learn::Progress) -> Self {
        Self {
            steps: inner.stats.steps,
            restarts: inner.stats.restarts,
            tests: inner.best.map(|(tests, _)| tests),
            size: inner.best.map(|(_, size)| size),
        }
    }
}
