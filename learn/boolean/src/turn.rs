//! One turn of the search: what its proposer and the refiner see.

use std::sync::Arc;

use graybox_core::{Budget, Size};

use crate::Options;
use crate::problem::{Feature, Problem, Target};
use crate::record::Record;
use crate::tuning;

/// What the refiner builds its first draft from, beside the proposal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// Nothing, and it ends with the best single test.
    OneTest,
    /// The tests of the most promising solutions.
    Elite,
    /// Those too, but in the normal form that the leader does not have. A patched conjunctive form is seldom
    /// refined into a smaller disjunctive one, or the other way round.
    OtherForm,
    /// Those too, and the leader itself is a draft.
    Leader,
    /// Nothing, since turns that share their tests share their mistakes.
    Fresh,
}

#[derive(Clone, Copy)]
pub(crate) struct Turn<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) options: &'a Options,
    pub(crate) budget: &'a Budget,
    /// As it was when the pass began, so that the turns of a pass are independent.
    pub(crate) record: &'a Record,
    pub(crate) start: Start,
    /// Whether it may use products.
    pub(crate) is_curved: bool,
    /// The passes since the first that could train a network, up to a limit. Later turns get larger networks and more work.
    pub(crate) age: usize,
    /// How many trainings came before it in the run.
    pub(crate) training: u32,
    /// Scales the prices of its drafts.
    pub(crate) price_factor: f64,
    /// The size at which it stops adding tests.
    pub(crate) size_limit: Size,
    /// About how many rows it may visit for each predicate.
    pub(crate) work: u64,
}

impl<'a> Turn<'a> {
    /// A fresh and straight one, with no work to spend yet.
    pub(crate) fn new(
        problem: &'a Problem,
        options: &'a Options,
        budget: &'a Budget,
        record: &'a Record,
    ) -> Self {
        Self {
            problem,
            options,
            budget,
            record,
            start: Start::Fresh,
            is_curved: false,
            age: 0,
            training: 0,
            price_factor: 1.0,
            size_limit: 0,
            work: 0,
        }
    }

    /// The products that it may use, among the columns of the best formulas first.
    pub(crate) fn products(&self, predicate: usize) -> Vec<Arc<Feature>> {
        let space = &self.problem.spaces[predicate];
        let favoured = self
            .record
            .tests(predicate)
            .flat_map(|test| test.qualifier.args());
        let args = favoured.chain(0..space.predicate.params.len());
        if self.is_curved {
            space.monomials(args, self.options.degree())
        } else {
            Vec::new()
        }
    }

    /// The demands on each predicate, with the others near the leader's.
    pub(crate) fn targets(&self) -> impl Iterator<Item = Target> {
        let truths = self
            .problem
            .repaired(&self.record.guess(self.problem), self.budget);
        (0..truths.len()).map(move |predicate| Target::new(self.problem, predicate, &truths))
    }

    /// The same turn at this `age`, with the limits that suit it.
    pub(crate) fn aged(self, age: usize) -> Self {
        let goal = &self.problem.goal;
        let grown = age.min(if goal.evidence.is_some() {
            tuning::GROWING_PASSES_WITH_NOISE
        } else {
            tuning::GROWING_PASSES
        });
        let mut ceiling = tuning::FIRST_SIZE_LIMIT + tuning::SIZE_LIMIT_GROWTH * age as Size;
        if !self.problem.has_numbers() {
            // Without boundaries to refit, even a large cover is quick to refine.
            ceiling *= 4;
        }
        let best = self
            .record
            .best
            .as_ref()
            .filter(|best| best.loss.hard <= goal.allowed);
        let size_limit = best.map_or(ceiling, |best| {
            ceiling.min(best.size.saturating_add(tuning::OVERSHOOT))
        });
        Self {
            age: grown,
            size_limit,
            work: tuning::WORK * (1 + grown) as u64,
            ..self
        }
    }
}
