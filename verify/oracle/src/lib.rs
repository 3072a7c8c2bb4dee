//! Completion of OCaml programs with holes.
//!
//! A [`Sketch`] is run with its Boolean holes answered every which way. Failing runs become hard examples and
//! passing runs soft ones; formulas that fit them are tested, then proved through Horn clauses, and whatever
//! refutes them becomes the next examples. Terms for integer holes are chosen round that search.

mod definition;
mod error;
mod layout;
mod machine;
mod numeric;
mod outcome;
mod program;
mod proof;
mod ranges;
mod report;
mod search;
mod sketch;
mod spec;
mod symbolic;
mod syntax;
mod tuning;
mod typing;

use graybox_chc::Solver;
use graybox_core::Budget;

pub use error::{Error, SourceError};
pub use layout::Domain;
pub use machine::{End, Fault};
pub use outcome::{
    Blocked, Completion, Coverage, Integers, Outcome, Sample, Stats, Unknown, Unproved, Verdict,
    Warning,
};

pub use ranges::{Range, RangeError};
pub use sketch::Sketch;

/// The settings of one run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Selects the random streams.
    pub seed: u64,
    /// Threads to use; 0 for one a core. The result does not depend on it.
    pub jobs: usize,
    /// The integers to test: one range for all that `main` takes, or one for each. By default: small ones first,
    /// then some hundreds either way and those around the program's constants.
    pub ranges: Vec<Range>,
    /// The text of a NeuGuS `.spec` file, which gives the ranges if `ranges` is empty.
    pub spec: Option<String>,
}

/// Reads a sketch, and looks for the smallest definitions of its holes under which `main` passes.
/// `progress` sees each candidate's definitions before it is tested.
pub fn fill(
    text: &str,
    options: &Options,
    solver: &Solver,
    budget: &Budget,
    progress: &mut (dyn FnMut(&str) + Send),
) -> Result<Outcome, Error> {
    let sketch = Sketch::parse(text).map_err(Error::Sketch)?;
    let ranges = sketch.ranges(options)?;
    let (verdict, stats) = sketch::on_large_stack(|| {
        let mut job = search::Job::new(
            &sketch,
            options,
            ranges.as_deref(),
            solver,
            budget,
            progress,
        );
        let has_numeric_hole = sketch.holes().iter().any(|hole| hole.is_numeric);
        let verdict = if has_numeric_hole {
            numeric::run(&mut job)
        } else {
            search::run(&mut job, tuning::MAX_TRAININGS).0
        };
        (
            verdict,
            Stats {
                runs: job.runner.runs,
                ..job.stats
            },
        )
    });
    Ok(Outcome {
        verdict,
        warnings: sketch.warnings(),
        stats,
    })
}
