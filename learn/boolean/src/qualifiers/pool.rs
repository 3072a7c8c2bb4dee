//! The tests and directions that a search may draw on.

use std::hash::BuildHasher;
use std::sync::Arc;

use graybox_boolsynth::{Bits, Table};
use graybox_extract::{Cut, Side, sort_key};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::direction::Direction;
use super::tabulated::Tabulated;
use crate::problem::Space;

/// Quantiles are estimated from about this many rows.
const QUANTILE_SAMPLE: usize = 512;

#[derive(Clone, Default)]
pub(crate) struct Pool {
    /// No two split the rows alike.
    pub(crate) tests: Vec<Arc<Tabulated>>,
    pub(crate) directions: Vec<Arc<Direction>>,
    /// From the hash of a split to its test.
    splits: FxHashMap<u64, usize>,
}

impl Pool {
    /// Adds `test` and its direction. Of two tests that split the rows alike, the smaller stays.
    pub(crate) fn add(&mut self, test: &Arc<Tabulated>) {
        if let Some(direction) = test.direction() {
            self.add_direction(direction);
        }
        let holds_on = test.truth.count() as usize;
        if holds_on == 0 || holds_on == test.truth.rows() {
            return;
        }
        // A test and its negation split alike, so the one that fails on the first row stands for both.
        let hash = |truth| FxBuildHasher.hash_one::<&Bits>(truth);
        let negation = test.truth.get(0).then(|| !&test.truth);
        let split = hash(negation.as_ref().unwrap_or(&test.truth));
        let index = *self.splits.entry(split).or_insert(self.tests.len());
        match self.tests.get_mut(index) {
            None => self.tests.push(test.clone()),
            Some(twin) if test.size < twin.size => *twin = test.clone(),
            Some(_) => {}
        }
    }

    pub(crate) fn add_direction(&mut self, direction: &Arc<Direction>) {
        if !self
            .directions
            .iter()
            .any(|known| known.sum == direction.sum)
        {
            self.directions.push(direction.clone());
        }
    }

    pub(crate) fn extend<'t>(&mut self, tests: impl IntoIterator<Item = &'t Arc<Tabulated>>) {
        for test in tests {
            self.add(test);
        }
    }

    /// Adds the tests and directions of `other`.
    pub(crate) fn join(&mut self, other: &Self) {
        // Only ours are searched for twins, since there may be thousands of theirs.
        let is_new =
            |new: &&Arc<Direction>| self.directions.iter().all(|known| known.sum != new.sum);
        let new: Vec<_> = other.directions.iter().filter(is_new).cloned().collect();
        self.directions.extend(new);
        self.extend(&other.tests);
    }

    /// Adds cuts along `direction` at up to `count` quantiles, and an equation for each value where there are that few.
    pub(crate) fn add_cuts(&mut self, space: &Space, direction: &Arc<Direction>, count: usize) {
        let mut levels: Vec<f64> = direction
            .values()
            .iter()
            .copied()
            .step_by(space.rows() / QUANTILE_SAMPLE + 1)
            .collect();
        levels.sort_unstable_by_key(|&level| sort_key(level));
        levels.dedup();
        let stride = levels.len().div_ceil(count + 1).max(1);
        for gap in levels.windows(2).skip(stride - 1).step_by(stride) {
            self.add(&Tabulated::cut(
                space,
                direction,
                Cut {
                    side: Side::Above,
                    low: gap[0],
                    high: gap[1],
                },
            ));
        }
        if stride == 1 {
            for level in levels {
                self.add(&Tabulated::at(space, direction, level));
            }
        }
    }

    pub(crate) fn table(&self, rows: usize) -> Table<'_> {
        Table::new(rows, self.tests.iter().map(|test| (&test.truth, test.size)))
    }

    /// The tests that a cube over [`Self::table`] names.
    pub(crate) fn cube(&self, cube: &graybox_boolsynth::Cube) -> Vec<Arc<Tabulated>> {
        cube.iter()
            .map(|literal| self.tests[literal.test].signed(literal.value))
            .collect()
    }
}

impl<'t> FromIterator<&'t Arc<Tabulated>> for Pool {
    fn from_iter<I: IntoIterator<Item = &'t Arc<Tabulated>>>(tests: I) -> Self {
        let mut pool = Self::default();
        pool.extend(tests);
        pool
    }
}
