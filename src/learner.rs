//! The settings of a run, and the run.

use std::time::Duration;

use graybox_core::Budget;
use graybox_learn::{Effort, Options, Stop, Use};

use crate::{Error, Examples, Model};

/// Stops runs from another thread. Clones share one switch, and once thrown it stays thrown.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Budget);

impl Cancel {
    /// A switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes each run that was given this switch return soon, with the best formulas so far if it has any.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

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
}

/// Learns formulas. The defaults need no tuning.
///
/// The same examples and settings give the same model on one machine, whatever [`Self::jobs`], unless a timeout
/// or a cancellation cuts in.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Learner {
    options: Options,
    timeout: Option<Duration>,
    cancel: Cancel,
}

impl Learner {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects the random streams. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// The most threads to use. The default, 0, is one a core.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.options.jobs = jobs;
        self
    }

    /// Ends each run after this long, with the best formulas so far. By default there is no limit.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// The share of the hard examples that the formulas may get wrong: from 0, the default, to below 1.
    pub fn tolerance(mut self, share: f64) -> Self {
        self.options.tolerance = graybox_learn::Tolerance::Share(share);
        self
    }

    /// The highest degree of a product of arguments: from 1, for none, to 6. The default is 2.
    pub fn degree(mut self, degree: u32) -> Self {
        self.options.degree = Some(degree);
        self
    }

    /// Whether formulas may use residues such as `x mod 3`, as they may by default.
    pub fn residues(mut self, allowed: bool) -> Self {
        self.options.residues = if allowed { Use::Auto } else { Use::Never };
        self
    }

    /// Settles for the first good formulas, as suits a loop that learns again and again.
    pub fn quick(mut self, quick: bool) -> Self {
        self.options.effort = if quick { Effort::Quick } else { Effort::Full };
        self
    }

    /// Lets `cancel` stop the runs.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }

    /// The smallest formulas found that satisfy the examples.
    ///
    /// # Errors
    /// [`Error::Conflict`] if none can, [`Error::Invalid`] for a setting out of range, and [`Error::Timeout`],
    /// [`Error::Cancelled`] or [`Error::NotFound`] if the run ends without any.
    pub fn learn(&self, examples: &Examples) -> Result<Model, Error> {
        self.learn_with_progress(examples, |_| {})
    }

    /// [`Self::learn`], calling `progress` on this thread after each round of restarts.
    ///
    /// # Errors
    /// As [`Self::learn`].
    pub fn learn_with_progress(
        &self,
        examples: &Examples,
        mut progress: impl FnMut(Progress),
    ) -> Result<Model, Error> {
        let budget = self.cancel.0.limited_to(self.timeout.unwrap_or(Duration::MAX));
        let mut report = |graybox_learn::Progress { stats, best }| {
            progress(Progress {
                steps: stats.steps,
                restarts: stats.restarts,
                tests: best.map(|(tests, _)| tests),
            });
        };
        let outcome =
            graybox_learn::learn(&examples.inner, &self.options, &budget, &mut report).map_err(|error| {
                match error {
                    graybox_learn::Error::Conflict { examples } => Error::Conflict { examples },
                    graybox_learn::Error::Options(cause) => Error::Invalid(cause),
                }
            })?;
        match (outcome.answer, outcome.stop) {
            (Some(answer), stop) => Ok(Model::new(examples, answer, stop != Stop::Finished)),
            (None, Stop::Timeout) => Err(Error::Timeout),
            (None, Stop::Cancelled) => Err(Error::Cancelled),
            (None, Stop::Finished) => Err(Error::NotFound),
        }
    }
}
