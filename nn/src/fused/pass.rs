//! The forward and the backward pass of one network over one chunk of points.

use crate::kernels::{self, Kernels, Output};
use crate::shape::Layout;
use crate::slot::Signed;
use crate::tiles::{Row, Tiles};
use crate::tuning::{CHUNK, FULL_CHUNK_WIDTH};
use crate::{Loss, Network, Shape, SimdLevel};

pub(super) struct Pass {
    pub kernels: Box<dyn Kernels>,
    /// Tiles in a chunk. More means fewer sums across lanes, but activations further off in the cache.
    pub chunk: usize,
    at: Layout,
    /// The parameters, those of the hidden layers in the units that the activation's kernel takes.
    scaled: Vec<f32>,
    /// What the constant inputs add to each unit of the first layer, in the same units.
    biases: Vec<f32>,
    /// The activations of each hidden layer. The backward pass overwrites them with the slopes of
    /// the loss by the units' arguments.
    first: Tiles<Vec<Row>>,
    second: Option<Tiles<Vec<Row>>>,
    /// What `forward` gives, and where `backward` takes the slopes by them.
    pub logits: [Row; CHUNK],
}

impl Pass {
    pub fn new(shape: Shape, level: SimdLevel) -> Self {
        let rows = shape.inputs() + shape.first() + shape.second().unwrap_or(0);
        Self {
            chunk: if rows <= FULL_CHUNK_WIDTH {
                CHUNK
            } else {
                CHUNK / 2
            },
            kernels: kernels::select(level, shape.activation()),
            at: shape.layout(),
            scaled: vec![0.0; shape.layout().padded_len()],
            biases: vec![0.0; shape.first()],
            first: Tiles::for_units(shape.first()),
            second: shape.second().map(Tiles::for_units),
            logits: [Row::ZERO; CHUNK],
        }
    }

    /// The rows of activations for each tile.
    pub fn rows(&self) -> usize {
        self.first.stride + self.second.as_ref().map_or(0, |second| second.stride)
    }

    pub fn reserve(&mut self, tiles: usize) {
        self.first.grow(tiles);
        self.second.iter_mut().for_each(|second| second.grow(tiles));
    }

    /// Takes the current parameters, and the values of the last inputs if they are constant.
    pub fn load(&mut self, network: &Network, constants: &[f32]) {
        self.kernels.rescale(&network.buffer, &mut self.scaled);
        let output = self.at.w3.start..=self.at.b3;
        self.scaled[output.clone()].copy_from_slice(&network.buffer[output]);
        let units = self.scaled[self.at.w1.clone()].chunks_exact(network.shape().inputs().max(1));
        for (bias, weights) in self.biases.iter_mut().zip(units) {
            *bias = weights[weights.len() - constants.len()..]
                .iter()
                .zip(constants)
                .map(|(w, c)| w * c)
                .sum();
        }
    }

    /// Stores the activations from tile `place` on, and the logits.
    pub fn forward(&mut self, x: Tiles<&[Row]>, place: usize) {
        self.activate(x, place);
        let last = self
            .second
            .as_ref()
            .unwrap_or(&self.first)
            .view(place..place + x.count);
        let weights = &self.scaled[self.at.w3.clone()];
        let bias = self.scaled[self.at.b3];
        self.kernels
            .output(weights, bias, last, &mut self.logits[..x.count]);
    }

    /// Stores the activations from tile `place` on.
    pub fn activate(&mut self, x: Tiles<&[Row]>, place: usize) {
        let Self {
            kernels,
            at,
            scaled,
            biases,
            first,
            second,
            ..
        } = self;
        let tiles = || place..place + x.count;
        kernels.layer(&scaled[at.w1.clone()], biases, x, first.view_mut(tiles()));
        if let Some(second) = second {
            let weights = &scaled[at.w2.clone()];
            let biases = &scaled[at.b2.clone()];
            kernels.layer(
                weights,
                biases,
                first.view(tiles()),
                second.view_mut(tiles()),
            );
        }
    }

    /// Puts the slopes of the labels with these `weights` in place of the logits, from the activations stored from
    /// tile `place` on.
    pub fn label_slopes(&mut self, loss: Loss, weights: &[Signed], place: usize) {
        let units = self
            .second
            .as_ref()
            .unwrap_or(&self.first)
            .view(place..place + weights.len());
        let output = Output {
            weights: &self.scaled[self.at.w3.clone()],
            bias: self.scaled[self.at.b3],
            units,
        };
        self.kernels
            .label_slopes(loss, output, weights, &mut self.logits[..weights.len()]);
    }

    /// Adds to `gradient`, using up the activations that `forward` stored from tile `place` on.
    pub fn backward(
        &mut self,
        network: &Network,
        x: Tiles<&[Row]>,
        constants: &[f32],
        place: usize,
        gradient: &mut [f32],
    ) {
        let Self {
            kernels,
            at,
            first,
            second,
            logits,
            ..
        } = self;
        let tiles = || place..place + x.count;
        let params = &network.buffer;
        let last = second.as_mut().unwrap_or(first).view_mut(tiles());
        let (biases, output) = gradient[at.b2.start..=at.b3].split_at_mut(at.b2.len());
        kernels.output_back(
            &params[at.w3.clone()],
            &logits[..x.count],
            last,
            biases,
            output,
        );
        if let Some(second) = second {
            kernels.add_products(
                second.view(tiles()),
                first.view(tiles()),
                &[],
                &mut gradient[at.w2.clone()],
            );
            kernels.layer_back(
                &params[at.w2.start..],
                second.view(tiles()),
                first.view_mut(tiles()),
            );
        }
        kernels.add_products(
            first.view(tiles()),
            x,
            constants,
            &mut gradient[at.w1.clone()],
        );
    }
}
