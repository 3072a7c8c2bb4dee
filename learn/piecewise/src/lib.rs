//! Exact piecewise functions from numeric outcomes.
//!
//! 1. `search` finds *pieces*: expressions that give the outcome exactly on many rows. It fits small subsets of the
//!    rows (`subsets`) by sparse least squares (`regression`) over a dictionary of `terms`, and rounds the
//!    coefficients to short decimals (`piece`). This is RANSAC (Fischler and Bolles), a piece at a time.
//! 2. `assemble` joins the pieces by `min`, `max` and `if`. The Boolean learner supplies the conditions.
//! 3. `additive` fits once more with the kinks and conditions as terms, which often gives a shorter sum, and `tidy`
//!    writes the result as a person would.
//!
//! All of that runs in floating point on a sample, and only proposes. [`fit`] checks every row exactly.

mod additive;
mod assemble;
mod data;
mod piece;
mod regression;
mod search;
mod subsets;
mod terms;
mod tidy;
mod tuning;

use graybox_core::{Budget, Decimal, Function, Param, Points, Value};
use graybox_learn::Tolerance;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::data::Data;
use crate::piece::Piece;
use crate::search::Vocabulary;

/// Rows of arguments, each with its outcome.
#[derive(Clone, Debug)]
pub struct Samples {
    params: Vec<Param>,
    points: Points,
    outcomes: Vec<Decimal>,
}

impl Samples {
    /// No row yet. A parameter of sort `Date` may be tested, but is never computed with.
    pub fn new(params: &[Param]) -> Self {
        Self {
            params: params.to_vec(),
            points: Points::new(params),
            outcomes: Vec::new(),
        }
    }

    /// Adds a row. The `values` must have the parameters' sorts.
    pub fn push(&mut self, values: &[Value], outcome: Decimal) {
        self.points.push(values);
        self.outcomes.push(outcome);
    }

    fn mistakes(&self, function: &Function) -> Vec<usize> {
        let rows = Vec::from_iter(0..self.outcomes.len() as u32);
        let values = rows
            .chunks(1 << 16)
            .flat_map(|block| function.values_in(&self.points, block));
        values
            .enumerate()
            .filter(|(row, value)| value.as_ref() != Some(&self.outcomes[*row]))
            .map(|(row, _)| row)
            .collect()
    }
}

/// The settings of one run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether coefficients and divisors must be integers.
    pub integral: bool,
    /// How conditions are learned. Its seed, tolerance, weights and most tests hold for the whole function.
    pub conditions: graybox_learn::Options,
}

impl Options {
    fn is_exact(&self) -> bool {
        self.conditions.tolerance == Tolerance::Share(0.0)
    }

    /// The share of the rows that may be off.
    fn allowed(&self) -> f64 {
        match self.conditions.tolerance {
            Tolerance::Share(share) => share,
            Tolerance::Auto => tuning::MOST_NOISE,
        }
    }

    fn weight(&self, row: usize) -> f64 {
        self.conditions
            .weights
            .get(row)
            .map_or(1.0, |&weight| weight.into())
    }
}

/// A function that has been checked exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fit {
    /// The function.
    pub function: Function,
    /// The rows on which it is off, all within the tolerance.
    pub mistakes: Vec<usize>,
}

/// The smallest function found that gives the outcomes, if there is one within the tolerance and the budget.
pub fn fit(samples: &Samples, options: &Options, budget: &Budget) -> Option<Fit> {
    let (mut rng, count) = (
        SmallRng::seed_from_u64(options.conditions.seed),
        samples.outcomes.len(),
    );
    let allowed = options.allowed() * (0..count).map(|row| options.weight(row)).sum::<f64>() + 1e-9;
    let mut rows = subsets::some_of(&Vec::from_iter(0..count), tuning::SAMPLE, &mut rng);
    let mut best = None;
    for _ in 0..tuning::ROUNDS {
        rows.sort_unstable();
        rows.dedup();
        let Some(function) = propose(&Data::new(samples, &rows)?, options, budget, &mut rng) else {
            break;
        };
        let mistakes = samples.mistakes(&function);
        let (seen, unseen): (Vec<usize>, Vec<usize>) = mistakes
            .iter()
            .partition(|row| rows.binary_search(row).is_ok());
        let is_within = mistakes.iter().map(|&row| options.weight(row)).sum::<f64>() <= allowed;
        best = is_within.then_some(Fit { function, mistakes }).or(best);
        // A sample without noise suggests that the other mistakes are no noise either.
        if unseen.is_empty() || (is_within && !seen.is_empty()) {
            break;
        }
        rows.extend(subsets::some_of(&unseen, tuning::MISTAKES_ADDED, &mut rng));
    }
    best
}

/// Roundings can imitate almost anything over a few values, so a function with them must beat one without.
fn propose(
    data: &Data<'_>,
    options: &Options,
    budget: &Budget,
    rng: &mut SmallRng,
) -> Option<Function> {
    let pieces = search::pieces(
        data,
        Vocabulary::Rounded,
        tuning::MOST_PIECES,
        options,
        budget,
        rng,
    );
    let is_plain = pieces
        .as_ref()
        .is_some_and(|pieces| !pieces.iter().any(|piece| piece::rounds(&piece.function)));
    let first = pieces.and_then(|pieces| shortest(data, &pieces, options, budget, rng));
    if is_plain {
        return first;
    }
    // With more pieces than this, their conditions alone would be longer.
    let most = first.as_ref().map_or(tuning::MOST_PIECES, |first| {
        1 + (first.size() / tuning::CONDITION) as usize
    });
    let pieces = search::pieces(
        data,
        Vocabulary::Plain,
        most.min(tuning::MOST_PIECES),
        options,
        budget,
        rng,
    );
    let second = pieces.and_then(|pieces| shortest(data, &pieces, options, budget, rng));
    first
        .into_iter()
        .chain(second)
        .min_by_key(|function| cost(data, function))
}

/// The shortest way found to make one function of `pieces`.
fn shortest(
    data: &Data<'_>,
    pieces: &[Piece],
    options: &Options,
    budget: &Budget,
    rng: &mut SmallRng,
) -> Option<Function> {
    let joined = assemble::join(data, pieces, options, budget);
    let united = search::united(data, pieces, rng)
        .and_then(|pieces| assemble::join(data, &pieces, options, budget));
    let united = united.filter(|function| !options.integral || piece::is_integral(function));
    let summed = additive::refit(data, pieces, joined.as_ref(), options.integral);
    let is_short = |function: &Function| {
        let tests: usize = function
            .conditions()
            .iter()
            .map(|condition| condition.qualifiers().len())
            .sum();
        options
            .conditions
            .max_tests
            .is_none_or(|most| tests <= most)
    };
    let tidied = joined
        .into_iter()
        .chain(united)
        .chain(summed)
        .map(|function| tidy::tidy(&function, data));
    let allowed = (options.allowed() * data.origins.len() as f64) as usize;
    tidied.filter(is_short).min_by_key(|function| {
        (
            data.misses(function, &data.all()) > allowed,
            cost(data, function),
        )
    })
}

/// The length of a description of the outcomes: the function, and a case for each row on which it is off.
fn cost(data: &Data<'_>, function: &Function) -> u64 {
    u64::from(function.size())
        + u64::from(tuning::CONDITION) * data.misses(function, &data.all()) as u64
}
