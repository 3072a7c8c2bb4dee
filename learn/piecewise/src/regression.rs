//! Sparse least squares by forward selection (orthogonal least squares, after Chen, Billings and Luo).

use graybox_core::Function;

use crate::data::Data;
use crate::tuning::SIGNIFICANCE;

/// A term that keeps less than this share of its square, once the chosen ones are taken out, depends on them.
const DEPENDENT: f64 = 1e-17;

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

/// When to stop adding terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Once nothing is left, since a useless term may prepare the one that explains all.
    Exact,
    /// Once a term explains no more than noise would.
    Significant,
}

struct Candidate {
    term: Function,
    /// Its values, less their mean and their projections on the chosen terms.
    rest: Vec<f64>,
    mean: f64,
    /// Those projections.
    shares: Vec<f64>,
    /// The sum of the squares of its values.
    square: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, so that the additions overlap.
    let ((blocks, tail), (others, other_tail)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let add = |sums: [f64; 4], (a, b): (&[f64; 4], &[f64; 4])| {
        std::array::from_fn(|at| sums[at] + a[at] * b[at])
    };
    let sums = blocks.iter().zip(others).fold([0.0; 4], add);
    sums.iter().sum::<f64>() + tail.iter().zip(other_tail).map(|(a, b)| a * b).sum::<f64>()
}

impl Candidate {
    fn new(term: Function, mut rest: Vec<f64>) -> Self {
        let (square, mean) = (
            dot(&rest, &rest),
            rest.iter().sum::<f64>() / rest.len() as f64,
        );
        rest.iter_mut().for_each(|value| *value -= mean);
        Self {
            term,
            rest,
            mean,
            shares: Vec::new(),
            square,
        }
    }

    /// One step of modified Gram-Schmidt. `unit` has length 1.
    fn take_out(&mut self, unit: &[f64]) {
        let share = dot(&self.rest, unit);
        self.rest
            .iter_mut()
            .zip(unit)
            .for_each(|(value, unit)| *value -= share * unit);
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
    let candidate = |term: &Function| Candidate::new(term.clone(), data.values(term, rows));
    let mut open: Vec<Candidate> = dictionary.iter().map(candidate).collect();
    let mut outcome = Candidate::new(Function::Arg(0), data.outcomes_in(rows));
    let mut chosen: Vec<Candidate> = Vec::new();
    let variance = |left: f64, terms: usize| {
        left.max(0.0) / rows.len().saturating_sub(terms + 1).max(1) as f64
    };
    let mut left = dot(&outcome.rest, &outcome.rest);
    while chosen.len() < most && variance(left, chosen.len()).sqrt() > data.epsilon {
        let gains = open
            .iter()
            .map(|candidate| candidate.gain(&outcome.rest))
            .enumerate();
        let best = gains.reduce(|best, next| {
            if next.1 > best.1 * (1.0 + 1e-9) {
                next
            } else {
                best
            }
        });
        let Some((at, gain)) = best.filter(|(_, gain)| *gain > 1e-12 * left) else {
            break;
        };
        if aim == Aim::Significant && gain < SIGNIFICANCE * variance(left - gain, chosen.len() + 1)
        {
            break;
        }
        let mut unit = open.remove(at);
        let length = dot(&unit.rest, &unit.rest).sqrt();
        unit.rest.iter_mut().for_each(|value| *value /= length);
        unit.shares.push(length);
        open.iter_mut()
            .chain([&mut outcome])
            .for_each(|other| other.take_out(&unit.rest));
        chosen.push(unit);
        left = dot(&outcome.rest, &outcome.rest);
    }
    let coefficients = solve(&chosen, outcome.shares);
    let mut variances = vec![0.0; chosen.len()];
    for at in 0..chosen.len() {
        let column = solve(
            &chosen,
            (0..chosen.len())
                .map(|other| f64::from(other == at))
                .collect(),
        );
        variances
            .iter_mut()
            .zip(column)
            .for_each(|(variance, entry)| *variance += entry * entry);
    }
    Model {
        constant: outcome.mean
            - chosen
                .iter()
                .zip(&coefficients)
                .map(|(term, c)| term.mean * c)
                .sum::<f64>(),
        noise: variance(left, chosen.len()).sqrt(),
        terms: chosen.into_iter().map(|candidate| candidate.term).collect(),
        coefficients,
        errors: variances.into_iter().map(f64::sqrt).collect(),
    }
}

/// Back substitution in the triangle whose columns are the shares of the `chosen` terms.
fn solve(chosen: &[Candidate], mut values: Vec<f64>) -> Vec<f64> {
    for (at, Candidate { shares, .. }) in chosen.iter().enumerate().rev() {
        let solved = values[at] / shares[at];
        values
            .iter_mut()
            .zip(shares)
            .for_each(|(value, share)| *value -= solved * share);
        values[at] = solved;
    }
    values
}

impl Model {
    /// By how much it exceeds the outcome in each of `rows`.
    pub(crate) fn residuals(&self, data: &Data<'_>, rows: &[usize]) -> Vec<f64> {
        let mut errors: Vec<f64> = rows
            .iter()
            .map(|&row| self.constant - data.outcomes[row])
            .collect();
        for (term, coefficient) in self.terms.iter().zip(&self.coefficients) {
            errors
                .iter_mut()
                .zip(data.values(term, rows))
                .for_each(|(error, x)| *error += coefficient * x);
        }
        errors
    }
}
