//! The output's sigmoid, and the losses of labelled points.

use std::f32::consts::{LN_2, LOG2_E};

use fearless_simd::prelude::*;

use super::NEGLIGIBLE;
use super::activation::split_exponent;
use super::vector::{Vector, flush, load, splat, store, vectorized, vectors};
use crate::Loss;
use crate::tiles::{Row, Signed};

/// The probabilities of false and of true. Each is right to 3e-6 of its own size, down to `NEGLIGIBLE`.
#[inline(always)]
fn probabilities<S: Simd>(simd: S, logit: Vector<S>) -> (Vector<S>, Vector<S>) {
    let (power, f) = split_exponent::<S>(logit * -LOG2_E, 40.0);
    // The Taylor series of 2^f.
    let high = f.mul_add(0.001_333_356, 0.009_618_129).mul_add(f, 0.055_504_11);
    let odds_against = power * high.mul_add(f, 0.240_226_5).mul_add(f, LN_2).mul_add(f, 1.0);
    let truth = splat(simd, 1.0) / (odds_against + 1.0);
    (odds_against * truth, truth)
}

pub(super) fn label_slopes<S: Simd>(simd: S, loss: Loss, weights: &[Signed], logits: &mut [Row]) {
    vectorized!(simd, {
        for (row, [negative, positive]) in logits.iter_mut().zip(weights) {
            for v in 0..vectors::<S>() {
                let (q, p) = probabilities(simd, load(simd, row, v));
                let (negative, positive) = (load(simd, negative, v), load(simd, positive, v));
                let slope = match loss {
                    Loss::Log => negative.mul_sub(p, positive * q),
                    Loss::Square => negative.mul_sub(p, positive * q) * (p * q * 2.0),
                    Loss::Linear => (negative - positive) * (p * q),
                };
                store::<S>(row, v, flush(simd, slope, NEGLIGIBLE));
            }
        }
    });
}

pub(super) fn label_losses<S: Simd>(
    simd: S,
    loss: Loss,
    weights: &[Signed],
    counts: &[Signed],
    logits: &[Row],
) -> (f32, f32) {
    vectorized!(simd, {
        let (mut sum, mut wrong) = (splat(simd, 0.0), splat(simd, 0.0));
        for ((row, weights), counts) in logits.iter().zip(weights).zip(counts) {
            for v in 0..vectors::<S>() {
                let logit = load(simd, row, v);
                let (q, p) = probabilities(simd, logit);
                let (if_negative, if_positive) = match loss {
                    Loss::Log => {
                        let least = minus_ln_of_complement::<S>(p.min(q));
                        (least + logit.max(0.0), least - logit.min(0.0))
                    }
                    Loss::Square => (p * p, q * q),
                    Loss::Linear => (p, q),
                };
                sum +=
                    if_negative.mul_add(load(simd, &weights[0], v), if_positive * load(simd, &weights[1], v));
                wrong += logit.simd_gt(0.0).select(load(simd, &counts[0], v), load(simd, &counts[1], v));
            }
        }
        (sum.reduce_sum(), wrong.reduce_sum())
    })
}

/// `-ln(1 - p)` for `p` up to 1/2, by the series of `2 atanh(p / (2 - p))`.
#[inline(always)]
fn minus_ln_of_complement<S: Simd>(p: Vector<S>) -> Vector<S> {
    let y = p / (-p + 2.0);
    let square = y * y;
    let high = square.mul_add(2.0 / 9.0, 2.0 / 7.0).mul_add(square, 2.0 / 5.0);
    y * high.mul_add(square, 2.0 / 3.0).mul_add(square, 2.0)
}

pub(super) fn chances<S: Simd>(simd: S, logits: &[Row], chances: &mut [Signed]) {
    vectorized!(simd, {
        for (row, [negative, positive]) in logits.iter().zip(chances) {
            for v in 0..vectors::<S>() {
                let (q, p) = probabilities(simd, load(simd, row, v));
                store::<S>(negative, v, q);
                store::<S>(positive, v, p);
            }
        }
    });
}

pub(super) fn add_pulls<S: Simd>(simd: S, chances: &[Signed], pulls: &[Signed], slopes: &mut [Row]) {
    vectorized!(simd, {
        for ((row, chances), pulls) in slopes.iter_mut().zip(chances).zip(pulls) {
            for v in 0..vectors::<S>() {
                let down = load(simd, &pulls[0], v) * load(simd, &chances[0], v);
                let up = load(simd, &pulls[1], v) * load(simd, &chances[1], v);
                let slope = load(simd, row, v) + (down - up);
                store::<S>(row, v, flush(simd, slope, NEGLIGIBLE));
            }
        }
    });
}
