//! From inputs to logits.

use fearless_simd::prelude::*;

use super::activation::Unit;
use super::vector::{Sums, Vector, lanes, load, span, splat, store, unrolled, vectorized, vectors};
use crate::tiles::{BLOCK, Row, Tiles};

pub(super) fn rescale<S: Simd>(simd: S, factor: f32, params: &[f32], scaled: &mut [f32]) {
    vectorized!(simd, {
        for (from, to) in params.chunks_exact(lanes::<S>()).zip(scaled.chunks_exact_mut(lanes::<S>())) {
            (<Vector<S>>::from_slice(simd, from) * factor).store_slice(to);
        }
    });
}

pub(super) fn layer<S: Simd, U: Unit>(
    simd: S,
    unit: U,
    weights: &[f32],
    biases: &[f32],
    x: Tiles<&[Row]>,
    units: Tiles<&mut [Row]>,
) {
    vectorized!(simd, {
        let (x, mut units) = (x, units);
        for tile in 0..x.count {
            let inputs = x.tile(tile);
            for start in (0..units.width).step_by(BLOCK) {
                // The spare rows of the last block repeat the last unit.
                let (mut rows, mut bias) = ([weights; BLOCK], [0.0; BLOCK]);
                unrolled!(u < BLOCK, {
                    let index = (start + u).min(units.width - 1);
                    rows[u] = &weights[index * inputs.len()..][..inputs.len()];
                    bias[u] = biases.get(index).copied().unwrap_or(0.0);
                });
                let block = units.block_mut(tile, start);
                for part in 0..vectors::<S>() / span::<S>() {
                    let from = part * span::<S>();
                    let mut sums = [[splat(simd, 0.0); 4]; BLOCK];
                    unrolled!(u < BLOCK, { sums[u] = [splat(simd, bias[u]); 4] });
                    for (i, input) in inputs.iter().enumerate() {
                        add_weighted(
                            simd,
                            &mut sums,
                            [rows[0][i], rows[1][i], rows[2][i], rows[3][i]],
                            input,
                            from,
                        );
                    }
                    unrolled!(u < BLOCK, {
                        unrolled!(v < span::<S>(), {
                            store::<S>(&mut block[u], from + v, unit.value(simd, sums[u][v]));
                        });
                    });
                }
            }
        }
    });
}

/// `sums[u] += weights[u] * row`, on one span of vectors.
#[inline(always)]
pub(super) fn add_weighted<S: Simd>(
    simd: S,
    sums: &mut Sums<S>,
    weights: [f32; BLOCK],
    row: &Row,
    from: usize,
) {
    unrolled!(u < BLOCK, {
        unrolled!(v < span::<S>(), {
            sums[u][v] = load(simd, row, from + v).mul_add(weights[u], sums[u][v])
        });
    });
}

pub(super) fn output<S: Simd>(simd: S, weights: &[f32], bias: f32, units: Tiles<&[Row]>, logits: &mut [Row]) {
    vectorized!(simd, {
        for (tile, logits) in logits.iter_mut().enumerate() {
            for part in 0..vectors::<S>() / 4 {
                let mut sums = [splat(simd, bias); 4];
                for (row, &weight) in units.tile(tile).iter().zip(weights) {
                    unrolled!(v < 4, { sums[v] = load(simd, row, 4 * part + v).mul_add(weight, sums[v]) });
                }
                unrolled!(v < 4, { store::<S>(logits, 4 * part + v, sums[v]) });
            }
        }
    });
}
