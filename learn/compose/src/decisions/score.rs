//! Weighted sums and points that tell the rows that gain from those that lose.
//!
//! One sigmoid unit is trained on a growing set of inputs, each chosen for its gradient. Its weights are then read off
//! as small whole numbers or short decimals, as those of any unit of the network are.

use std::iter::zip;

use super::list::{Condition, Measure, Score, Summand};
use super::scan::{Scanner, best_gap, cut_at};
use super::terms::{Combination, Ranked, Recipe, Sample};
use crate::digits::{to_digits, to_places};
use crate::train::linear::Symmetric;
use crate::tuning::decisions;

/// What a unit may take as inputs, besides tests of categories.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inputs {
    /// Quantities and their products.
    Terms,
    /// Tests of quantities.
    Points,
}

/// A score, and the test of it that gains most. The test names the score by its position `index`.
pub(super) fn scores(
    sample: &Sample<'_>,
    gains: &[f64],
    inputs: Inputs,
    price: f64,
    index: usize,
) -> Vec<(Score, Condition)> {
    let mut unit = Unit::new(sample, gains);
    let mut found = Vec::new();
    let mut loss = unit.train();
    while unit.summands.len() < decisions::SUMMANDS && loss > decisions::SEPARATED {
        let Some(summand) = unit.steepest(inputs) else {
            break;
        };
        unit.add(summand);
        let next = unit.train();
        if loss - next < decisions::SUMMAND_GAIN {
            break;
        }
        loss = next;
        if unit.summands.len() > 1 {
            let tests = unit
                .readings()
                .into_iter()
                .filter_map(|score| tested(sample, score, gains, price, index));
            found.extend(
                tests
                    .max_by(|a, b| a.0.total_cmp(&b.0))
                    .map(|(_, score, test)| (score, test)),
            );
        }
    }
    found
}

/// A score with its best test, and what that is worth.
fn tested(
    sample: &Sample<'_>,
    score: Score,
    gains: &[f64],
    price: f64,
    index: usize,
) -> Option<(f64, Score, Condition)> {
    let ranked = Ranked::new(score.values(sample));
    let gap = best_gap(&ranked, gains, gains.iter().sum())?;
    let cut = cut_at(&ranked, gap.end, |row| gains[row] != 0.0);
    let test = Condition::threshold(Measure::Score(index), cut, gap.holds_above);
    Some((
        gap.gain - price * (score.size(sample) + test.size(sample)),
        score,
        test,
    ))
}

struct Unit<'a> {
    sample: &'a Sample<'a>,
    /// The rows that gain or lose.
    rows: Vec<usize>,
    /// For each of those, 1 if it gains and else 0.
    targets: Vec<f64>,
    summands: Vec<Summand>,
    /// The constant 1, and then each summand in units of its spread, about its mean.
    columns: Vec<Vec<f64>>,
    spreads: Vec<f64>,
    weights: Vec<f64>,
    outputs: Vec<f64>,
}

impl<'a> Unit<'a> {
    fn new(sample: &'a Sample<'a>, gains: &[f64]) -> Self {
        let rows: Vec<usize> = (0..gains.len()).filter(|&row| gains[row] != 0.0).collect();
        Self {
            sample,
            targets: rows
                .iter()
                .map(|&row| f64::from(gains[row] > 0.0))
                .collect(),
            summands: Vec::new(),
            columns: vec![vec![1.0; rows.len()]],
            spreads: Vec::new(),
            weights: vec![0.0],
            outputs: vec![0.5; rows.len()],
            rows,
        }
    }

    fn add(&mut self, summand: Summand) {
        let values = summand.values(self.sample);
        let count = self.rows.len() as f64;
        let mean = self.rows.iter().map(|&row| values[row]).sum::<f64>() / count;
        let variance = self
            .rows
            .iter()
            .map(|&row| (values[row] - mean).powi(2))
            .sum::<f64>()
            / count;
        let spread = variance.sqrt().max(f64::MIN_POSITIVE.sqrt());
        self.columns.push(
            self.rows
                .iter()
                .map(|&row| (values[row] - mean) / spread)
                .collect(),
        );
        self.spreads.push(spread);
        self.summands.push(summand);
        // Half of the old weights is a start from which Newton's method does not overshoot.
        self.weights.iter_mut().for_each(|weight| *weight *= 0.5);
        self.weights.push(0.0);
    }

    /// Computes the outputs, and returns the loss.
    fn forward(&mut self) -> f64 {
        self.outputs.fill(0.0);
        for (column, weight) in zip(&self.columns, &self.weights) {
            zip(&mut self.outputs, column).for_each(|(sum, value)| *sum += weight * value);
        }
        let mut loss = 0.0;
        for (output, target) in zip(&mut self.outputs, &self.targets) {
            *output = 1.0 / (1.0 + (-*output).exp());
            loss -= (1.0 - (target - *output).abs()).max(f64::EPSILON).ln();
        }
        loss
    }

    /// Newton's method, with a little weight decay. Returns the loss.
    fn train(&mut self) -> f64 {
        let mut loss = self.forward();
        for _ in 0..decisions::NEWTON_STEPS {
            let slopes: Vec<f64> = self
                .outputs
                .iter()
                .map(|output| output * (1.0 - output))
                .collect();
            let curvature = Symmetric::from_fn(self.columns.len(), |a, b| {
                let products = zip(&slopes, zip(&self.columns[a], &self.columns[b]));
                let decay = if a == b { decisions::DECAY } else { 0.0 };
                products.map(|(slope, (a, b))| slope * a * b).sum::<f64>() + decay
            });
            let pull = |(column, weight): (&Vec<f64>, &f64)| {
                let errors = zip(column, zip(&self.targets, &self.outputs));
                errors
                    .map(|(value, (target, output))| value * (target - output))
                    .sum::<f64>()
                    - decisions::DECAY * weight
            };
            let pulls: Vec<f64> = zip(&self.columns, &self.weights).map(pull).collect();
            let Some(factor) = curvature.factor(0.0) else {
                break;
            };
            let before = self.weights.clone();
            zip(&mut self.weights, factor.solve(&pulls))
                .for_each(|(weight, change)| *weight += change);
            let next = self.forward();
            if next > loss {
                self.weights = before;
                return self.forward();
            }
            let gain = loss - next;
            loss = next;
            if gain < decisions::SETTLED * loss {
                break;
            }
        }
        loss
    }

    /// The input along which the loss falls most steeply, for its size.
    fn steepest(&self, inputs: Inputs) -> Option<Summand> {
        let sample = self.sample;
        let mut errors = vec![0.0; sample.len()];
        for (&row, (target, output)) in zip(&self.rows, zip(&self.targets, &self.outputs)) {
            errors[row] = target - output;
        }
        let scanner = Scanner {
            sample,
            scores: &[],
            terms: if inputs == Inputs::Points {
                sample.features.quantities.len()
            } else {
                0
            },
        };
        let spread = errors.iter().map(|error| error * error).sum::<f64>().sqrt();
        let point = scanner
            .best_test(&errors, decisions::POINT_PRICE * spread)
            .map(Summand::Point);
        let is_term = |&term: &usize| match sample.recipes[term] {
            Recipe::Quantity(quantity) => sample.features.quantities[quantity].is_operand,
            Recipe::Pair(combination, _) => combination == Combination::Product,
        };
        let terms = (0..sample.terms.len())
            .filter(is_term)
            .filter(|_| inputs == Inputs::Terms);
        let candidates = terms
            .map(Summand::Term)
            .chain(point)
            .filter(|summand| !self.summands.contains(summand));
        let scored = candidates.map(|summand| (self.steepness(&summand), summand));
        scored
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, summand)| summand)
    }

    /// Rao's score statistic, without the other inputs projected out.
    fn steepness(&self, summand: &Summand) -> f64 {
        let values = summand.values(self.sample);
        let [mut pull, mut weight, mut sum, mut squares] = [0.0; 4];
        for (&row, (target, output)) in zip(&self.rows, zip(&self.targets, &self.outputs)) {
            let slope = output * (1.0 - output);
            pull += values[row] * (target - output);
            weight += slope;
            sum += slope * values[row];
            squares += slope * values[row] * values[row];
        }
        let errors: f64 = zip(&self.targets, &self.outputs)
            .map(|(target, output)| target - output)
            .sum();
        let variance = squares - sum * sum / weight;
        let size = match summand {
            Summand::Term(term) => Measure::Term(*term).size(self.sample),
            Summand::Point(_) => 1.0,
        };
        if variance > 1e-9 * squares {
            (pull - errors * sum / weight).powi(2) / variance / size
        } else {
            0.0
        }
    }

    /// The weights as short numbers, at each plausible scale.
    fn readings(&self) -> Vec<Score> {
        let mut parts: Vec<(f64, Summand)> = Vec::new();
        for (summand, (weight, spread)) in
            zip(&self.summands, zip(&self.weights[1..], &self.spreads))
        {
            parts.push((weight / spread, summand.clone()));
        }
        // A score rises with most of its terms, or else with most of the quantities that its points test.
        let direction = |(weight, summand): &(f64, Summand)| match summand {
            Summand::Term(_) => weight.signum() * parts.len() as f64,
            Summand::Point(Condition::Threshold { holds_above, .. }) => {
                weight.signum() * if *holds_above { 1.0 } else { -1.0 }
            }
            Summand::Point(Condition::Member { category, levels }) => {
                weight.signum()
                    * if self.sample.features.categories[*category].names_inside(*levels) {
                        1.0
                    } else {
                        -1.0
                    }
            }
            Summand::Point(_) => 0.0,
        };
        let sign = parts.iter().map(direction).sum::<f64>().signum();
        for (weight, summand) in &mut parts {
            *weight *= sign;
            if let Summand::Point(condition) = summand
                && *weight < 0.0
            {
                *condition = condition.clone().negated();
                *weight = -*weight;
            }
        }

        let mut readings: Vec<Score> = Vec::new();
        let mut offer = |scale: f64, shorten: &dyn Fn(f64) -> f64, divisor: Option<usize>| {
            let kept = parts
                .iter()
                .filter(|(_, summand)| divisor.is_none_or(|term| *summand != Summand::Term(term)));
            let shortened =
                kept.map(|(weight, summand)| (shorten(weight / scale), summand.clone()));
            let parts: Vec<(f64, Summand)> =
                shortened.filter(|(weight, _)| weight.is_normal()).collect();
            let score = Score { parts, divisor };
            if score.parts.len() > 1 && !readings.contains(&score) {
                readings.push(score);
            }
        };
        let magnitudes = || parts.iter().map(|(weight, _)| weight.abs());
        let least = magnitudes().fold(f64::INFINITY, f64::min);
        offer(1.0, &f64::signum, None);
        for whole in 1..=decisions::LEAST_WEIGHT {
            offer(least / f64::from(whole), &f64::round, None);
        }
        // An input that came early may be idle now.
        offer(
            1.0,
            &|weight| {
                if weight.abs() > least {
                    weight.signum()
                } else {
                    0.0
                }
            },
            None,
        );
        for scale in magnitudes() {
            for digits in 1..=decisions::WEIGHT_DIGITS {
                offer(scale, &|weight| to_digits(weight, digits), None);
            }
        }
        // A weighted mean.
        offer(
            magnitudes().sum(),
            &|weight| to_places((weight * 20.0).round() / 20.0, 2),
            None,
        );
        // `a + b - 0.43*c > 0` is a test of a ratio.
        for (_, summand) in &parts {
            if let Summand::Term(term) = *summand
                && self.sample.terms[term]
                    .values
                    .iter()
                    .all(|&value| value > 0.0)
            {
                offer(1.0, &f64::signum, Some(term));
            }
        }
        readings
    }
}
