//! Finding a rounding inside a formula. It leaves a sawtooth in the residuals, whose teeth are a step apart in the
//! value that is rounded. No smooth weight can imitate that, so only its mean is projected out.

use std::iter::zip;

use graybox_core::expr::RoundingMode;
use graybox_core::vectorised;

use super::edit::Edit;
use super::moments::weighted;
use super::proposals::Proposer;
use super::terms::{Origin, Term};
use crate::graph::Node;
use crate::train::linear::{dot, sum_over};
use crate::train::round;
use crate::tuning::rounding;

const MODES: [RoundingMode; 3] = [RoundingMode::HalfUp, RoundingMode::Up, RoundingMode::Down];

/// What the effect of any rounding at one node is measured against.
struct Sawtooth {
    /// The squares of the adjoints, and their sum.
    weights: Vec<f64>,
    total_weight: f64,
    /// The adjoints times the residuals, and their sum.
    pulls: Vec<f64>,
    total_pull: f64,
    error: f64,
    changes: Vec<f64>,
}

impl Sawtooth {
    /// The error that the present `changes` leave once their mean is made up for, and that mean.
    #[inline(always)]
    fn measure(&self) -> (f64, f64) {
        let mean = dot(&self.weights, &self.changes) / self.total_weight;
        let spread = sum_over(&self.weights, &self.changes, |weight, change| {
            weight * (change - mean).powi(2)
        });
        let pull = dot(&self.pulls, &self.changes) - mean * self.total_pull;
        (self.error - 2.0 * pull + spread, mean)
    }

    fn of_step(&mut self, values: &[f64], step: f64, mode: RoundingMode) -> (f64, f64) {
        // Each mode is a floor with some offset. Adding that first leaves the loop without a branch.
        let offset = match mode {
            RoundingMode::Down => 0.0,
            RoundingMode::Up => 1.0 - 2.0 * crate::tuning::TIE,
            _ => 0.5,
        };
        vectorised(
            #[inline(always)]
            || {
                for (change, value) in zip(&mut self.changes, values) {
                    *change = round(value + offset * step, step, RoundingMode::Down) - value;
                }
                self.measure()
            },
        )
    }
}

impl Proposer<'_> {
    /// A node that `is_exact` has no weight that could be off, so it may also be rounded after it is scaled.
    pub(super) fn roundings(&mut self, terms: &[&Term], grid: f64, is_exact: bool) {
        if self.graph.as_table(self.node).is_some()
            || matches!(self.graph.nodes[self.node], Node::Round { .. })
        {
            return;
        }
        let values = self.site.values;
        let weights = weighted(self.site.adjoints, self.site.adjoints);
        let pulls = weighted(self.site.adjoints, &self.linearisation.residuals);
        let mut sawtooth = Sawtooth {
            total_weight: weights.iter().sum(),
            total_pull: pulls.iter().sum(),
            weights,
            pulls,
            error: self.linearisation.error,
            changes: vec![0.0; values.len()],
        };
        let active = self.active.iter().map(|&row| values[row as usize]);
        let range = active.clone().fold(f64::MIN, f64::max) - active.fold(f64::MAX, f64::min);
        // Rounding to a step adds a variance of step²/12, which must be of the order of the error.
        let fitting = (12.0 * sawtooth.error / sawtooth.total_weight).sqrt();
        let plausible =
            rounding::LEAST_STEP * fitting..(rounding::GREATEST_STEP * fitting).min(range);

        let mut tries = 0;
        let mut best: Option<(f64, [f64; 2], RoundingMode, f64)> = None;
        for [factor, step] in scaled_steps(grid, is_exact) {
            if !plausible.contains(&(step / factor)) {
                continue;
            }
            tries += 1;
            for mode in MODES {
                let (error, shift) = sawtooth.of_step(values, step / factor, mode);
                // Of steps that do equally well, the first is the plainest.
                if error < best.map_or(sawtooth.error, |best| best.0) * rounding::CLEARLY_BETTER {
                    best = Some((error, [factor, step], mode, shift));
                }
            }
        }
        self.scans += tries / rounding::TRIES_A_SCAN;
        if let Some((error, [factor, step], mode, shift)) = best {
            for (shift, size) in [(0.0, 1.0), (shift, 2.0)] {
                self.propose(
                    error,
                    size,
                    Edit::Round {
                        factor,
                        step,
                        mode,
                        shift,
                    },
                );
            }
        }

        for term in terms
            .iter()
            .filter(|term| term.is_operand && term.origin == Origin::Column)
        {
            let steps = self.trainer.pass.values(term.node);
            if steps[term.order[0] as usize] <= 0.0
                || !plausible.contains(&steps[term.order[term.order.len() / 2] as usize])
            {
                continue;
            }
            for mode in [RoundingMode::Up, RoundingMode::Down] {
                for (change, (value, step)) in zip(&mut sawtooth.changes, zip(values, steps)) {
                    *change = round(*value, *step, mode) - value;
                }
                let term = term.node;
                self.propose(sawtooth.measure().0, 2.0, Edit::RoundToTerm { term, mode });
            }
        }
    }
}

/// A factor for the value, and a step for the product, plainest first.
fn scaled_steps(grid: f64, is_exact: bool) -> impl Iterator<Item = [f64; 2]> {
    let plain = rounding::STEPS
        .into_iter()
        .chain([grid])
        .map(|step| [1.0, step]);
    let count = if is_exact {
        rounding::GREATEST_FACTOR
    } else {
        0
    };
    let divisors = (1..=count).map(|divisor| [1.0, f64::from(divisor)]);
    let percentages = (1..=count)
        .flat_map(move |percent| [grid, 1.0].map(|step| [f64::from(percent) / 100.0, step]));
    plain.chain(divisors).chain(percentages)
}
