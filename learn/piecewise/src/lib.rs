//! Exact piecewise functions from numeric outcomes.
//!
//! 1. `cover` chooses *pieces*: expressions that give the outcome exactly on many rows. Short ones are found by trying
//!    them all (`short`). The others come from sparse least squares on small subsets of the rows (`ransac`).
//! 2. `join` puts the pieces together by `min`, `max` and `if`.
//! 3. `additive` fits once more with the kinks and conditions as terms, which often gives a shorter sum, and `tidy`
//!    writes the result as a person would.
//!
//! All of that runs in floating point on a sample, and only proposes. [`fit`] checks every row exactly.

mod additive;
mod cover;
mod data;
mod function;
mod join;
mod piece;
mod piecewise;
mod ransac;
mod regression;
mod rounding;
mod short;
mod subsets;
mod terms;
mod tidy;
mod tuning;

use std::collections::BTreeSet;

use graybox_core::{Budget, Decimal, Param, Points, Value};
use graybox_learn::Tolerance;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::data::Data;
use crate::function::Function;
use crate::piece::Piece;
pub use crate::piecewise::Piecewise;
use crate::short::ShortSums;
use crate::tuning::{CONDITION, MISTAKES_ADDED, MOST_NOISE, MOST_PIECES, ROUNDS, SAMPLE};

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

    /// The rows on which `function` is off, by exact evaluation.
    pub fn mistakes(&self, function: &Piecewise) -> Vec<usize> {
        let program = function.on_arguments(self.params.len());
        let rows = Vec::from_iter(0..self.outcomes.len() as u32);
        let values = rows
            .chunks(1 << 16)
            .flat_map(|block| program.numbers(&self.points, block));
        values
            .enumerate()
            .filter(|(row, value)| value.as_ref() != Some(&self.outcomes[*row]))
            .map(|(row, _)| row)
            .collect()
    }
}

/// What pieces may be made of. Each vocabulary includes those before it, and takes longer to give up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vocabulary {
    /// Weighted sums of columns, and what flags and categories add.
    Linear,
    /// Products of two or three columns too.
    Products,
    /// Rounded quotients too.
    #[default]
    Rounded,
}

/// The settings of one run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// What pieces may be made of.
    pub vocabulary: Vocabulary,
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
    fn allowed_share(&self) -> f64 {
        match self.conditions.tolerance {
            Tolerance::Share(share) => share,
            Tolerance::Auto => MOST_NOISE,
        }
    }

    fn weight(&self, rows: impl Iterator<Item = usize>) -> f64 {
        let weights = &self.conditions.weights;
        rows.map(|row| weights.get(row).map_or(1.0, |&weight| weight.into()))
            .sum()
    }
}

/// A function that has been checked exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fit {
    /// The function.
    pub function: Piecewise,
    /// The rows on which it is off, all within the tolerance.
    pub mistakes: Vec<usize>,
    /// Whether it has no mistake, and so few linear pieces that no other search is likely to find a shorter one.
    pub is_settled: bool,
}

/// The smallest function found that gives the outcomes, if there is one within the tolerance and the budget.
pub fn fit(samples: &Samples, options: &Options, budget: &Budget) -> Option<Fit> {
    let mut rng = SmallRng::seed_from_u64(options.conditions.seed);
    let count = samples.outcomes.len();
    // The margin keeps 0.29 of 100 at 29.
    let allowed = options.allowed_share() * options.weight(0..count) + 1e-9;
    let mut rows = subsets::some_of(&Vec::from_iter(0..count), SAMPLE, &mut rng);
    let mut best = None;
    for _ in 0..ROUNDS {
        rows.sort_unstable();
        let data = Data::new(samples, &rows)?;
        let search = Search {
            data: &data,
            sums: &ShortSums::new(&data),
            options,
            budget,
            vocabulary: Vocabulary::Linear,
        };
        let Some(proposal) = search.propose(&mut rng) else {
            break;
        };
        let function = proposal.function.to_piecewise();
        let mistakes = samples.mistakes(&function);
        let mut unseen = mistakes.clone();
        unseen.retain(|row| rows.binary_search(row).is_err());
        let is_sample_noisy = unseen.len() < mistakes.len();
        let is_within = options.weight(mistakes.iter().copied()) <= allowed;
        if is_within {
            best = Some(Fit {
                function,
                is_settled: proposal.is_settled && mistakes.is_empty(),
                mistakes,
            });
        }
        // A sample without noise suggests that the other mistakes are no noise either.
        if unseen.is_empty() || (is_within && is_sample_noisy) {
            break;
        }
        rows.extend(subsets::some_of(&unseen, MISTAKES_ADDED, &mut rng));
    }
    best
}

/// A function for a sample.
struct Proposal {
    function: Function,
    /// As [`Fit::is_settled`], on the sample.
    is_settled: bool,
}

/// What all steps of a search on one sample share.
#[derive(Clone, Copy)]
struct Search<'a> {
    data: &'a Data<'a>,
    sums: &'a ShortSums,
    options: &'a Options,
    budget: &'a Budget,
    /// The vocabulary in use, which is at most that of the options.
    vocabulary: Vocabulary,
}

impl Search<'_> {
    /// Linear pieces can imitate a curve, and roundings almost anything over a few values. So unless the linear
    /// function is settled, the vocabularies compete.
    fn propose(self, rng: &mut SmallRng) -> Option<Proposal> {
        let mut best: Option<Function> = None;
        for vocabulary in [
            Vocabulary::Linear,
            Vocabulary::Rounded,
            Vocabulary::Products,
        ] {
            if vocabulary > self.options.vocabulary {
                continue;
            }
            let search = Self { vocabulary, ..self };
            // With more pieces than this, their conditions alone would cost more than the best function.
            let affordable = |best| 1 + self.cost(best) / CONDITION as usize;
            let most = best.as_ref().map_or(MOST_PIECES, affordable);
            let Some(pieces) = cover::pieces(search, most.min(MOST_PIECES), rng) else {
                continue;
            };
            if let Some(function) = search.shortest(&pieces, rng) {
                if vocabulary == Vocabulary::Linear && self.settles(&function, &pieces) {
                    return Some(Proposal {
                        function,
                        is_settled: true,
                    });
                }
                let both = [function].into_iter().chain(best);
                best = both.min_by_key(|function| self.cost(function));
            }
            let has_rounding = pieces.iter().any(|piece| piece::rounds(&piece.function));
            if vocabulary == Vocabulary::Rounded && !has_rounding {
                break;
            }
        }
        best.map(|function| Proposal {
            function,
            is_settled: false,
        })
    }

    /// An imitation of a curve or a stair takes many pieces or tests over few columns.
    fn settles(self, function: &Function, pieces: &[Piece]) -> bool {
        let columns = BTreeSet::from_iter(function.args()).len();
        pieces.len() <= columns + 1
            && test_count(function) <= pieces.len() * columns
            && self.data.misses(function, &self.data.all()) == 0
    }

    /// The shortest way found to make one function of `pieces`.
    fn shortest(self, pieces: &[Piece], rng: &mut SmallRng) -> Option<Function> {
        let joined = join::join(self, pieces);
        let united = cover::united(self.data, pieces, rng);
        let united = united.and_then(|pieces| join::join(self, &pieces));
        let summed = additive::refit(self.data, pieces, joined.as_ref());
        let most_tests = self.options.conditions.max_tests.unwrap_or(usize::MAX);
        let is_beyond_tolerance =
            |function: &Function| self.data.misses(function, &self.data.all()) > self.allowed();
        [joined, united, summed]
            .into_iter()
            .flatten()
            .filter(|function| self.admits(function))
            .map(|function| tidy::tidy(&function, self.data))
            .filter(|function| test_count(function) <= most_tests)
            .min_by_key(|function| (is_beyond_tolerance(function), self.cost(function)))
    }

    /// Whether its numbers are of the kind that the caller wants.
    fn admits(self, function: &Function) -> bool {
        !self.options.integral || piece::is_integral(function)
    }

    /// How many rows of the sample may be off.
    fn allowed(self) -> usize {
        (self.options.allowed_share() * self.data.len() as f64) as usize
    }

    /// The length of a description of the outcomes: the function, and a case for each row on which it is off.
    fn cost(self, function: &Function) -> usize {
        let misses = self.data.misses(function, &self.data.all());
        function.size() as usize + CONDITION as usize * misses
    }
}

fn test_count(function: &Function) -> usize {
    let conditions = function.conditions().into_iter();
    conditions.map(|formula| formula.qualifiers().len()).sum()
}
