//! Formulas in two levels, which is the form that the search changes.

use std::sync::Arc;

use graybox_boolsynth::{Bits, Tree, any_of, factor};
use graybox_core::{Formula, Qualifier, Size};

use super::tabulated::Tabulated;
use crate::Source;
use crate::problem::Space;
use crate::tuning;

/// A disjunction of conjunctions.
pub(crate) type Cubes = Vec<Vec<Arc<Tabulated>>>;

/// Cubes that cover the positive rows or, if `negated`, the negative ones: a conjunctive normal form.
#[derive(Clone, Default)]
pub(crate) struct Cover {
    pub(crate) cubes: Cubes,
    pub(crate) negated: bool,
}

pub(crate) fn size_of(cubes: &Cubes) -> Size {
    cubes.iter().flatten().map(|test| test.size).sum()
}

impl Cover {
    pub(crate) fn constant(value: bool) -> Self {
        Self {
            cubes: Vec::new(),
            negated: value,
        }
    }

    /// The paths of a tree to whichever class has the shorter ones.
    pub(crate) fn of_tree(space: &Space, tree: &Tree<Qualifier>) -> Self {
        let tree = tree.map(&|qualifier| Tabulated::of(space, qualifier.clone(), Source::Tree));
        let paths = |negated: bool| {
            let cube = |path: Vec<(&Arc<Tabulated>, bool)>| {
                path.into_iter()
                    .map(|(test, value)| test.signed(value))
                    .collect()
            };
            Self {
                cubes: tree.paths(!negated).into_iter().map(cube).collect(),
                negated,
            }
        };
        std::cmp::min_by_key(paths(false), paths(true), |cover| size_of(&cover.cubes))
    }

    pub(crate) fn tests(&self) -> impl Iterator<Item = &Arc<Tabulated>> {
        self.cubes.iter().flatten()
    }

    pub(crate) fn truth(&self, rows: usize) -> Bits {
        let covered = any_of(&self.cubes, rows);
        if self.negated { !&covered } else { covered }
    }

    /// Breaks ties in favour of a disjunction of cases, which people read more easily than its dual.
    pub(crate) fn form_tie_break(&self) -> f64 {
        if self.negated && !self.cubes.is_empty() {
            1e-4
        } else {
            0.0
        }
    }

    /// How many of its tests weigh one column against another, by a ratio that was fitted to the data.
    pub(crate) fn slopes(&self) -> usize {
        let directions = self.tests().filter_map(|test| test.direction());
        directions
            .filter(|direction| direction.sum.iter().any(|(_, c)| c.abs() > 1))
            .count()
    }

    /// What speaks against it being the rule behind dense data, in units of size, given the `supports` of its tests. Many
    /// tests and exceptions are how a formula follows a boundary of another shape.
    pub(crate) fn shape_penalty(&self, supports: &[u32]) -> f64 {
        let firm = f64::from(tuning::FIRM_SUPPORT);
        let mut total = 0.0;
        let mut seen: Vec<&Qualifier> = Vec::new();
        for (test, &support) in self.tests().zip(supports) {
            total += tuning::EXCEPTION_PENALTY * firm / (firm + f64::from(support));
            let qualifier = &test.qualifier;
            if seen.contains(&qualifier) {
                continue;
            }
            // A curve in one column stands for an interval, which is two tests.
            let is_one_column = qualifier.args().windows(2).all(|pair| pair[0] == pair[1]);
            let tests = if qualifier.is_curved() && is_one_column {
                2.0
            } else {
                1.0
            };
            total += tests * tuning::TEST_PENALTY;
            seen.push(qualifier);
        }
        total
    }

    pub(crate) fn formula(&self) -> Formula {
        let covered = factor(
            self.cubes
                .iter()
                .map(|cube| cube.iter().map(|test| test.qualifier.clone()).collect())
                .collect(),
        );
        if self.negated {
            covered.negated()
        } else {
            covered
        }
    }

    /// The same structure with each test replaced.
    pub(crate) fn map(&self, replace: impl Fn(&Tabulated) -> Arc<Tabulated>) -> Self {
        let cubes = self
            .cubes
            .iter()
            .map(|cube| cube.iter().map(|test| replace(test)).collect())
            .collect();
        Self {
            cubes,
            negated: self.negated,
        }
    }
}
