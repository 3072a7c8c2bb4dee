//! Better tests for one place in a cover, fitted on the rows that the place decides.

use std::hash::BuildHasher;
use std::sync::Arc;

use graybox_boolsynth::Labels;
use graybox_core::{Qualifier, Term};
use graybox_extract::{Cloud, moments};
use rustc_hash::FxBuildHasher;

use super::columns::category_tests;
use super::cover::Cubes;
use super::polish::Search;
use super::slot::Slot;
use super::{Direction, Test};
use crate::Source;
use crate::order::by_score;

/// With more features than this, a boundary is refitted on its own and the few most promising others.
const ALL_FEATURES: usize = 16;
const NEW_FEATURES: usize = 3;
/// Terms are exchanged only in comparisons and tables up to these sizes.
const EXCHANGE_TERMS: usize = 5;
const EXCHANGE_ROWS: usize = 2_000;
const EXCHANGE_STEPS: usize = 3;

/// What a refit looks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Depth {
    /// Fewer errors. A test that makes none is left alone.
    Mend,
    /// Also smaller coefficients and fewer terms.
    Simplify,
}

impl Search<'_> {
    /// Replaces a test by the best proposal for its place, if that lowers the score.
    pub(super) fn refit(&self, cubes: &mut Cubes, cube: usize, index: usize, depth: Depth) -> bool {
        let slot = Slot::new(self.target, cubes, cube, index, self.price);
        let old = cubes[cube][index].clone();
        let mut labels = slot.labels.clone();
        if self.target.literals() > 0 {
            let wanted = self.wanted(cubes).within(&slot.open);
            labels = Labels { positive: wanted.positive, negative: &labels.negative | &wanted.negative };
        }
        if depth == Depth::Mend && labels.errors(&old.truth) == 0 && self.target.literals() == 0 {
            return false;
        }
        let (loss, context) =
            (self.loss(cubes), (self.target.literals() > 0).then_some((&slot.open, &slot.taken)));
        let slack = self.target.allowed.saturating_sub(loss.hard.saturating_sub(labels.errors(&old.truth)));
        let key =
            FxBuildHasher.hash_one((&old.qualifier, &labels, context, depth, slack, self.price.to_bits()));
        if self.polisher.dead_ends.borrow().contains(&key) {
            return false;
        }
        let (mut best, mut best_score) = (old.clone(), self.score(cubes));
        for proposal in self.proposals(&slot, &labels, &old, depth) {
            cubes[cube][index] = proposal.clone();
            let score = self.score(cubes);
            // A constant from the middle of its gap is safer on unseen points, even if it takes a bit more.
            let is_recut =
                depth == Depth::Simplify && Arc::ptr_eq(&best, &old) && proposal.is_parallel_to(&old);
            if score < best_score
                || (is_recut && score <= best_score + 2.0 && self.is_same(&labels, &proposal, &old))
            {
                (best, best_score) = (proposal, score.min(best_score));
            }
        }
        let changed = best.qualifier != old.qualifier;
        if !changed {
            self.polisher.dead_ends.borrow_mut().insert(key);
        }
        cubes[cube][index] = best;
        changed
    }

    /// Whether two tests agree wherever it matters.
    fn is_same(&self, labels: &Labels, a: &Test, b: &Test) -> bool {
        self.target.literals() == 0 && labels.within(&a.truth) == labels.within(&b.truth)
    }

    fn proposals(&self, slot: &Slot, labels: &Labels, old: &Arc<Test>, depth: Depth) -> Vec<Arc<Test>> {
        let mut tests = Vec::new();
        if let Qualifier::Member { arg, .. } = old.qualifier {
            tests = category_tests(self.polisher.space, arg, labels);
        }
        tests.extend(old.direction().into_iter().flat_map(|direction| self.cuts(slot, direction)));
        let errs = |tests: &[Arc<Test>]| tests.iter().all(|test| labels.errors(&test.truth) > 0);
        if let Some(own) = old.rising_sum().filter(|_| depth == Depth::Simplify || errs(&tests)) {
            tests.extend(self.tilted(slot, labels, &own));
            let others = if errs(&tests) { self.promising_features(labels, old, &own) } else { Vec::new() };
            if !others.is_empty() {
                let wider: Vec<_> =
                    own.iter().copied().chain(others.into_iter().map(|feature| (feature, 0.0))).collect();
                tests.extend(self.tilted(slot, labels, &wider));
            }
            if depth == Depth::Simplify {
                let narrowed = self.narrowed(slot, labels, &own);
                if self.target.allowed > 0 && self.target.rows() <= EXCHANGE_ROWS {
                    tests.extend(self.exchanged(slot, labels, old, &narrowed));
                }
                tests.extend(narrowed);
            }
        }
        if depth == Depth::Simplify {
            let own = old.direction().map_or(old.size, |direction| direction.size);
            let rivals = self
                .pool
                .directions
                .iter()
                .filter(|d| d.size < own || (d.size == own && self.target.allowed > 0));
            tests.extend(self.best_additions(slot, labels, rivals, 3));
        }
        tests
    }

    /// The best inequality and the best equality along `direction`.
    fn cuts(&self, slot: &Slot, direction: &Arc<Direction>) -> Vec<Arc<Test>> {
        self.polisher.spend(2 * self.target.rows() + 6 * self.target.literals());
        let cuts: Vec<_> = slot.best_cuts(direction).collect();
        let cheapest = cuts.first().map_or(0.0, |(cost, _)| *cost);
        let useful = cuts.into_iter().filter(|(cost, _)| *cost <= cheapest);
        useful.map(|(_, cut)| Test::cut(self.polisher.space, direction, cut)).collect()
    }

    /// Tests along integer directions near the real one `start`, over the same features.
    fn tilted(&self, slot: &Slot, labels: &Labels, start: &[(usize, f64)]) -> Vec<Arc<Test>> {
        let space = self.polisher.space;
        let directions = if let [(feature, _)] = start {
            Vec::from_iter(Direction::new(space, [(*feature, 1)], Source::Refined))
        } else {
            let rows: Vec<usize> = labels.positive.ones().chain(labels.negative.ones()).collect();
            self.polisher.spend((rows.len() + 200 * start.len()) * (8 + 2 * start.len()));
            let finest = start.iter().map(|&(feature, _)| space.features[feature].unit()).fold(1.0, f64::max);
            let column = |&(feature, _): &(usize, f64)| {
                let (values, factor) =
                    (&space.features[feature].values, (finest / space.features[feature].unit()).round());
                rows.iter().map(|&row| values[row] * factor).collect()
            };
            let cloud = Cloud::new(start.iter().map(column).collect(), labels.positive.count() as usize);
            let weights: Vec<f64> = start.iter().map(|(_, weight)| *weight).collect();
            let front = graybox_extract::refit(&cloud, &weights, self.polisher.max_coefficient);
            let located = |sum: Vec<i64>| {
                Direction::new(space, start.iter().map(|(feature, _)| *feature).zip(sum), Source::Refined)
            };
            let keep = if self.target.allowed > 0 { 6 } else { 3 };
            front.into_iter().rev().take(keep).filter_map(located).collect()
        };
        directions.iter().flat_map(|direction| self.cuts(slot, direction)).collect()
    }

    /// Tests with one term fewer, trying first the terms that move the sum least.
    fn narrowed(&self, slot: &Slot, labels: &Labels, own: &[(usize, f64)]) -> Vec<Arc<Test>> {
        let effect = |&(feature, weight): &(usize, f64)| {
            let feature = &self.polisher.space.features[feature];
            weight.abs() * feature.spread / feature.unit()
        };
        let mut own = own.to_vec();
        by_score(&mut own, effect);
        let without = |index: usize| self.tilted(slot, labels, &[&own[..index], &own[index + 1..]].concat());
        (0..if own.len() > 1 { own.len().min(8) } else { 0 }).flat_map(without).collect()
    }

    /// Tests that trade terms for others, with as many terms as `old` or one fewer. Under a tolerance, quite
    /// different sums fit.
    fn exchanged(
        &self,
        slot: &Slot,
        labels: &Labels,
        old: &Arc<Test>,
        narrowed: &[Arc<Test>],
    ) -> Vec<Arc<Test>> {
        let rank = |test: &Arc<Test>| f64::from(labels.errors(&test.truth)) + 1e-4 * f64::from(test.size);
        let swaps = |test: &Test| -> Vec<Arc<Test>> {
            let own = test.rising_sum().filter(|own| own.len() <= EXCHANGE_TERMS).unwrap_or_default();
            let others = self.promising_features(labels, test, &own);
            let places = (0..own.len()).flat_map(|at| others.iter().map(move |&other| (at, other)));
            let swapped = |(at, other)| {
                self.tilted(slot, labels, &[&own[..at], &own[at + 1..], &[(other, 0.0)]].concat())
            };
            places.take_while(|_| !self.polisher.is_done()).flat_map(swapped).collect()
        };
        let mut tests = swaps(old);
        let mut shorter = narrowed.iter().min_by(|a, b| rank(a).total_cmp(&rank(b))).cloned();
        for _ in 0..EXCHANGE_STEPS {
            let Some(from) = shorter else { break };
            let found = swaps(&from);
            shorter = found
                .iter()
                .min_by(|a, b| rank(a).total_cmp(&rank(b)))
                .filter(|test| rank(test) < rank(&from))
                .cloned();
            tests.extend(found);
        }
        tests.retain(|test| test.size <= old.size);
        by_score(&mut tests, rank);
        tests.truncate(24);
        tests
    }

    /// Features outside `own` that might set the test's errors right.
    fn promising_features(&self, labels: &Labels, test: &Test, own: &[(usize, f64)]) -> Vec<usize> {
        let space = self.polisher.space;
        let is_curved =
            own.iter().any(|&(feature, _)| matches!(space.features[feature].term, Term::Product(_)));
        let mut others = space.continuous(self.polisher.products || is_curved);
        others.retain(|feature| own.iter().all(|(known, _)| known != feature));
        if own.len() + others.len() <= ALL_FEATURES {
            return others;
        }
        // A feature tells where it differs between the two kinds of error.
        let (missed, admitted) = (&labels.positive - &test.truth, &labels.negative & &test.truth);
        let pull = |&index: &usize| {
            let feature = &space.features[index];
            let mean = |rows: &graybox_boolsynth::Bits| match Vec::from_iter(
                rows.ones().map(|row| feature.values[row]),
            ) {
                values if values.is_empty() => feature.mean,
                values => moments(&values).0,
            };
            ((mean(&missed) - mean(&admitted)).abs() / feature.spread, index)
        };
        let mut pulls: Vec<(f64, usize)> = others.iter().map(pull).collect();
        by_score(&mut pulls, |(pull, _)| -pull);
        pulls.into_iter().take(NEW_FEATURES).map(|(_, feature)| feature).collect()
    }
}
