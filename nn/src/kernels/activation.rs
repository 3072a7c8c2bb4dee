//! Activations on vectors.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;

use super::vector::{Vector, is_wide, splat};

/// The function of a hidden unit.
pub(super) trait Unit: Copy + Send + Sync + 'static {
    /// The factor on the argument that `value` expects. It is applied to the weights, once a step.
    const SCALE: f32;

    fn value<S: Simd>(self, simd: S, scaled: Vector<S>) -> Vector<S>;

    /// The derivative by the unscaled argument, where the value is `h`.
    fn slope<S: Simd>(self, simd: S, h: Vector<S>) -> Vector<S>;
}

#[derive(Clone, Copy)]
pub(super) struct Sigmoid;

impl Unit for Sigmoid {
    const SCALE: f32 = -LOG2_E;

    #[inline(always)]
    fn value<S: Simd>(self, simd: S, scaled: Vector<S>) -> Vector<S> {
        // Past 2^24 single precision cannot tell the value from 1, and the other side is cut alike.
        let (power, f) = split_exponent::<S>(scaled, 24.0);
        // The cubic with the least relative error from 2^f: 7.5e-5.
        let rest = f.mul_add(0.055_171_67, 0.242_611_12).mul_add(f, 0.693_261).mul_add(f, 0.999_928_1);
        let denominator = rest.mul_add(power, 1.0);
        // The other levels' estimates have 8 to 12 bits, too few for the slope near 1.
        if is_wide::<S>() { denominator.approximate_recip() } else { splat(simd, 1.0) / denominator }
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

    #[inline(always)]
    fn value<S: Simd>(self, simd: S, scaled: Vector<S>) -> Vector<S> {
        Sigmoid.value(simd, scaled).mul_add(2.0, -1.0)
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
    fn value<S: Simd>(self, _: S, scaled: Vector<S>) -> Vector<S> {
        scaled.max(scaled * self.leak)
    }

    #[inline(always)]
    fn slope<S: Simd>(self, simd: S, h: Vector<S>) -> Vector<S> {
        h.simd_gt(0.0).select(splat(simd, 1.0), splat(simd, self.leak))
    }
}

/// Clamps `t` to `±limit` and splits it into `n + f`, with `n` whole and `|f| <= 1/2`. Gives `2^n` and `f`.
#[inline(always)]
pub(super) fn split_exponent<S: Simd>(t: Vector<S>, limit: f32) -> (Vector<S>, Vector<S>) {
    // Adding 1.5 * 2^23 rounds to a whole number in the low bits. With 127 more, they are the exponent field.
    const ROUNDER: f32 = 12_582_912.0 + 127.0;
    let t = t.max(-limit).min(limit);
    let rounded = t + ROUNDER;
    (<Vector<S>>::from_bits(rounded.to_bits() << 23), t - (rounded - ROUNDER))
}
