//! Random points of a cell, many of them on its boundary, which is where counterexamples start. Finding one
//! this way is a thousand times cheaper than a query, and some satisfiable queries defeat the teacher.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::qualifiers::value_at;
use crate::tuning::phases::{MAX_REACH, RETREATS};

/// A walk along a lattice within a polyhedron.
pub(super) struct HitAndRun<'a> {
    /// The differences between neighbouring points; at least one.
    pub(super) strides: Vec<Vec<i64>>,
    /// Each is `row . x <= bound`.
    pub(super) walls: Vec<(&'a [i128], i128)>,
}

impl HitAndRun<'_> {
    /// A point on a random line through `from` that `accepts` agrees to; mostly at a wall.
    pub(super) fn hop(
        &self,
        from: &[i64],
        rng: &mut SmallRng,
        accepts: impl Fn(&[i64]) -> bool,
    ) -> Option<Vec<i64>> {
        let mut direction = vec![0i64; from.len()];
        for _ in 0..rng.random_range(1..=3) {
            let stride = &self.strides[rng.random_range(0..self.strides.len())];
            let sign = [-1, 1][rng.random_range(0..2)];
            for (entry, step) in direction.iter_mut().zip(stride) {
                *entry = entry.checked_add(step.checked_mul(sign)?)?;
            }
        }
        let room = |&(row, bound): &(&[i128], i128)| {
            let slope = value_at(row, &direction);
            (slope > 0).then(|| (bound - value_at(row, from)) / slope)
        };
        let nearby = 1 << rng.random_range(0..=MAX_REACH);
        let distance = match self.walls.iter().filter_map(room).min() {
            Some(wall) if rng.random_ratio(3, 4) => wall,
            wall => rng.random_range(1..=nearby).min(wall.unwrap_or(nearby)),
        };
        let at = |distance: i128| -> Option<Vec<i64>> {
            let distance = i64::try_from(distance).ok()?;
            from.iter()
                .zip(&direction)
                .map(|(start, step)| step.checked_mul(distance)?.checked_add(*start))
                .collect()
        };
        ((distance - RETREATS).max(1)..=distance)
            .rev()
            .filter_map(at)
            .find(|point| accepts(point))
    }
}
