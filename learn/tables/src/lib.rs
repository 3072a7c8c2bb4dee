//! Rules from tables.
//!
//! The learners below know only whole numbers, flags and categories. So a `view` derives what can be asked of dates
//! and blanks, and fills the blanks in; `lift` makes the answer one about blanks again, and `simplify` shortens it.
//! Yes and no take one `search`, `classes` take one for each, and numbers go to the piecewise learner. [`learn`]
//! checks the rule on the table's own values, and [`review()`] tells what a user should know of it.

mod classes;
mod lift;
mod review;
mod scores;
mod search;
mod simplify;
mod tuning;
mod view;

use graybox_core::{Body, Budget, Outcomes, Rule};
use graybox_formats::Frame;
use graybox_learn::{Error, Options, Outcome, Progress};

pub use crate::review::review;
pub use crate::scores::{ClassScore, HeldOut, class_scores, held_out};
use crate::search::Search;
use crate::view::View;
pub use crate::view::{predicate, schema};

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
/// hints are over [`schema`]. A conflict names rows.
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

/// The outcomes of `frame` that a rule with this body is about.
pub fn outcomes_for<'a>(frame: &'a Frame, body: &Body) -> &'a Outcomes {
    frame
        .as_classes
        .as_ref()
        .filter(|_| matches!(body, Body::Classes { .. }))
        .unwrap_or(&frame.outcomes)
}

/// The rows of `frame` that `rule` gets wrong. The frame was read for the rule, or the rule learned from it.
pub fn mistakes(frame: &Frame, rule: &Rule) -> Vec<usize> {
    let outcomes = rule.apply(&frame.points);
    let mut wrong = outcomes.mistakes(outcomes_for(frame, &rule.body), &all_rows(frame));
    wrong.extend(&frame.spoiled);
    wrong.sort_unstable();
    wrong.dedup();
    wrong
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
    let answer = body?.and_then(|body| {
        let mistakes = view.mistakes(&body, rows);
        let is_within = view.weight(&mistakes) <= search.allowed(rows);
        let is_short = options
            .max_tests
            .is_none_or(|most| body.qualifiers().len() <= most);
        let memorises = search.memorises || review::listed_names(view, &body).is_some();
        let mistakes = mistakes.into_iter().map(|row| row as usize).collect();
        (is_within && is_short).then(|| Answer {
            rule: Rule {
                schema: view.schema.clone(),
                body,
            },
            mistakes,
            memorises,
        })
    });
    let search = search.finish(answer.as_ref().map(|answer| &answer.rule.body));
    Ok(Learned { answer, search })
}
