//! Local search over cubes: the score, and the loops that apply moves until none pays.

use std::cell::{Cell, RefCell};

use graybox_boolsynth::{Bits, Labels};
use graybox_core::{Budget, Size};
use rustc_hash::FxHashSet;

use super::Pool;
use super::cover::{Cubes, all_of, any_of, size_of};
use super::refit::Depth;
use crate::problem::{Loss, Space, Target};

const PASSES: usize = 8;

/// What all searches in one restart share.
pub(crate) struct Polisher<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) budget: &'a Budget,
    /// Whether refitting may bring products into a comparison.
    pub(crate) products: bool,
    /// Whether a new cube may use equations that are fitted to its rows.
    pub(crate) equations: bool,
    pub(crate) max_coefficient: i64,
    /// About how many rows may still be visited. The search winds down at zero.
    pub(crate) work: Cell<i64>,
    /// The hashes of the refits that changed nothing.
    pub(crate) dead_ends: RefCell<FxHashSet<u64>>,
}

/// A search for cubes that meet one target, at one price for an error.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub(super) polisher: &'a Polisher<'a>,
    pub(super) pool: &'a Pool,
    pub(super) target: &'a Target,
    pub(super) price: f64,
}

impl Polisher<'_> {
    pub(super) fn spend(&self, rows: usize) {
        self.work.set(self.work.get() - rows as i64);
    }

    pub(super) fn is_done(&self) -> bool {
        self.work.get() <= 0 || self.budget.is_spent()
    }
}

impl Search<'_> {
    pub(super) fn at_price(self, price: f64) -> Self {
        Self { price, ..self }
    }

    pub(super) fn loss(&self, cubes: &Cubes) -> Loss {
        let (rows, negative) = (self.target.rows(), &self.target.labels.negative);
        self.polisher.spend(rows * cubes.len() / 32 + self.target.literals());
        let (mut truth, mut admitted) = (Bits::none(rows), 0);
        for cube in cubes {
            let covered = all_of(cube, rows);
            admitted += covered.count_in(negative);
            truth |= &covered;
        }
        let mut loss = self.target.loss(&truth);
        if self.target.allowed == 0 {
            // A row that two cubes admit counts twice, so that mending one of them is progress.
            loss.hard += admitted - truth.count_in(negative);
        }
        loss
    }

    pub(super) fn score(&self, cubes: &Cubes) -> f64 {
        self.loss(cubes).score(size_of(cubes), self.target.allowed, self.price)
    }

    pub(super) fn is_feasible(&self, cubes: &Cubes) -> bool {
        self.loss(cubes).hard <= self.target.allowed
    }

    pub(super) fn wanted(&self, cubes: &Cubes) -> Labels {
        self.target.wanted(&any_of(cubes, self.target.rows()), self.price)
    }

    /// Refits the tests, and drops those that don't pay, until nothing changes.
    pub(super) fn settle(&self, cubes: &mut Cubes, depth: Depth) {
        for _ in 0..PASSES {
            let mut changed = false;
            for cube in 0..cubes.len() {
                for index in 0..cubes[cube].len() {
                    changed |= !self.polisher.is_done() && self.refit(cubes, cube, index, depth);
                }
            }
            if !(self.prune(cubes) | changed) {
                break;
            }
        }
    }

    /// Adds tests while that pays and the size stays within `limit`.
    pub(super) fn complete(&self, cubes: &mut Cubes, limit: Size) {
        let is_unfinished = |loss: Loss| loss.hard > self.target.allowed || loss.soft > 0.0;
        while size_of(cubes) < limit
            && !self.polisher.is_done()
            && is_unfinished(self.loss(cubes))
            && self.grow(cubes)
        {
            self.settle(cubes, Depth::Mend);
        }
    }

    /// Drops each cube and test that costs more than it saves.
    fn prune(&self, cubes: &mut Cubes) -> bool {
        let (mut score, mut changed) = (self.score(cubes), false);
        for removal in Removal::all(cubes).into_iter().rev() {
            if self.polisher.budget.is_spent() {
                break;
            }
            let trial = removal.apply(cubes);
            let trial_score = self.score(&trial);
            if trial_score < score {
                (*cubes, score, changed) = (trial, trial_score, true);
            }
        }
        changed
    }
}

/// A cube, or one test of it.
#[derive(Clone, Copy)]
pub(super) struct Removal {
    pub(super) cube: usize,
    pub(super) test: Option<usize>,
}

impl Removal {
    /// In an order in which, taken from the back, none disturbs the positions of the rest.
    pub(super) fn all(cubes: &Cubes) -> Vec<Self> {
        let within = |cube: usize| {
            [None].into_iter().chain((0..cubes[cube].len()).map(Some)).map(move |test| Self { cube, test })
        };
        (0..cubes.len()).flat_map(within).collect()
    }

    pub(super) fn apply(self, cubes: &Cubes) -> Cubes {
        let mut rest = cubes.clone();
        match self.test {
            Some(test) => drop(rest[self.cube].remove(test)),
            None => drop(rest.remove(self.cube)),
        }
        rest
    }
}
