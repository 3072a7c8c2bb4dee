//! One more test or one more cube, where errors remain.

use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels, Prices, best_cube};

use super::columns::add_equations;
use super::cover::{Cubes, all_of, any_of};
use super::polish::Search;
use super::refit::Depth;
use super::slot::Slot;
use super::{Cut, Direction, Side, Test};
use crate::order::by_score;

/// How many of the cubes that admit wrong rows are tried, the worst first.
const CUBES_TRIED: usize = 2;
/// A new cube is built from the latest directions only.
const SEED_DIRECTIONS: usize = 48;

impl Search<'_> {
    /// Makes the addition that lowers the score most, if any does.
    pub(super) fn grow(&self, cubes: &mut Cubes) -> bool {
        let rows = self.target.rows();
        let wanted = self.wanted(cubes);
        let mut trials = Vec::new();

        let admitted = |cube: usize| all_of(&cubes[cube], rows).count_in(&wanted.negative);
        let mut leaky: Vec<usize> = (0..cubes.len()).filter(|&cube| admitted(cube) > 0).collect();
        by_score(&mut leaky, |&cube| -f64::from(admitted(cube)));
        for cube in leaky.into_iter().take(CUBES_TRIED) {
            let slot = Slot::new(self.target, cubes, cube, cubes[cube].len(), self.price);
            for test in self.best_additions(&slot, &wanted.within(&slot.open), self.pool.directions.iter(), 2)
            {
                let mut trial = cubes.clone();
                trial[cube].push(test);
                self.refit(&mut trial, cube, cubes[cube].len(), Depth::Mend);
                trials.push(trial);
            }
        }

        let missed = wanted.within(&!&any_of(&*cubes, rows));
        if let Some(cube) = self.new_cube(cubes, &missed) {
            let (mut trial, length) = (cubes.clone(), cube.len());
            trial.push(cube);
            (0..length).for_each(|index| _ = self.refit(&mut trial, cubes.len(), index, Depth::Mend));
            trials.push(trial);
        }

        let score = self.score(cubes);
        let scored = trials.into_iter().map(|trial| (self.score(&trial), trial));
        let best = scored.filter(|(trial, _)| *trial < score).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, trial)| *cubes = trial).is_some()
    }

    /// The `count` best inequalities for a slot along `directions`, the best equality, and the best flag or category.
    pub(super) fn best_additions<'d>(
        &self,
        slot: &Slot,
        labels: &Labels,
        directions: impl Iterator<Item = &'d Arc<Direction>>,
        count: usize,
    ) -> Vec<Arc<Test>> {
        let mut cuts = Vec::new();
        for direction in directions.take_while(|_| !self.polisher.budget.is_spent()) {
            self.polisher.spend(self.target.rows() / 2 + 6 * self.target.literals());

            cuts.extend(
                slot.best_cuts(direction)
                    .map(|(cost, cut)| (cost + f64::from(direction.size), direction, cut)),
            );
        }
        by_score(&mut cuts, |(cost, ..)| *cost);
        let of_kind =
            |equality: bool| cuts.iter().filter(move |(.., cut)| cut.side.is_equality() == equality);
        let cheapest = of_kind(false).next().map_or(f64::INFINITY, |(cost, ..)| *cost);
        // Only a learned direction can be tilted afterwards, so the best of those is always tried.
        let learned = of_kind(false).skip(count).find(|(_, direction, _)| direction.is_learned());
        let learned =
            learned.filter(|_| !of_kind(false).take(count).any(|(_, direction, _)| direction.is_learned()));
        let chosen = of_kind(false)
            .take(count)
            .chain(learned)
            .chain(of_kind(true).next().filter(|(cost, ..)| *cost < cheapest));
        let mut tests: Vec<Arc<Test>> =
            chosen.map(|(_, direction, cut)| Test::cut(self.polisher.space, direction, *cut)).collect();

        let labelled = labels.positive.count() + labels.negative.count();
        let discrete = self.pool.tests.iter().filter(|test| test.along.is_none()).flat_map(|test| {
            let errors = labels.errors(&test.truth);
            [(errors, test, true), (labelled - errors, test, false)]
        });
        tests.extend(
            discrete
                .min_by_key(|(errors, test, _)| (*errors, test.size))
                .map(|(_, test, value)| test.signed(value)),
        );
        tests
    }

    /// A cube for rows that the cover misses, from known tests and from tests that hug those rows.
    fn new_cube(&self, cubes: &Cubes, labels: &Labels) -> Option<Vec<Arc<Test>>> {
        let space = self.polisher.space;
        let seed = labels.positive.ones().nth(labels.positive.count() as usize / 2)?;
        let mut pool = self.pool.clone();
        pool.extend(cubes.iter().flatten());
        if self.polisher.equations {
            add_equations(&mut pool, space, &labels.positive, self.polisher.products);
        }
        let directions: Vec<_> = pool.directions.iter().rev().take(SEED_DIRECTIONS).cloned().collect();
        for direction in &directions {
            for (from, to) in
                [(direction.values[seed], direction.values[seed]), span(direction, &labels.positive)]
            {
                let gaps = [(from - 1.0, from), (to, to + 1.0)];
                pool.extend(
                    &gaps
                        .map(|(low, high)| Test::cut(space, direction, Cut { side: Side::Above, low, high })),
                );
            }
        }
        self.polisher.spend(self.target.rows() * (2 * directions.len() + pool.tests.len() / 4));
        // Refitting may yet shut out a few admitted rows, so a cube need not pay for itself here.
        let price = self.price.max(64.0);
        let cube =
            best_cube(&pool.table(self.target.rows()), labels, Prices { missed: price, admitted: price })?;
        Some(pool.cube(&cube))
    }
}

fn span(direction: &Direction, rows: &Bits) -> (f64, f64) {
    let values = rows.ones().map(|row| direction.values[row]);
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}
