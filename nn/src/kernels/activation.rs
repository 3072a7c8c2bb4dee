//! Activations on vectors.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;

use super::vector::{Vector, each, is_wide, splat};

/// The function of a hidden unit.
pub(super) trait Unit: Copy + Send + Sync + 'static {
    /// `values` takes `SCALE * z + offset()` for the argument `z`. The weights and biases absorb both.
    const SCALE: f32;
    fn offset<S: Simd>() -> f32;

    /// Takes four vectors, so that their long chains of operations can be interleaved.
    fn values<S: Simd>(self, simd: S, scaled: [Vector<S>; 4]) -> [Vector<S>; 4];

    /// The derivative by the unscaled argument, where the value is `h`.
    fn slope<S: Simd>(self, simd: S, h: Vector<S>) -> Vector<S>;

    /// From the `slope` by `weight * h`, the slopes by the weight and by the unscaled argument.
    #[inline(always)]
    fn output_slopes<S: Simd>(
        self,
        simd: S,
        h: Vector<S>,
        weight: Vector<S>,
        slope: Vector<S>,
    ) -> (Vector<S>, Vector<S>) {
        (slope * h, slope * weight * self.slope(simd, h))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sigmoid;

/// One step of the exponent field in the bits of a float.
const OCTAVE: f32 = (1 << 23) as f32;

/// The value stops at 2^-24, as near to 0 as it can come to 1. That keeps denormals away.
const MOST_OCTAVES: u8 = 24;

/// The sigmoid is `1 / (1 + 2^t)` for `t = -z log2(e)`. With `t` in fixed point, 23 bits after the
/// point, its whole part is a float's exponent field and its fraction the mantissa.
impl Unit for Sigmoid {
    const SCALE: f32 = -LOG2_E * OCTAVE;

    /// The exponent's bias; less 256, so that where `2^t` underflows the conversion saturates at
    /// `i32::MIN`, whose exponent field means zero; less the logarithm of the approximation's factor.
    #[inline(always)]
    fn offset<S: Simd>() -> f32 {
        let factor = if is_wide::<S>() {
            3.679929
        } else {
            f32::from(MOST_OCTAVES) + 1.03165
        };
        (127.0 - 256.0 - factor) * OCTAVE
    }

    #[inline(always)]
    fn values<S: Simd>(self, simd: S, scaled: [Vector<S>; 4]) -> [Vector<S>; 4] {
        let clamped =
            each!(i => scaled[i].min(Self::offset::<S>() + f32::from(MOST_OCTAVES) * OCTAVE));
        let bits = each!(i => clamped[i].to_int::<S::i32s>().bitcast::<S::u32s>());
        let powers = each!(i => <Vector<S>>::from_bits(bits[i] & 0x7f80_0000));
        // The other levels' estimates of a reciprocal have 8 to 12 bits, too few for the slope near 1.
        if is_wide::<S>() {
            by_reciprocal::<S>(bits, powers)
        } else {
            by_division(simd, bits, powers)
        }
    }

    #[inline(always)]
    fn slope<S: Simd>(self, _: S, h: Vector<S>) -> Vector<S> {
        (-h).mul_add(h, h)
    }

    /// `h` is a factor of both, which saves a multiplication.
    #[inline(always)]
    fn output_slopes<S: Simd>(
        self,
        _: S,
        h: Vector<S>,
        weight: Vector<S>,
        slope: Vector<S>,
    ) -> (Vector<S>, Vector<S>) {
        let by_weight = slope * h;
        (by_weight, by_weight * (-h).mul_add(weight, weight))
    }
}

/// Takes `2^(m - 1)` for the mantissa `m` from a cubic, with a relative error of 7.5e-5.
#[inline(always)]
fn by_reciprocal<S: Simd>(bits: [S::u32s; 4], powers: [Vector<S>; 4]) -> [Vector<S>; 4] {
    let m = each!(i => <Vector<S>>::from_bits((bits[i] & 0x007f_ffff) | 1f32.to_bits()));
    let cubic = each!(i => m[i] - 0.102614);
    let cubic = each!(i => cubic[i].mul_add(m[i], 6.123367));
    let cubic = each!(i => cubic[i].mul_add(m[i], 5.794772));
    each!(i => cubic[i].mul_add(powers[i], 1.0).approximate_recip())
}

/// Takes `2^(m - 1)` for the mantissa `m` from a quadratic over a line, with a relative error of 2.5e-5.
/// The sigmoid's own division serves for this one too.
#[inline(always)]
fn by_division<S: Simd>(simd: S, bits: [S::u32s; 4], powers: [Vector<S>; 4]) -> [Vector<S>; 4] {
    // The line is scaled down so that the powers stay below 1. Then the exponent field's top bit is
    // clear, and setting the others leaves the mantissa, with the sign of the integer.
    const LEAST: f32 = 1.0 / (1 << MOST_OCTAVES) as f32;
    let minus_m = each!(i => <Vector<S>>::from_bits(bits[i] | 1f32.to_bits()));
    let quadratic = each!(i => (minus_m[i] - 2.805433).mul_add(minus_m[i], 6.088824));
    let line = each!(i => minus_m[i].mul_add(splat(simd, LEAST), 5.839659 * LEAST));
    each!(i => line[i] / quadratic[i].mul_add(powers[i], line[i]))
}

#[derive(Clone, Copy)]
pub(super) struct Tanh;

impl Unit for Tanh {
    const SCALE: f32 = 2.0 * Sigmoid::SCALE;

    #[inline(always)]
    fn offset<S: Simd>() -> f32 {
        Sigmoid::offset::<S>()
    }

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

    #[inline(always)]
    fn offset<S: Simd>() -> f32 {
        0.0
    }

    #[inline(always)]
    fn values<S: Simd>(self, _: S, scaled: [Vector<S>; 4]) -> [Vector<S>; 4] {
        each!(i => scaled[i].max(scaled[i] * self.leak))
    }

    #[inline(always)]
    fn slope<S: Simd>(self, simd: S, h: Vector<S>) -> Vector<S> {
        h.simd_gt(0.0)
            .select(splat(simd, 1.0), splat(simd, self.leak))
    }
}
