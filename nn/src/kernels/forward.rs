//! From inputs to logits.

use fearless_simd::prelude::*;

use super::activation::Unit;
use super::vector::{
    Sums, Vector, each, is_wide, lanes, load, span, splat, store, unrolled, vectorized, vectors,
};
use crate::tiles::{BLOCK, Row, Tiles};

/// 16 KiB: half of a small first-level cache.
const CACHED_ROWS: usize = 64;

pub(super) fn rescale<S: Simd>(simd: S, factor: f32, params: &[f32], scaled: &mut [f32]) {
    vectorized!(simd, {
        for (from, to) in params
            .chunks_exact(lanes::<S>())
            .zip(scaled.chunks_exact_mut(lanes::<S>()))
        {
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
        let x = x;
        let mut units = units;
        let stride = weights.len() / units.width.max(1);
        // Each block of units goes over as many tiles as stay in the first-level cache.
        let group = (CACHED_ROWS / x.width.max(1)).max(1);
        for first_tile in (0..x.count).step_by(group) {
            for start in (0..units.width).step_by(BLOCK) {
                // The spare rows of the last block repeat the last unit.
                let indices = each!(u => (start + u).min(units.width - 1));
                let rows = each!(u => &weights[indices[u] * stride..][..x.width]);
                let bias = each!(u => biases[indices[u]] + U::offset::<S>());
                for tile in first_tile..x.count.min(first_tile + group) {
                    let inputs = x.tile(tile);
                    let block = units.block_mut(tile, start);
                    for part in 0..vectors::<S>() / span::<S>() {
                        let from = part * span::<S>();
                        let mut sums = each!(u => [splat(simd, bias[u]); 4]);
                        for (i, input) in inputs.iter().enumerate() {
                            add_weighted(simd, &mut sums, each!(u => rows[u][i]), input, from);
                        }
                        unrolled!(v < span::<S>(), {
                            let sums = each!(u => sums[u][v]);
                            let values = if is_wide::<S>() {
                                unit.values(simd, sums)
                            } else {
                                sums
                            };
                            unrolled!(u < BLOCK, {
                                store::<S>(&mut block[u], from + v, values[u])
                            });
                        });
                    }
                    // Sixteen registers cannot hold the sums beside the activation's constants.
                    if !is_wide::<S>() {
                        activate(simd, unit, block);
                    }
                }
            }
        }
    });
}

#[inline(always)]
fn activate<S: Simd, U: Unit>(simd: S, unit: U, block: &mut [Row; BLOCK]) {
    for v in 0..vectors::<S>() {
        let values = unit.values(simd, each!(u => load(simd, &block[u], v)));
        unrolled!(u < BLOCK, { store::<S>(&mut block[u], v, values[u]) });
    }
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

pub(super) fn output<S: Simd>(
    simd: S,
    weights: &[f32],
    bias: f32,
    units: Tiles<&[Row]>,
    logits: &mut [Row],
) {
    vectorized!(simd, {
        for (tile, logits) in logits.iter_mut().enumerate() {
            output_row(simd, weights, bias, units.tile(tile), logits);
        }
    });
}

/// The logits of one tile.
#[inline(always)]
pub(super) fn output_row<S: Simd>(
    simd: S,
    weights: &[f32],
    bias: f32,
    units: &[Row],
    logits: &mut Row,
) {
    for part in 0..vectors::<S>() / 4 {
        let mut sums = [splat(simd, bias); 4];
        for (row, &weight) in units.iter().zip(weights) {
            unrolled!(v < 4, {
                sums[v] = load(simd, row, 4 * part + v).mul_add(weight, sums[v])
            });
        }
        unrolled!(v < 4, { store::<S>(logits, 4 * part + v, sums[v]) });
    }
}
