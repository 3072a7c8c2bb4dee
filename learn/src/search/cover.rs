//! Formulas in two levels, which is the form that the search changes.

use std::sync::Arc;

use graybox_boolsynth::{Bits, Tree, factor};
use graybox_core::{Formula, Qualifier, Size};

use super::Test;
use super::polish::Removal;
use crate::Source;
use crate::problem::Space;

/// A disjunction of conjunctions.
pub(super) type Cubes = Vec<Vec<Arc<Test>>>;

/// Cubes that cover the positive rows or, if `negated`, the negative ones: a conjunctive normal form.
#[derive(Clone, Default)]
pub(crate) struct Cover {
    pub(super) cubes: Cubes,
    pub(crate) negated: bool,
}

/// The rows where all of `tests` hold.
pub(super) fn all_of<'t>(tests: impl IntoIterator<Item = &'t Arc<Test>>, rows: usize) -> Bits {
    let mut truth = Bits::all(rows);
    tests.into_iter().for_each(|test| truth &= &test.truth);
    truth
}

/// The rows where one of `cubes` holds.
pub(super) fn any_of<'t>(cubes: impl IntoIterator<Item = &'t Vec<Arc<Test>>>, rows: usize) -> Bits {
    let mut truth = Bits::none(rows);
    cubes.into_iter().for_each(|cube| truth |= &all_of(cube, rows));
    truth
}

pub(super) fn size_of(cubes: &Cubes) -> Size {
    cubes.iter().flatten().map(|test| test.size).sum()
}

impl Cover {
    pub(crate) fn constant(value: bool) -> Self {
        Self { cubes: Vec::new(), negated: value }
    }

    /// The paths of a tree to whichever class has the shorter ones.
    pub(crate) fn of_tree(space: &Space, tree: &Tree<Qualifier>) -> Self {
        let tree = tree.map(&|qualifier| Test::of(space, qualifier.clone(), Source::Column));
        let paths = |negated: bool| {
            let cube = |path: Vec<(&Arc<Test>, bool)>| {
                path.into_iter().map(|(test, value)| test.signed(value)).collect()
            };
            Self { cubes: tree.paths(!negated).into_iter().map(cube).collect(), negated }
        };
        std::cmp::min_by_key(paths(false), paths(true), |cover| size_of(&cover.cubes))
    }

    pub(crate) fn tests(&self) -> impl Iterator<Item = &Arc<Test>> {
        self.cubes.iter().flatten()
    }

    pub(crate) fn truth(&self, rows: usize) -> Bits {
        let covered = any_of(&self.cubes, rows);
        if self.negated { !&covered } else { covered }
    }

    /// Breaks ties in favour of a disjunction of cases, which people read more easily than its dual.
    pub(crate) fn awkwardness(&self) -> f64 {
        if self.negated && !self.cubes.is_empty() { 1e-4 } else { 0.0 }
    }

    /// The fewest rows that any one test decides.
    pub(crate) fn weakest_support(&self, rows: usize) -> u32 {
        let truth = any_of(&self.cubes, rows);
        let support = |removal: Removal| {
            let rest = any_of(&removal.apply(&self.cubes), rows);
            rest.count().abs_diff(truth.count())
        };
        Removal::all(&self.cubes).into_iter().map(support).min().unwrap_or(u32::MAX)
    }

    pub(crate) fn formula(&self) -> Formula {
        let covered = factor(
            self.cubes.iter().map(|cube| cube.iter().map(|test| test.qualifier.clone()).collect()).collect(),
        );
        if self.negated { covered.negated() } else { covered }
    }

    /// The same structure with each test replaced.
    pub(crate) fn map(&self, replace: impl Fn(&Test) -> Arc<Test>) -> Self {
        let cubes = self.cubes.iter().map(|cube| cube.iter().map(|test| replace(test)).collect()).collect();
        Self { cubes, negated: self.negated }
    }
}
