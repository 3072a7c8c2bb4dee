//! The default search: one loop over a table of proposers, which share a refiner, a record and a stopping rule.

use std::ops::ControlFlow;
use std::sync::Arc;

use graybox_core::{Budget, Size};

use crate::parallel::in_order;
use crate::problem::Problem;
use crate::proposers::{Insight, Proposal, columns, equations, net, remainders, sums, trees};
use crate::qualifiers::{Cover, Tabulated};
use crate::record::Record;
use crate::refine::{refine, revise};
use crate::solution::Solution;
use crate::tuning::TUNING;
use crate::turn::{Start, Turn};
use crate::{Effort, Options, Part, Progress, Source, Stats, Use};

/// Whether a turn may use products.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Terms {
    Straight,
    Curved,
    /// Curved if the leader looks so.
    AsLeader,
}

/// A proposer, its terms, what the refiner starts from, and when it has a turn: in this pass, and then again after
/// so many (0: never).
#[derive(Debug)]
struct Row(Part, Terms, Start, usize, usize);

/// The first passes try single tests, and the next few are short, since most searches end there.
const TABLE: [Row; 15] = [
    Row(Part::Columns, Terms::Straight, Start::OneTest, 0, 0),
    Row(Part::Equations, Terms::Straight, Start::OneTest, 1, 0),
    Row(Part::Remainders, Terms::Straight, Start::OneTest, 2, 0),
    Row(Part::Net, Terms::Straight, Start::Elite, 3, 0),
    Row(Part::Equations, Terms::Curved, Start::OneTest, 4, 0),
    Row(Part::Net, Terms::Curved, Start::Elite, 4, 0),
    Row(Part::Net, Terms::Straight, Start::Elite, 5, 1),
    Row(Part::Net, Terms::AsLeader, Start::OtherForm, 5, 1),
    Row(Part::Columns, Terms::Straight, Start::Elite, 5, 2),
    Row(Part::Sums, Terms::Straight, Start::Leader, 5, 3),
    Row(Part::Remainders, Terms::Straight, Start::Leader, 6, 3),
    Row(Part::Net, Terms::AsLeader, Start::Fresh, 6, 1),
    Row(Part::Net, Terms::Curved, Start::Elite, 6, 1),
    Row(Part::Net, Terms::Straight, Start::Fresh, 7, 2),
    Row(Part::Trees, Terms::Straight, Start::Fresh, 6, 2),
];
/// The first pass with a network.
const FIRST_TRAINING: usize = 3;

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
            record
                .offer(&problem, Solution::new(&problem, vec![Cover::constant(value); problem.spaces.len()]));
        }
        Self { problem, record, options, budget }
    }

    /// Takes turns until more are unlikely to pay, and adds its `trainings` to those of the run.
    pub(crate) fn run(&mut self, run: &mut Run, trainings: &mut Vec<Insight>) {
        let (mut idle, mut taken) = (0, 0);
        let _ = (0..TUNING.passes[usize::from(self.options.effort == Effort::Quick)]).try_for_each(|pass| {
            let before = self.record.clone();
            let turns = turns(
                Turn::new(&self.problem, self.options, self.budget, &before),
                pass,
                taken,
                run.stats.restarts,
            );
            taken += turns.len();
            let record = &mut self.record;
            let play = |at: usize, budget: &Budget| play(turns[at].0, &Turn { budget, ..turns[at].1 });
            in_order(turns.len(), self.options.jobs, self.budget, play, |(proposal, solutions)| {
                if proposal.is_lasting {
                    record.known.iter_mut().zip(&proposal.pools).for_each(|(known, pool)| known.join(pool));
                }
                if let Some(training) = proposal.training {
                    run.stats.restarts += 1;
                    run.stats.steps += training.losses.last().map_or(0, |(steps, _)| u64::from(*steps));
                    trainings.push(training);
                }
                idle += usize::from(pass >= FIRST_TRAINING && !solutions.is_empty());
                for solution in solutions {
                    idle = if record.offer(&self.problem, solution) { 0 } else { idle };
                }
                let best = record.best.as_deref();
                if pass >= FIRST_TRAINING {
                    (run.progress)(Progress {
                        stats: run.stats,
                        best: best.map(|best| (best.tests(), best.size)),
                    });
                }
                let is_settled =
                    best.is_some_and(|best| idle >= patience(best, &self.problem, self.options, run.stats));
                if is_settled || self.budget.is_spent() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })
        });
    }

    /// Moves the covers of an earlier sample onto this one, and mends them.
    pub(crate) fn resume(&mut self, covers: &[Cover]) {
        let moved = |(cover, space): (&Cover, _)| {
            cover.map(|test| Tabulated::of(space, test.qualifier.clone(), test.origin))
        };
        let covers: Vec<Cover> = covers.iter().zip(&self.problem.spaces).map(moved).collect();
        let turn =
            Turn::new(&self.problem, self.options, self.budget, &self.record).aged(TUNING.growing_passes);
        let size_limit = covers.iter().map(|cover| cover.formula().size()).sum::<Size>() + TUNING.overshoot;
        let solution = revise(&Turn { size_limit, ..turn }, covers, &self.record.known);
        self.record.offer(&self.problem, solution);
    }
}

/// The turns of one pass, after `taken` turns and so many `trainings`.
fn turns(plain: Turn, pass: usize, taken: usize, mut trainings: u32) -> Vec<(Part, Turn)> {
    let (Turn { problem, options, record, .. }, mut turns) = (plain, Vec::new());
    let plain = plain.aged(pass.saturating_sub(FIRST_TRAINING));
    for &Row(part, terms, start, first, period) in &TABLE {
        let may_train = problem.has_numbers()
            && options.has(Part::Net)
            && options.training.retries.is_none_or(|retries| trainings <= retries);
        // Where no network can be trained, single columns take its turns.
        let part = if part == Part::Net && !may_train { Part::Columns } else { part };
        if !(pass == first || (pass > first && (pass - first).is_multiple_of(period))) || !options.has(part) {
            continue;
        }
        let is_curved = match terms {
            _ if options.polynomials != Use::Auto => options.polynomials == Use::Always,
            Terms::AsLeader => record.leader().is_some_and(Solution::looks_curved),
            _ => terms == Terms::Curved,
        };
        let price_factor = TUNING.price_factors
            [(taken + turns.len()).saturating_sub(FIRST_TRAINING) % TUNING.price_factors.len()];
        turns.push((part, Turn { start, is_curved, training: trainings, price_factor, ..plain }));
        trainings += u32::from(part == Part::Net);
    }
    turns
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
    let mut solutions =
        Vec::from_iter(proposal.formulas.drain(..).map(|trees| Solution::of_trees(turn.problem, trees)));
    if !proposal.covers.is_empty() {
        solutions.push(revise(turn, std::mem::take(&mut proposal.covers), &turn.record.known));
    } else if !proposal.pools.is_empty() {
        solutions.push(refine(turn, &proposal.pools, &proposal.truths));
    }
    (proposal, solutions)
}

/// The stopping rule: how many turns without a gain to wait for better than `best`. Each doubtful test buys some.
fn patience(best: &Solution, problem: &Problem, options: &Options, stats: Stats) -> usize {
    let longest = TUNING.patience[usize::from(options.effort == Effort::Quick)];
    // With mistakes, quite different formulas do about as well, however firm this one is.
    let is_open = best.loss.soft > 0.0
        || best.loss.hard > problem.goal.allowed
        || (problem.goal.allowed > 0.0 && best.size > TUNING.plain_size);
    if best.is_tree() || (stats.restarts == 0 && !options.training.start.is_empty()) {
        return longest;
    }
    let doubt = |((test, is_alone), &support): ((&Arc<Tabulated>, bool), &u32)| match test.origin.source {
        // Nothing is plainer than one column, and the caller's own test or a law of the data needs no rival.
        Source::Column | Source::Hint | Source::Equality if is_alone => 0,
        _ if support < TUNING.firm_support => TUNING.turns_per_patch,
        _ if is_alone => 0,
        _ => {
            TUNING.turns_per_curve * (usize::from(test.qualifier.is_curved()) + usize::from(test.is_steep()))
        }
    };
    let tests =
        best.covers.iter().flat_map(|cover| cover.tests().map(|test| (test, cover.tests().nth(1).is_none())));
    let doubt: usize = tests.zip(&best.supports).map(doubt).sum();
    (if is_open { TUNING.turns_with_mistakes } else { doubt }).min(longest)
}
