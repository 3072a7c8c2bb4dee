//! One restart: train, read the weights, and make a formula for each predicate.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels};
use graybox_core::{Budget, Size};

use crate::inputs::Inputs;
use crate::network::{Encoder, Plan, harvest, train};
use crate::problem::{Problem, Target};
use crate::search::{Cover, LENIENT, Polisher, Pool, STRICT, Synthesis, Test};
use crate::solution::Solution;
use crate::{Options, SavedNetwork, Unit};

/// What one training showed.
#[derive(Clone, Default)]
pub(crate) struct Insight {
    /// For each predicate, its units and the tests read from them.
    pub(crate) units: Vec<Vec<(Unit, Vec<Arc<Test>>)>>,
    pub(crate) networks: Vec<SavedNetwork>,
    pub(crate) losses: Vec<(u32, f32)>,
}

/// What a restart is to do.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    /// Without a network, it combines cuts along single columns with what earlier restarts found.
    pub(crate) plan: Option<Plan>,
    pub(crate) start: &'a [SavedNetwork],
    pub(crate) products: bool,
    /// Whether a new cube may use equations that are fitted to its rows.
    pub(crate) equations: bool,
    /// Scales the prices of errors, for variety.
    pub(crate) zeal: f64,
    /// Covers much larger than this are given up.
    pub(crate) limit: Size,
    /// About how many rows the search for one predicate may visit.
    pub(crate) work: i64,
}

/// What all restarts of a round see.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) inputs: &'a [Inputs],
    /// For each predicate, the tests of the best covers so far.
    pub(crate) elite: &'a [Pool],
    pub(crate) best: Option<&'a Solution>,
    /// For each predicate, whether its cover must be negated or must not. Empty if either will do.
    pub(crate) forms: &'a [bool],
    /// Values for the open rows, where no network proposes any.
    pub(crate) guess: &'a [Bits],
    pub(crate) options: &'a Options,
    pub(crate) budget: &'a Budget,
}

impl<'a> Context<'a> {
    pub(crate) fn attempt(&self, recipe: Recipe) -> (Solution, Insight) {
        let problem = self.problem;
        let (insight, proposed) = match recipe.plan {
            Some(plan) => self.consult_networks(recipe, plan),
            None => (Insight::default(), self.guess.to_vec()),
        };
        let mut truths = problem.repaired(&proposed, self.budget);
        let (mut covers, mut pools) = (Vec::new(), Vec::new());
        for (predicate, space) in problem.spaces.iter().enumerate() {
            let mut pool = self.inputs[predicate].pool.clone();
            match insight.units.get(predicate) {
                Some(units) => pool.extend(units.iter().flat_map(|(_, tests)| tests)),
                None => pool.add_column_cuts(space, (256 / space.features.len().max(1)).clamp(2, 24)),
            }
            let mut target = Target::new(problem, predicate, &truths);
            // Those that come later need their share of the tolerance.
            let rows_left: usize = problem.spaces[predicate..].iter().map(|space| space.rows()).sum();
            target.allowed = (target.allowed as usize * space.rows()).div_ceil(rows_left.max(1)) as u32;
            let polisher = self.polisher(predicate, recipe);
            let mut synthesis = Synthesis::new(&polisher, target, pool, recipe.limit);
            let cover = self.synthesise(&mut synthesis, predicate, &truths[predicate], recipe);
            truths[predicate] = cover.truth(space.rows());
            covers.push(cover);
            pools.push(synthesis.pool);
        }
        if covers.len() > 1 && !problem.clauses.is_empty() {
            // The early predicates had to suit proposed values of the later ones. Now all are formulas.
            return (self.revised(covers, pools, recipe), insight);
        }
        (Solution::new(problem, covers), insight)
    }

    /// Mends and shrinks each cover in turn, with the others as they are.
    pub(crate) fn revised(&self, mut covers: Vec<Cover>, pools: Vec<Pool>, recipe: Recipe) -> Solution {
        let spaces = &self.problem.spaces;
        let mut truths: Vec<Bits> =
            covers.iter().zip(spaces).map(|(cover, space)| cover.truth(space.rows())).collect();
        for (predicate, pool) in pools.into_iter().enumerate() {
            let polisher = self.polisher(predicate, recipe);
            let mut synthesis =
                Synthesis::new(&polisher, Target::new(self.problem, predicate, &truths), pool, recipe.limit);
            let mut cover = synthesis.best([covers[predicate].clone(), synthesis.simplest()], STRICT);
            synthesis.finish(&mut cover);
            truths[predicate] = cover.truth(spaces[predicate].rows());
            covers[predicate] = cover;
        }
        Solution::new(self.problem, covers)
    }

    /// What the networks showed, and what they make of each row.
    pub(crate) fn consult_networks(&self, recipe: Recipe, plan: Plan) -> (Insight, Vec<Bits>) {
        let (spaces, training) = (&self.problem.spaces, &self.options.training);
        let encoder = |(space, inputs): (_, &Inputs)| {
            Encoder::new(space, inputs.list(space, recipe.products), plan.scaling, training.constants())
        };
        let encoders: Vec<Encoder> = spaces.iter().zip(self.inputs).map(encoder).collect();
        let trained = train(self.problem, &encoders, plan, training, recipe.start, self.budget);
        let read =
            |p: usize| harvest(&spaces[p], &encoders[p], &trained.networks[p], &trained.logits[p], training);
        let networks =
            encoders.iter().zip(&trained.networks).map(|(encoder, network)| encoder.save(network)).collect();
        let truths = trained.truths();
        (Insight { units: (0..spaces.len()).map(read).collect(), networks, losses: trained.losses }, truths)
    }

    pub(crate) fn polisher(&self, predicate: usize, recipe: Recipe) -> Polisher<'a> {
        Polisher {
            space: &self.problem.spaces[predicate],
            budget: self.budget,
            products: recipe.products,
            equations: recipe.equations,
            max_coefficient: self.options.training.max_coefficient.unwrap_or(i64::MAX),
            work: Cell::new(recipe.work),
            dead_ends: RefCell::default(),
        }
    }

    fn synthesise(
        &self,
        synthesis: &mut Synthesis,
        predicate: usize,
        proposed: &Bits,
        recipe: Recipe,
    ) -> Cover {
        let labels = Labels::total(proposed.clone());
        // Fresh from the network, each boundary is a little off. Only a test that fixes more than that is structure.
        let rough = (recipe.zeal * 8000.0 / proposed.rows() as f64).min(recipe.zeal * 2.0 * LENIENT);
        let forms = self.forms.get(predicate..=predicate).unwrap_or(&[false, true]);
        let mut cover = synthesis.sketch(&labels, forms, rough);
        if !synthesis.is_feasible(&cover) || cover.tests().count() > 2 {
            // A restart without products stays straight, or one lucky curve would crowd out every straight rival.
            let elite = self.elite[predicate].tests.iter();
            synthesis.pool.extend(elite.filter(|test| recipe.products || !test.qualifier.is_curved()));
            let price = rough.max(recipe.zeal * LENIENT);
            let second = synthesis.sketch(&labels, forms, price);
            cover = synthesis.best([cover, second], price);
        }
        if !self.problem.clauses.is_empty() {
            cover = synthesis.best([cover, synthesis.simplest()], 4.0 * LENIENT);
        }
        let is_known = |best: &Solution| {
            best.covers[predicate].truth(proposed.rows()) == cover.truth(proposed.rows())
                && best.covers[predicate].tests().count() == cover.tests().count()
        };
        match self.best {
            // Polishing it again would lead to the same place.
            Some(best) if self.problem.allowed == 0 && !best.is_tree() && is_known(best) => {
                return best.covers[predicate].clone();
            }
            _ => synthesis.finish(&mut cover),
        }
        cover
    }
}
