//! What a run reports.

use graybox_core::{Formula, Qualifier, Size};

use crate::{Input, SavedNetwork};

/// Where a qualifier came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Source {
    /// The caller's hints.
    Hint,
    /// Read from a unit's weights.
    Network,
    /// Read from a unit's weights, then refitted exactly on the points that it decides.
    Refined,
    /// A test on one column, with its constant from the data.
    Column,
    /// An equation that a class of points satisfies.
    Equality,
    /// A remainder of a column or of a sum.
    Remainder,
    /// A sum of columns that no network proposed: enumerated or fitted.
    Sum,
    /// A node of a decision tree.
    Tree,
}

impl Source {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hint => "hint",
            Self::Network => "network",
            Self::Refined => "refined",
            Self::Column => "column",
            Self::Equality => "equality",
            Self::Remainder => "remainder",
            Self::Sum => "sum",
            Self::Tree => "tree",
        }
    }
}

/// A qualifier that the run considered.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    /// The test. A formula may use it or its negation.
    pub qualifier: Qualifier,
    /// Where it came from.
    pub source: Source,
    /// The priority of the unit behind it; 0 where there is none.
    pub priority: f32,
    /// Whether the formula uses it.
    pub used: bool,
}

/// One first-layer unit of a trained network.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// (input, weight), with the input scaling undone. An input is a test where the column is no number.
    pub weights: Vec<(Input, f64)>,
    /// The constant, likewise.
    pub bias: f64,
    /// How much the unit's output matters to the network's.
    pub priority: f32,
    /// The integer ratio read from the weights, as a comparison.
    pub qualifier: Option<Qualifier>,
    /// Whether a test of the formula was read or refitted from it, or has its direction.
    pub used: bool,
}

/// What is known about one predicate, with or without an answer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Findings {
    /// Best first; those that the formula uses lead.
    pub candidates: Vec<Candidate>,
    /// The units of the network that gave most of the answer's tests, by falling priority. Empty if none was needed.
    pub units: Vec<Unit>,
}

/// Checked formulas.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// One for each predicate.
    pub formulas: Vec<Formula>,
    /// The indices of the examples that they get wrong: soft ones, and hard ones within the tolerance.
    pub mistakes: Vec<usize>,
    /// The formulas are so large for their data that they are unlikely to hold on other points.
    pub memorises: bool,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The schedule came to its end.
    Finished,
    /// The deadline passed.
    Timeout,
    /// The budget was cancelled.
    Cancelled,
}

/// The work done. Unless the budget cut in, it does not depend on the number of threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// Optimizer steps, summed over restarts.
    pub steps: u64,
    /// Trainings from fresh weights.
    pub restarts: u32,
}

impl Stats {
    /// Adds a training with these (step, loss).
    pub(crate) fn count(&mut self, losses: &[(u32, f32)]) {
        self.restarts += 1;
        self.steps += losses.last().map_or(0, |(steps, _)| u64::from(*steps));
    }
}

/// The result of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// The smallest formulas found, if any fit.
    pub answer: Option<Answer>,
    /// One for each predicate.
    pub findings: Vec<Findings>,
    /// (step, loss) for the training that [`Findings::units`] come from.
    pub losses: Vec<(u32, f32)>,
    /// The networks of that training, one for each predicate; none if no network was needed.
    pub networks: Vec<SavedNetwork>,
    /// Why it ended.
    pub stop: Stop,
    /// The work done.
    pub stats: Stats,
}

/// The state of a run, sent to the caller after each pass of the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The work so far.
    pub stats: Stats,
    /// The number of tests and the size of the best formulas so far.
    pub best: Option<(usize, Size)>,
}

/// Why a problem cannot be learned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// No labelling of the points satisfies the hard examples, or enough of them for the tolerance.
    #[error("the examples contradict each other")]
    Conflict {
        /// The indices of hard examples that cannot all hold, ascending.
        examples: Vec<usize>,
    },
    /// An option is out of range or does not fit the problem.
    #[error("{0}")]
    Options(String),
}
