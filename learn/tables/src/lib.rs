//! Rules from tables.
//!
//! Two kinds of learner compete for a table (`contest`). The search for composed rules takes it as it is. The Boolean
//! and the piecewise learner know only whole numbers, flags and categories. So a `view` derives what can be asked of
//! dates and blanks, and fills the blanks in; `lift` makes their answer one about blanks again, and `simplify` shortens
//! it. Yes and no take one `search` of theirs, and `classes` take one for each.
//!
//! [`learn`] checks each rule on the table's own values, and [`review()`] tells what a user should know of the winner.

mod body;
mod classes;
mod contest;
mod lift;
mod review;
mod sampling;
mod scores;
mod search;
mod simplify;
mod tuning;
mod view;

use graybox_core::expr::Type;
use graybox_core::{Budget, Outcomes, Rule};
use graybox_formats::Frame;
use graybox_learn::{Error, Options, Outcome, Progress};

use crate::contest::learn_from;
pub use crate::review::review;
pub use crate::scores::{ClassScore, HeldOut, class_scores, held_out};
use crate::view::View;
pub use crate::view::{features, predicate};

/// A rule that has been checked against the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The rule.
    pub rule: Rule,
    /// The rows that it gets wrong, all within the tolerance.
    pub mistakes: Vec<usize>,
    /// It is so large for its data that it is unlikely to hold on other rows.
    pub memorises: bool,
    /// It takes as long to write down as the outcomes do, so outcomes drawn at random would fit as well.
    pub is_chance: bool,
}

/// The result of a run.
#[derive(Clone, Debug)]
pub struct Learned {
    /// The smallest rule found, if any fits.
    pub answer: Option<Answer>,
    /// Where no rule fits numbers, a short formula that comes close to them.
    pub approximation: Option<Rule>,
    /// What the searches report, as if they were one for one predicate. It has no answer of its own.
    pub search: Outcome,
}

/// Looks for the smallest rule that gives the outcomes of `frame`. The frame supplies the weights of `options`, whose
/// hints are over [`features`]. A conflict names rows.
pub fn learn(
    frame: &Frame,
    options: &Options,
    budget: &Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<Learned, Error> {
    if let Some(learned) = sampling::learn_on_samples(frame, options, budget, progress)? {
        return Ok(learned);
    }
    learn_from(
        &View::new(frame, &[]),
        &all_rows(frame),
        options,
        budget,
        progress,
    )
}

/// The outcomes of `frame` that `rule` is about.
pub fn outcomes_for<'a>(frame: &'a Frame, rule: &Rule) -> &'a Outcomes {
    match &frame.as_numbers {
        Some(numbers) if rule.gives().is_number() => numbers,
        _ => outcomes_of(frame, rule.gives() == Type::Text),
    }
}

fn outcomes_of(frame: &Frame, as_classes: bool) -> &Outcomes {
    let classes = frame.as_classes.as_ref().filter(|_| as_classes);
    classes.unwrap_or(&frame.outcomes)
}

/// The rows of `frame` that `rule` gets wrong. The frame was read for the rule, or the rule learned from it.
pub fn mistakes(frame: &Frame, rule: &Rule) -> Vec<usize> {
    let mistakes = mistakes_in(frame, rule, &all_rows(frame));
    let mut wrong = Vec::from_iter(mistakes.into_iter().map(|row| row as usize));
    wrong.extend(&frame.spoiled);
    wrong.sort_unstable();
    wrong.dedup();
    wrong
}

/// Those of `rows` that `rule` gets wrong.
fn mistakes_in(frame: &Frame, rule: &Rule, rows: &[u32]) -> Vec<u32> {
    let problem = graybox_compose::Problem {
        schema: &rule.schema,
        codes: &[],
        points: &frame.points,
        outcomes: outcomes_for(frame, rule),
        rows,
        weights: &[],
    };
    problem.mistakes(&rule.program, frame.within.as_ref())
}

fn all_rows(frame: &Frame) -> Vec<u32> {
    (0..frame.lines.len() as u32).collect()
}
