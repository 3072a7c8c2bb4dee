//! A last try of every short sum, for a formula that may get some rows wrong.
//!
//! Networks and refitting turn a boundary towards the fewest errors. The smallest comparison that just keeps
//! within the tolerance can lie quite elsewhere.

use super::Schedule;
use crate::search::Direction;
use crate::{Effort, Source};

/// Coefficients for two columns, smallest first. The second also comes with a minus.
const RATIOS: [(i64, i64); 7] = [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2)];
/// The most sums for a predicate, and the most values of them over all its rows.
const MOST_SUMS: usize = 2_000;
const MOST_VALUES: usize = 1 << 20;

impl Schedule<'_> {
    pub(super) fn try_short_sums(&mut self, round: usize) {
        if self.problem.allowed == 0 || self.options.effort == Effort::Quick || self.budget.is_spent() {
            return;
        }
        let Some(best) = self.record.best.as_ref().filter(|best| !best.is_tree()) else { return };
        let (covers, limit) = (best.covers.clone(), best.size);
        let largest = self.options.training.max_coefficient.unwrap_or(i64::MAX);
        for ((space, inputs), cover) in self.problem.spaces.iter().zip(&mut self.inputs).zip(&covers) {
            // Only a comparison of several columns can give way to a sum of two.
            if cover.tests().all(|test| test.qualifier.args().len() < 2) {
                continue;
            }
            let columns = &space.continuous(false);
            let pairs = || (0..columns.len()).flat_map(|j| (0..j).map(move |i| (columns[i], columns[j])));
            let ratios = RATIOS.into_iter().filter(|&(a, b)| a.max(b) <= largest);
            let sums = ratios
                .flat_map(|(a, b)| [(a, b), (a, -b)])
                .flat_map(|(a, b)| pairs().map(move |(x, y)| [(x, a), (y, b)]));
            sums.take(MOST_SUMS.min(MOST_VALUES / space.rows().max(1)))
                .filter_map(|sum| Direction::new(space, sum, Source::Refined))
                .for_each(|direction| inputs.pool.add_direction(&direction));
        }
        self.revise(covers, limit, round);
    }
}
