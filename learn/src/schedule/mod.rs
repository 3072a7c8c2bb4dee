//! The default procedure on one problem: rounds of restarts that grow until more is unlikely to pay.

mod last_resort;
mod patience;
mod recipes;
mod second_opinion;
mod short_sums;

use graybox_core::{Budget, Size};

use self::second_opinion::Doubt;
use crate::attempt::{Context, Insight, Recipe};
use crate::inputs::{Inputs, add_terms, monomials};
use crate::parallel::Workers;
use crate::problem::{Problem, Target};
use crate::record::Record;
use crate::search::{Cover, Synthesis, Test, all_residues, telling_residues};
use crate::solution::Solution;
use crate::{Effort, Input, Options, Progress, Stats, Use};

/// A round has two restarts with a network, and sometimes one without.
pub(crate) const WIDEST_ROUND: usize = 3;
/// Rounds at most, for full and for quick effort.
const MAX_ROUNDS: [usize; 2] = [24, 3];
/// Without a formula after this many rounds, a decision tree stands in until a better one comes.
const ROUNDS_BEFORE_TREE: usize = 2;

/// What lasts from one sample of a large problem to the next.
pub(crate) struct Run<'a> {
    pub(crate) options: &'a Options,
    pub(crate) budget: &'a Budget,
    pub(crate) workers: Workers,
    pub(crate) progress: &'a mut dyn FnMut(Progress),
    pub(crate) stats: Stats,
}

pub(crate) struct Schedule<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) inputs: Vec<Inputs>,
    pub(crate) record: Record,
    options: &'a Options,
    budget: &'a Budget,
    has_products: bool,
    /// See [`Context::forms`].
    forms: Vec<bool>,
    /// Set during a second opinion.
    doubt: Option<Doubt>,
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(mut problem: Problem<'a>, options: &'a Options, budget: &'a Budget) -> Self {
        let spaces = problem.spaces.iter_mut().zip(&problem.labels).enumerate();
        let inputs =
            spaces.map(|(p, (space, labels))| Inputs::new(space, labels, &options.hints_for(p))).collect();
        let record = Record::new(&problem);
        Self { problem, inputs, record, options, budget, has_products: false, forms: Vec::new(), doubt: None }
    }

    pub(crate) fn run(&mut self, run: &mut Run) {
        self.widen(|choice| choice == Use::Always);
        self.try_single_tests();
        let max_rounds = MAX_ROUNDS[usize::from(self.options.effort == Effort::Quick)];
        let mut trees = None;
        for round in 0..max_rounds {
            if self.budget.is_spent() || self.is_settled(round) {
                break;
            }
            if round == 1 {
                self.widen(|choice| choice == Use::Auto);
                self.try_single_tests();
            }
            self.restart(round, run);
            if round + 1 == ROUNDS_BEFORE_TREE && self.record.best.is_none() {
                trees = self.plant_trees(round);
                self.patch_leader(round);
            }
            let best = self.record.best.as_ref().map(|best| (best.tests(), best.size));
            (run.progress)(Progress { stats: run.stats, best });
        }
        if self.record.best.as_ref().is_none_or(Solution::is_tree) {
            self.fall_back(trees, max_rounds);
        } else if !self.seek_second_opinions(run) {
            self.try_short_sums(max_rounds);
        }
    }

    /// Runs the restarts of one round.
    fn restart(&mut self, round: usize, run: &mut Run) {
        let (context, recipes) = (self.context(), self.recipes(round, run.stats.restarts));
        for (solution, insight) in run.workers.map(recipes, |recipe| context.attempt(recipe)) {
            run.stats.restarts += u32::from(!insight.losses.is_empty());
            run.stats.steps += insight.losses.last().map_or(0, |(steps, _)| u64::from(*steps));
            self.record.offer(&self.problem, solution, insight, round);
        }
    }

    pub(crate) fn context(&self) -> Context<'_> {
        let (elite, guess) = (&self.record.elite[..], &self.record.guess[..]);
        Context {
            problem: &self.problem,
            inputs: &self.inputs,
            elite,
            best: self.record.best.as_ref(),
            forms: &self.forms,
            guess,
            options: self.options,
            budget: self.budget,
        }
    }

    /// Brings in the kinds of non-linear input whose setting `is_due`, and the equations that they allow.
    fn widen(&mut self, is_due: impl Fn(Use) -> bool) {
        let options = self.options;
        let truths = self.problem.repaired(&self.record.guess, self.budget);
        for predicate in 0..self.inputs.len() {
            let target = Target::new(&self.problem, predicate, &truths);
            let (space, inputs) = (&mut self.problem.spaces[predicate], &mut self.inputs[predicate]);
            let mut terms = Vec::new();
            if is_due(options.polynomials) {
                terms = monomials(space, options.degree(), &self.record.favoured_args(predicate));
                self.has_products |= !terms.is_empty();
            }
            for input in options.training.start.get(predicate).iter().flat_map(|saved| &saved.inputs) {
                terms.extend(if let Input::Term(term) = input { Some(term.clone()) } else { None });
            }
            terms.iter().take_while(|_| !self.budget.is_spent()).for_each(|term| _ = space.add(term));
            if is_due(options.residues) {
                let mut residues = telling_residues(space, &target, options.max_modulus(), self.budget);
                if options.residues == Use::Always || (space.rows() <= 64 && options.effort == Effort::Full) {
                    residues.extend(all_residues(space, 2));
                }
                inputs.add_residues(space, &residues);
            }
            inputs.add_equations(space, &target.labels, self.has_products);
        }
    }

    /// Each predicate as a constant or one test that needs no network.
    fn try_single_tests(&mut self) {
        for value in [false, true] {
            let (context, mut truths) =
                (self.context(), self.problem.repaired(&self.problem.constant(value), self.budget));
            let single = |predicate: usize| {
                let polisher = context.polisher(predicate, self.plain_recipe(0));
                let target = Target::new(&self.problem, predicate, &truths);
                let cover =
                    Synthesis::new(&polisher, target, self.inputs[predicate].pool.clone(), 0).simplest();
                truths[predicate] = cover.truth(polisher.space.rows());
                cover
            };
            let solution = Solution::new(&self.problem, (0..self.inputs.len()).map(single).collect());
            self.record.offer(&self.problem, solution, Insight::default(), 0);
            if self.inputs.len() == 1 || self.problem.clauses.is_empty() {
                break;
            }
        }
    }

    /// Moves the covers of an earlier sample onto this one, and mends them.
    pub(crate) fn resume(&mut self, covers: &[Cover]) {
        for (space, cover) in self.problem.spaces.iter_mut().zip(covers) {
            cover.tests().for_each(|test| add_terms(space, &test.qualifier));
        }
        let moved = |(cover, space): (&Cover, _)| {
            cover.map(|test| Test::of(space, test.qualifier.clone(), test.source))
        };
        let covers: Vec<Cover> = covers.iter().zip(&self.problem.spaces).map(moved).collect();
        let size = covers.iter().map(|cover| cover.formula().size()).sum::<Size>();
        self.revise(covers, size + 64, 0);
    }

    fn revise(&mut self, covers: Vec<Cover>, limit: Size, round: usize) {
        let pool_for = |(inputs, cover): (&Inputs, &Cover)| {
            let mut pool = inputs.pool.clone();
            pool.extend(cover.tests());
            pool
        };
        let pools = self.inputs.iter().zip(&covers).map(pool_for).collect();
        let solution = self.context().revised(covers, pools, Recipe { limit, ..self.plain_recipe(8) });
        self.record.offer(&self.problem, solution, Insight::default(), round);
    }
}
