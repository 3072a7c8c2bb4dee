//! One more test or one more cube, where errors remain.

use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels, Prices, Table, all_of, any_of, best_cube};
use graybox_core::Size;
use graybox_extract::MODULI;

use super::descent::Descent;
use super::refit::Aim;
use super::slot::Slot;
use crate::Part;
use crate::order::{by_score, lowest};
use crate::problem::Loss;
use crate::qualifiers::{Cubes, Tabulated, congruences, equations, size_of};
use crate::tuning::TUNING;

/// How many of the cubes that admit wrong rows are tried, the worst first.
const CUBES_TRIED: usize = 2;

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
        let (rows, wanted) = (self.target.rows(), self.wanted(cubes));
        let mut trials = Vec::new();

        let admitted = |cube: usize| &all_of(&cubes[cube], rows) & &wanted.negative;
        let mut leaky: Vec<(usize, Bits)> = (0..cubes.len())
            .map(|cube| (cube, admitted(cube)))
            .collect();
        leaky.retain(|(_, admitted)| !admitted.is_empty());
        by_score(&mut leaky, |(_, admitted)| -f64::from(admitted.count()));
        for (cube, admitted) in leaky.into_iter().take(CUBES_TRIED) {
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
                    .map(|law| law.signed(false)),
            ) {
                let mut trial = cubes.clone();
                trial[cube].push(test);
                self.refit(&mut trial, cube, cubes[cube].len(), Aim::Mend);
                trials.push(trial);
            }
        }

        if let Some(cube) = self.new_cube(cubes, &wanted.within(&!&any_of(&*cubes, rows))) {
            let (mut trial, length) = (cubes.clone(), cube.len());
            trial.push(cube);
            (0..length).for_each(|index| _ = self.refit(&mut trial, cubes.len(), index, Aim::Mend));
            trials.push(trial);
        }

        let best = lowest(trials, |trial| self.score(trial))
            .filter(|trial| self.score(trial) < self.score(cubes));
        best.map(|trial| *cubes = trial).is_some()
    }

    fn congruences(&self, rows: &[u32]) -> Vec<Arc<Tabulated>> {
        let options = self.shared.turn.options;
        if options.has(Part::Remainders) {
            congruences(self.shared.space, rows, &MODULI[..1], options)
        } else {
            Vec::new()
        }
    }

    /// A cube for rows that the cover misses: from known tests, from laws of those rows, and from tests that hug them.
    fn new_cube(&self, cubes: &Cubes, labels: &Labels) -> Option<Vec<Arc<Tabulated>>> {
        let (space, missed) = (self.shared.space, labels.positive.list());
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
        // Few of the hugging tests are chosen, so only their truth tables are made.
        let mut hugging = Vec::new();
        for direction in pool.directions.iter().rev().take(TUNING.seed_directions) {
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
            hugging.extend(
                levels
                    .into_iter()
                    .map(|level| (direction, level, truth(level))),
            );
        }
        let known = pool.tests.iter().map(|test| (&test.truth, test.size));
        let table = Table::new(
            space.rows(),
            known.chain(hugging.iter().map(|(d, _, truth)| (truth, d.size + 1))),
        );
        self.spend((space.rows() / 2 + 500) * (pool.tests.len() + hugging.len()));
        // Refitting may yet shut out a few admitted rows, so a cube need not pay for itself here.
        let price = if self.target.goal.evidence.is_some() {
            2.0 * self.price
        } else {
            self.price.max(64.0)
        };
        let [admitted, missed] = self.target.goal.costs.map(|cost| cost * price);
        let cube = best_cube(&table, labels, Prices { missed, admitted })?;
        let test = |literal: &graybox_boolsynth::Literal| match literal
            .test
            .checked_sub(pool.tests.len())
        {
            None => pool.tests[literal.test].signed(literal.value),
            Some(at) => Tabulated::above(space, hugging[at].0, hugging[at].1).signed(literal.value),
        };
        Some(cube.iter().map(test).collect())
    }
}
