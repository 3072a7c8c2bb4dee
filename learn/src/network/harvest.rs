//! Tests from the first layer of a trained network.

use std::sync::Arc;

use graybox_extract::integer_ratio;
use graybox_nn::Network;
use ndarray::Array1;

use super::Encoder;
use crate::order::by_score;
use crate::problem::Space;
use crate::search::{Cut, Direction, Side, Test};
use crate::{Input, Source, Training, Unit};

/// Each unit is read twice: loosely, for the small ratio that it probably stands for, and closely.
const TOLERANCES: [f64; 2] = [0.05, 0.012];
/// A unit with less than this share of the highest priority does nothing.
const IDLE: f32 = 0.02;
const SATURATED: f32 = 2.0;
/// Among more inputs than this, one whose effect is fainter than this share of the strongest is noise.
const DENSE_INPUTS: usize = 24;
const FAINT: f64 = 0.15;
/// Constants come from at most this many of the rows that the network is least sure of.
const BORDER_ROWS: usize = 384;

/// Each unit with the tests read from it, by falling priority.
pub(crate) fn harvest(
    space: &Space,
    encoder: &Encoder,
    network: &Network,
    logits: &Array1<f32>,
    training: &Training,
) -> Vec<(Unit, Vec<Arc<Test>>)> {
    let feature_of = |input: &Input| match input {
        Input::Term(term) => space.find(term).filter(|&index| space.features[index].is_continuous()),
        Input::Test(_) => None,
    };
    let (places, features): (Vec<usize>, Vec<usize>) = encoder
        .inputs
        .iter()
        .enumerate()
        .filter_map(|(place, input)| Some((place, feature_of(input)?)))
        .unzip();
    let spreads: Vec<f64> =
        features.iter().map(|&index| space.features[index].spread / space.features[index].unit()).collect();
    let mut border: Vec<usize> = (0..space.rows()).collect();
    if border.len() > BORDER_ROWS {
        border.select_nth_unstable_by(BORDER_ROWS, |&a, &b| logits[a].abs().total_cmp(&logits[b].abs()));
        border.truncate(BORDER_ROWS);
    }
    let activations = encoder.matrix.select(ndarray::Axis(0), &border).dot(&network.first_layer().t());

    let mut units = encoder.units(network);
    // A unit that is saturated wherever the classes meet is a constant, however large the weights out of it.
    for (index, unit) in &mut units {
        let column = activations.column(*index);
        if column.iter().all(|&z| z > SATURATED) || column.iter().all(|&z| z < -SATURATED) {
            unit.priority = 0.0;
        }
    }
    by_score(&mut units, |(_, unit)| -f64::from(unit.priority));
    let floor = units.first().map_or(0.0, |(_, unit)| IDLE * unit.priority);
    let kept = training.kept(units.len());
    let mut directions = Vec::<Arc<Direction>>::new();
    let mut read = |index: usize, unit: &Unit| {
        let mut weights: Vec<f64> = places.iter().map(|&place| unit.weights[place].1).collect();
        if weights.len() > DENSE_INPUTS {
            let strongest = weights
                .iter()
                .zip(&spreads)
                .map(|(weight, spread)| (weight * spread).abs())
                .fold(0.0, f64::max);
            let faint = weights
                .iter_mut()
                .zip(&spreads)
                .filter(|(weight, spread)| (**weight * **spread).abs() < FAINT * strongest);
            faint.for_each(|(weight, _)| *weight = 0.0);
        }
        let mut tests = Vec::<Arc<Test>>::new();
        let limit = training.max_coefficient.unwrap_or(i64::MAX);
        for sum in
            TOLERANCES.iter().filter_map(|&tolerance| integer_ratio(&weights, &spreads, tolerance, limit))
        {
            let sign = sum.iter().find(|&&c| c != 0).map_or(1, |c| c.signum());
            let sum: Vec<(usize, i64)> = features.iter().copied().zip(sum).filter(|(_, c)| *c != 0).collect();
            let is_same = |known: &&Arc<Direction>| {
                known.sum.iter().copied().eq(sum.iter().map(|&(f, c)| (f, c * sign)))
            };
            let known = directions.iter().find(is_same).cloned();
            let Some(direction) = known.or_else(|| Direction::new(space, sum, Source::Network)) else {
                continue;
            };
            if !tests.iter().any(|test| test.direction().is_some_and(|other| other.sum == direction.sum)) {
                let level = crossing(&direction, &border, activations.column(index).iter().copied()).floor();
                let offsets = training.offsets.unwrap_or(0) as i32;
                let cut = |offset: i32| Cut {
                    side: Side::Above,
                    low: level + f64::from(offset),
                    high: level + f64::from(offset + 1),
                };
                tests.extend(
                    [0].into_iter()
                        .chain((1..=offsets).flat_map(|o| [o, -o]))
                        .map(|o| Test::cut(space, &direction, cut(o))),
                );
                directions.push(direction);
            }
        }
        tests
    };
    let mut harvest = Vec::new();
    for (rank, (index, mut unit)) in units.drain(..).enumerate() {
        let tests = if rank < kept && unit.priority > floor && !border.is_empty() {
            read(index, &unit)
        } else {
            Vec::new()
        };
        unit.qualifier = tests.first().map(|test| test.qualifier.clone());
        harvest.push((unit, tests));
    }
    harvest
}

/// The value of `direction` at which a unit switches, judged where the classes meet. Rounding tilts a boundary
/// a little, so the bias alone would put it right only at the origin.
fn crossing(direction: &Direction, rows: &[usize], activations: impl Iterator<Item = f32>) -> f64 {
    let mut sums = [0.0; 5];
    for (&row, activation) in rows.iter().zip(activations) {
        let (z, value) = (f64::from(activation), direction.values[row]);
        let weight = (1.0 + z * z / 4.0).powi(-2);
        sums.iter_mut().zip([1.0, z, value, z * z, z * value]).for_each(|(sum, term)| *sum += weight * term);
    }
    let [_, z, value, zz, z_value] = sums.map(|sum| sum / sums[0]);
    let slope = (z_value - z * value) / (zz - z * z + 1e-9);
    Some(value - slope * z)
        .filter(|level| level.is_finite())
        .unwrap_or(0.0)
        .clamp(direction.range.0, direction.range.1)
}

impl Encoder {
    /// (position in the layer, unit), by falling priority, with no qualifier read yet.
    pub(crate) fn units(&self, network: &Network) -> Vec<(usize, Unit)> {
        let unit = |((weights, bias), priority): ((Vec<f64>, f64), f32)| Unit {
            weights: self.inputs.iter().cloned().zip(weights).collect(),
            bias,
            priority,
            qualifier: None,
            used: false,
        };
        let mut units: Vec<_> =
            self.save(network).units.into_iter().zip(network.priorities()).map(unit).enumerate().collect();
        by_score(&mut units, |(_, unit)| -f64::from(unit.priority));
        units
    }
}
