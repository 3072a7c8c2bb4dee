//! Rules from tables.
//!
//! The learners below know only whole numbers, flags and categories. So a `view` derives what can be asked of dates
//! and blanks, and fills the blanks in; `lift` makes the answer one about blanks again, and `simplify` shortens it.
//! Yes and no take one `search`, `classes` take one for each, and numbers go to the piecewise learner. [`learn`]
//! checks the rule on the table's own values, and [`review()`] tells what a user should know of it.

mod body;
mod classes;
mod lift;
mod review;
mod scores;
mod search;
mod simplify;
mod tuning;
mod view;

use graybox_core::expr::Type;
use graybox_core::{Budget, Outcomes, Rule};
use graybox_formats::Frame;
use graybox_learn::{Error, Options, Outcome, Progress};

pub use crate::review::review;
pub use crate::scores::{ClassScore, HeldOut, class_scores, held_out};
use crate::search::Search;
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
}

/// The result of a run.
#[derive(Clone, Debug)]
pub struct Learned {
    /// The smallest rule found, if any fits.
    pub answer: Option<Answer>,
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
    outcomes_of(frame, rule.gives() == Type::Text)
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
    /// The rule's outcomes are held for so many rows at once.
    const BLOCK_ROWS: usize = 1 << 16;

    let wanted = outcomes_for(frame, rule);
    let mut mistakes = Vec::new();
    for block in rows.chunks(BLOCK_ROWS) {
        let given = rule
            .program
            .outcomes(&rule.schema.inputs, &frame.points, block);
        mistakes.extend(
            given
                .mistakes(wanted, block)
                .into_iter()
                .map(|at| block[at]),
        );
    }
    mistakes
}

fn all_rows(frame: &Frame) -> Vec<u32> {
    (0..frame.lines.len() as u32).collect()
}

fn learn_from(
    view: &View<'_>,
    rows: &[u32],
    options: &Options,
    budget: &Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<Learned, Error> {
    let (frame, mut search) = (view.frame, Search::new(view, options, budget, progress));
    let mut body = search.body(&frame.outcomes, rows);
    if let Some(classes) = &frame.as_classes
        && matches!(body, Ok(None))
        && !budget.is_spent()
    {
        body = search.body(classes, rows);
    }
    // Nothing else makes an answer: the rule is run on the table's own values, blanks included.
    let body = body?;
    let answer = body.as_ref().and_then(|body| {
        let rule = Rule {
            schema: view.features.schema.clone(),
            program: body.program(&view.features),
        };
        let mistakes = mistakes_in(frame, &rule, rows);
        let is_within = view.weight(&mistakes) <= search.allowed(rows);
        let is_short = options.max_tests.is_none_or(|most| rule.tests() <= most);
        let memorises = search.memorises || review::listed_names(frame, &rule).is_some();
        let mistakes = mistakes.into_iter().map(|row| row as usize).collect();
        (is_within && is_short).then_some(Answer {
            rule,
            mistakes,
            memorises,
        })
    });
    let search = search.finish(body.as_ref().filter(|_| answer.is_some()));
    Ok(Learned { answer, search })
}
