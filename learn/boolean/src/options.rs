//! What a caller may choose. The defaults need no tuning.

use graybox_core::Qualifier;
use graybox_nn::{Activation, Loss};

use crate::{SavedNetwork, tuning};

/// Whether a kind of extra input is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Use {
    /// Where the linear formula is missing or large.
    #[default]
    Auto,
    /// From the start.
    Always,
    /// Not at all.
    Never,
}

/// How hard to look for a smaller formula once there is one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effort {
    /// A few tiny networks: for loops that call the learner again and again.
    Quick,
    /// Until more work is unlikely to pay.
    #[default]
    Full,
}

impl Effort {
    pub(crate) fn limits(self) -> tuning::Limits {
        match self {
            Self::Quick => tuning::QUICK_EFFORT,
            Self::Full => tuning::FULL_EFFORT,
        }
    }
}

/// How many of the hard examples the formulas may get wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// This share of their weight, in `0.0..1.0`.
    Share(f64),
    /// As many as gives the shortest description of the formulas and their mistakes together.
    Auto,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Share(0.0)
    }
}

/// A proposer of the default search, which can be switched off to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Tests on one number, flag or category.
    Columns,
    /// Equations that a class satisfies.
    Equations,
    /// Remainders of columns and of their weighted sums.
    Remainders,
    /// Sums of a few columns.
    Sums,
    /// The network.
    Net,
    /// Decision trees.
    Trees,
}

/// The settings of one run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Selects the random streams.
    pub seed: u64,
    /// Threads to use; 0 for one a core. The result does not depend on it.
    pub jobs: usize,
    /// What the formulas may get wrong.
    pub tolerance: Tolerance,
    /// The most tests in each formula.
    pub max_tests: Option<usize>,
    /// For each example, how many it counts as under a tolerance; 0 drops it. Empty means 1 for all.
    pub weights: Vec<f32>,
    /// The proposers that are switched off.
    pub without: Vec<Part>,
    /// (predicate, qualifier): the caller's own candidates.
    pub hints: Vec<(usize, Qualifier)>,
    /// Monomials as inputs.
    pub polynomials: Use,
    /// Residues as inputs.
    pub residues: Use,
    /// How hard to look.
    pub effort: Effort,
    /// The procedure.
    pub preset: Preset,
    /// The highest degree of a monomial; 2 by default.
    pub degree: Option<u32>,
    /// The largest modulus of a residue; by default 12 where they are tried one by one and 1000 where they are
    /// fitted, and 2 under [`Preset::Paper`].
    pub max_modulus: Option<u32>,
    /// Choices about the networks that are otherwise the preset's.
    pub training: Training,
}

/// A whole procedure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Preset {
    /// Short trainings on scaled inputs that grow as needed, and exact refinement.
    #[default]
    Default,
    /// That of Kobayashi, Sekiyama, Sato and Unno (SAS 2021), with no refinement.
    Paper,
}

/// The widths of the hidden layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hidden {
    /// The layer whose units become qualifiers.
    pub first: usize,
    /// The layer that combines them, if there is one.
    pub second: Option<usize>,
}

/// How networks are trained and read. `None` leaves the choice to the preset.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Training {
    /// The widths.
    pub hidden: Option<Hidden>,
    /// The most steps of one training.
    pub steps: Option<u32>,
    /// Adam's learning rate.
    pub rate: Option<f32>,
    /// The most trainings after the first.
    pub retries: Option<u32>,
    /// A training ends once it gets every example right and its loss is below this.
    pub loss_threshold: Option<f32>,
    /// Under [`Preset::Paper`], a training goes on until its loss is below this share of the threshold.
    pub early_stop: Option<f32>,
    /// Under [`Preset::Paper`], a training that converged but gave no formula goes on with its inputs doubled.
    pub second_chance: bool,
    /// What a wrong example costs.
    pub loss: Loss,
    /// The function of the hidden units.
    pub activation: Activation,
    /// The L1 penalty on the weights into the first hidden layer.
    pub l1_first: Option<f32>,
    /// The L1 penalty on the weights out of it.
    pub l1_second: Option<f32>,
    /// The constant inputs, which stand in for the first layer's biases. Empty means 1.
    pub constants: Vec<f32>,
    /// The largest coefficient; under [`Preset::Paper`], the largest part of a ratio.
    pub max_coefficient: Option<i64>,
    /// Each unit's constant is also tried this far to either side.
    pub offsets: Option<u32>,
    /// The share of the units that are read, by priority.
    pub keep: Option<f64>,
    /// A network for each predicate for the first training to start from, or none.
    pub start: Vec<SavedNetwork>,
}

impl Training {
    pub(crate) fn constants(&self) -> &[f32] {
        if self.constants.is_empty() {
            &[1.0]
        } else {
            &self.constants
        }
    }

    /// How many of `units` are read.
    pub(crate) fn kept(&self, units: usize) -> usize {
        (self.keep.unwrap_or(1.0) * units as f64).ceil() as usize
    }
}

impl Options {
    /// Of the example with this index.
    pub(crate) fn weight(&self, index: usize) -> f32 {
        self.weights.get(index).copied().unwrap_or(1.0)
    }

    pub(crate) fn has(&self, part: Part) -> bool {
        !self.without.contains(&part) && (part != Part::Remainders || self.residues != Use::Never)
    }

    /// 1 where products are not wanted.
    pub(crate) fn degree(&self) -> u32 {
        if self.polynomials == Use::Never {
            1
        } else {
            self.degree.unwrap_or(2)
        }
    }

    pub(crate) fn max_modulus(&self) -> u32 {
        self.max_modulus
            .unwrap_or(if self.preset == Preset::Paper { 2 } else { 12 })
    }

    pub(crate) fn hints_for(&self, predicate: usize) -> Vec<&Qualifier> {
        self.hints
            .iter()
            .filter(|(owner, _)| *owner == predicate)
            .map(|(_, hint)| hint)
            .collect()
    }
}
