//! Local search over cubes: its state, its score, and the steps that all its moves use.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels, Removal, all_of, any_of};
use rustc_hash::FxHashSet;

use super::slot::Slot;
use super::work;
use crate::order::{by_score, lowest};
use crate::problem::{Feature, Loss, Space, Target};
use crate::qualifiers::{Cover, Cubes, Direction, Pool, Tabulated, size_of};
use crate::turn::Turn;

/// What all descents for one predicate in one turn share.
pub(super) struct Shared<'a> {
    pub(super) turn: &'a Turn<'a>,
    pub(super) space: &'a Space<'a>,
    /// Those that refitting may bring into a straight comparison.
    pub(super) products: Vec<Arc<Feature>>,
    /// About how many rows may still be visited. The search winds down at zero.
    pub(super) work: Cell<u64>,
    /// The hashes of the moves that changed nothing.
    pub(super) dead_ends: RefCell<FxHashSet<u64>>,
}

/// A search for cubes that meet one target, at one price for an error.
#[derive(Clone, Copy)]
pub(super) struct Descent<'a> {
    pub(super) shared: &'a Shared<'a>,
    pub(super) pool: &'a Pool,
    pub(super) target: &'a Target,
    pub(super) price: f64,
}

impl Descent<'_> {
    pub(super) fn spend(&self, rows: usize) {
        let left = &self.shared.work;
        left.set(left.get().saturating_sub(rows as u64));
    }

    pub(super) fn is_done(&self) -> bool {
        self.shared.work.get() == 0 || self.shared.turn.budget.is_spent()
    }

    pub(super) fn loss(&self, cubes: &Cubes) -> Loss {
        let rows = self.target.rows();
        let negative = &self.target.labels.negative;
        self.spend(work::scoring(rows, cubes.len(), self.target.literals()));
        let mut truth = Bits::none(rows);
        let mut admitted = 0;
        for cube in cubes {
            let covered = all_of(cube, rows);
            admitted += covered.count_in(negative);
            truth |= &covered;
        }
        let mut loss = self.target.loss(&truth);
        if self.target.goal.is_exact() {
            // A row that two cubes admit counts twice, so that mending one of them is progress.
            loss.hard += f64::from(admitted - truth.count_in(negative));
        }
        loss
    }

    /// The tests that the cubes take to write, where that could matter to a cap.
    fn tests(&self, cubes: &Cubes) -> usize {
        match cubes.iter().map(Vec::len).sum() {
            flat if flat <= self.target.goal.max_tests => flat,
            _ => Cover {
                cubes: cubes.clone(),
                negated: false,
            }
            .formula()
            .qualifiers()
            .len(),
        }
    }

    pub(super) fn score(&self, cubes: &Cubes) -> f64 {
        self.target.goal.score(
            size_of(cubes),
            self.tests(cubes),
            self.loss(cubes),
            self.price,
        )
    }

    pub(super) fn is_feasible(&self, cubes: &Cubes) -> bool {
        self.target.goal.is_met(self.tests(cubes), self.loss(cubes))
    }

    pub(super) fn wanted(&self, cubes: &Cubes) -> Labels {
        self.target
            .wanted(&any_of(cubes, self.target.rows()), self.price)
    }

    /// Drops cubes and tests that cost more than they save, the most useless first.
    pub(super) fn prune(&self, cubes: &mut Cubes) -> bool {
        let mut score = self.score(cubes);
        let mut changed = false;
        let scored = Removal::all(cubes)
            .into_iter()
            .map(|removal| (self.score(&removal.apply(cubes)), removal));
        let mut gains: Vec<_> = scored.filter(|(trial, _)| *trial < score).collect();
        by_score(&mut gains, |(trial, _)| *trial);
        let whole = cubes.clone();
        let mut gone = Vec::new();
        for (_, removal) in gains
            .into_iter()
            .take_while(|_| !self.shared.turn.budget.is_spent())
        {
            gone.push(removal);
            let trial = Removal::apply_all(&gone, &whole);
            let trial_score = self.score(&trial);
            if trial_score < score {
                *cubes = trial;
                score = trial_score;
                changed = true;
            } else {
                gone.pop();
            }
        }
        changed
    }

    /// The `count` best inequalities for a slot along `directions`, the best equality, and the best flag or category.
    pub(super) fn best_tests<'d>(
        &self,
        slot: &Slot,
        labels: &Labels,
        directions: impl Iterator<Item = &'d Arc<Direction>>,
        count: usize,
    ) -> Vec<Arc<Tabulated>> {
        let mut inequalities = Vec::new();
        let mut equalities = Vec::new();
        for direction in directions.take_while(|_| !self.shared.turn.budget.is_spent()) {
            self.spend(slot.work());
            let cuts = slot.best_cuts(direction);
            let own = |(cost, cut)| (cost + f64::from(direction.size), direction, cut);
            inequalities.extend(cuts.inequality.map(own));
            equalities.extend(cuts.equality.map(own));
        }
        by_score(&mut inequalities, |(cost, ..)| *cost);
        let cheapest = inequalities
            .first()
            .map_or(f64::INFINITY, |(cost, ..)| *cost);
        // Only an estimate can be tilted afterwards, so the best of those is always tried.
        let estimate = inequalities
            .iter()
            .position(|(_, direction, _)| direction.is_estimate())
            .filter(|&at| at >= count);
        let equality =
            lowest(&equalities, |(cost, ..)| *cost).filter(|(cost, ..)| *cost < cheapest);
        let chosen = inequalities
            .iter()
            .take(count)
            .chain(estimate.map(|at| &inequalities[at]))
            .chain(equality);
        let mut tests: Vec<_> = chosen
            .map(|(_, direction, cut)| Tabulated::cut(self.shared.space, direction, *cut))
            .collect();

        let labelled = labels.positive.count() + labels.negative.count();
        let discrete = self
            .pool
            .tests
            .iter()
            .filter(|test| test.along.is_none())
            .flat_map(|test| {
                let errors = labels.errors(&test.truth);
                [(errors, test, true), (labelled - errors, test, false)]
            });
        let best = discrete.min_by_key(|(errors, test, _)| (*errors, test.size));
        tests.extend(best.map(|(_, test, value)| test.signed(value)));
        tests
    }
}
