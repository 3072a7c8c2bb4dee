//! What a caller may choose. The defaults need no tuning.

use graybox_core::Qualifier;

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

/// The settings of one run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Selects the random streams.
    pub seed: u64,
    /// Threads to use; 0 for one a core. The result does not depend on it.
    pub jobs: usize,
    /// The share of the hard examples that the formulas may get wrong, in `0.0..1.0`.
    pub tolerance: f64,
    /// (predicate, qualifier): the caller's own candidates.
    pub hints: Vec<(usize, Qualifier)>,
    /// Monomials as inputs.
    pub polynomials: Use,
    /// Residues as inputs.
    pub residues: Use,
    /// How hard to look.
    pub effort: Effort,
}
