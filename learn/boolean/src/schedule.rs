//! Who has a turn when, and when to stop.

use crate::qualifiers::Tabulated;
use crate::solution::Solution;
use crate::tuning;
use crate::turn::{Start, Turn};
use crate::{Part, Source, Stats, Use};

/// Whether a turn may use products.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Terms {
    Straight,
    Curved,
    /// Curved if the leader looks so.
    AsLeader,
}

/// The first pass with a network.
pub(crate) const FIRST_TRAINING: usize = 3;

/// A kind of turn, and the passes in which it is taken.
#[derive(Clone, Copy, Debug)]
struct Entry {
    proposer: Part,
    terms: Terms,
    start: Start,
    first_pass: usize,
    /// The passes from one such turn to the next; `None` if there is just one.
    period: Option<usize>,
}

impl Entry {
    const fn new(proposer: Part, start: Start) -> Self {
        Self {
            proposer,
            terms: Terms::Straight,
            start,
            first_pass: 0,
            period: None,
        }
    }

    const fn with(self, terms: Terms) -> Self {
        Self { terms, ..self }
    }

    const fn in_pass(self, first_pass: usize) -> Self {
        Self { first_pass, ..self }
    }

    const fn then_every(self, passes: usize) -> Self {
        Self {
            period: Some(passes),
            ..self
        }
    }

    fn is_due(&self, pass: usize) -> bool {
        let Some(since) = pass.checked_sub(self.first_pass) else {
            return false;
        };
        since == 0
            || self
                .period
                .is_some_and(|period| since.is_multiple_of(period))
    }
}

/// The first passes try single tests, and the next few are short, since most searches end there.
#[rustfmt::skip]
const TABLE: &[Entry] = &[
    Entry::new(Part::Columns, Start::OneTest).in_pass(0),
    Entry::new(Part::Equations, Start::OneTest).in_pass(1),
    Entry::new(Part::Remainders, Start::OneTest).in_pass(2),
    Entry::new(Part::Net, Start::Elite).in_pass(FIRST_TRAINING),
    Entry::new(Part::Equations, Start::OneTest).with(Terms::Curved).in_pass(4),
    Entry::new(Part::Net, Start::Elite).with(Terms::Curved).in_pass(4),
    Entry::new(Part::Net, Start::Elite).in_pass(5).then_every(1),
    Entry::new(Part::Net, Start::OtherForm).with(Terms::AsLeader).in_pass(5).then_every(1),
    Entry::new(Part::Columns, Start::Elite).in_pass(5).then_every(2),
    Entry::new(Part::Sums, Start::Leader).in_pass(5).then_every(3),
    Entry::new(Part::Remainders, Start::Leader).in_pass(6).then_every(3),
    Entry::new(Part::Net, Start::Fresh).with(Terms::AsLeader).in_pass(6).then_every(1),
    Entry::new(Part::Net, Start::Elite).with(Terms::Curved).in_pass(6).then_every(1),
    Entry::new(Part::Net, Start::Fresh).in_pass(7).then_every(2),
    Entry::new(Part::Trees, Start::Fresh).in_pass(6).then_every(2),
];

/// The turns of one pass, after `taken` turns and so many `trainings`.
pub(crate) fn turns(
    plain: Turn,
    pass: usize,
    taken: usize,
    mut trainings: u32,
) -> Vec<(Part, Turn)> {
    let Turn {
        problem,
        options,
        record,
        ..
    } = plain;
    let plain = plain.aged(pass.saturating_sub(FIRST_TRAINING));
    let mut turns = Vec::new();
    for entry in TABLE.iter().filter(|entry| entry.is_due(pass)) {
        let has_retries = options
            .training
            .retries
            .is_none_or(|retries| trainings <= retries);
        let may_train = problem.has_numbers() && options.has(Part::Net) && has_retries;
        let proposer = match entry.proposer {
            // Where no network can be trained, single columns take its turns.
            Part::Net if !may_train => Part::Columns,
            proposer => proposer,
        };
        if !options.has(proposer) {
            continue;
        }
        let is_curved = match (options.polynomials, entry.terms) {
            (Use::Always, _) | (Use::Auto, Terms::Curved) => true,
            (Use::Never, _) | (Use::Auto, Terms::Straight) => false,
            (Use::Auto, Terms::AsLeader) => record.leader().is_some_and(Solution::looks_curved),
        };
        let rotation = (taken + turns.len()).saturating_sub(FIRST_TRAINING);
        let turn = Turn {
            start: entry.start,
            is_curved,
            training: trainings,
            price_factor: tuning::PRICE_FACTORS[rotation % tuning::PRICE_FACTORS.len()],
            ..plain
        };
        turns.push((proposer, turn));
        if proposer == Part::Net {
            trainings += 1;
        }
    }
    turns
}

/// The stopping rule: how many turns without a gain to wait for better than `best`.
pub(crate) fn patience(turn: &Turn, best: Option<&Solution>, stats: Stats) -> usize {
    // Only a cap on tests, or the lack of trees, leaves the search without a formula for long.
    let Some(best) = best else {
        return tuning::FULL_EFFORT.patience;
    };
    let longest = turn.options.effort.limits().patience;
    let awaits_saved_network = stats.restarts == 0 && !turn.options.training.start.is_empty();
    if best.is_tree() || awaits_saved_network {
        return longest;
    }
    // With mistakes, quite different formulas do about as well, however firm this one is.
    let allowed = turn.problem.goal.allowed;
    let has_mistakes = best.loss.soft > 0.0 || best.loss.hard > allowed;
    if has_mistakes || (allowed > 0.0 && best.size > tuning::PLAIN_SIZE) {
        return tuning::TURNS_WITH_MISTAKES.min(longest);
    }
    let mut supports = best.supports.iter();
    let mut turns = 0;
    for cover in &best.covers {
        let is_alone = cover.tests().count() == 1;
        for (test, &support) in cover.tests().zip(&mut supports) {
            turns += turns_for(test, support, is_alone, best);
        }
    }
    turns.min(longest)
}

/// The turns to wait on account of one test of `best`, which decides `support` rows.
fn turns_for(test: &Tabulated, support: u32, is_alone: bool, best: &Solution) -> usize {
    // Nothing is plainer than one column, and the caller's own test or an equation of the data needs no rival.
    let is_trusted = matches!(
        test.origin.source,
        Source::Column | Source::Hint | Source::Equality
    );
    if is_alone && is_trusted {
        0
    } else if support < tuning::FIRM_SUPPORT {
        tuning::TURNS_PER_PATCH
    } else if is_alone {
        0
    } else if test.qualifier.is_curved() && test.is_steep() {
        2 * tuning::TURNS_PER_CURVE
    } else if test.qualifier.is_curved() || (test.is_steep() && best.tests() > 2) {
        // If there were just two lines that one curve could replace, they would have been merged.
        tuning::TURNS_PER_CURVE
    } else {
        0
    }
}
