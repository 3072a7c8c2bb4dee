//! From a pool of rough tests to one polished cover.

use graybox_boolsynth::{Labels, cover, minimum_cover};
use graybox_core::Size;

use super::cover::{Cubes, size_of};
use super::polish::Search;
use super::refit::Depth;
use super::{Cover, LENIENT, Polisher, Pool, STRICT};
use crate::order::by_score;
use crate::problem::Target;

/// Covers for one predicate.
pub(crate) struct Synthesis<'a> {
    polisher: &'a Polisher<'a>,
    /// For the predicate, and for its negation.
    targets: [Target; 2],
    /// It gains the tests of each cover found.
    pub(crate) pool: Pool,
    /// Covers much larger than this are of no interest.
    limit: Size,
}

impl<'a> Synthesis<'a> {
    pub(crate) fn new(polisher: &'a Polisher<'a>, target: Target, pool: Pool, limit: Size) -> Self {
        let negated = target.negated();
        Self { polisher, targets: [target, negated], pool, limit }
    }

    fn search(&self, negated: bool, price: f64) -> Search<'_> {
        Search {
            polisher: self.polisher,
            pool: &self.pool,
            target: &self.targets[usize::from(negated)],
            price,
        }
    }

    pub(crate) fn score(&self, cover: &Cover, price: f64) -> f64 {
        self.search(cover.negated, price).score(&cover.cubes) + cover.awkwardness()
    }

    pub(crate) fn is_feasible(&self, cover: &Cover) -> bool {
        self.search(cover.negated, STRICT).is_feasible(&cover.cubes)
    }

    /// The best of some covers; the first among equals.
    pub(crate) fn best(&self, covers: impl IntoIterator<Item = Cover>, price: f64) -> Cover {
        let scored = covers.into_iter().map(|cover| (self.score(&cover, price), cover));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cover)| cover).unwrap_or_default()
    }

    /// The best cover of no more than one test, trying every constant along each direction.
    pub(crate) fn simplest(&self) -> Cover {
        let (search, whole) = (self.search(false, STRICT), vec![Vec::new()]);
        let slot = super::slot::Slot::new(search.target, &whole, 0, 0, STRICT);
        let tests = search.best_additions(&slot, &search.wanted(&whole), self.pool.directions.iter(), 1);
        let hints =
            self.pool.tests.iter().filter(|test| test.source == crate::Source::Hint || test.along.is_none());
        let written = hints.flat_map(|test| [true, false].map(|value| test.signed(value)));
        let singles = written.chain(tests).map(|test| Cover { cubes: vec![vec![test]], negated: false });
        self.best([false, true].map(Cover::constant).into_iter().chain(singles), STRICT)
    }

    /// Covers `labels` with tests from the pool, at `price` for a wrong row, in each of the `forms` (negated or not).
    /// Refits the covers, and returns the best.
    pub(crate) fn sketch(&mut self, labels: &Labels, forms: &[bool], price: f64) -> Cover {
        let rows = labels.positive.rows();
        let in_form = |&negated: &bool| {
            let labels = if negated { labels.swapped() } else { labels.clone() };
            let found = cover(
                &self.pool.table(rows),
                &labels,
                price,
                1 + self.limit as usize / 32,
                self.polisher.budget,
            );
            self.polisher.spend(rows * self.pool.tests.len() * (1 + found.len()) / 2);
            Cover { cubes: found.iter().map(|cube| self.pool.cube(cube)).collect(), negated }
        };
        let mut covers: Vec<Cover> = forms.iter().map(in_form).collect();
        let price = price.max(LENIENT);
        by_score(&mut covers, |cover| size_of(&cover.cubes).into());
        let mut best = f64::INFINITY;
        for cover in &mut covers {
            if f64::from(size_of(&cover.cubes)) < best + 48.0 {
                self.search(cover.negated, price).settle(&mut cover.cubes, Depth::Mend);
                best = best.min(self.score(cover, price));
                self.pool.extend(cover.tests());
            }
        }
        self.best(covers, price)
    }

    /// Adds tests until the cover is feasible or too large; then shrinks it.
    pub(crate) fn finish(&mut self, cover: &mut Cover) {
        let search = self.search(cover.negated, STRICT);
        // Patches come last: they would hide the errors from which a boundary learns where it belongs.
        for search in [search.at_price(LENIENT), search] {
            search.settle(&mut cover.cubes, Depth::Mend);
            search.complete(&mut cover.cubes, self.limit);
        }
        self.pool.extend(cover.tests());
        if self.is_feasible(cover) {
            self.shrink(cover);
        }
    }

    /// Makes a feasible cover as small as local moves and exact minimisation over its own tests can.
    fn shrink(&mut self, cover: &mut Cover) {
        loop {
            self.search(cover.negated, STRICT).shrink(&mut cover.cubes);
            self.pool.extend(cover.tests());
            let regrouped = self.best([cover.clone()].into_iter().chain(self.regrouped(cover)), STRICT);
            if self.score(&regrouped, STRICT) >= self.score(cover, STRICT) {
                return;
            }
            *cover = regrouped;
        }
    }

    /// The smallest disjunctive and conjunctive forms over the cover's own tests that keep all that it gets right.
    fn regrouped(&self, cover: &Cover) -> Vec<Cover> {
        let (target, mut own) = (&self.targets[0], Pool::default());
        own.extend(cover.tests());
        let truth = cover.truth(target.rows());
        let keep = match target.literals() {
            0 => Labels {
                positive: &target.labels.positive & &truth,
                negative: &target.labels.negative - &truth,
            },
            _ => Labels::total(truth),
        };
        let minimum = |(labels, negated): (Labels, bool)| {
            let found = minimum_cover(&own.table(target.rows()), &labels, size_of(&cover.cubes) + 1)?;
            Some(Cover { cubes: found.iter().map(|cube| own.cube(cube)).collect::<Cubes>(), negated })
        };
        [(keep.swapped(), true), (keep, false)].into_iter().filter_map(minimum).collect()
    }
}
