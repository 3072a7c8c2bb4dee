//! The output's sigmoid, and the losses of labelled points.

use std::f32::consts::{LN_2, LOG2_E};

use fearless_simd::prelude::*;

use super::forward::output_row;
use super::vector::{Vector, each, flush, load, splat, store, unrolled, vectorized, vectors};
use super::{NEGLIGIBLE, Output};
use crate::Loss;
use crate::slot::Signed;
use crate::tiles::Row;

/// The probabilities of false and of true at the `part`th four vectors of a row of logits. Each is
/// right to about 1e-5 of its own size, down to `NEGLIGIBLE`.
#[inline(always)]
fn probabilities<S: Simd>(simd: S, logits: &Row, part: usize) -> [(Vector<S>, Vector<S>); 4] {
    // Adding 1.5 * 2^23 rounds to a whole number in the low bits. With 127 more, they are the exponent field.
    const ROUNDER: f32 = 12_582_912.0 + 127.0;
    // The odds against are 2^t, which is split into a whole power of 2 and 2^f with |f| <= 1/2.
    let t = each!(i => (load(simd, logits, 4 * part + i) * -LOG2_E).max(-40.0).min(40.0));
    let rounded = each!(i => t[i] + ROUNDER);
    let f = each!(i => t[i] - (rounded[i] - ROUNDER));
    let powers = each!(i => <Vector<S>>::from_bits(rounded[i].to_bits() << 23));
    // 2^f is near (even + odd) / (even - odd), its Padé approximant, which shares the sigmoid's division.
    const ODD: f32 = 6.0 / LN_2;
    let even = each!(i => f[i].mul_add(f[i], 12.0 / (LN_2 * LN_2)));
    let falsity = each!(i => f[i].mul_add(splat(simd, ODD), even[i]) * powers[i]);
    let truth = each!(i => f[i].mul_add(splat(simd, -ODD), even[i]));
    let scale = each!(i => splat(simd, 1.0) / (falsity[i] + truth[i]));
    each!(i => (falsity[i] * scale[i], truth[i] * scale[i]))
}

/// Runs the body for each vector of a row of logits, with its index and its two probabilities.
macro_rules! for_probabilities {
    ($simd:ident, $logits:ident, |$vector:ident, $falsity:ident, $truth:ident| $body:block) => {
        for part in 0..vectors::<S>() / 4 {
            let probabilities = probabilities($simd, $logits, part);
            unrolled!(i < 4, {
                let $vector = 4 * part + i;
                let ($falsity, $truth) = probabilities[i];
                $body
            });
        }
    };
}

pub(super) fn label_slopes<S: Simd>(
    simd: S,
    loss: Loss,
    output: Output<'_>,
    weights: &[Signed],
    slopes: &mut [Row],
) {
    vectorized!(simd, {
        let rows = slopes.iter_mut().zip(weights).enumerate();
        // With the usual loss known, its loop has no branch.
        if loss == Loss::Log {
            for (tile, (row, weights)) in rows {
                slopes_row(simd, Loss::Log, output, tile, weights, row);
            }
        } else {
            for (tile, (row, weights)) in rows {
                slopes_row(simd, loss, output, tile, weights, row);
            }
        }
    });
}

#[inline(always)]
fn slopes_row<S: Simd>(
    simd: S,
    loss: Loss,
    output: Output<'_>,
    tile: usize,
    [negative, positive]: &Signed,
    row: &mut Row,
) {
    output_row(
        simd,
        output.weights,
        output.bias,
        output.units.tile(tile),
        row,
    );
    for_probabilities!(simd, row, |v, q, p| {
        let negative = load(simd, negative, v);
        let positive = load(simd, positive, v);
        let slope = match loss {
            Loss::Log => negative.mul_sub(p, positive * q),
            Loss::Square => negative.mul_sub(p, positive * q) * (p * q * 2.0),
            Loss::Linear => (negative - positive) * (p * q),
            Loss::ReluSquare | Loss::LeakyReluSquare => {
                let (output, slope) = rectified(simd, loss, load(simd, row, v));
                (negative + positive).mul_sub(output, positive) * (slope * 2.0)
            }
        };
        store::<S>(row, v, flush(simd, slope, NEGLIGIBLE));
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
        let mut sum = splat(simd, 0.0);
        let mut wrong = splat(simd, 0.0);
        for ((row, weights), counts) in logits.iter().zip(weights).zip(counts) {
            for_probabilities!(simd, row, |v, q, p| {
                let logit = load(simd, row, v);
                let (if_negative, if_positive) = match loss {
                    Loss::Log => {
                        let least = minus_ln_of_complement::<S>(p.min(q));
                        (least + logit.max(0.0), least - logit.min(0.0))
                    }
                    Loss::Square => (p * p, q * q),
                    Loss::Linear => (p, q),
                    Loss::ReluSquare | Loss::LeakyReluSquare => {
                        let (output, _) = rectified(simd, loss, logit);
                        (output * output, (output - 1.0) * (output - 1.0))
                    }
                };
                sum += if_negative.mul_add(
                    load(simd, &weights[0], v),
                    if_positive * load(simd, &weights[1], v),
                );
                wrong += logit
                    .simd_gt(0.0)
                    .select(load(simd, &counts[0], v), load(simd, &counts[1], v));
            });
        }
        (sum.reduce_sum(), wrong.reduce_sum())
    })
}

/// The value and the slope of a rectified output.
#[inline(always)]
fn rectified<S: Simd>(simd: S, loss: Loss, logit: Vector<S>) -> (Vector<S>, Vector<S>) {
    let slope = logit
        .simd_gt(-0.5)
        .select(splat(simd, 1.0), splat(simd, loss.leak().unwrap_or(0.0)));
    ((logit + 0.5) * slope, slope)
}

/// `-ln(1 - p)` for `p` up to 1/2, by the series of `2 atanh(p / (2 - p))`.
#[inline(always)]
fn minus_ln_of_complement<S: Simd>(p: Vector<S>) -> Vector<S> {
    let y = p / (-p + 2.0);
    let square = y * y;
    let high = square
        .mul_add(2.0 / 9.0, 2.0 / 7.0)
        .mul_add(square, 2.0 / 5.0);
    y * high.mul_add(square, 2.0 / 3.0).mul_add(square, 2.0)
}

pub(super) fn chances<S: Simd>(simd: S, logits: &[Row], chances: &mut [Signed]) {
    vectorized!(simd, {
        for (row, [negative, positive]) in logits.iter().zip(chances) {
            for_probabilities!(simd, row, |v, q, p| {
                store::<S>(negative, v, q);
                store::<S>(positive, v, p);
            });
        }
    });
}

pub(super) fn add_pulls<S: Simd>(
    simd: S,
    chances: &[Signed],
    pulls: &[Signed],
    slopes: &mut [Row],
) {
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
