//! Sums of any number of columns, with weights.
//!
//! Totals of neighbouring columns are tried one by one. Others are found by Gram-Schmidt elimination on a few random
//! rows: a column that leaves no residual is a combination of those before it. Other orders of the columns give other
//! combinations, and other rows avoid the broken ones.

use std::collections::BTreeSet;

use graybox_core::expr::Expr;
use graybox_core::{Budget, Decimal};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use crate::candidate::Candidate;
use crate::sample::{Sample, decimal, quantile, roundest, sorted};
use crate::tuning::{
    ELIMINATIONS, FEWEST_ROWS, MOST_BROKEN_IN_TRIAL, SPARE_ROWS, SPREAD_OVER_SLACK, TRIAL_ROWS,
    WEIGHT_PLACES,
};

/// What is left of an exact combination, as a share of the column's length.
const EXACT_RESIDUAL: f64 = 1e-9;

/// (column, weight), by column.
type Weights = Vec<(usize, f64)>;

pub(crate) fn weighted_sums(sample: &Sample, seed: u64, budget: &Budget) -> Vec<Candidate> {
    let mut sums = Sums {
        sample,
        seen: BTreeSet::new(),
        found: Vec::new(),
    };
    let mut numbers = sample.numbers();
    sums.try_totals(&numbers);
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut rows = Vec::from_iter(0..sample.rows.len());
    for _ in (0..ELIMINATIONS).take_while(|_| !budget.is_spent()) {
        rows.shuffle(&mut rng);
        sums.eliminate(&numbers, rows.clone());
        numbers.shuffle(&mut rng);
    }
    sums.found
}

struct Sums<'a> {
    sample: &'a Sample,
    /// The formulas that have been weighed, with their targets.
    seen: BTreeSet<(usize, Expr)>,
    found: Vec<Candidate>,
}

/// A vector over some rows, and the weight of each column in it.
struct Combination {
    values: Vec<f64>,
    weights: Vec<f64>,
}

impl Combination {
    fn length(&self) -> f64 {
        dot(&self.values, &self.values).sqrt()
    }

    /// Takes away its part along another.
    fn reject(&mut self, other: &Self) {
        let part = dot(&self.values, &other.values) / dot(&other.values, &other.values);
        let values = self.values.iter_mut().zip(&other.values);
        for (own, other) in values.chain(self.weights.iter_mut().zip(&other.weights)) {
            *own -= part * other;
        }
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

impl Sums<'_> {
    /// Each run of three or more neighbours, for the sum or the mean that any other column may be.
    fn try_totals(&mut self, numbers: &[usize]) {
        let sample = self.sample;
        let rows = sample.rows.len().min(TRIAL_ROWS);
        for start in 0..numbers.len() {
            let mut totals = vec![0.0; rows];
            let mut slack = 0.0;
            for (end, &column) in numbers.iter().enumerate().skip(start) {
                for (total, cell) in totals.iter_mut().zip(&sample.cells[column]) {
                    *total += cell;
                }
                slack += self.error(column);
                let run = &numbers[start..=end];
                if run.len() < 3 {
                    continue;
                }
                for &target in numbers[..start].iter().chain(&numbers[end + 1..]) {
                    for divisor in [1, run.len()] {
                        let slack = slack / divisor as f64;
                        let pairs = totals.iter().zip(&sample.cells[target]);
                        let residuals = pairs.map(|(total, cell)| total / divisor as f64 - cell);
                        if are_small(residuals, self.allowed(target, slack)) {
                            let sum = Expr::sum(run.iter().copied().map(Expr::Input));
                            self.propose(target, sum.over(Expr::number(divisor as i64)), slack);
                        }
                    }
                }
            }
        }
    }

    /// What printing may have done to a typical cell of a column.
    fn error(&self, column: usize) -> f64 {
        let printing = &self.sample.profiles[column].printing;
        printing.error(printing.typical + printing.spread)
    }

    /// By how much a sum may miss its target, if its terms may be off by `slack`.
    fn allowed(&self, target: usize, slack: f64) -> f64 {
        let spread = self.sample.profiles[target].printing.spread;
        self.error(target) + slack.min(spread / SPREAD_OVER_SLACK)
    }

    fn eliminate(&mut self, order: &[usize], mut rows: Vec<usize>) {
        let cells = &self.sample.cells;
        let mut columns = Vec::new();
        for &column in order {
            let is_filled = |row: &usize| !cells[column][*row].is_nan();
            if rows.iter().copied().filter(is_filled).count() > columns.len() + SPARE_ROWS {
                rows.retain(is_filled);
                columns.push(column);
            }
        }
        rows.truncate(columns.len() + SPARE_ROWS);

        let mut basis: Vec<Combination> = Vec::new();
        for (at, &column) in columns.iter().enumerate() {
            // Centring takes care of a constant term.
            let values = rows.iter().map(|&row| cells[column][row]);
            let mean = values.clone().sum::<f64>() / rows.len() as f64;
            let mut rest = Combination {
                values: values.map(|value| value - mean).collect(),
                weights: vec![0.0; columns.len()],
            };
            rest.weights[at] = 1.0;
            let length = rest.length();
            basis.iter().for_each(|earlier| rest.reject(earlier));

            let is_exact = rest.length() <= EXACT_RESIDUAL * length;
            let is_close = SPREAD_OVER_SLACK * rest.length() <= length;
            let terms = columns[..at].iter().zip(&rest.weights);
            let weights: Weights = terms.map(|(&column, weight)| (column, -weight)).collect();
            let is_sum = is_close && length > 0.0 && self.try_weights(column, &weights);
            if !is_sum && !is_exact {
                basis.push(rest);
            }
        }
    }

    /// Cuts fitted weights to the fewest decimals at which they hold, and tells whether any do.
    fn try_weights(&mut self, target: usize, fitted: &Weights) -> bool {
        for places in 0..=WEIGHT_PLACES {
            let scale = 10f64.powi(places);
            let cut = |&(column, weight): &(usize, f64)| (column, (weight * scale).round() / scale);
            let mut weights: Weights = fitted.iter().map(cut).collect();
            weights.retain(|(_, weight)| *weight != 0.0);
            weights.sort_by_key(|(column, _)| *column);
            if !weights.is_empty() && self.try_sum(target, &weights) {
                self.try_other_directions(target, &weights);
                return true;
            }
        }
        false
    }

    /// Solves a sum for each of its terms that it takes as it is.
    fn try_other_directions(&mut self, target: usize, weights: &Weights) {
        for &(other, sign) in weights.iter().filter(|(_, weight)| weight.abs() == 1.0) {
            let rest = weights.iter().filter(|(column, _)| *column != other);
            let mut solved: Weights = rest
                .map(|&(column, weight)| (column, -weight * sign))
                .collect();
            solved.push((target, sign));
            solved.sort_by_key(|(column, _)| *column);
            self.try_sum(other, &solved);
        }
    }

    fn try_sum(&mut self, target: usize, weights: &Weights) -> bool {
        let cells = &self.sample.cells;
        let residual = |row: usize| {
            let terms = weights
                .iter()
                .map(|&(column, weight)| weight * cells[column][row]);
            cells[target][row] - terms.sum::<f64>()
        };
        let residuals = (0..self.sample.rows.len()).map(residual);
        let residuals = sorted(
            residuals
                .filter(|residual| !residual.is_nan())
                .take(TRIAL_ROWS),
        );
        let errors = weights
            .iter()
            .map(|&(column, weight)| weight.abs() * self.error(column));
        let slack: f64 = errors.sum();
        let allowed = self.allowed(target, slack);
        let median = quantile(&residuals, 0.5);
        if !are_small(residuals.iter().map(|residual| residual - median), allowed) {
            return false;
        }

        let reach = quantile(&residuals, 0.75) - quantile(&residuals, 0.25) + allowed / 100.0;
        let offset = roundest(median - reach, median + reach);
        let term = |&(column, weight): &(usize, f64)| Expr::Input(column).times(&decimal(weight));
        let mut terms: Vec<Expr> = weights
            .iter()
            .map(term)
            .chain([Expr::number(offset)])
            .collect();
        terms.sort_by_key(|term| {
            matches!(term, Expr::Negative(_)) || term.as_number().is_some_and(Decimal::is_negative)
        });
        self.propose(target, Expr::sum(terms), slack)
    }

    fn propose(&mut self, target: usize, formula: Expr, slack: f64) -> bool {
        if self.seen.insert((target, formula.clone())) {
            let candidate = Candidate::weigh(self.sample, target, formula.clone(), slack);
            self.found.extend(candidate);
        }
        let is_it = |found: &Candidate| found.target == target && found.formula == formula;
        self.found.iter().any(is_it)
    }
}

/// Whether nearly all residuals that have a value are within a distance of 0.
fn are_small(residuals: impl ExactSizeIterator<Item = f64>, distance: f64) -> bool {
    let most_broken = MOST_BROKEN_IN_TRIAL * residuals.len() as f64;
    let mut checked = 0;
    let mut broken = 0.0;
    for residual in residuals.filter(|residual| !residual.is_nan()) {
        checked += 1;
        broken += f64::from(residual.abs() > distance);
        if broken > most_broken {
            return false;
        }
    }
    checked >= FEWEST_ROWS && broken <= MOST_BROKEN_IN_TRIAL * checked as f64
}
