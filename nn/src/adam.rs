//! The state of Adam (Kingma and Ba, 2015) for one network, with PyTorch's constants.

use crate::kernels::Kernels;
use crate::{Network, Shape};

pub(crate) const MEAN_DECAY: f32 = 0.9;
pub(crate) const SQUARE_DECAY: f32 = 0.999;
const EPSILON: f32 = 1e-8;

/// No step is much longer than the rate, so under this one the parameters stay finite.
const GREATEST_RATE: f32 = 1e6;

/// Each buffer mirrors the parameters.
#[derive(Debug)]
pub(crate) struct Adam {
    /// The running mean of the gradient.
    pub mean: Vec<f32>,
    /// The running mean of its square.
    pub square: Vec<f32>,
    /// The L1 coefficient of each parameter.
    pub l1: Vec<f32>,
    /// `1 - decay^steps` for both means: what they would be if every gradient were 1.
    warmth: (f32, f32),
}

/// The factors of one step, with the bias corrections folded in.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    /// Turns the summed gradient into a mean.
    pub scale: f32,
    pub rate: f32,
    pub epsilon: f32,
}

impl Adam {
    pub fn new(shape: Shape, (into_first, out_of_first): (f32, f32)) -> Self {
        let at = shape.layout();
        let zeros = vec![0.0; at.padded_len()];
        let mut l1 = zeros.clone();
        l1[at.w1].fill(into_first);
        l1[if shape.second().is_some() {
            at.w2
        } else {
            at.w3
        }]
        .fill(out_of_first);
        Self {
            mean: zeros.clone(),
            square: zeros,
            l1,
            warmth: (0.0, 0.0),
        }
    }

    /// Moves the network against `scale * gradient`, and clears the gradient.
    pub fn step(
        &mut self,
        kernels: &dyn Kernels,
        network: &mut Network,
        gradient: &mut [f32],
        scale: f32,
        rate: f32,
    ) {
        self.warmth.0 += (1.0 - MEAN_DECAY) * (1.0 - self.warmth.0);
        self.warmth.1 += (1.0 - SQUARE_DECAY) * (1.0 - self.warmth.1);
        let rate = if rate > 0.0 {
            rate.min(GREATEST_RATE)
        } else {
            0.0
        };
        let root = self.warmth.1.sqrt();
        let step = Step {
            scale,
            rate: rate * root / self.warmth.0,
            epsilon: EPSILON * root,
        };
        kernels.descend(self, step, &mut network.buffer, gradient);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{SimdLevel, kernels};

    #[test]
    fn idle_moments_never_go_denormal() {
        for level in SimdLevel::available() {
            let shape = Shape::new(2, 2, None);
            let kernels = kernels::select(level, shape.activation());
            let (mut adam, mut network) = (Adam::new(shape, (0.0, 0.0)), Network::random(shape, 0));
            let mut gradient: Vec<f32> = (0..16).map(|power| 0.01f32.powi(power)).collect();
            for _ in 0..100_000 {
                adam.step(&*kernels, &mut network, &mut gradient, 1.0, 0.001);
                assert!(
                    !adam
                        .mean
                        .iter()
                        .chain(&adam.square)
                        .any(|moment| moment.is_subnormal())
                );
            }
        }
    }
}
