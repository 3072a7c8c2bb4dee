//! How to train.

use crate::adam::L1Penalty;
use crate::tuning::PLAIN_FROM_WEIGHTS;
use crate::{Loss, Shape, SimdLevel};

/// The code that computes gradients. Both agree up to rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The faster one for the shape: [`Engine::Fused`], but for a second layer of a million weights without AVX-512.
    #[default]
    Auto,
    /// Matrix products that read like the equations: the reference.
    Plain,
    /// SIMD kernels that do not allocate, with hidden activations approximated to about 1e-4.
    Fused,
}

/// How to train. The default is full-batch Adam at rate 0.001 on the log loss, as fast as the CPU allows.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    pub(crate) rate: f32,
    pub(crate) loss: Loss,
    pub(crate) l1: L1Penalty,
    pub(crate) batch: Option<usize>,
    pub(crate) engine: Engine,
    pub(crate) simd: SimdLevel,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            rate: 0.001,
            loss: Loss::default(),
            l1: L1Penalty::default(),
            batch: None,
            engine: Engine::default(),
            simd: SimdLevel::best(),
        }
    }
}

impl Settings {
    /// Whether a network of this shape is to be trained by matrix products.
    pub(crate) fn is_plain_for(&self, shape: Shape) -> bool {
        match self.engine {
            Engine::Plain => true,
            Engine::Fused => false,
            Engine::Auto => {
                let weights = shape.first().saturating_mul(shape.second().unwrap_or(0));
                weights >= PLAIN_FROM_WEIGHTS
                    && self.simd.min(SimdLevel::best()) < SimdLevel::Avx512
            }
        }
    }

    /// Adam's learning rate. It is kept within 0 to 1e6, and NaN counts as 0.
    pub fn rate(self, rate: f32) -> Self {
        Self { rate, ..self }
    }

    /// What a clause costs.
    pub fn loss(self, loss: Loss) -> Self {
        Self { loss, ..self }
    }

    /// Adds to the mean loss `first` times the summed magnitudes of the weights into the first hidden
    /// layer, and `second` times those of the weights out of it.
    pub fn l1(self, first: f32, second: f32) -> Self {
        Self {
            l1: L1Penalty {
                into_first: first,
                out_of_first: second,
            },
            ..self
        }
    }

    /// Takes each step on the next block of about this many consecutive points, so shuffle them first.
    ///
    /// Blocks are cut at multiples of 64 points. Data with a clause of several literals is always
    /// taken whole.
    pub fn batch(self, batch: Option<usize>) -> Self {
        Self { batch, ..self }
    }

    /// The code that computes gradients.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The widest instructions to use. A level that the CPU lacks gives way to the best that it has.
    pub fn simd(self, simd: SimdLevel) -> Self {
        Self { simd, ..self }
    }
}

#[test]
fn the_automatic_engine_is_plain_only_for_a_huge_second_layer() {
    let settings = Settings::default().simd(SimdLevel::Baseline);
    assert!(!settings.is_plain_for(Shape::new(3, 512, Some(512))));
    assert!(settings.is_plain_for(Shape::new(3, 1024, Some(1024))));
    assert!(
        !settings
            .engine(Engine::Fused)
            .is_plain_for(Shape::new(3, 1024, Some(1024)))
    );
}
