//! The state of Adam (Kingma and Ba, 2015) for one network, with PyTorch's constants.

use crate::Shape;

pub(crate) const MEAN_DECAY: f32 = 0.9;
pub(crate) const SQUARE_DECAY: f32 = 0.999;
const EPSILON: f32 = 1e-8;

/// No step is much longer than the rate, so under this one the parameters stay finite.
const GREATEST_RATE: f32 = 1e6;

/// The coefficients of the L1 penalty on the weights into the first hidden layer, and on those out of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct L1Penalty {
    pub into_first: f32,
    pub out_of_first: f32,
}

/// Each buffer mirrors the parameters.
#[derive(Debug)]
pub(crate) struct Adam {
    /// The running mean of the gradient.
    pub mean: Vec<f32>,
    /// The running mean of its square.
    pub square: Vec<f32>,
    /// The L1 coefficient of each parameter.
    pub l1: Vec<f32>,
    /// The bias corrections, `1 - decay^steps`: what the two means would be if every gradient were 1.
    mean_correction: f32,
    square_correction: f32,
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
    pub fn new(shape: Shape, penalty: L1Penalty) -> Self {
        let at = shape.layout();
        let zeros = vec![0.0; at.padded_len()];
        let mut l1 = zeros.clone();
        l1[at.w1].fill(penalty.into_first);
        let outgoing = if shape.second().is_some() {
            at.w2
        } else {
            at.w3
        };
        l1[outgoing].fill(penalty.out_of_first);
        Self {
            mean: zeros.clone(),
            square: zeros,
            l1,
            mean_correction: 0.0,
            square_correction: 0.0,
        }
    }

    /// Counts one more step, and gives its factors. `scale` turns the summed gradient into a mean.
    pub fn next_step(&mut self, scale: f32, rate: f32) -> Step {
        self.mean_correction += (1.0 - MEAN_DECAY) * (1.0 - self.mean_correction);
        self.square_correction += (1.0 - SQUARE_DECAY) * (1.0 - self.square_correction);
        let rate = if rate > 0.0 {
            rate.min(GREATEST_RATE)
        } else {
            0.0
        };
        let root = self.square_correction.sqrt();
        Step {
            scale,
            rate: rate * root / self.mean_correction,
            epsilon: EPSILON * root,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Network, SimdLevel, kernels};

    #[test]
    fn idle_moments_never_go_denormal() {
        for level in SimdLevel::available() {
            let shape = Shape::new(2, 2, None);
            let kernels = kernels::select(level, shape.activation());
            let mut adam = Adam::new(shape, L1Penalty::default());
            let mut network = Network::random(shape, 0);
            let mut gradient: Vec<f32> = (0..16).map(|power| 0.01f32.powi(power)).collect();
            for _ in 0..100_000 {
                let step = adam.next_step(1.0, 0.001);
                kernels.descend(&mut adam, step, &mut network.buffer, &mut gradient);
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
