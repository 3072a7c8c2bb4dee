//! Better tests for one place in a cover, fitted on the rows that the place decides.

use std::hash::BuildHasher;
use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels};
use graybox_core::Qualifier;
use graybox_extract::Cloud;
use rustc_hash::FxBuildHasher;

use super::descent::Descent;
use super::slot::Slot;
use super::work;
use crate::order::{by_score, lowest};
use crate::problem::Feature;
use crate::qualifiers::{Cubes, Direction, Origin, Tabulated, category_sets};
use crate::tuning;

/// What a refit looks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Aim {
    /// Fewer errors. A test that makes none is left alone.
    Mend,
    /// Also smaller coefficients and fewer terms.
    Simplify,
}

/// (feature, weight).
pub(super) type Weights = [(Arc<Feature>, f64)];

/// The fitting of a boundary to one place.
pub(super) struct BoundaryFit<'a> {
    pub(super) descent: &'a Descent<'a>,
    pub(super) slot: &'a Slot<'a>,
    /// The slot's labels, and those that its clauses ask for.
    pub(super) labels: &'a Labels,
    pub(super) origin: Origin,
    /// A test with more errors is of no use.
    pub(super) max_errors: Option<usize>,
}

impl Descent<'_> {
    /// Refits the tests, and drops those that don't pay, until nothing changes.
    pub(super) fn settle(&self, cubes: &mut Cubes, aim: Aim) {
        for _ in 0..tuning::REFIT_PASSES {
            let mut changed = false;
            for cube in 0..cubes.len() {
                for index in 0..cubes[cube].len() {
                    changed |= !self.is_done() && self.refit(cubes, cube, index, aim);
                }
            }
            changed |= self.prune(cubes);
            if !changed {
                break;
            }
        }
    }

    /// The labels of `slot`, and those that the clauses ask of it in `cubes`.
    pub(super) fn labels_for(&self, slot: &Slot, cubes: &Cubes) -> Labels {
        if self.target.literals() == 0 {
            return slot.labels.clone();
        }
        let wanted = self.wanted(cubes).within(&slot.open);
        Labels {
            positive: wanted.positive,
            negative: &slot.labels.negative | &wanted.negative,
        }
    }

    /// Replaces a test by the best proposal for its place, if that lowers the score.
    pub(super) fn refit(&self, cubes: &mut Cubes, cube: usize, index: usize, aim: Aim) -> bool {
        let slot = Slot::new(self.target, cubes, cube, index, self.price);
        let old = cubes[cube][index].clone();
        let labels = self.labels_for(&slot, cubes);
        let has_clauses = self.target.literals() > 0;
        let errors = labels.errors(&old.truth);
        if aim == Aim::Mend && errors == 0 && !has_clauses {
            return false;
        }
        let slack = (self.target.goal.allowed - self.loss(cubes).hard).max(0.0) as usize;
        let context = has_clauses.then_some((&slot.open, &slot.taken));
        // Errors that could not be mended seldom can be once the rows that are right have changed.
        let wrong = Labels {
            positive: &labels.positive - &old.truth,
            negative: &labels.negative & &old.truth,
        };
        let rows = if aim == Aim::Mend { &wrong } else { &labels };
        let key = FxBuildHasher.hash_one((
            &old.qualifier,
            rows,
            context,
            aim,
            slack,
            self.price.to_bits(),
        ));
        if self.shared.dead_ends.borrow().contains(&key) {
            return false;
        }
        // What a smaller test saves can pay for a few more errors.
        let max_errors =
            errors as usize + slack + (f64::from(old.size) / 2.0 / self.price) as usize;
        let max_errors = (aim == Aim::Simplify && !has_clauses).then_some(max_errors);
        let fit = BoundaryFit {
            descent: self,
            slot: &slot,
            labels: &labels,
            origin: old.origin,
            max_errors,
        };
        let mut best = old.clone();
        let mut best_score = self.score(cubes);
        for proposal in fit.proposals(&old, aim) {
            cubes[cube][index] = proposal.clone();
            let score = self.score(cubes);
            // A constant from the middle of its gap is safer on unseen points, even if it takes a bit more.
            let is_recut = || {
                let is_parallel = aim == Aim::Simplify
                    && Arc::ptr_eq(&best, &old)
                    && proposal.is_parallel_to(&old);
                is_parallel
                    && !has_clauses
                    && labels.within(&proposal.truth) == labels.within(&old.truth)
            };
            if score < best_score || (score <= best_score + 2.0 && is_recut()) {
                best = proposal;
                best_score = score.min(best_score);
            }
        }
        let changed = best.qualifier != old.qualifier;
        if !changed {
            self.shared.dead_ends.borrow_mut().insert(key);
        }
        cubes[cube][index] = best;
        changed
    }
}

impl BoundaryFit<'_> {
    fn proposals(&self, old: &Arc<Tabulated>, aim: Aim) -> Vec<Arc<Tabulated>> {
        let descent = self.descent;
        let labels = self.labels;
        let is_exact = descent.target.goal.is_exact();
        let mut tests = match (&old.qualifier, old.direction()) {
            (Qualifier::Member { arg, .. }, _) => category_sets(descent.shared.space, *arg, labels),
            (_, direction) => direction.map_or_else(Vec::new, |direction| self.cuts(direction)),
        };
        let errs =
            |tests: &[Arc<Tabulated>]| tests.iter().all(|test| labels.errors(&test.truth) > 0);
        let own = old.rising_sum().filter(|_| {
            old.direction()
                .is_some_and(|direction| direction.is_estimate())
        });
        if let Some(own) = own.filter(|_| aim == Aim::Simplify || errs(&tests)) {
            tests.extend(self.tilted(&own));
            let others = if errs(&tests) {
                self.promising_features(old, &own)
            } else {
                Vec::new()
            };
            if !others.is_empty() {
                tests.extend(
                    self.tilted(&Vec::from_iter(
                        own.iter()
                            .cloned()
                            .chain(others.into_iter().map(|f| (f, 0.0))),
                    )),
                );
            }
            if aim == Aim::Simplify {
                let narrowed = self.narrowed(&own);
                if !is_exact && descent.target.rows() <= tuning::EXCHANGE_ROWS {
                    tests.extend(self.exchanged(old, &narrowed));
                }
                tests.extend(narrowed);
            }
        }
        if aim == Aim::Simplify {
            let own = old.direction().map_or(old.size, |direction| direction.size);
            let rivals = descent
                .pool
                .directions
                .iter()
                .filter(|d| d.size < own || (d.size == own && !is_exact));
            tests.extend(descent.best_tests(self.slot, labels, rivals, 3));
        }
        tests
    }

    /// The best inequality along `direction`, and the best equality if that is no worse.
    fn cuts(&self, direction: &Arc<Direction>) -> Vec<Arc<Tabulated>> {
        self.descent
            .spend(self.slot.work() + work::tabulating(self.descent.target.rows()));
        let cuts = self.slot.best_cuts(direction);
        let equality = cuts
            .equality
            .filter(|(cost, _)| cuts.inequality.is_none_or(|(other, _)| *cost <= other));
        let useful = cuts.inequality.into_iter().chain(equality);
        useful
            .map(|(_, cut)| Tabulated::cut(self.descent.shared.space, direction, cut))
            .collect()
    }

    /// Tests along integer directions near the real one `start`, over the same features.
    pub(super) fn tilted(&self, start: &Weights) -> Vec<Arc<Tabulated>> {
        let features = || start.iter().map(|(feature, _)| feature);
        let sums = if start.len() == 1 {
            vec![vec![1]]
        } else {
            let positives = self.labels.positive.list();
            let negatives = self.labels.negative.list();
            let rows = [&positives[..], &negatives].concat();
            self.descent.spend(work::refitting(rows.len(), start.len()));
            let column = |feature: &Arc<Feature>| {
                let values = &feature.values[..];
                let factor = feature.factor_among(features());
                rows.iter()
                    .map(|&row| values[row as usize] * factor)
                    .collect()
            };
            let cloud = Cloud::new(features().map(column).collect(), positives.len());
            let weights: Vec<f64> = start.iter().map(|(_, weight)| *weight).collect();
            let limit = self
                .descent
                .shared
                .turn
                .options
                .training
                .max_coefficient
                .unwrap_or(i64::MAX);
            graybox_extract::refit(&cloud, &weights, limit, self.max_errors)
        };
        let located = |sum: Vec<i64>| {
            let origin = self
                .origin
                .refitted(sum.iter().filter(|&&coefficient| coefficient != 0).count());
            Direction::new(features().cloned().zip(sum), origin)
        };
        // The last have the fewest errors. Under a tolerance, the smaller ones before them may do.
        let kept = if self.descent.target.goal.is_exact() {
            3
        } else {
            6
        };
        sums.into_iter()
            .rev()
            .take(kept)
            .filter_map(located)
            .flat_map(|direction| self.cuts(&direction))
            .collect()
    }

    /// Tests with one term fewer.
    fn narrowed(&self, own: &Weights) -> Vec<Arc<Tabulated>> {
        if own.len() <= 1 {
            return Vec::new();
        }
        let mut own = own.to_vec();
        by_score(&mut own, |(feature, weight)| {
            weight.abs() * feature.spread / feature.unit()
        });
        let without = |index: usize| self.tilted(&[&own[..index], &own[index + 1..]].concat());
        (0..own.len().min(tuning::NARROWED_TERMS))
            .flat_map(without)
            .collect()
    }

    /// Tests that trade terms for others, with as many terms as `old` or one fewer. Under a tolerance, quite
    /// different sums fit.
    fn exchanged(&self, old: &Arc<Tabulated>, narrowed: &[Arc<Tabulated>]) -> Vec<Arc<Tabulated>> {
        let rank = |test: &Arc<Tabulated>| {
            f64::from(self.labels.errors(&test.truth)) + 1e-4 * f64::from(test.size)
        };
        let swaps = |test: &Tabulated| -> Vec<Arc<Tabulated>> {
            let own = test
                .rising_sum()
                .filter(|own| own.len() <= tuning::EXCHANGE_TERMS)
                .unwrap_or_default();
            let others = self.promising_features(test, &own);
            let places =
                (0..own.len()).flat_map(|at| others.iter().map(move |other| (at, other.clone())));
            let swapped =
                |(at, other)| self.tilted(&[&own[..at], &own[at + 1..], &[(other, 0.0)]].concat());
            places
                .take_while(|_| !self.descent.is_done())
                .flat_map(swapped)
                .collect()
        };
        let mut tests = swaps(old);
        let mut shorter = lowest(narrowed.iter().cloned(), rank);
        for _ in 0..tuning::EXCHANGE_STEPS {
            let Some(from) = shorter else { break };
            let found = swaps(&from);
            shorter = lowest(found.iter().cloned(), rank).filter(|test| rank(test) < rank(&from));
            tests.extend(found);
        }
        tests.retain(|test| test.size <= old.size);
        by_score(&mut tests, rank);
        tests.truncate(24);
        tests
    }

    /// Features outside `own` that might set the test's errors right.
    fn promising_features(&self, test: &Tabulated, own: &Weights) -> Vec<Arc<Feature>> {
        let shared = self.descent.shared;
        let mut others = [shared.space.numbers(), shared.products.clone()].concat();
        if shared.products.is_empty() && test.qualifier.is_curved() {
            others.extend(
                shared
                    .space
                    .monomials(test.qualifier.args(), shared.turn.options.degree()),
            );
        }
        others.retain(|feature| own.iter().all(|(known, _)| known != feature));
        if own.len() + others.len() > tuning::ALL_TERMS {
            // A feature tells where it differs between the two kinds of error.
            let errors = [
                &self.labels.positive - &test.truth,
                &self.labels.negative & &test.truth,
            ];
            let [missed, admitted] = errors.each_ref().map(Bits::list);
            let mean = |feature: &Feature, rows: &[u32]| match rows.len() {
                0 => feature.mean,
                count => {
                    rows.iter()
                        .map(|&row| feature.values[row as usize])
                        .sum::<f64>()
                        / count as f64
                }
            };
            by_score(&mut others, |f| {
                -(mean(f, &missed) - mean(f, &admitted)).abs() / f.spread
            });
            others.truncate(tuning::NEW_TERMS);
        }
        others
    }
}
