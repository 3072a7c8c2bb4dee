//! Sparse least squares by forward selection (orthogonal least squares, after Chen, Billings and Luo).

use crate::data::Data;
use crate::function::Function;
use crate::tuning::STANDARD_ERRORS;

/// A term that keeps less than this share of its square, once the chosen ones are taken out, depends on them.
const DEPENDENT: f64 = 1e-17;
/// Gains that differ by less than this share differ by rounding alone.
const TIE: f64 = 1e-9;
/// A gain of less than this share of what is left is none.
const NO_GAIN: f64 = 1e-12;

/// A weighted sum of terms and a constant, fitted to some rows.
pub(crate) struct Model {
    pub(crate) terms: Vec<Function>,
    pub(crate) coefficients: Vec<f64>,
    /// The standard error of each coefficient, were the noise 1.
    pub(crate) errors: Vec<f64>,
    pub(crate) constant: f64,
    /// The root mean square of the residuals, for each degree of freedom.
    pub(crate) noise: f64,
}

impl Model {
    /// By how much it exceeds the outcome in each of `rows`.
    pub(crate) fn residuals(&self, data: &Data<'_>, rows: &[usize]) -> Vec<f64> {
        let start = |&row: &usize| self.constant - data.outcomes[row];
        let mut residuals: Vec<f64> = rows.iter().map(start).collect();
        for (term, coefficient) in self.terms.iter().zip(&self.coefficients) {
            add_multiple(&mut residuals, *coefficient, &data.values(term, rows));
        }
        residuals
    }
}

/// When to stop adding terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Once nothing is left, since a useless term may prepare the one that explains all.
    Exact,
    /// Once a term explains no more than noise would.
    Significant,
}

/// The values of a term or of the outcome, on their way through the modified Gram-Schmidt process.
struct Vector {
    /// The values, less their mean and their projections on the chosen terms.
    rest: Vec<f64>,
    mean: f64,
    /// Those projections.
    shares: Vec<f64>,
    /// The sum of the squares of the values.
    square: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, so that the additions overlap.
    let (a_blocks, a_tail) = a.as_chunks::<4>();
    let (b_blocks, b_tail) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = std::array::from_fn(|at| sums[at] + a[at] * b[at]);
    }
    let tail: f64 = a_tail.iter().zip(b_tail).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f64>() + tail
}

fn add_multiple(totals: &mut [f64], factor: f64, values: &[f64]) {
    for (total, value) in totals.iter_mut().zip(values) {
        *total += factor * value;
    }
}

impl Vector {
    fn new(mut rest: Vec<f64>) -> Self {
        let square = dot(&rest, &rest);
        let mean = rest.iter().sum::<f64>() / rest.len() as f64;
        rest.iter_mut().for_each(|value| *value -= mean);
        Self {
            rest,
            mean,
            shares: Vec::new(),
            square,
        }
    }

    fn normalise(&mut self) {
        let length = dot(&self.rest, &self.rest).sqrt();
        self.rest.iter_mut().for_each(|value| *value /= length);
        self.shares.push(length);
    }

    /// `unit` has length 1.
    fn take_out(&mut self, unit: &[f64]) {
        let share = dot(&self.rest, unit);
        add_multiple(&mut self.rest, -share, unit);
        self.shares.push(share);
    }

    /// By how much it would lower the sum of the squares of `residuals`.
    fn gain(&self, residuals: &[f64]) -> f64 {
        let square = dot(&self.rest, &self.rest);
        if square > DEPENDENT * self.square {
            dot(&self.rest, residuals).powi(2) / square
        } else {
            0.0
        }
    }
}

/// Fits `rows` with at most `most` terms of `dictionary`. Of two that do as well, the earlier is taken.
pub(crate) fn select(
    data: &Data<'_>,
    rows: &[usize],
    dictionary: &[Function],
    most: usize,
    aim: Aim,
) -> Model {
    let candidate = |term| (term, Vector::new(data.values(term, rows)));
    let mut open: Vec<(&Function, Vector)> = dictionary.iter().map(candidate).collect();
    let mut outcome = Vector::new(data.outcomes_in(rows));
    let mut terms = Vec::new();
    let mut chosen = Vec::new();
    let variance = |left: f64, terms: usize| {
        let freedom = rows.len().saturating_sub(terms + 1).max(1);
        left.max(0.0) / freedom as f64
    };
    let mut left = dot(&outcome.rest, &outcome.rest);
    while chosen.len() < most && variance(left, chosen.len()).sqrt() > data.epsilon {
        let mut best = 0;
        let mut gain = 0.0;
        for (at, (_, vector)) in open.iter().enumerate() {
            let own = vector.gain(&outcome.rest);
            if own > gain * (1.0 + TIE) {
                best = at;
                gain = own;
            }
        }
        let is_noise = gain < STANDARD_ERRORS.powi(2) * variance(left - gain, chosen.len() + 1);
        if gain <= NO_GAIN * left || (aim == Aim::Significant && is_noise) {
            break;
        }
        let (term, mut unit) = open.remove(best);
        unit.normalise();
        for (_, other) in &mut open {
            other.take_out(&unit.rest);
        }
        outcome.take_out(&unit.rest);
        left = dot(&outcome.rest, &outcome.rest);
        terms.push(term.clone());
        chosen.push(unit);
    }
    let coefficients = solve(&chosen, outcome.shares);
    let means: Vec<f64> = chosen.iter().map(|vector| vector.mean).collect();
    Model {
        terms,
        constant: outcome.mean - dot(&means, &coefficients),
        coefficients,
        errors: standard_errors(&chosen),
        noise: variance(left, chosen.len()).sqrt(),
    }
}

/// Back substitution in the triangle whose columns are the shares of the `chosen` terms.
fn solve(chosen: &[Vector], mut values: Vec<f64>) -> Vec<f64> {
    for (at, Vector { shares, .. }) in chosen.iter().enumerate().rev() {
        let solved = values[at] / shares[at];
        add_multiple(&mut values, -solved, shares);
        values[at] = solved;
    }
    values
}

/// The lengths of the rows of that triangle's inverse.
fn standard_errors(chosen: &[Vector]) -> Vec<f64> {
    let mut variances = vec![0.0; chosen.len()];
    for at in 0..chosen.len() {
        let mut unit = vec![0.0; chosen.len()];
        unit[at] = 1.0;
        for (variance, entry) in variances.iter_mut().zip(solve(chosen, unit)) {
            *variance += entry * entry;
        }
    }
    variances.into_iter().map(f64::sqrt).collect()
}
