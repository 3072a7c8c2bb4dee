//! From a pool of rough tests to one refined cover.

use std::cell::{Cell, RefCell};

use graybox_boolsynth::{Bits, Labels, cover, minimum_cover};

use super::descent::{Descent, Shared};
use super::refit::Aim;
use super::slot::Slot;
use super::work;
use crate::Source;
use crate::order::{by_score, lowest};
use crate::problem::Target;
use crate::qualifiers::{Cover, Cubes, Pool, size_of};
use crate::tuning;
use crate::turn::{Start, Turn};

/// About the size of one test.
const TYPICAL_TEST: graybox_core::Size = 32;

/// Covers for one predicate.
pub(super) struct Synthesis<'a> {
    shared: Shared<'a>,
    predicate: usize,
    /// For the predicate, and for its negation.
    targets: [Target; 2],
    /// It gains the tests of each cover found.
    pool: &'a mut Pool,
}

impl<'a> Synthesis<'a> {
    pub(super) fn new(
        turn: &'a Turn,
        predicate: usize,
        target: Target,
        pool: &'a mut Pool,
    ) -> Self {
        let space = &turn.problem.spaces[predicate];
        let products = turn.products(predicate);
        let shared = Shared {
            turn,
            space,
            products,
            work: Cell::new(turn.work),
            dead_ends: RefCell::default(),
        };
        let negated = target.negated();
        Self {
            shared,
            predicate,
            targets: [target, negated],
            pool,
        }
    }

    fn descent(&self, cover: &Cover, price: f64) -> Descent<'_> {
        Descent {
            shared: &self.shared,
            pool: self.pool,
            target: &self.targets[usize::from(cover.negated)],
            price,
        }
    }

    fn score(&self, cover: &Cover, price: f64) -> f64 {
        self.descent(cover, price).score(&cover.cubes) + cover.form_tie_break()
    }

    fn is_feasible(&self, cover: &Cover) -> bool {
        self.descent(cover, 0.0).is_feasible(&cover.cubes)
    }

    /// The price of an error in `cover`, were it finished.
    fn final_price(&self, cover: &Cover) -> f64 {
        self.targets[0]
            .goal
            .price(self.descent(cover, 0.0).loss(&cover.cubes))
    }

    /// The best of some covers; the first among equals.
    fn best(&self, covers: impl IntoIterator<Item = Cover>, price: f64) -> Cover {
        lowest(covers, |cover| self.score(cover, price)).unwrap_or_default()
    }

    /// The best cover of no more than one test, trying every constant along each direction.
    pub(super) fn simplest(&self) -> Cover {
        let whole = vec![Vec::new()];
        let price = tuning::STRICT_PRICE;
        let descent = self.descent(&Cover::default(), price);
        let slot = Slot::new(descent.target, &whole, 0, 0, price);
        let tests = descent.best_tests(
            &slot,
            &descent.wanted(&whole),
            self.pool.directions.iter(),
            1,
        );
        let hints = self
            .pool
            .tests
            .iter()
            .filter(|test| test.origin.source == Source::Hint || test.along.is_none());
        let written = hints.flat_map(|test| [true, false].map(|value| test.signed(value)));
        let singles = written.chain(tests).map(|test| Cover {
            cubes: vec![vec![test]],
            negated: false,
        });
        self.best(
            [false, true]
                .map(Cover::constant)
                .into_iter()
                .chain(singles),
            price,
        )
    }

    /// Drafts a cover for the `proposed` truth values, and finishes it.
    pub(super) fn build(&mut self, proposed: &Bits) -> Cover {
        let turn = self.shared.turn;
        let labels = Labels::total(proposed.clone());
        let leader = turn
            .record
            .leader()
            .and_then(|leader| leader.covers.get(self.predicate));
        let forms = match leader {
            Some(leader) if turn.start == Start::OtherForm => vec![!leader.negated],
            _ => vec![false, true],
        };
        let lenient = tuning::LENIENT_PRICE
            .min(leader.map_or(f64::INFINITY, |leader| self.final_price(leader)));
        let rough =
            turn.price_factor * (tuning::DRAFT_PRICE / proposed.rows() as f64).min(2.0 * lenient);
        let price = rough.max(turn.price_factor * lenient);
        let mut cover = self.draft(&labels, &forms, rough, lenient);
        if !self.is_feasible(&cover) || cover.tests().count() > 2 {
            // A turn without products stays straight, or one lucky curve would crowd out every straight rival.
            let elite = turn
                .record
                .tests(self.predicate)
                .filter(|_| turn.start != Start::Fresh);
            self.pool
                .extend(elite.filter(|test| turn.is_curved || !test.qualifier.is_curved()));
            let second = self.draft(&labels, &forms, price, lenient);
            cover = self.best([cover, second], price);
        }
        cover = self.best(
            [cover]
                .into_iter()
                .chain(leader.filter(|_| turn.start == Start::Leader).cloned()),
            price,
        );
        if self.targets[0].literals() > 0 {
            cover = self.best([cover, self.simplest()], 4.0 * lenient);
        }
        // Finishing the best cover again would lead to the same place.
        let best = turn
            .record
            .best
            .as_ref()
            .filter(|_| self.targets[0].goal.is_exact() && turn.start != Start::Leader);
        let is_same = |best: &&Cover| {
            best.tests().count() == cover.tests().count()
                && best.truth(proposed.rows()) == cover.truth(proposed.rows())
        };
        match best
            .and_then(|best| best.covers.get(self.predicate))
            .filter(is_same)
        {
            Some(best) => best.clone(),
            None => self.finish(cover),
        }
    }

    /// Finishes `cover`, unless one test does better.
    pub(super) fn revise(&mut self, cover: Cover) -> Cover {
        let price = self.final_price(&cover);
        self.finish(self.best([cover, self.simplest()], price))
    }

    /// Covers `labels` with tests from the pool, at `price` for a wrong row, in each of the `forms` (negated or not).
    /// Refits the covers at no less than `lenient`, and returns the best.
    fn draft(&mut self, labels: &Labels, forms: &[bool], price: f64, lenient: f64) -> Cover {
        let rows = labels.positive.rows();
        let turn = self.shared.turn;
        let in_form = |&negated: &bool| {
            let labels = if negated {
                labels.swapped()
            } else {
                labels.clone()
            };
            let found = cover(
                &self.pool.table(rows),
                &labels,
                price,
                1 + (turn.size_limit / TYPICAL_TEST) as usize,
                turn.budget,
            );
            let drafted = Cover {
                cubes: found.iter().map(|cube| self.pool.cube(cube)).collect(),
                negated,
            };
            self.descent(&drafted, price).spend(work::drafting(
                rows,
                self.pool.tests.len(),
                found.len(),
            ));
            drafted
        };
        let mut covers: Vec<Cover> = forms.iter().map(in_form).collect();
        by_score(&mut covers, |cover| size_of(&cover.cubes).into());
        let price = price.max(lenient);
        let mut best = f64::INFINITY;
        for cover in &mut covers {
            // Refitting mends errors, but seldom saves more than a test or two.
            if f64::from(size_of(&cover.cubes)) < best + 1.5 * f64::from(TYPICAL_TEST) {
                self.descent(cover, price)
                    .settle(&mut cover.cubes, Aim::Mend);
                best = best.min(self.score(cover, price));
                self.pool.extend(cover.tests());
            }
        }
        self.best(covers, price)
    }

    /// Adds tests until the cover is feasible or too large. Then makes it as small as local moves and exact
    /// minimisation over its own tests can.
    fn finish(&mut self, mut cover: Cover) -> Cover {
        // Patches come last: they would hide the errors from which a boundary learns where it belongs.
        for highest in [tuning::LENIENT_PRICE, f64::INFINITY] {
            let descent = self.descent(&cover, self.final_price(&cover).min(highest));
            descent.settle(&mut cover.cubes, Aim::Mend);
            while descent.merge(&mut cover.cubes) {}
            descent.complete(&mut cover.cubes, self.shared.turn.size_limit);
            if self.targets[0].goal.is_exact()
                && self.score(&cover, tuning::LENIENT_PRICE)
                    > tuning::GIVE_UP_FACTOR * f64::from(self.shared.turn.size_limit)
            {
                return cover;
            }
        }
        self.pool.extend(cover.tests());
        // A formula that fits is worth making small, whatever it took to find.
        self.shared
            .work
            .set(self.shared.work.get().max(self.shared.turn.work / 2));
        while self.is_feasible(&cover) {
            let price = self.final_price(&cover);
            self.descent(&cover, price).shrink(&mut cover.cubes);
            self.pool.extend(cover.tests());
            let regrouped = self.best(
                [cover.clone()].into_iter().chain(self.regrouped(&cover)),
                price,
            );
            if self.score(&regrouped, price) >= self.score(&cover, price) {
                break;
            }
            cover = regrouped;
        }
        cover
    }

    /// The smallest disjunctive and conjunctive forms over the cover's own tests that keep all that it gets right.
    fn regrouped(&self, cover: &Cover) -> Vec<Cover> {
        let target = &self.targets[0];
        let own = Pool::from_iter(cover.tests());
        let truth = cover.truth(target.rows());
        let keep = match target.literals() {
            0 => Labels {
                positive: &target.labels.positive & &truth,
                negative: &target.labels.negative - &truth,
            },
            _ => Labels::total(truth),
        };
        let minimum = |(labels, negated): (Labels, bool)| {
            let found = minimum_cover(
                &own.table(target.rows()),
                &labels,
                size_of(&cover.cubes) + 1,
            )?;
            Some(Cover {
                cubes: found.iter().map(|cube| own.cube(cube)).collect::<Cubes>(),
                negated,
            })
        };
        [(keep.swapped(), true), (keep, false)]
            .into_iter()
            .filter_map(minimum)
            .collect()
    }
}
