//! The tests and directions that a search may draw on.

use std::hash::BuildHasher;
use std::sync::Arc;

use graybox_boolsynth::Table;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Direction, Test};

#[derive(Clone, Default)]
pub(crate) struct Pool {
    /// No two split the rows alike.
    pub(crate) tests: Vec<Arc<Test>>,
    pub(crate) directions: Vec<Arc<Direction>>,
    /// From the hash of a split to its test.
    splits: FxHashMap<u64, usize>,
}

impl Pool {
    /// Adds `test` and its direction. Of two tests that split the rows alike, the smaller stays.
    pub(crate) fn add(&mut self, test: &Arc<Test>) {
        if let Some(direction) = test.direction() {
            self.add_direction(direction);
        }
        if test.truth.is_empty() || test.truth.count() as usize == test.truth.rows() {
            return;
        }
        let split = FxBuildHasher.hash_one(if test.truth.get(0) { !&test.truth } else { test.truth.clone() });
        let index = *self.splits.entry(split).or_insert(self.tests.len());
        match self.tests.get_mut(index) {
            None => self.tests.push(test.clone()),
            Some(twin) if test.size < twin.size => *twin = test.clone(),
            Some(_) => {}
        }
    }

    pub(crate) fn add_direction(&mut self, direction: &Arc<Direction>) {
        if !self.directions.iter().any(|known| known.sum == direction.sum) {
            self.directions.push(direction.clone());
        }
    }

    pub(crate) fn extend<'t>(&mut self, tests: impl IntoIterator<Item = &'t Arc<Test>>) {
        tests.into_iter().for_each(|test| self.add(test));
    }

    pub(crate) fn table(&self, rows: usize) -> Table<'_> {
        Table::new(rows, self.tests.iter().map(|test| (&test.truth, test.size)))
    }

    /// The tests that a cube over [`Self::table`] names.
    pub(crate) fn cube(&self, cube: &graybox_boolsynth::Cube) -> Vec<Arc<Test>> {
        cube.iter().map(|literal| self.tests[literal.test].signed(literal.value)).collect()
    }
}
