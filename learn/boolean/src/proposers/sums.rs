//! Every short sum of two columns.
//!
//! Networks and refitting turn a boundary towards the fewest errors. The smallest comparison that just keeps
//! within a tolerance can lie quite elsewhere, and a difference of two columns is what tables most often test.

use super::proposal::Proposal;
use crate::Source;
use crate::order::by_score;
use crate::problem::{Space, Target};
use crate::qualifiers::{Direction, Pool, Tabulated};
use crate::tuning;
use crate::turn::Turn;

/// Coefficients for two columns, smallest first. The second also comes with a minus.
const RATIOS: [(i64, i64); 7] = [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2)];

pub(crate) fn propose(turn: &Turn) -> Option<Proposal> {
    let largest = turn.options.training.max_coefficient.unwrap_or(i64::MAX);
    let pool = |(space, target): (&Space, Target)| {
        let columns = &space.numbers();
        let pairs =
            || (0..columns.len()).flat_map(|j| (0..j).map(move |i| (&columns[i], &columns[j])));
        let ratios = RATIOS
            .into_iter()
            .filter(|&(a, b)| a.max(b) <= largest)
            .flat_map(|(a, b)| [(a, -b), (a, b)]);
        let sums =
            ratios.flat_map(|(a, b)| pairs().map(move |(x, y)| [(x.clone(), a), (y.clone(), b)]));
        let sums =
            sums.take(tuning::SHORT_SUMS.min(tuning::SHORT_SUM_VALUES / space.rows().max(1)));
        let rows = [target.labels.negative.list(), target.labels.positive.list()];
        let with_cut = |sum| {
            let direction = Direction::new(sum, Source::Sum)?;
            let best = direction
                .projection
                .best_cuts([&rows[0], &rows[1]], target.goal.costs)
                .inequality;
            Some((direction, best))
        };
        let mut ranked: Vec<_> = sums
            .take_while(|_| !turn.budget.is_spent())
            .filter_map(with_cut)
            .collect();
        by_score(&mut ranked, |(_, best)| {
            best.map_or(f64::INFINITY, |(cost, _)| cost)
        });
        let mut pool = Pool::default();
        for (direction, best) in ranked.iter().take(tuning::CUT_SUMS) {
            if let Some((_, cut)) = best {
                pool.add(&Tabulated::cut(space, direction, *cut));
            }
            pool.add_cuts(space, direction, tuning::SUM_QUANTILES);
        }
        // The refiner builds new cubes from the last directions, so the best go there.
        pool.directions = ranked
            .into_iter()
            .rev()
            .map(|(direction, _)| direction)
            .collect();
        pool
    };
    let pools: Vec<Pool> = turn
        .problem
        .spaces
        .iter()
        .zip(turn.targets())
        .map(pool)
        .collect();
    pools
        .iter()
        .any(|pool| !pool.directions.is_empty())
        .then(|| Proposal {
            pools,
            ..Proposal::default()
        })
}
