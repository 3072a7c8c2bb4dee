//! The pipeline from examples to a checked formula.
//!
//! `problem` turns examples into rows, labels and open clauses. Each restart (`attempt`) trains a `network`,
//! reads tests off its weights, and hands them to an exact `search`. The `schedule` decides which restarts run,
//! `sample` keeps large problems small, and `report` checks the result against the caller's examples.

mod attempt;
mod fallback;
mod inputs;
mod network;
mod options;
mod order;
mod outcome;
mod paper;
mod parallel;
mod problem;
mod proposer;
mod record;
mod report;
mod sample;
mod schedule;
mod search;
mod solution;
mod validate;

use graybox_core::{Budget, Examples};

pub use network::SavedNetwork;
pub use options::{Effort, Hidden, Options, Part, Preset, Tolerance, Training, Use};
pub use outcome::{Answer, Candidate, Error, Findings, Input, Outcome, Progress, Source, Stats, Stop, Unit};
pub use proposer::Proposer;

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
    let share = if let Tolerance::Share(share) = options.tolerance { share } else { 0.0 };
    let demands = problem::Demands::new(examples, share, budget)?;
    let useful_threads = match options.preset {
        Preset::Default => schedule::WIDEST_ROUND,
        Preset::Paper => paper::trainings(&options.training),
    };
    let workers = parallel::Workers::new(options.jobs, useful_threads);
    let mut run = schedule::Run { options, budget, workers, progress, stats: Stats::default() };
    let (formulas, report) = match options.preset {
        Preset::Default => sample::solve(examples, &demands, &mut run),
        Preset::Paper => paper::solve(examples, &demands, &mut run),
    };
    Ok(report.finish(examples, formulas, demands.allowed, run.stats, budget))
}
