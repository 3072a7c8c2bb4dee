//! The default procedure on one problem: rounds of restarts that grow until more is unlikely to pay.

use graybox_boolsynth::Tree;
use graybox_core::{Budget, Formula, Qualifier, Size, Term};

use crate::attempt::{Context, Insight, Recipe, Solution};
use crate::inputs::{Inputs, add_terms, monomials};
use crate::network::{Plan, Scaling};
use crate::parallel::Workers;
use crate::problem::{Problem, Target};
use crate::record::Record;
use crate::search::{Cover, Synthesis, Test, all_residues, telling_residues};
use crate::{Effort, Hidden, Input, Options, Progress, Source, Stats, Use, fallback};

/// (first width, second width, steps) of the two trainings of each round; the last pair repeats.
const LADDER: [[(usize, usize, u32); 2]; 4] = [
    [(12, 8, 800), (16, 8, 800)],
    [(24, 8, 1200), (16, 8, 1200)],
    [(24, 8, 1600), (32, 8, 1200)],
    [(32, 8, 2000), (32, 16, 1600)],
];
/// A round has those two restarts, and sometimes one without a network.
pub(crate) const WIDEST_ROUND: usize = 3;
/// Rounds at most, for full and for quick effort.
const MAX_ROUNDS: [usize; 2] = [24, 3];
/// Without a formula after this many rounds, a decision tree stands in until a better one comes.
const ROUNDS_BEFORE_TREE: usize = 2;
/// If none comes, the paths of a tree up to this size are shrunk as a cover.
const MAX_PRUNED_SPLITS: usize = 200;

/// A test that decides fewer rows than this may be a patch on a wrong formula.
const FIRM_SUPPORT: u32 = 10;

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
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(mut problem: Problem<'a>, options: &'a Options, budget: &'a Budget) -> Self {
        let spaces = problem.spaces.iter_mut().zip(&problem.labels).enumerate();
        let inputs =
            spaces.map(|(p, (space, labels))| Inputs::new(space, labels, &options.hints_for(p))).collect();
        let record = Record::new(&problem);
        Self { problem, inputs, record, options, budget, has_products: false }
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
            let (context, recipes) = (self.context(), self.recipes(round, run.stats.restarts));
            for (solution, insight) in run.workers.map(recipes, |recipe| context.attempt(recipe)) {
                run.stats.restarts += u32::from(!insight.losses.is_empty());
                run.stats.steps += insight.losses.last().map_or(0, |(steps, _)| u64::from(*steps));
                self.record.offer(&self.problem, solution, insight, round);
            }
            if round + 1 == ROUNDS_BEFORE_TREE && self.record.best.is_none() {
                trees = self.plant_trees(round);
                self.patch_leader(round);
            }
            let best = self.record.best.as_ref().map(|best| (best.tests(), best.size));
            (run.progress)(Progress { stats: run.stats, best });
        }
        if self.record.best.as_ref().is_some_and(|best| !best.is_tree()) {
            return;
        }
        self.patch_leader(max_rounds);
        if let Some(trees) = trees.or_else(|| self.plant_trees(max_rounds))
            && trees.iter().map(Tree::splits).sum::<usize>() <= MAX_PRUNED_SPLITS
            && !self.budget.is_spent()
        {
            let covers = trees
                .iter()
                .zip(&self.problem.spaces)
                .map(|(tree, space)| Cover::of_tree(space, tree))
                .collect();
            self.revise(covers, 0, max_rounds);
        }
    }

    /// Whether more rounds are unlikely to give a smaller formula. The larger it is, the longer we wait.
    fn is_settled(&self, round: usize) -> bool {
        let record = &self.record;
        let Some(best) = &record.best else { return false };
        let (tests, waited) = (best.tests(), round.saturating_sub(record.improved_in + 1));
        let is_plain = best
            .formulas
            .iter()
            .all(|formula| formula.qualifiers().iter().flat_map(|q| q.args()).count() <= 1);
        if round == 0 {
            let is_given =
                best.covers.iter().all(|cover| cover.tests().all(|test| test.source != Source::Column));
            return self.options.training.start.is_empty() && best.loss.soft == 0.0 && (is_plain || is_given);
        }
        let patience = match tests {
            _ if self.options.effort == Effort::Quick => usize::from(tests > 2 * best.formulas.len()),
            // A near miss promises a real formula; where nothing comes close, the labels are probably noise.
            _ if best.is_tree() => {
                let is_close = |near: &Solution| {
                    25 * near.loss.hard.saturating_sub(self.problem.allowed) as usize <= self.problem.len()
                };
                match record.leader().filter(|leader| is_close(leader)) {
                    Some(leader) if self.is_convincing(leader) => 3,
                    Some(_) => 8,
                    None => 2,
                }
            }
            _ if self.problem.allowed > 0 => 5,
            // Even straight boundaries that convince may be one curve, and curves are easily a little off.
            _ if self.is_convincing(best) => {
                usize::from((tests > 2 && round == 1) || (best.size > 160 && record.confirmations < 2))
            }
            0..=4 if !best.is_curved() => 2,
            0..=24 => 5,
            _ => 3,
        };
        waited >= patience
    }

    /// Whether each test decides too many rows to be a patch, and nothing hints at a residue or at a better curve.
    fn is_convincing(&self, best: &Solution) -> bool {
        let is_firm = |(cover, truth): (&Cover, &graybox_boolsynth::Bits)| {
            cover.weakest_support(truth.rows()) >= FIRM_SUPPORT
        };
        let tests: Vec<_> = best.covers.iter().flat_map(Cover::tests).collect();
        let has_stripes = tests.iter().any(|a| tests.iter().filter(|b| a.is_parallel_to(b)).count() > 2);
        let is_contrived =
            best.is_steep() || (tests.len() > 1 && best.is_curved() && self.record.confirmations < 3);
        tests.len() == best.tests()
            && !has_stripes
            && !is_contrived
            && best.covers.iter().zip(&best.truths).all(is_firm)
    }

    fn recipes(&self, round: usize, restarts: u32) -> Vec<Recipe<'a>> {
        let (training, record) = (&self.options.training, &self.record);
        let is_curved = record.leader().is_some_and(|leader| leader.is_curved() || leader.is_steep());
        let has_numbers = self.problem.spaces.iter().any(|space| !space.continuous(false).is_empty());
        let base = self.plain_recipe(round);
        let mut recipes = Vec::new();
        for (slot, &(first, second, steps)) in LADDER[round.min(LADDER.len() - 1)].iter().enumerate() {
            let turn = 2 * round + slot;
            let products = self.has_products
                && (self.options.polynomials == Use::Always
                    || if is_curved { turn % 4 != 0 } else { turn % 6 == 3 });
            let scaling = if turn % 4 == 1 || turn % 8 == 3 {
                Scaling::Whitened(3.0)
            } else {
                Scaling::Standard(if turn % 3 == 0 { 3.0 } else { 5.0 })
            };
            let seed = self
                .options
                .seed
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .wrapping_add(u64::from(restarts) + slot as u64);
            let may_train =
                has_numbers && training.retries.is_none_or(|retries| restarts + slot as u32 <= retries);
            let plan = may_train.then_some(Plan {
                hidden: Hidden { first, second: Some(second) },
                steps,
                scaling,
                seed,
            });
            let start = if restarts == 0 && slot == 0 { &training.start[..] } else { &[] };
            let products = products
                || start
                    .iter()
                    .flat_map(|saved| &saved.inputs)
                    .any(|input| matches!(input, Input::Term(Term::Product(_))));
            recipes.push(Recipe {
                plan,
                start,
                products,
                zeal: [1.0, 1.0, 0.5, 2.0, 1.0, 4.0][turn % 6],
                ..base
            });
        }
        if round == 1
            && record.confirmations > 1
            && record.best.as_ref().is_some_and(|best| self.is_convincing(best))
        {
            // All that is left to ask is whether one curve would do.
            let small = |plan| Plan { hidden: Hidden { first: 4, second: Some(4) }, steps: 400, ..plan };
            let curved = recipes.into_iter().filter(|recipe| recipe.products).take(1);
            return curved
                .map(|recipe| Recipe {
                    plan: recipe.plan.map(small),
                    limit: 120,
                    work: base.work / 16,
                    ..recipe
                })
                .collect();
        }
        // Where no slanted boundary has proved itself, the rule may well be about single columns.
        let is_slanted = record
            .best
            .as_ref()
            .is_some_and(|best| best.tests() <= 12 && self.problem.len() > 64 * best.tests());
        if has_numbers && round % 2 == 1 && (!is_slanted || self.problem.allowed > 0) {
            recipes.push(Recipe { zeal: [1.0, 4.0, 16.0][round / 2 % 3], ..base });
        }
        recipes
    }

    fn plain_recipe(&self, round: usize) -> Recipe<'a> {
        let ceiling = 400 + 200 * round as Size;
        let has_numbers = self.problem.spaces.iter().any(|space| !space.features.is_empty());
        let ceiling = if has_numbers { ceiling } else { 4 * ceiling };
        let limit =
            self.record.best.as_ref().map_or(ceiling, |best| ceiling.min(best.size.saturating_add(96)));
        Recipe {
            plan: None,
            start: &[],
            products: false,
            equations: true,
            zeal: 1.0,
            limit,
            work: 10_000_000 * (round as i64 + 2).min(8),
        }
    }

    pub(crate) fn context(&self) -> Context<'_> {
        let (elite, guess) = (&self.record.elite[..], &self.record.guess[..]);
        Context {
            problem: &self.problem,
            inputs: &self.inputs,
            elite,
            best: self.record.best.as_ref(),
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

    /// Decision trees always fit.
    fn plant_trees(&mut self, round: usize) -> Option<Vec<Tree<Qualifier>>> {
        let trees = fallback::trees(&self.problem, &self.record.guess, self.budget)?;
        let formulas = trees.iter().map(|tree| tree.formula(&Clone::clone)).collect();
        self.offer_formulas(formulas, round);
        Some(trees)
    }

    /// Adds exceptions to the nearest miss.
    fn patch_leader(&mut self, round: usize) {
        let leader = self.record.leader().filter(|leader| !leader.is_feasible());
        if let Some(formulas) =
            leader.and_then(|leader| fallback::with_exceptions(&self.problem, &leader.formulas, self.budget))
        {
            self.offer_formulas(formulas, round);
        }
    }

    fn offer_formulas(&mut self, formulas: Vec<Formula>, round: usize) {
        let solution = Solution::of(&self.problem, vec![Cover::default(); formulas.len()], formulas);
        self.record.consider(&solution, round);
    }
}
