//! The SIMD kernels: one generic source, compiled for each level and activation.
//!
//! Each kernel runs its loops inside `Simd::vectorize`, which turns the level's instructions on.
//! Whatever it calls on vectors must be `#[inline(always)]`, or is compiled without them.

mod activation;
mod backward;
mod descent;
mod forward;
mod level;
mod losses;
mod vector;

use fearless_simd::Simd;

use self::activation::Unit;
pub use self::level::SimdLevel;
pub(crate) use self::level::select;
use crate::Loss;
use crate::adam::{Adam, Step};
use crate::slot::Signed;
use crate::tiles::{Row, Tiles};

/// 2^-40. No probability is less, and a lesser slope by a logit is dropped. With the floor under
/// the hidden activations, this keeps every product of the backward pass from going denormal.
pub(crate) const NEGLIGIBLE: f32 = 1.0 / (1u64 << 40) as f32;

/// The output unit, and the activations that it reads.
#[derive(Clone, Copy)]
pub(crate) struct Output<'a> {
    pub weights: &'a [f32],
    pub bias: f32,
    pub units: Tiles<&'a [Row]>,
}

/// The kernels for one level and activation. A call covers a chunk of tiles, so it costs next to nothing.
pub(crate) trait Kernels: Send + Sync {
    /// Converts parameters to the units that `layer` takes.
    fn rescale(&self, params: &[f32], scaled: &mut [f32]);

    /// `units = f(weights x + biases)`. A unit may have more weights than `x` has inputs.
    fn layer(&self, weights: &[f32], biases: &[f32], x: Tiles<&[Row]>, units: Tiles<&mut [Row]>);

    /// `logits = weights . units + bias`.
    fn output(&self, weights: &[f32], bias: f32, units: Tiles<&[Row]>, logits: &mut [Row]);

    /// The slopes of the one-literal clauses' loss by the logits, which are computed on the way.
    fn label_slopes(&self, loss: Loss, output: Output<'_>, weights: &[Signed], slopes: &mut [Row]);

    /// The summed loss of the one-literal clauses, and how many do not hold.
    fn label_losses(
        &self,
        loss: Loss,
        weights: &[Signed],
        counts: &[Signed],
        logits: &[Row],
    ) -> (f32, f32);

    /// The probability of each literal being true.
    fn chances(&self, logits: &[Row], chances: &mut [Signed]);

    /// Adds `-pull * chance`, a slope by each literal's logit, to the slopes by the outputs' logits.
    fn add_pulls(&self, chances: &[Signed], pulls: &[Signed], slopes: &mut [Row]);

    /// Turns the last hidden layer's activations into slopes. Adds to the gradients of its `biases`,
    /// which may be empty, and of the `output`'s weights and bias.
    fn output_back(
        &self,
        weights: &[f32],
        slopes: &[Row],
        units: Tiles<&mut [Row]>,
        biases: &mut [f32],
        output: &mut [f32],
    );

    /// Turns activations into slopes, from the `slopes` of the next layer. Its `weights` must be
    /// followed by three more numbers, which end up in the spare rows.
    fn layer_back(&self, weights: &[f32], slopes: Tiles<&[Row]>, units: Tiles<&mut [Row]>);

    /// `gradient[unit][input] += slopes[unit] * x[input]`, summed over the points. The `constants` are further inputs.
    fn add_products(
        &self,
        slopes: Tiles<&[Row]>,
        x: Tiles<&[Row]>,
        constants: &[f32],
        gradient: &mut [f32],
    );

    /// One step of Adam. Clears the gradient.
    fn descend(&self, adam: &mut Adam, step: Step, params: &mut [f32], gradient: &mut [f32]);
}

struct Compiled<S, U> {
    simd: S,
    unit: U,
}

impl<S: Simd, U: Unit> Kernels for Compiled<S, U> {
    fn rescale(&self, params: &[f32], scaled: &mut [f32]) {
        forward::rescale(self.simd, U::SCALE, params, scaled);
    }

    fn layer(&self, weights: &[f32], biases: &[f32], x: Tiles<&[Row]>, units: Tiles<&mut [Row]>) {
        forward::layer(self.simd, self.unit, weights, biases, x, units);
    }

    fn output(&self, weights: &[f32], bias: f32, units: Tiles<&[Row]>, logits: &mut [Row]) {
        forward::output(self.simd, weights, bias, units, logits);
    }

    fn label_slopes(&self, loss: Loss, output: Output<'_>, weights: &[Signed], slopes: &mut [Row]) {
        losses::label_slopes(self.simd, loss, output, weights, slopes);
    }

    fn label_losses(
        &self,
        loss: Loss,
        weights: &[Signed],
        counts: &[Signed],
        logits: &[Row],
    ) -> (f32, f32) {
        losses::label_losses(self.simd, loss, weights, counts, logits)
    }

    fn chances(&self, logits: &[Row], chances: &mut [Signed]) {
        losses::chances(self.simd, logits, chances);
    }

    fn add_pulls(&self, chances: &[Signed], pulls: &[Signed], slopes: &mut [Row]) {
        losses::add_pulls(self.simd, chances, pulls, slopes);
    }

    fn output_back(
        &self,
        weights: &[f32],
        slopes: &[Row],
        units: Tiles<&mut [Row]>,
        biases: &mut [f32],
        output: &mut [f32],
    ) {
        backward::output(self.simd, self.unit, weights, slopes, units, biases, output);
    }

    fn layer_back(&self, weights: &[f32], slopes: Tiles<&[Row]>, units: Tiles<&mut [Row]>) {
        backward::layer(self.simd, self.unit, weights, slopes, units);
    }

    fn add_products(
        &self,
        slopes: Tiles<&[Row]>,
        x: Tiles<&[Row]>,
        constants: &[f32],
        gradient: &mut [f32],
    ) {
        backward::add_products(self.simd, slopes, x, constants, gradient);
    }

    fn descend(&self, adam: &mut Adam, step: Step, params: &mut [f32], gradient: &mut [f32]) {
        descent::descend(self.simd, adam, step, params, gradient);
    }
}
