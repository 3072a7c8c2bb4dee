//! The pipeline from examples to a checked formula.

mod options;
mod outcome;

use graybox_core::{Budget, Examples, Formula};

pub use options::{Effort, Options, Use};
pub use outcome::{Answer, Candidate, Error, Findings, Input, Outcome, Progress, Source, Stats, Stop, Unit};

/// Looks for the smallest formulas that satisfy `examples`. An answer has been checked exactly.
pub fn learn(
    examples: &Examples,
    _options: &Options,
    _budget: &Budget,
    _progress: &mut dyn FnMut(Progress),
) -> Result<Outcome, Error> {
    let count = examples.predicates().len();
    let constants = [false, true].map(|value| vec![Formula::constant(value); count]);
    let answer = constants.into_iter().find(|formulas| examples.mistakes(formulas).is_empty());
    Ok(Outcome {
        answer: answer.map(|formulas| Answer { formulas, mistakes: Vec::new(), memorises: false }),
        findings: vec![Findings::default(); count],
        losses: Vec::new(),
        stop: Stop::Finished,
        stats: Stats::default(),
    })
}
