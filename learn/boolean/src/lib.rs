//! The pipeline from examples to a checked formula.
//!
//! `problem` turns examples into rows, labels and open clauses. The `search` is one loop over the `schedule`'s table of
//! `proposers`, of which the `network` is the main one. Each `turn` hands some `qualifiers` to the one refiner
//! (`refine`), and the `record` keeps the best results. `sample` keeps large problems small, and `report` checks the
//! result against the caller's examples. All numbers that were tuned are in `tuning`.

mod incremental;
mod network;
mod options;
mod order;
mod outcome;
mod paper;
mod parallel;
mod problem;
mod proposers;
mod qualifiers;
mod record;
mod refine;
mod report;
mod sample;
mod saved_network;
mod schedule;
mod search;
mod solution;
mod tuning;
mod turn;
mod validate;

use graybox_core::{Budget, Examples};

pub use incremental::Proposer;
pub use options::{Effort, Hidden, Options, Part, Preset, Tolerance, Training, Use};
pub use outcome::{
    Answer, Candidate, Error, Findings, Outcome, Progress, Source, Stats, Stop, Unit,
};
pub use parallel::{in_order, with_threads};
pub use saved_network::{Input, SavedNetwork};

/// Looks for the smallest formulas that satisfy `examples`. An answer has been checked exactly.
///
/// Soft examples are weighed against size: one of weight 1 is worth about one comparison.
pub fn learn(
    examples: &Examples,
    options: &Options,
    budget: &Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<Outcome, Error> {
    validate::validate(examples, options)?;
    let demands = problem::Demands::new(examples, options, budget)?;
    let mut run = search::Run {
        options,
        budget,
        progress,
        stats: Stats::default(),
    };
    let (formulas, report) = match options.preset {
        Preset::Default => sample::solve(examples, &demands, &mut run),
        Preset::Paper => paper::solve(examples, &demands, &mut run),
    };
    Ok(report.finish(examples, formulas, &demands.goal, &run))
}
