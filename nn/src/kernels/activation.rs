//! Activations on vectors.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;

use super::vector::{Vector, each, is_wide, splat};

/// The function of a hidden unit.
pub(super) trait Unit: Copy + Send + Sync + 'static {
    /// `values` takes `SCALE * z + OFFSET` for the argument `z`. The weights and biases absorb both.
    const SCALE: f32;
    const OFFSET: f32;

    /// Takes four vectors, so that their long chains of operations can be interleaved.
    fn values<S: Simd>(self, simd: S, scaled: [Vector<S>; 4]) -> [Vector<S>; 4];

    /// The derivative by the unscaled argument, where the value is `h`.
    fn slope<S: Simd>(self, simd: S, h: Vector<S>) -> Vector<S>;
}

#[derive(Clone, Copy)]
pub(super) struct Sigmoid;

/// One step of the exponent field in the bits of a float.
const OCTAVE: f32 = (1 << 23) as f32;

/// The sigmoid is `1 / (1 + 2^t)` for `t = -z log2(e)`. With `t` in fixed point, 23 bits after the
/// point, its whole part is a float's exponent field and its fraction the mantissa.
impl Unit for Sigmoid {
    const SCALE: f32 = -LOG2_E * OCTAVE;
    /// The exponent's bias; less 256, so that where `2^t` underflows the conversion saturates at
    /// `i32::MIN`, whose exponent field means zero; and the logarithm of the cubic's leading coefficient.
    const OFFSET: f32 = (127.0 - 256.0 - 3.679929) * OCTAVE;

    #[inline(always)]
    fn values<S: Simd>(self, simd: S, scaled: [Vector<S>; 4]) -> [Vector<S>; 4] {
        // The value stops at 2^-24, as near to 0 as it can come to 1. That keeps denormals away.
        let clamped = each!(i => scaled[i].min(Self::OFFSET + 24.0 * OCTAVE));
        let bits = each!(i => clamped[i].to_int::<S::i32s>().bitcast::<S::u32s>());
        let m = each!(i => <Vector<S>>::from_bits((bits[i] & 0x007f_ffff) | 1f32.to_bits()));
        let powers = each!(i => <Vector<S>>::from_bits(bits[i] & 0x7f80_0000));
        // The cubic with the least relative error from 2^(m - 1), 7.5e-5, over its leading coefficient.
        let cubic = each!(i => m[i] - 0.102614);
        let cubic = each!(i => cubic[i].mul_add(m[i], 6.123367));
        let cubic = each!(i => cubic[i].mul_add(m[i], 5.794772));
        let sums = each!(i => cubic[i].mul_add(powers[i], 1.0));
        // The other levels' estimates have 8 to 12 bits, too few for the slope near 1.
        each!(i => if is_wide::<S>() { sums[i].approximate_recip() } else { splat(simd, 1.0) / sums[i] })
    }

    #[inline(always)]
    fn slope<S: Simd>(self, _: S, h: Vector<S>) -> Vector<S> {
        (-h).mul_add(h, h)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tanh;

impl Unit for Tanh {
    const SCALE: f32 = 2.0 * Sigmoid::SCALE;
    const OFFSET: f32 = Sigmoid::OFFSET;

    #[inline(always)]
    fn values<S: Simd>(self, simd: S, scaled: [Vector<S>; 4]) -> [Vector<S>; 4] {
        let sigmoids = Sigmoid.values(simd, scaled);
        each!(i => sigmoids[i].mul_add(2.0, -1.0))
    }

    #[inline(always)]
    fn slope<S: Simd>(self, _: S, h: Vector<S>) -> Vector<S> {
        (-h).mul_add(h, 1.0)
    }
}

/// ReLU with a slope of `leak` below zero.
#[derive(Clone, Copy)]
pub(super) struct Rectifier {
    pub leak: f32,
}

impl Unit for Rectifier {
    const SCALE: f32 = 1.0;
    const OFFSET: f32 = 0.0;

    #[inline(always)]
    fn values<S: Simd>(self, _: S, scaled: [Vector<S>; 4]) -> [Vector<S>; 4] {
        each!(i => scaled[i].max(scaled[i] * self.leak))
    }

    #[inline(always)]
    fn slope<S: Simd>(self, simd: S, h: Vector<S>) -> Vector<S> {
        h.simd_gt(0.0).select(splat(simd, 1.0), splat(simd, self.leak))
    }
}
