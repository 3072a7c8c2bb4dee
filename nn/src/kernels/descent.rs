//! Adam's update, as one loop over the parameters.

use fearless_simd::prelude::*;

use super::vector::{Vector, flush, lanes, splat, vectorized};
use crate::adam::{Adam, MEAN_DECAY, SQUARE_DECAY, Step};

/// The range of a gradient, such that its square is neither denormal nor infinite. The lower end is
/// far below Adam's epsilon.
const LEAST: f32 = 1e-15;
const GREATEST: f32 = 1e18;

pub(super) fn descend<S: Simd>(
    simd: S,
    adam: &mut Adam,
    step: Step,
    params: &mut [f32],
    gradient: &mut [f32],
) {
    vectorized!(simd, {
        let n = lanes::<S>();
        let moments = adam
            .mean
            .chunks_exact_mut(n)
            .zip(adam.square.chunks_exact_mut(n));
        let slopes = gradient.chunks_exact_mut(n).zip(adam.l1.chunks_exact(n));
        for ((param, (sum, l1)), (mean, square)) in
            params.chunks_exact_mut(n).zip(slopes).zip(moments)
        {
            let zero = splat(simd, 0.0);
            let w = <Vector<S>>::from_slice(simd, param);
            let penalty = w
                .simd_eq(zero)
                .select(zero, <Vector<S>>::from_slice(simd, l1).copysign(w));
            let g = <Vector<S>>::from_slice(simd, sum).mul_add(step.scale, penalty);
            // This also drops the NaN of an overflow, so that none can reach the parameters.
            let g = flush(simd, g, LEAST).max(-GREATEST).min(GREATEST);
            let m = <Vector<S>>::from_slice(simd, mean).mul_add(MEAN_DECAY, g * (1.0 - MEAN_DECAY));
            let v = <Vector<S>>::from_slice(simd, square)
                .mul_add(SQUARE_DECAY, g * g * (1.0 - SQUARE_DECAY));
            // Left alone, both means would decay into denormals wherever the gradient stays zero.
            let m = flush(simd, m, LEAST);
            let v = v.max(LEAST * LEAST);
            (w - m * step.rate / (v.sqrt() + step.epsilon)).store_slice(param);
            m.store_slice(mean);
            v.store_slice(square);
            zero.store_slice(sum);
        }
    });
}
