//! What a caller may choose.

use graybox_core::Decimal;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::tuning::search::MOST_NOISE;

/// The settings of one search.
#[derive(Clone, Debug)]
pub struct Options {
    /// Selects the random streams.
    pub seed: u64,
    /// The share of the rows that may be wrong; `None` leaves it to the description length.
    pub tolerance: Option<f64>,
    /// By how much a number may be off and still be right.
    pub within: Option<Decimal>,
    /// The most tests in an answer.
    pub max_tests: Option<usize>,
    /// A list of cases that grows longer than this is given up. A test takes about two words.
    pub most_words: f64,
    /// A factor for the work after which the search gives up.
    pub effort: f64,
    /// The parts that are switched off.
    pub without: Vec<Part>,
}

/// A part of the search for numbers, which can be switched off to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Ranking edits by adjoints. Without it, they are taken at random.
    Gradients,
    /// Every round of restarts but the first.
    Restarts,
    /// Making formulas smaller while they grow.
    Pruning,
    /// Letting a node and its operand change places.
    Rotations,
    /// Edits that add a term or multiply by one.
    Arithmetic,
    /// Edits that look a category up.
    Lookups,
    /// Edits that make a bound, a hinge or a bracket.
    Kinks,
    /// Edits that make a test or a band.
    Conditions,
    /// Edits that round inside the formula.
    Rounding,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            tolerance: Some(0.0),
            within: None,
            max_tests: None,
            most_words: f64::INFINITY,
            effort: 1.0,
            without: Vec::new(),
        }
    }
}

impl Options {
    /// The random stream of one restart.
    pub(crate) fn rng(&self, restart: usize) -> SmallRng {
        let seed = SmallRng::seed_from_u64(self.seed).random::<u64>();
        SmallRng::seed_from_u64(seed.wrapping_add(restart as u64))
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.tolerance == Some(0.0)
    }

    pub(crate) fn uses(&self, part: Part) -> bool {
        !self.without.contains(&part)
    }

    /// The share of the rows on which a formula may be off.
    pub(crate) fn tolerated_share(&self) -> f64 {
        self.tolerance.unwrap_or(MOST_NOISE)
    }
}
