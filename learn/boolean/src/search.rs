//! The default search: one loop over a table of proposers, which share a refiner, a record and a stopping rule.

use std::ops::ControlFlow;

use graybox_core::{Budget, Size};

use crate::parallel::in_order;
use crate::problem::Problem;
use crate::proposers::{Proposal, TrainingLog, columns, equations, net, remainders, sums, trees};
use crate::qualifiers::{Cover, Tabulated};
use crate::record::Record;
use crate::refine::{refine, revise};
use crate::schedule::{FIRST_TRAINING, patience, turns};
use crate::solution::Solution;
use crate::tuning;
use crate::turn::Turn;
use crate::{Options, Part, Progress, Stats};

/// What lasts from one sample of a large problem to the next.
pub(crate) struct Run<'a> {
    pub(crate) options: &'a Options,
    pub(crate) budget: &'a Budget,
    pub(crate) progress: &'a mut dyn FnMut(Progress),
    pub(crate) stats: Stats,
}

pub(crate) struct Search<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) record: Record,
    options: &'a Options,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    pub(crate) fn new(problem: Problem<'a>, options: &'a Options, budget: &'a Budget) -> Self {
        let mut record = Record::new(columns::basic_pools(&problem, options));
        for value in [false, true] {
            record.offer(
                &problem,
                Solution::new(&problem, vec![Cover::constant(value); problem.spaces.len()]),
            );
        }
        Self {
            problem,
            record,
            options,
            budget,
        }
    }

    /// Takes turns until more are unlikely to pay, and adds its `trainings` to those of the run.
    pub(crate) fn run(&mut self, run: &mut Run, trainings: &mut Vec<TrainingLog>) {
        let Self {
            problem,
            record,
            options,
            budget,
        } = self;
        let stats = &mut run.stats;
        let mut turns_without_gain = 0;
        let mut turns_taken = 0;
        for pass in 0..options.effort.limits().passes {
            let before = record.clone();
            let plain = Turn::new(problem, options, budget, &before);
            let turns = turns(plain, pass, turns_taken, stats.restarts);
            turns_taken += turns.len();
            let play = |number: usize, budget: &Budget| {
                let (proposer, turn) = turns[number];
                play(proposer, &Turn { budget, ..turn })
            };
            let take = |(proposal, solutions): (Proposal, Vec<Solution>)| {
                if proposal.is_lasting {
                    for (known, pool) in record.known.iter_mut().zip(&proposal.pools) {
                        known.join(pool);
                    }
                }
                if let Some(training) = proposal.training {
                    stats.count(&training.losses);
                    trainings.push(training);
                }
                if pass >= FIRST_TRAINING && !solutions.is_empty() {
                    turns_without_gain += 1;
                }
                for solution in solutions {
                    if record.offer(problem, solution) {
                        turns_without_gain = 0;
                    }
                }
                let patience = patience(&plain, record.best.as_deref(), *stats);
                if turns_without_gain >= patience || budget.is_spent() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let flow = in_order(turns.len(), options.jobs, budget, play, take);
            if pass >= FIRST_TRAINING {
                let best = record.best.as_deref().map(|best| (best.tests(), best.size));
                log::debug!("pass {pass}: {stats:?}; the best has (tests, size) {best:?}");
                (run.progress)(Progress {
                    stats: *stats,
                    best,
                });
            }
            if flow.is_break() {
                return;
            }
        }
    }

    /// Moves the covers of an earlier sample onto this one, and mends them.
    pub(crate) fn resume(&mut self, covers: &[Cover]) {
        let moved = |(cover, space): (&Cover, _)| {
            cover.map(|test| Tabulated::of(space, test.qualifier.clone(), test.origin))
        };
        let covers: Vec<Cover> = covers.iter().zip(&self.problem.spaces).map(moved).collect();
        let turn = Turn::new(&self.problem, self.options, self.budget, &self.record)
            .aged(tuning::GROWING_PASSES);
        let size_limit = covers
            .iter()
            .map(|cover| cover.formula().size())
            .sum::<Size>()
            + tuning::OVERSHOOT;
        let solution = revise(&Turn { size_limit, ..turn }, covers, &self.record.known);
        self.record.offer(&self.problem, solution);
    }
}

/// One turn: a proposal, and what the refiner makes of it.
fn play(part: Part, turn: &Turn) -> (Proposal, Vec<Solution>) {
    let proposal = match part {
        Part::Columns => columns::propose(turn),
        Part::Equations => equations::propose(turn),
        Part::Remainders => remainders::propose(turn),
        Part::Sums => sums::propose(turn),
        Part::Net => net::propose(turn),
        Part::Trees => trees::propose(turn),
    };
    let mut proposal = proposal.unwrap_or_default();
    let mut solutions = Vec::from_iter(
        proposal
            .formulas
            .drain(..)
            .map(|trees| Solution::of_trees(turn.problem, trees)),
    );
    if !proposal.covers.is_empty() {
        solutions.push(revise(
            turn,
            std::mem::take(&mut proposal.covers),
            &turn.record.known,
        ));
    } else if !proposal.pools.is_empty() {
        solutions.push(refine(turn, &proposal.pools, &proposal.truths));
    }
    (proposal, solutions)
}
