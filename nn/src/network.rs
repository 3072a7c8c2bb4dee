//! A network's parameters, and ways to inspect them.

use ndarray::{Array1, ArrayView1, ArrayView2, ArrayViewMut2};
use rand::SeedableRng;
use rand::distr::StandardUniform;
use rand::rngs::StdRng;

use crate::{Error, Shape};

const FITS: &str = "the layout follows the shape";

/// `count` numbers from `0..1`.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
fn uniform(count: usize, rng: &mut StdRng) -> Array1<f32> {
    use ndarray_rand::RandomExt;
    Array1::random_using(count, StandardUniform, rng)
}

/// The same numbers where `ndarray-rand` does not compile.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
fn uniform(count: usize, rng: &mut StdRng) -> Array1<f32> {
    use rand::Rng;
    Array1::from_shape_simple_fn(count, || rng.sample(StandardUniform))
}

/// A dense network with one or two hidden layers and one sigmoid output.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    shape: Shape,
    /// In the order and with the padding of `Layout`.
    pub(crate) buffer: Vec<f32>,
}

impl Network {
    /// Draws each weight and bias uniformly from `±1 / sqrt(inputs of its unit)`, as PyTorch does.
    pub fn random(shape: Shape, seed: u64) -> Self {
        let at = shape.layout();
        let mut rng = StdRng::seed_from_u64(seed);
        let mut buffer = vec![0.0; at.padded_len()];
        let layers = [
            (at.w1, shape.inputs()),
            (at.w2.start..at.b2.end, shape.first()),
            (at.w3.start..at.b3 + 1, shape.last()),
        ];
        for (layer, fan_in) in layers {
            let bound = (fan_in.max(1) as f32).sqrt().recip();
            let weights = (uniform(layer.len(), &mut rng) * 2.0 - 1.0) * bound;
            weights.assign_to(&mut buffer[layer]);
        }
        Self { shape, buffer }
    }

    /// The network with these parameters, in the order of [`Network::params`].
    ///
    /// # Errors
    /// If their number is not [`Shape::param_count`], or one is not finite.
    pub fn from_params(shape: Shape, mut params: Vec<f32>) -> Result<Self, Error> {
        if params.len() != shape.param_count() {
            return Err(Error::ParamCount {
                expected: shape.param_count(),
                found: params.len(),
            });
        }
        if let Some(index) = params.iter().position(|param| !param.is_finite()) {
            return Err(Error::ParamNotFinite(index));
        }
        params.resize(shape.layout().padded_len(), 0.0);
        Ok(Self {
            shape,
            buffer: params,
        })
    }

    /// The widths and the activation.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The first layer by rows, the second by rows, its biases, the output's weights, and its bias.
    pub fn params(&self) -> &[f32] {
        &self.buffer[..self.shape.param_count()]
    }

    /// The weights into the first hidden layer: units x inputs. Each row is one linear boundary.
    pub fn first_layer(&self) -> ArrayView2<'_, f32> {
        let size = (self.shape.first(), self.shape.inputs());
        ArrayView2::from_shape(size, &self.buffer[self.shape.layout().w1]).expect(FITS)
    }

    /// [`Network::first_layer`], to start units from known boundaries.
    pub fn first_layer_mut(&mut self) -> ArrayViewMut2<'_, f32> {
        let size = (self.shape.first(), self.shape.inputs());
        ArrayViewMut2::from_shape(size, &mut self.buffer[self.shape.layout().w1]).expect(FITS)
    }

    /// The weights into the second hidden layer: its units x the first layer's units.
    pub fn second_layer(&self) -> Option<ArrayView2<'_, f32>> {
        let size = (self.shape.second()?, self.shape.first());
        Some(ArrayView2::from_shape(size, &self.buffer[self.shape.layout().w2]).expect(FITS))
    }

    /// The biases of the second hidden layer.
    pub fn second_biases(&self) -> Option<ArrayView1<'_, f32>> {
        self.shape
            .second()
            .map(|_| self.buffer[self.shape.layout().b2].into())
    }

    /// The weights from the last hidden layer to the output.
    pub fn output_weights(&self) -> ArrayView1<'_, f32> {
        self.buffer[self.shape.layout().w3].into()
    }

    /// The bias of the output.
    pub fn output_bias(&self) -> f32 {
        self.buffer[self.shape.layout().b3]
    }

    /// How much each first-layer unit can move the output: over its paths there, the sum of the
    /// magnitudes of the products of the weights.
    pub fn priorities(&self) -> Vec<f32> {
        let output = self.output_weights().abs();
        match self.second_layer() {
            Some(second) => output.dot(&second.abs()).to_vec(),
            None => output.to_vec(),
        }
    }
}
