//! Rows to network inputs, and weights back to the user's units.

use graybox_extract::{Cholesky, moments};
use graybox_nn::{Network, Shape};
use ndarray::Array2;

use crate::problem::Space;
use crate::tuning;
use crate::{Input, SavedNetwork};

/// Keeps inputs, and sums of them, finite in `f32`.
const LARGEST_INPUT: f64 = 1e15;

/// How inputs are prepared. The number is their standard deviation afterwards: the larger, the sharper the
/// boundaries that training starts from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scaling {
    /// As they are, but for this factor.
    Raw(f64),
    /// Centred and scaled, each alone.
    Standard(f64),
    /// Decorrelated too, which magnifies the directions in which the data is thin.
    Whitened(f64),
}

/// Where the values of an input lie, in the user's units.
struct Frame {
    centre: f64,
    spread: f64,
}

/// An input's value in each row, less its centre and divided by its spread. A raw input has centre 0 and spread 1.
fn standardised(space: &Space, input: &Input, scaling: Scaling) -> (Vec<f64>, Frame) {
    let mut origin = 0.0;
    let mut unit = 1.0;
    let mut values: Vec<f64> = match input {
        Input::Term(term) => {
            let feature = space.feature(term);
            origin = feature.origin.to_f64().value();
            unit = feature.unit();
            feature.values.clone()
        }
        Input::Test(test) => {
            let truth = space.truth(test);
            (0..space.rows())
                .map(|row| f64::from(truth.get(row)))
                .collect()
        }
    };
    let is_raw = matches!(scaling, Scaling::Raw(_)) || values.is_empty();
    let (mean, spread) = if is_raw {
        (-origin, unit)
    } else {
        moments(&values)
    };
    let factor = spread.recip();
    for value in &mut values {
        *value = (*value - mean) * factor;
    }
    let centre = (mean + origin) / unit;
    let frame = Frame {
        centre: if centre.is_finite() { centre } else { 0.0 },
        spread: spread / unit,
    };
    (values, frame)
}

/// The inputs of one predicate's network: `gain * L^-1 * (value - centre) / spread`, then the constants.
pub(crate) struct Encoder {
    pub(crate) inputs: Vec<Input>,
    /// Rows x (inputs and constants).
    pub(crate) matrix: Array2<f32>,
    frames: Vec<Frame>,
    gain: f64,
    whitener: Option<Cholesky>,
    constants: Vec<f32>,
}

impl Encoder {
    /// `constants` is not empty.
    pub(crate) fn new(
        space: &Space,
        inputs: Vec<Input>,
        scaling: Scaling,
        constants: &[f32],
    ) -> Self {
        let rows = space.rows();
        let dims = inputs.len();
        let mut columns: Vec<Vec<f64>> = Vec::new();
        let mut frames = Vec::new();
        for input in &inputs {
            let (values, frame) = standardised(space, input, scaling);
            columns.push(values);
            frames.push(frame);
        }
        let correlation = |i: usize, j: usize| {
            columns[i]
                .iter()
                .zip(&columns[j])
                .map(|(a, b)| a * b)
                .sum::<f64>()
                / rows.max(1) as f64
        };
        let (gain, whitener) = match scaling {
            Scaling::Raw(gain) | Scaling::Standard(gain) => (gain, None),
            Scaling::Whitened(gain) if dims > tuning::DENSE_INPUTS => (gain, None),
            Scaling::Whitened(gain) => {
                let lower = (0..dims * dims).map(|at| {
                    if at % dims <= at / dims {
                        correlation(at / dims, at % dims)
                    } else {
                        0.0
                    }
                });
                (gain, Some(Cholesky::new(lower.collect(), dims, 1e-6)))
            }
        };
        let constants: Vec<f32> = constants
            .iter()
            .map(|constant| constant * gain as f32)
            .collect();
        if let Some(whitener) = &whitener {
            whitener.solve_lower_columns(&mut columns);
        }
        let width = dims + constants.len();
        let mut flat = [&vec![0.0; dims][..], &constants].concat().repeat(rows);
        for (input, column) in columns.iter().enumerate() {
            let cells = flat.iter_mut().skip(input).step_by(width);
            for (cell, value) in cells.zip(column) {
                *cell = (gain * value).clamp(-LARGEST_INPUT, LARGEST_INPUT) as f32;
            }
        }
        let matrix = Array2::from_shape_vec((rows, width), flat).expect("each row has every input");
        Self {
            inputs,
            matrix,
            frames,
            gain,
            whitener,
            constants,
        }
    }

    /// Some rows of the matrix.
    pub(super) fn select(&self, rows: &[usize]) -> Array2<f32> {
        let width = self.matrix.ncols();
        let flat = self.matrix.as_slice().expect("it is stored by rows");
        let mut cells = Vec::with_capacity(rows.len() * width);
        for row in rows {
            cells.extend(flat[row * width..][..width].iter().copied());
        }
        Array2::from_shape_vec((rows.len(), width), cells).expect("each row has every input")
    }

    /// The standard deviation of each input, in the user's units; 1 for raw inputs.
    pub(crate) fn spreads(&self) -> impl Iterator<Item = f64> {
        self.frames.iter().map(|frame| frame.spread)
    }

    /// The network with the scaling undone.
    pub(crate) fn save(&self, network: &Network) -> SavedNetwork {
        let dims = self.inputs.len();
        let shape = network.shape();
        let unscaled = |unit: &[f32]| {
            let mut weights: Vec<f64> = unit[..dims]
                .iter()
                .map(|&weight| f64::from(weight) * self.gain)
                .collect();
            if let Some(whitener) = &self.whitener {
                whitener.solve_upper(&mut weights);
            }
            for (weight, spread) in weights.iter_mut().zip(self.spreads()) {
                *weight /= spread;
            }
            let constant: f32 = unit[dims..]
                .iter()
                .zip(&self.constants)
                .map(|(weight, constant)| weight * constant)
                .sum();
            let bias = f64::from(constant) - self.at_centre(&weights);
            (weights, bias)
        };
        let (first, upper) = network.params().split_at(shape.first() * shape.inputs());
        SavedNetwork {
            inputs: self.inputs.clone(),
            units: first.chunks(shape.inputs()).map(unscaled).collect(),
            second: shape.second(),
            activation: shape.activation(),
            upper: upper.to_vec(),
        }
    }

    /// The inverse of [`Self::save`]. An input that `saved` lacks starts at weight zero.
    pub(crate) fn restore(&self, saved: &SavedNetwork) -> Result<Network, graybox_nn::Error> {
        let mut params = Vec::new();
        for (known, bias) in &saved.units {
            let weight_of = |input| {
                saved
                    .inputs
                    .iter()
                    .zip(known)
                    .find(|(other, _)| *other == input)
                    .map_or(0.0, |(_, w)| *w)
            };
            let mut weights: Vec<f64> = self.inputs.iter().map(weight_of).collect();
            let constant = (bias + self.at_centre(&weights)) / f64::from(self.constants[0]);
            for (weight, spread) in weights.iter_mut().zip(self.spreads()) {
                *weight *= spread / self.gain;
            }
            if let Some(whitener) = &self.whitener {
                whitener.multiply_upper(&mut weights);
            }
            params.extend(
                weights
                    .into_iter()
                    .chain([constant])
                    .map(|weight| weight as f32),
            );
            params.extend(std::iter::repeat_n(0.0, self.constants.len() - 1));
        }
        params.extend(&saved.upper);
        Network::from_params(
            Shape::new(self.matrix.ncols(), saved.units.len(), saved.second)
                .with_activation(saved.activation),
            params,
        )
    }

    fn at_centre(&self, weights: &[f64]) -> f64 {
        weights
            .iter()
            .zip(&self.frames)
            .map(|(weight, frame)| weight * frame.centre)
            .sum()
    }
}
