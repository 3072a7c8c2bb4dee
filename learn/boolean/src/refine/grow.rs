//! One more test or one more cube, where errors remain.

use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels, Prices, Table, all_of, any_of, best_cube};
use graybox_core::Size;
use graybox_extract::MODULI;

use super::descent::Descent;
use super::refit::Aim;
use super::slot::Slot;
use super::work;
use crate::Part;
use crate::order::{by_score, lowest};
use crate::problem::Loss;
use crate::qualifiers::{Cubes, Tabulated, congruences, equations, size_of};
use crate::tuning;

impl Descent<'_> {
    /// Adds tests while that pays and the size stays within `limit`.
    pub(super) fn complete(&self, cubes: &mut Cubes, limit: Size) {
        let is_unfinished = |loss: Loss| loss.hard > self.target.goal.allowed || loss.soft > 0.0;
        while size_of(cubes) < limit
            && !self.is_done()
            && is_unfinished(self.loss(cubes))
            && self.grow(cubes)
        {
            self.settle(cubes, Aim::Mend);
        }
    }

    /// Makes the addition that lowers the score most, if any does.
    fn grow(&self, cubes: &mut Cubes) -> bool {
        let rows = self.target.rows();
        let wanted = self.wanted(cubes);
        let mut trials = Vec::new();

        let admitted = |cube: usize| &all_of(&cubes[cube], rows) & &wanted.negative;
        let mut leaky: Vec<(usize, Bits)> = (0..cubes.len())
            .map(|cube| (cube, admitted(cube)))
            .collect();
        leaky.retain(|(_, admitted)| !admitted.is_empty());
        by_score(&mut leaky, |(_, admitted)| -f64::from(admitted.count()));
        for (cube, admitted) in leaky.into_iter().take(tuning::CUBES_TRIED) {
            let slot = Slot::new(self.target, cubes, cube, cubes[cube].len(), self.price);
            let tests = self.best_tests(
                &slot,
                &wanted.within(&slot.open),
                self.pool.directions.iter(),
                2,
            );
            for test in tests.into_iter().chain(
                self.congruences(&admitted.list())
                    .iter()
                    .map(|congruence| congruence.signed(false)),
            ) {
                let mut trial = cubes.clone();
                trial[cube].push(test);
                self.refit(&mut trial, cube, cubes[cube].len(), Aim::Mend);
                trials.push(trial);
            }
        }

        if let Some(cube) = self.new_cube(cubes, &wanted.within(&!&any_of(&*cubes, rows))) {
            let mut trial = cubes.clone();
            let length = cube.len();
            trial.push(cube);
            for index in 0..length {
                self.refit(&mut trial, cubes.len(), index, Aim::Mend);
            }
            trials.push(trial);
        }

        let Some(best) = lowest(trials, |trial| self.score(trial)) else {
            return false;
        };
        let is_better = self.score(&best) < self.score(cubes);
        if is_better {
            *cubes = best;
        }
        is_better
    }

    fn congruences(&self, rows: &[u32]) -> Vec<Arc<Tabulated>> {
        let options = self.shared.turn.options;
        if options.has(Part::Remainders) {
            congruences(self.shared.space, rows, &MODULI[..1], options)
        } else {
            Vec::new()
        }
    }

    /// A cube for rows that the cover misses: from known tests, from their equations, and from bounds around them.
    fn new_cube(&self, cubes: &Cubes, labels: &Labels) -> Option<Vec<Arc<Tabulated>>> {
        let space = self.shared.space;
        let missed = labels.positive.list();
        let seed = *missed.get(missed.len() / 2)?;
        let mut pool = self.pool.clone();
        pool.extend(cubes.iter().flatten().chain(&self.congruences(&missed)));
        if self.shared.turn.options.has(Part::Equations) {
            pool.extend(&equations(
                space,
                &[space.numbers(), self.shared.products.clone()].concat(),
                &missed,
            ));
        }
        // Few of the bounds are chosen, so only their truth tables are made.
        let mut bounds = Vec::new();
        for direction in pool.directions.iter().rev().take(tuning::SEED_DIRECTIONS) {
            let value = |&row: &u32| direction.values()[row as usize];
            let (low, high) = missed
                .iter()
                .map(value)
                .fold((f64::MAX, f64::MIN), |(low, high), v| {
                    (low.min(v), high.max(v))
                });
            let mut levels = vec![low - 1.0, value(&seed) - 1.0, value(&seed), high];
            levels.dedup();
            let truth = |level: f64| Bits::select(direction.values(), |value| value > level);
            bounds.extend(
                levels
                    .into_iter()
                    .map(|level| (direction, level, truth(level))),
            );
        }
        let known = pool.tests.iter().map(|test| (&test.truth, test.size));
        let table = Table::new(
            space.rows(),
            known.chain(bounds.iter().map(|(d, _, truth)| (truth, d.size + 1))),
        );
        self.spend(work::adding_a_cube(
            space.rows(),
            pool.tests.len() + bounds.len(),
        ));
        // Refitting may yet shut out a few admitted rows, so a cube need not pay for itself here.
        let price = if self.target.goal.evidence.is_some() {
            2.0 * self.price
        } else {
            self.price.max(tuning::NEW_CUBE_PRICE)
        };
        let [admitted, missed] = self.target.goal.costs.map(|cost| cost * price);
        let cube = best_cube(&table, labels, Prices { missed, admitted })?;
        let test = |literal: &graybox_boolsynth::Literal| match literal
            .test
            .checked_sub(pool.tests.len())
        {
            None => pool.tests[literal.test].signed(literal.value),
            Some(at) => Tabulated::above(space, bounds[at].0, bounds[at].1).signed(literal.value),
        };
        Some(cube.iter().map(test).collect())
    }
}
