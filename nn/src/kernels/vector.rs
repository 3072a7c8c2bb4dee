//! What the kernels are written with: loads, stores, unrolling, and sums across lanes.

use fearless_simd::prelude::*;

use crate::tiles::TILE;

/// The widest vector of a level.
pub(super) type Vector<S> = <S as Simd>::f32s;

/// A block of sums that stays in registers. Narrow levels use only a part of it.
pub(super) type Sums<S> = [[Vector<S>; 4]; 4];

/// Runs the body in a function that has the level's instructions turned on.
macro_rules! vectorized {
    ($simd:ident, $body:block) => {
        $simd.vectorize(
            #[inline(always)]
            move || $body,
        )
    };
}
pub(super) use vectorized;

/// A loop of at most four turns, written out. Sums stay in registers only if every index is a
/// constant, and the compiler's own unrolling gives up on long bodies.
macro_rules! unrolled {
    ($index:ident < $count:expr, $body:block) => {
        unrolled!(@turns $index, $count, $body, 0 1 2 3)
    };
    (@turns $index:ident, $count:expr, $body:block, $($turn:literal)*) => {$(
        if const { $turn < $count } {
            let $index: usize = $turn;
            $body
        }
    )*};
}
pub(super) use unrolled;

/// An array of the expression at the indices 0 to 3. Unlike the closure of `array::from_fn`, it is
/// sure to be compiled with the level's instructions.
macro_rules! each {
    ($index:ident => $value:expr) => {
        each!(@turns $index, $value, 0 1 2 3)
    };
    (@turns $index:ident, $value:expr, $($turn:literal)*) => {
        [$({
            let $index: usize = $turn;
            $value
        }),*]
    };
}
pub(super) use each;

pub(super) const fn lanes<S: Simd>() -> usize {
    <Vector<S>>::LEN
}

/// Whether the level is AVX-512, which has 32 registers and a reciprocal good to 14 bits.
pub(super) const fn is_wide<S: Simd>() -> bool {
    lanes::<S>() == 16
}

/// The vectors in a row.
pub(super) const fn vectors<S: Simd>() -> usize {
    TILE / lanes::<S>()
}

/// The vectors of a row that go through a block of units together.
pub(super) const fn span<S: Simd>() -> usize {
    if is_wide::<S>() { 4 } else { 2 }
}

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, value: f32) -> Vector<S> {
    <Vector<S>>::splat(simd, value)
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, row: &[f32; TILE], vector: usize) -> Vector<S> {
    <Vector<S>>::from_slice(simd, &row[vector * lanes::<S>()..][..lanes::<S>()])
}

#[inline(always)]
pub(super) fn store<S: Simd>(row: &mut [f32; TILE], vector: usize, value: Vector<S>) {
    value.store_slice(&mut row[vector * lanes::<S>()..][..lanes::<S>()]);
}

/// Zero where the magnitude is below `least`, or the value is NaN.
#[inline(always)]
pub(super) fn flush<S: Simd>(simd: S, value: Vector<S>, least: f32) -> Vector<S> {
    value.abs().simd_ge(least).select(value, splat(simd, 0.0))
}

/// Sums each vector across its lanes. Folding them in pairs takes a third of the instructions.
#[inline(always)]
pub(super) fn totals<S: Simd>(sums: Sums<S>) -> [[f32; 4]; 4] {
    let mut folded =
        each!(i => fold::<S>(fold::<S>(sums[i][0], sums[i][1]), fold::<S>(sums[i][2], sums[i][3])));
    if lanes::<S>() >= 8 {
        (folded[0], folded[1]) = (
            fold::<S>(folded[0], folded[1]),
            fold::<S>(folded[2], folded[3]),
        );
    }
    if lanes::<S>() == 16 {
        folded[0] = fold::<S>(folded[0], folded[1]);
    }
    let mut totals = [[0.0; 4]; 4];
    unrolled!(i < 16 / lanes::<S>(), {
        folded[i].store_slice(&mut totals.as_flattened_mut()[i * lanes::<S>()..][..lanes::<S>()]);
    });
    totals
}

/// The sums of neighbouring lanes of `a`, then of `b`.
#[inline(always)]
fn fold<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    a.unzip_low(b) + a.unzip_high(b)
}
