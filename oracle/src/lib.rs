//! Completion of OCaml programs with Boolean holes.
//!
//! A [`Sketch`] is run with its holes answered every which way. Failing runs become hard examples and passing
//! runs soft ones; formulas that fit them are tested, then proved through Horn clauses, and whatever refutes
//! them becomes the next examples.

mod error;
mod machine;
mod outcome;
mod program;
mod proof;
mod ranges;
mod search;
mod sketch;
mod syntax;
mod typing;

use graybox_chc::Solver;
use graybox_core::Budget;

pub use error::SourceError;
pub use machine::{End, Fault};
pub use outcome::{Blocked, Completion, Coverage, Outcome, Stats, Unknown, Unproved, Verdict};
pub use ranges::{Range, RangeError};
pub use sketch::Sketch;

/// The settings of one run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Selects the random streams.
    pub seed: u64,
    /// Threads to use; 0 for one a core. The result does not depend on it.
    pub jobs: usize,
    /// The values to test, for each of [`Sketch::inputs`]. By default: small ones first, then some hundreds
    /// either way and those around the program's constants.
    pub ranges: Option<Vec<Range>>,
}

/// Looks for the smallest definitions of the holes under which `main` passes. Without a `solver` the best
/// verdict is [`Verdict::Tested`]. `progress` sees each candidate's definitions before it is tested.
pub fn fill(
    sketch: &Sketch,
    options: &Options,
    solver: Option<&Solver>,
    budget: &Budget,
    progress: &mut (dyn FnMut(&str) + Send),
) -> Outcome {
    sketch::on_large_stack(|| search::run(sketch, options, solver, budget, progress))
}
