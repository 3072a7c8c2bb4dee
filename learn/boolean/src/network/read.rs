//! Tests from the first layer of a trained network.

use std::sync::Arc;

use graybox_extract::integer_ratio;
use graybox_nn::Network;
use ndarray::Array1;

use super::encoder::Encoder;
use crate::order::by_score;
use crate::problem::{Feature, Space};
use crate::qualifiers::{Direction, Origin, Tabulated, UnitId};
use crate::tuning;
use crate::{Input, Source, Training, Unit};

/// A sigmoid is all but constant beyond this argument.
const SATURATED: f32 = 2.0;

/// Each unit with the tests read from it, by falling priority. `number` is that of the training.
pub(crate) fn read_units(
    space: &Space,
    encoder: &Encoder,
    network: &Network,
    logits: &Array1<f32>,
    training: &Training,
    number: u32,
) -> Vec<(Unit, Vec<Arc<Tabulated>>)> {
    let mut border: Vec<usize> = (0..space.rows()).collect();
    if border.len() > tuning::BORDER_ROWS {
        border.select_nth_unstable_by_key(tuning::BORDER_ROWS, |&row| logits[row].abs().to_bits());
        border.truncate(tuning::BORDER_ROWS);
    }
    let activations = network.first_layer().dot(&encoder.select(&border).t());
    let mut units = encoder.units(network);
    // A unit that is saturated wherever the classes meet is a constant, however large the weights out of it.
    for (index, unit) in &mut units {
        let own = activations.row(*index);
        if own.iter().all(|&z| z > SATURATED) || own.iter().all(|&z| z < -SATURATED) {
            unit.priority = 0.0;
        }
    }
    by_score(&mut units, |(_, unit)| -f64::from(unit.priority));
    let floor = units
        .first()
        .map_or(0.0, |(_, unit)| tuning::IDLE_PRIORITY * unit.priority);
    let kept = training.kept(units.len());
    let offsets = training.offsets.unwrap_or(0) as i32;
    let mut directions = Vec::<Arc<Direction>>::new();
    let mut read = |(rank, (index, mut unit)): (usize, (usize, Unit))| {
        let origin = Origin {
            source: Source::Network,
            unit: Some(UnitId {
                training: number,
                rank,
            }),
        };
        let mut tests = Vec::new();
        let is_read = rank < kept && unit.priority > floor;
        let sums = if is_read {
            ratios(space, &unit, training)
        } else {
            Vec::new()
        };
        for sum in sums {
            let known = directions.iter().find(|known| known.sum == sum).cloned();
            let Some(direction) = known.or_else(|| Direction::new(sum, origin)) else {
                continue;
            };
            let level =
                crossing(&direction, &border, activations.row(index).iter().copied()).floor();
            let offsets = [0]
                .into_iter()
                .chain((1..=offsets).flat_map(|offset| [offset, -offset]));
            tests.extend(
                offsets
                    .map(|offset| Tabulated::above(space, &direction, level + f64::from(offset))),
            );
            directions.push(direction);
        }
        unit.qualifier = tests.first().map(|test| test.qualifier.clone());
        (unit, tests)
    };
    units.into_iter().enumerate().map(&mut read).collect()
}

/// The distinct integer sums that a unit's weights stand for, the smallest first.
fn ratios(space: &Space, unit: &Unit, training: &Training) -> Vec<Vec<(Arc<Feature>, i64)>> {
    let numeric = |(input, weight): &(Input, f64)| match input {
        Input::Term(term) => {
            Some((space.feature(term), *weight)).filter(|(feature, _)| feature.is_continuous())
        }
        Input::Test(_) => None,
    };
    let (features, mut weights): (Vec<_>, Vec<f64>) =
        unit.weights.iter().filter_map(numeric).unzip();
    let spreads: Vec<f64> = features
        .iter()
        .map(|feature| feature.spread / feature.unit())
        .collect();
    if weights.len() > tuning::DENSE_INPUTS {
        let effects: Vec<f64> = weights
            .iter()
            .zip(&spreads)
            .map(|(weight, spread)| (weight * spread).abs())
            .collect();
        let floor = tuning::FAINT_EFFECT * effects.iter().copied().fold(0.0, f64::max);
        for (weight, _) in weights
            .iter_mut()
            .zip(effects)
            .filter(|(_, effect)| *effect < floor)
        {
            *weight = 0.0;
        }
    }
    let limit = training.max_coefficient.unwrap_or(i64::MAX);
    let read = tuning::READINGS
        .iter()
        .filter_map(|&sine| integer_ratio(&weights, &spreads, sine, limit));
    let mut sums: Vec<_> = read
        .map(|sum| Direction::normal(features.iter().cloned().zip(sum)))
        .collect();
    sums.dedup();
    sums
}

/// The value of `direction` at which a unit switches, judged where the classes meet. Rounding tilts a boundary
/// a little, so the bias alone would put it right only at the origin.
fn crossing(direction: &Direction, rows: &[usize], activations: impl Iterator<Item = f32>) -> f64 {
    // A regression of the value on the activation, weighted toward the rows where the unit switches.
    let mut sums = [0.0; 5];
    for (&row, activation) in rows.iter().zip(activations) {
        let z = f64::from(activation);
        let value = direction.values()[row];
        let weight = (1.0 + z * z / 4.0).powi(-2);
        for (sum, term) in sums.iter_mut().zip([1.0, z, value, z * z, z * value]) {
            *sum += weight * term;
        }
    }
    let [_, z, value, zz, z_value] = sums.map(|sum| sum / sums[0]);
    let slope = (z_value - z * value) / (zz - z * z + 1e-9);
    Some(value - slope * z)
        .filter(|level| level.is_finite())
        .unwrap_or(0.0)
        .clamp(direction.projection.range.0, direction.projection.range.1)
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
        let mut units: Vec<_> = self
            .save(network)
            .units
            .into_iter()
            .zip(network.priorities())
            .map(unit)
            .enumerate()
            .collect();
        by_score(&mut units, |(_, unit)| -f64::from(unit.priority));
        units
    }
}
