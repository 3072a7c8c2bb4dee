//! Tests on one flag, category or number.

use graybox_boolsynth::Labels;
use graybox_core::{Qualifier, Sort};

use super::proposal::Proposal;
use crate::problem::{Problem, Space};
use crate::qualifiers::{Direction, Pool, Tabulated, category_sets, frequent_values};
use crate::tuning;
use crate::turn::{Start, Turn};
use crate::{Options, Part, Source};

/// Cuts at the quantiles of each column. A single test needs none, since every constant is tried for it.
pub(crate) fn propose(turn: &Turn) -> Option<Proposal> {
    let pool = |(space, known): (&Space, &Pool)| {
        let mut pool = Pool::default();
        let count = (tuning::COLUMN_CUTS / space.columns().len().max(1)).clamp(2, 24);
        let columns = known
            .directions
            .iter()
            .filter(|direction| direction.origin.source == Source::Column);
        for column in columns.filter(|_| turn.start != Start::OneTest) {
            pool.add_cuts(space, column, count);
        }
        pool
    };
    let pools = turn
        .problem
        .spaces
        .iter()
        .zip(&turn.record.known)
        .map(pool)
        .collect();
    Some(Proposal {
        pools,
        ..Proposal::default()
    })
}

/// What every turn may draw on: the caller's hints, the discrete tests, and a direction for each column.
pub(crate) fn basic_pools(problem: &Problem, options: &Options) -> Vec<Pool> {
    let pool = |(predicate, (space, labels)): (usize, (&Space, &Labels))| {
        let mut pool = Pool::default();
        for hint in options.hints_for(predicate) {
            pool.add(&Tabulated::of(space, hint.clone(), Source::Hint));
        }
        if options.has(Part::Columns) {
            pool.join(&discrete_tests(space, labels));
            for column in space.columns() {
                pool.add_direction(&Direction::of(column, Source::Column));
            }
        }
        pool
    };
    problem
        .spaces
        .iter()
        .zip(&problem.labels)
        .enumerate()
        .map(pool)
        .collect()
}

/// A test for each flag and each frequent value of a category, and the sets of values that suit `labels`.
pub(crate) fn discrete_tests(space: &Space, labels: &Labels) -> Pool {
    let mut pool = Pool::default();
    for arg in space.args(&[Sort::Bool]) {
        pool.add(&Tabulated::of(
            space,
            Qualifier::Flag { arg, value: true },
            Source::Column,
        ));
    }
    for arg in space.args(&[Sort::Text]) {
        pool.extend(
            frequent_values(space, arg)
                .iter()
                .chain(&category_sets(space, arg, labels)),
        );
    }
    pool
}
