//! The one measure that all rules for a table are weighed by: the bits that it takes to write a rule down, together
//! with the outcomes that it gets wrong.

use std::collections::BTreeMap;

use graybox_core::calendar::day_number;
use graybox_core::expr::Program;
use graybox_core::{Decimal, Outcomes};

use crate::tuning::length;

/// What it takes to write down the outcomes of some rows.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    rows: f64,
    /// The bits of an outcome that a rule gets wrong.
    correction: f64,
    /// The bits of all outcomes, with no rule.
    plain: f64,
}

impl Description {
    /// That of `outcomes` in `rows`.
    pub fn new(outcomes: &Outcomes, rows: &[u32]) -> Self {
        // So many rows tell the bits of one well enough.
        const COUNTED_ROWS: usize = 20_000;
        let counted = rows
            .iter()
            .step_by(rows.len().div_ceil(COUNTED_ROWS).max(1))
            .map(|&row| row as usize);
        let (counts, spelling) = match outcomes {
            Outcomes::Truths(truths) => (frequencies(counted.map(|row| truths[row])), None),
            Outcomes::Classes { codes, .. } => (frequencies(counted.map(|row| codes[row])), None),
            Outcomes::Numbers(numbers) => {
                let numbers = counted.filter_map(|row| numbers[row].as_ref());
                let scale = numbers.clone().map(Decimal::scale).max().unwrap_or(0);
                let digits = numbers
                    .clone()
                    .map(|number| number.to_f64().abs() * 10f64.powi(scale as i32));
                (frequencies(numbers), Some(mean_bits(digits)))
            }
            Outcomes::Dates(dates) => {
                let days = counted.filter_map(|row| dates[row]).map(day_number);
                let first = days.clone().min().unwrap_or(0);
                (
                    frequencies(days.clone()),
                    Some(mean_bits(days.map(|day| (day - first) as f64))),
                )
            }
        };
        let total: f64 = counts.iter().sum();
        let entropy: f64 = counts
            .iter()
            .map(|count| count / total * (total / count).log2())
            .sum();
        // Numbers are spelled out each time, or once each in a list that the rows then point into.
        let listed = |spelling: f64| entropy + spelling * counts.len() as f64 / total;
        let each = spelling.map_or(entropy, |spelling| spelling.min(listed(spelling)));
        let others = (counts.len() as f64 - 1.0).max(1.0);
        Self {
            rows: rows.len() as f64,
            correction: spelling.map_or(others.log2(), |_| each),
            plain: each * rows.len() as f64,
        }
    }

    /// The same where the rows stand for so many, as those of a table of counts do.
    pub(crate) fn standing_for(self, rows: f64) -> Self {
        let rows = rows.max(self.rows);
        let plain = self.plain * rows / self.rows.max(1.0);
        Self {
            rows,
            plain,
            ..self
        }
    }

    /// How many rows a share of them is.
    pub(crate) fn rows_in(&self, share: f64) -> usize {
        (share * self.rows).round() as usize
    }

    /// The bits of a rule, of which rows it gets wrong, and of their outcomes.
    pub fn length(&self, program: &Program, mistakes: usize) -> f64 {
        let least = length::LEAST_MISTAKE * mistakes as f64;
        f64::from(program.size()) + self.exceptions(mistakes).max(least)
    }

    /// Whether outcomes that were drawn at random would fit a rule of this size about as well.
    pub fn is_chance(&self, program: &Program, mistakes: usize) -> bool {
        let choice = length::CHOICE_SHARE * f64::from(program.size());
        let is_constant = program.inputs().next().is_none();
        !is_constant && choice + self.exceptions(mistakes) + length::CHANCE_MARGIN > self.plain
    }

    /// The bits that say which rows are wrong, and what their outcomes are.
    fn exceptions(&self, mistakes: usize) -> f64 {
        let wrong = mistakes as f64;
        let part = |count: f64| {
            if count > 0.0 {
                count * (self.rows / count).log2()
            } else {
                0.0
            }
        };
        // Being wrong on nearly all rows is no cheaper to point out than being wrong on half.
        let which = if 2.0 * wrong < self.rows {
            part(wrong) + part(self.rows - wrong)
        } else {
            self.rows
        };
        which + wrong * self.correction
    }

    /// The bits of the outcomes with no rule.
    pub fn without_a_rule(&self) -> f64 {
        self.plain
    }
}

fn frequencies<T: Ord>(values: impl Iterator<Item = T>) -> Vec<f64> {
    let mut counts = BTreeMap::<T, f64>::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1.0);
    counts.into_values().collect()
}

/// The mean bits of whole numbers in a code that needs no bound on them, as those of a rule are written.
fn mean_bits(magnitudes: impl Iterator<Item = f64>) -> f64 {
    let bits: Vec<f64> = magnitudes
        .map(|magnitude| (magnitude + 1.0).log2() + 1.0)
        .map(|bits| bits + bits.log2() + 1.0)
        .collect();
    bits.iter().sum::<f64>() / bits.len().max(1) as f64
}
