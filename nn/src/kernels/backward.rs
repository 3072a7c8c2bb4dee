//! From the slopes by the logits to the gradient.

use fearless_simd::prelude::*;

use super::activation::Unit;
use super::forward::add_weighted;
use super::vector::{
    each, is_wide, load, span, splat, store, totals, unrolled, vectorized, vectors,
};
use crate::tiles::{BLOCK, Row, Tiles};

pub(super) fn output<S: Simd, U: Unit>(
    simd: S,
    unit: U,
    weights: &[f32],
    slopes: &[Row],
    units: Tiles<&mut [Row]>,
    bias_gradient: &mut [f32],
    output_gradient: &mut [f32],
) {
    vectorized!(simd, {
        let mut units = units;
        for start in (0..units.width).step_by(BLOCK) {
            let weight = each!(u => weights.get(start + u).copied().unwrap_or(0.0));
            let zeros = [splat(simd, 0.0); BLOCK];
            let mut by_weight = zeros;
            let mut by_bias = zeros;
            for (tile, slopes) in slopes.iter().enumerate() {
                let block = units.block_mut(tile, start);
                for v in 0..vectors::<S>() {
                    let slope = load(simd, slopes, v);
                    unrolled!(u < BLOCK, {
                        let h = load(simd, &block[u], v);
                        let (outer, inner) =
                            unit.output_slopes(simd, h, splat(simd, weight[u]), slope);
                        by_weight[u] += outer;
                        by_bias[u] += inner;
                        store::<S>(&mut block[u], v, inner);
                    });
                }
            }
            let [by_weight, by_bias, ..] = totals::<S>([by_weight, by_bias, zeros, zeros]);
            add(&mut output_gradient[start..units.width], by_weight);
            add(bias_gradient.get_mut(start..).unwrap_or_default(), by_bias);
        }
        let mut sums = [splat(simd, 0.0); 4];
        for slopes in slopes {
            for part in 0..vectors::<S>() / 4 {
                unrolled!(v < 4, { sums[v] += load(simd, slopes, 4 * part + v) });
            }
        }
        output_gradient[units.width] += ((sums[0] + sums[1]) + (sums[2] + sums[3])).reduce_sum();
    });
}

pub(super) fn layer<S: Simd, U: Unit>(
    simd: S,
    unit: U,
    weights: &[f32],
    slopes: Tiles<&[Row]>,
    units: Tiles<&mut [Row]>,
) {
    vectorized!(simd, {
        let slopes = slopes;
        let mut units = units;
        let width = units.width;
        for tile in 0..slopes.count {
            let next = slopes.tile(tile);
            for start in (0..width).step_by(BLOCK) {
                let block = units.block_mut(tile, start);
                for part in 0..vectors::<S>() / span::<S>() {
                    let from = part * span::<S>();
                    let mut sums = [[splat(simd, 0.0); 4]; BLOCK];
                    for (j, slope) in next.iter().enumerate() {
                        let weights = weights[j * width + start..]
                            .first_chunk()
                            .expect("three more follow");
                        add_weighted(simd, &mut sums, *weights, slope, from);
                    }
                    unrolled!(u < BLOCK, {
                        unrolled!(v < span::<S>(), {
                            let h = load(simd, &block[u], from + v);
                            store::<S>(&mut block[u], from + v, sums[u][v] * unit.slope(simd, h));
                        });
                    });
                }
            }
        }
    });
}

pub(super) fn add_products<S: Simd>(
    simd: S,
    slopes: Tiles<&[Row]>,
    x: Tiles<&[Row]>,
    constants: &[f32],
    gradient: &mut [f32],
) {
    vectorized!(simd, {
        let slopes = slopes;
        let x = x;
        // Twelve sums, three inputs and a slope fill 16 registers. All constants share one sum.
        let most = if is_wide::<S>() { 4 } else { 3 };
        for unit in (0..slopes.width).step_by(BLOCK) {
            for input in (0..x.width + usize::from(!constants.is_empty())).step_by(most) {
                let place = (unit, input);
                match ((x.width - input).min(most), constants.is_empty()) {
                    (0, _) => add_block::<S, 0, true>(simd, slopes, x, constants, place, gradient),
                    (1, false) => {
                        add_block::<S, 1, true>(simd, slopes, x, constants, place, gradient)
                    }
                    (2, false) => {
                        add_block::<S, 2, true>(simd, slopes, x, constants, place, gradient)
                    }
                    (3, false) if is_wide::<S>() => {
                        add_block::<S, 3, true>(simd, slopes, x, constants, place, gradient)
                    }
                    (1, _) => add_block::<S, 1, false>(simd, slopes, x, constants, place, gradient),
                    (2, _) => add_block::<S, 2, false>(simd, slopes, x, constants, place, gradient),
                    (3, _) => add_block::<S, 3, false>(simd, slopes, x, constants, place, gradient),
                    _ => add_block::<S, 4, false>(simd, slopes, x, constants, place, gradient),
                }
            }
        }
    });
}

/// Adds the products of a block of slopes from `unit` on with `N` inputs from `input` on, and with the constants if
/// they `FOLLOW`. Those take an addition, which has ports of its own, in place of a multiplication.
#[inline(always)]
fn add_block<S: Simd, const N: usize, const FOLLOW: bool>(
    simd: S,
    slopes: Tiles<&[Row]>,
    x: Tiles<&[Row]>,
    constants: &[f32],
    (unit, input): (usize, usize),
    gradient: &mut [f32],
) {
    let mut sums = [[splat(simd, 0.0); 4]; BLOCK];
    for tile in 0..x.count {
        let slopes = slopes.block::<BLOCK>(tile, unit);
        let x = x.block::<N>(tile, input).as_slice();
        for v in 0..vectors::<S>() {
            unrolled!(u < BLOCK, {
                let slope = load(simd, &slopes[u], v);
                unrolled!(i < N, {
                    sums[u][i] = slope.mul_add(load(simd, &x[i], v), sums[u][i])
                });
                if FOLLOW {
                    sums[u][3] += slope;
                }
            });
        }
    }
    let totals = totals::<S>(sums);
    let width = x.width + constants.len();
    unrolled!(u < BLOCK, {
        if unit + u < slopes.width {
            let own = &mut gradient[(unit + u) * width..][..width];
            add(&mut own[input..][..N], totals[u]);
            if FOLLOW {
                own[x.width..]
                    .iter_mut()
                    .zip(constants)
                    .for_each(|(sum, constant)| *sum += constant * totals[u][3]);
            }
        }
    });
}

#[inline(always)]
fn add(sums: &mut [f32], terms: [f32; 4]) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += term);
}
