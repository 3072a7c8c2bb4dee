//! Who has a turn when, and when to stop.

use std::sync::Arc;

use crate::qualifiers::Tabulated;
use crate::solution::Solution;
use crate::tuning::TUNING;
use crate::turn::{Start, Turn};
use crate::{Effort, Part, Source, Stats, Use};

/// Whether a turn may use products.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Terms {
    Straight,
    Curved,
    /// Curved if the leader looks so.
    AsLeader,
}

/// A proposer, its terms, what the refiner starts from, and when it has a turn: in this pass, and then again after
/// so many (0: never).
#[derive(Debug)]
struct Row(Part, Terms, Start, usize, usize);

/// The first passes try single tests, and the next few are short, since most searches end there.
const TABLE: [Row; 15] = [
    Row(Part::Columns, Terms::Straight, Start::OneTest, 0, 0),
    Row(Part::Equations, Terms::Straight, Start::OneTest, 1, 0),
    Row(Part::Remainders, Terms::Straight, Start::OneTest, 2, 0),
    Row(Part::Net, Terms::Straight, Start::Elite, 3, 0),
    Row(Part::Equations, Terms::Curved, Start::OneTest, 4, 0),
    Row(Part::Net, Terms::Curved, Start::Elite, 4, 0),
    Row(Part::Net, Terms::Straight, Start::Elite, 5, 1),
    Row(Part::Net, Terms::AsLeader, Start::OtherForm, 5, 1),
    Row(Part::Columns, Terms::Straight, Start::Elite, 5, 2),
    Row(Part::Sums, Terms::Straight, Start::Leader, 5, 3),
    Row(Part::Remainders, Terms::Straight, Start::Leader, 6, 3),
    Row(Part::Net, Terms::AsLeader, Start::Fresh, 6, 1),
    Row(Part::Net, Terms::Curved, Start::Elite, 6, 1),
    Row(Part::Net, Terms::Straight, Start::Fresh, 7, 2),
    Row(Part::Trees, Terms::Straight, Start::Fresh, 6, 2),
];
/// The first pass with a network.
pub(crate) const FIRST_TRAINING: usize = 3;

/// The turns of one pass, after `taken` turns and so many `trainings`.
pub(crate) fn turns(
    plain: Turn,
    pass: usize,
    taken: usize,
    mut trainings: u32,
) -> Vec<(Part, Turn)> {
    let (
        Turn {
            problem,
            options,
            record,
            ..
        },
        mut turns,
    ) = (plain, Vec::new());
    let plain = plain.aged(pass.saturating_sub(FIRST_TRAINING));
    for &Row(part, terms, start, first, period) in &TABLE {
        let may_train = problem.has_numbers()
            && options.has(Part::Net)
            && options
                .training
                .retries
                .is_none_or(|retries| trainings <= retries);
        // Where no network can be trained, single columns take its turns.
        let part = if part == Part::Net && !may_train {
            Part::Columns
        } else {
            part
        };
        if !(pass == first || (pass > first && (pass - first).is_multiple_of(period)))
            || !options.has(part)
        {
            continue;
        }
        let is_curved = match terms {
            _ if options.polynomials != Use::Auto => options.polynomials == Use::Always,
            Terms::AsLeader => record.leader().is_some_and(Solution::looks_curved),
            _ => terms == Terms::Curved,
        };
        let price_factor = TUNING.price_factors
            [(taken + turns.len()).saturating_sub(FIRST_TRAINING) % TUNING.price_factors.len()];
        turns.push((
            part,
            Turn {
                start,
                is_curved,
                training: trainings,
                price_factor,
                ..plain
            },
        ));
        trainings += u32::from(part == Part::Net);
    }
    turns
}

/// The stopping rule: how many turns without a gain to wait for better than `best`. Each doubtful test buys some.
pub(crate) fn patience(
    &Turn {
        problem, options, ..
    }: &Turn,
    best: Option<&Solution>,
    stats: Stats,
) -> usize {
    let longest = TUNING.patience[options.effort as usize];
    // Only a cap on tests, or the lack of trees, leaves the search without a formula for long.
    let Some(best) = best else {
        return TUNING.patience[Effort::Full as usize];
    };
    // With mistakes, quite different formulas do about as well, however firm this one is.
    let is_open = best.loss.soft > 0.0
        || best.loss.hard > problem.goal.allowed
        || (problem.goal.allowed > 0.0 && best.size > TUNING.plain_size);
    if best.is_tree() || (stats.restarts == 0 && !options.training.start.is_empty()) {
        return longest;
    }
    let doubt =
        |((test, is_alone), &support): ((&Arc<Tabulated>, bool), &u32)| match test.origin.source {
            // Nothing is plainer than one column, and the caller's own test or a law of the data needs no rival.
            Source::Column | Source::Hint | Source::Equality if is_alone => 0,
            _ if support < TUNING.firm_support => TUNING.turns_per_patch,
            _ if is_alone => 0,
            _ if test.qualifier.is_curved() => {
                TUNING.turns_per_curve * (1 + usize::from(test.is_steep()))
            }
            // Two lines that one curve could replace would have been merged.
            _ if test.is_steep() && best.measures().0 > 2 => TUNING.turns_per_curve,
            _ => 0,
        };
    let tests = best.covers.iter().flat_map(|cover| {
        cover
            .tests()
            .map(|test| (test, cover.tests().nth(1).is_none()))
    });
    let doubt: usize = tests.zip(&best.supports).map(doubt).sum();
    (if is_open {
        TUNING.turns_with_mistakes
    } else {
        doubt
    })
    .min(longest)
}
