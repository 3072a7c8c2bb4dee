//! What the restarts of a round do. Successive ones differ in width, scaling, inputs and zeal.

use graybox_core::{Size, Term};

use super::{Doubt, Schedule};
use crate::attempt::Recipe;
use crate::network::{Plan, Scaling, stream};
use crate::solution::Solution;
use crate::{Hidden, Input, Use};

/// (first width, second width, steps) of the two trainings of each round; the last pair repeats.
const LADDER: [[(usize, usize, u32); 2]; 4] = [
    [(12, 8, 800), (16, 8, 800)],
    [(24, 8, 1200), (16, 8, 1200)],
    [(24, 8, 1600), (32, 8, 1200)],
    [(32, 8, 2000), (32, 16, 1600)],
];
/// Restarts take these in turn.
const ZEALS: [f64; 6] = [1.0, 1.0, 0.5, 2.0, 1.0, 4.0];
/// Likewise, those without a network.
const COLUMN_ZEALS: [f64; 3] = [1.0, 4.0, 16.0];
/// The size of a large single curve.
const ONE_CURVE: Size = 120;

impl<'a> Schedule<'a> {
    /// `restarts` counts the trainings so far.
    pub(super) fn recipes(&self, round: usize, restarts: u32) -> Vec<Recipe<'a>> {
        let (best, plain) = (self.record.best.as_ref(), self.plain_recipe(round));
        let mut recipes: Vec<_> =
            (0..2).map(|slot| self.network_recipe(round, slot, restarts + slot as u32)).collect();
        if round == 1
            && self.record.confirmations > 1
            && best.is_some_and(|best| self.is_convincing(best, round))
        {
            // All that is left to ask is whether one curve would do.
            let small = |plan| Plan { hidden: Hidden { first: 4, second: Some(4) }, steps: 400, ..plan };
            let brief = |recipe: Recipe<'a>| Recipe {
                plan: recipe.plan.map(small),
                limit: ONE_CURVE,
                work: plain.work / 16,
                ..recipe
            };
            return recipes.into_iter().filter(|recipe| recipe.products).take(1).map(brief).collect();
        }
        // Where no slanted boundary has proved itself, the rule may well be about single columns.
        let is_slanted =
            best.is_some_and(|best| best.tests() <= 12 && self.problem.len() > 64 * best.tests());
        if self.has_numbers() && round % 2 == 1 && (!is_slanted || self.problem.allowed > 0) {
            recipes.push(Recipe { zeal: COLUMN_ZEALS[round / 2 % COLUMN_ZEALS.len()], ..plain });
        }
        recipes
    }

    fn network_recipe(&self, round: usize, slot: usize, restart: u32) -> Recipe<'a> {
        let (training, turn) = (&self.options.training, 2 * round + slot);
        let (first, second, steps) = LADDER[round.min(LADDER.len() - 1)][slot];
        let scaling = match turn {
            _ if turn % 4 == 1 || turn % 8 == 3 => Scaling::Whitened(3.0),
            _ if turn.is_multiple_of(3) => Scaling::Standard(3.0),
            _ => Scaling::Standard(5.0),
        };
        let plan = Plan {
            hidden: Hidden { first, second: Some(second) },
            steps,
            scaling,
            seed: stream(self.options.seed, restart.into()),
        };
        let may_train = self.has_numbers() && training.retries.is_none_or(|retries| restart <= retries);

        let start = if restart == 0 { &training.start[..] } else { &[] };
        let starts_curved = start
            .iter()
            .flat_map(|saved| &saved.inputs)
            .any(|input| matches!(input, Input::Term(Term::Product(_))));
        // Most restarts get products while a curve looks likely, and a few otherwise.
        let looks_curved = self.record.leader().is_some_and(Solution::looks_curved);
        let is_turn = self.options.polynomials == Use::Always
            || match self.doubt {
                Some(doubt) => doubt == Doubt::Curves,
                None if looks_curved => !turn.is_multiple_of(4),
                None => turn % 6 == 3,
            };
        let products = starts_curved || (self.has_products && is_turn);
        Recipe {
            plan: may_train.then_some(plan),
            start,
            products,
            zeal: ZEALS[turn % ZEALS.len()],
            ..self.plain_recipe(round)
        }
    }

    /// Whether a network could find a boundary.
    pub(super) fn has_numbers(&self) -> bool {
        self.problem.spaces.iter().any(|space| !space.continuous(false).is_empty())
    }

    /// A restart without a network, with the limits that suit `round`.
    pub(super) fn plain_recipe(&self, round: usize) -> Recipe<'a> {
        let ceiling = 400 + 200 * round as Size;
        // Without boundaries to refit, even a large cover is quick to polish.
        let ceiling = if self.has_numbers() { ceiling } else { 4 * ceiling };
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
}
