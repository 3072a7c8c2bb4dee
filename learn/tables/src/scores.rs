//! How well a rule does: on each class, and on rows that it was not learned from.

use graybox_core::{Budget, Outcomes, Rule};
use graybox_formats::Frame;
use graybox_learn::{Options, Stop};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use crate::tuning::{FEWEST_HELD_OUT, HELD_OUT, MOST_HELD_OUT};
use crate::view::View;
use crate::{all_rows, learn_from, mistakes_in, outcomes_for};

/// How a rule does on one class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassScore {
    /// The class; `yes` or `no` for a formula.
    pub name: String,
    /// How many rows have it.
    pub rows: usize,
    /// How many of them the rule gets wrong.
    pub mistakes: usize,
}

/// How a rule learned in the same way from most of the rows does on the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeldOut {
    /// How many rows were held out.
    pub rows: usize,
    /// How many of them it gets wrong.
    pub mistakes: usize,
}

/// The number of a row's class; all quantities count as one.
fn class_of(outcomes: &Outcomes, row: usize) -> usize {
    match outcomes {
        Outcomes::Truths(truths) => usize::from(!truths[row]),
        Outcomes::Classes { codes, .. } => codes[row] as usize,
        Outcomes::Numbers(_) | Outcomes::Dates(_) => 0,
    }
}

/// A score for each class that has rows, given the rows that `rule` gets wrong; none for a quantity.
pub fn class_scores(frame: &Frame, rule: &Rule, mistakes: &[usize]) -> Vec<ClassScore> {
    let outcomes = outcomes_for(frame, rule);
    let names = match outcomes {
        Outcomes::Truths(_) => vec!["yes".into(), "no".into()],
        Outcomes::Classes { names, .. } => names.clone(),
        Outcomes::Numbers(_) | Outcomes::Dates(_) => return Vec::new(),
    };
    let mut scores: Vec<ClassScore> = names
        .into_iter()
        .map(|name| ClassScore {
            name,
            rows: 0,
            mistakes: 0,
        })
        .collect();
    (0..frame.lines.len()).for_each(|row| scores[class_of(outcomes, row)].rows += 1);
    mistakes
        .iter()
        .for_each(|&row| scores[class_of(outcomes, row)].mistakes += 1);
    scores.retain(|score| score.rows > 0);
    scores
}

/// Learns once more without a quarter of each class, and tries that rule on it. `None` for very few rows, if no rule
/// is found, or if the budget ends first.
pub fn held_out(frame: &Frame, options: &Options, budget: &Budget) -> Option<HeldOut> {
    let mut rows = all_rows(frame);
    if rows.len() < HELD_OUT * FEWEST_HELD_OUT || budget.is_spent() {
        return None;
    }
    rows.shuffle(&mut SmallRng::seed_from_u64(options.seed));
    rows.truncate(HELD_OUT * MOST_HELD_OUT);
    rows.sort_by_key(|&row| class_of(&frame.outcomes, row as usize));
    let [mut shown, hidden] = [false, true].map(|is_hidden| -> Vec<u32> {
        rows.iter()
            .enumerate()
            .filter(|(at, _)| (at % HELD_OUT == HELD_OUT - 1) == is_hidden)
            .map(|(_, row)| *row)
            .collect()
    });
    shown.sort_unstable();
    let view = View::new(frame, &[]);
    let learned = learn_from(&view, &shown, options, budget, &mut |_| {}).ok()?;
    let rule = learned
        .answer
        .filter(|_| learned.search.stop == Stop::Finished)?
        .rule;
    Some(HeldOut {
        rows: hidden.len(),
        mistakes: mistakes_in(frame, &rule, &hidden).len(),
    })
}
