//! The numbers that a test can look at, and the rows that a list of cases is learned from.

use graybox_core::expr::Expr;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use crate::features::{Features, Quantity};
use crate::tuning::{decisions, words};

/// A quantity, or two of them combined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Recipe {
    Quantity(usize),
    Pair(Combination, [usize; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Combination {
    Sum,
    Difference,
    Product,
    Ratio,
    /// As the body mass index is.
    RatioToSquare,
}

impl Recipe {
    /// Each quantity, in order, and then a random choice of pairs.
    pub(super) fn choose(features: &Features, rng: &mut SmallRng) -> Vec<Self> {
        let quantities = &features.quantities;
        let is_plain =
            |&at: &usize| quantities[at].is_operand && quantities[at].few_values.len() != 2;
        let mut operands: Vec<usize> = (0..quantities.len()).filter(is_plain).collect();
        // Nobody divides by the month of a date.
        operands.retain(|&at| quantities[at].size == 1.0 || quantities[at].size == words::SPAN);
        let mut pairs = Vec::new();
        for &a in &operands {
            for &b in operands.iter().filter(|&&b| b != a) {
                let [first, second] = [a, b].map(|at| &quantities[at]);
                let is_larger = (first.typical, a) > (second.typical, b);
                let are_comparable = first.is_comparable_to(second);
                let combinations = [
                    (Combination::Sum, a < b && are_comparable),
                    (Combination::Difference, is_larger && are_comparable),
                    (Combination::Product, a < b),
                    (Combination::Ratio, second.least > 0.0),
                    (
                        Combination::RatioToSquare,
                        second.least > 0.0 && !are_comparable && is_larger,
                    ),
                ];
                let possible = combinations
                    .into_iter()
                    .filter(|(_, is_possible)| *is_possible);
                pairs.extend(possible.map(|(combination, _)| Self::Pair(combination, [a, b])));
            }
        }
        pairs.shuffle(rng);
        pairs.truncate(decisions::PAIRS);
        (0..quantities.len())
            .map(Self::Quantity)
            .chain(pairs)
            .collect()
    }

    fn value(self, quantities: &[Quantity], row: usize) -> f64 {
        let (combination, pair) = match self {
            Self::Quantity(quantity) => return quantities[quantity].values[row],
            Self::Pair(combination, pair) => (combination, pair),
        };
        let [a, b] = pair.map(|quantity| quantities[quantity].values[row]);
        match combination {
            Combination::Sum => a + b,
            Combination::Difference => a - b,
            Combination::Product => a * b,
            Combination::Ratio => a / b,
            Combination::RatioToSquare => a / (b * b),
        }
    }

    pub(super) fn size(self, features: &Features) -> f64 {
        match self {
            Self::Quantity(quantity) => features.quantities[quantity].size,
            Self::Pair(..) => self.computed_size(features),
        }
    }

    /// Its size where it is computed with, so that a blank must count as something.
    pub(super) fn computed_size(self, features: &Features) -> f64 {
        let size = |quantity: usize| {
            let described = &features.quantities[quantity];
            described.size
                + if described.is_filled() {
                    words::FILLING
                } else {
                    0.0
                }
        };
        match self {
            Self::Quantity(quantity) => size(quantity),
            Self::Pair(Combination::RatioToSquare, [a, b]) => size(a) + 1.5 * size(b),
            Self::Pair(_, [a, b]) => size(a) + size(b),
        }
    }

    pub(super) fn express(self, features: &Features) -> Expr {
        let expr = |quantity: usize| features.quantities[quantity].expr.clone();
        let (combination, pair) = match self {
            Self::Quantity(quantity) => return expr(quantity),
            Self::Pair(combination, pair) => (combination, pair),
        };
        let [a, b] = pair.map(expr);
        match combination {
            Combination::Sum => Expr::sum([a, b]),
            Combination::Difference => Expr::sum([a, b.negative()]),
            Combination::Product => Expr::product([a, b]),
            Combination::Ratio => a.over(b),
            Combination::RatioToSquare => a.over(Expr::product([b.clone(), b])),
        }
    }
}

/// A number in each row of a [`Sample`].
pub(super) struct Ranked {
    pub(super) values: Vec<f64>,
    /// The rows by ascending value, each with whether the next has a greater one.
    pub(super) order: Vec<(u32, bool)>,
}

impl Ranked {
    pub(super) fn new(values: Vec<f64>) -> Self {
        let mut keyed: Vec<(f64, u32)> = values.iter().copied().zip(0..).collect();
        keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let ends_run = |at: usize| {
            keyed
                .get(at + 1)
                .is_some_and(|next| crate::cut::are_apart(keyed[at].0, next.0))
        };
        let order = (0..keyed.len())
            .map(|at| (keyed[at].1, ends_run(at)))
            .collect();
        Self { values, order }
    }
}

pub(super) struct Sample<'a> {
    pub(super) features: &'a Features,
    pub(super) recipes: &'a [Recipe],
    /// Those of the features.
    pub(super) rows: Vec<usize>,
    pub(super) labels: Vec<u32>,
    /// One for each recipe.
    pub(super) terms: Vec<Ranked>,
    pub(super) categories: Vec<Vec<u8>>,
}

impl<'a> Sample<'a> {
    pub(super) fn new(
        features: &'a Features,
        recipes: &'a [Recipe],
        labels: &[u32],
        rows: Vec<usize>,
    ) -> Self {
        let term = |recipe: &Recipe| {
            Ranked::new(
                rows.iter()
                    .map(|&row| recipe.value(&features.quantities, row))
                    .collect(),
            )
        };
        let categories = features.categories.iter();
        Self {
            features,
            recipes,
            labels: rows.iter().map(|&row| labels[row]).collect(),
            terms: recipes.iter().map(term).collect(),
            categories: categories
                .map(|category| rows.iter().map(|&row| category.codes[row]).collect())
                .collect(),
            rows,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// For each row, the cell of a table that is looked up by some categories, and how many cells there are.
    pub(super) fn cells(&self, categories: &[usize]) -> (Vec<usize>, usize) {
        let mut cells = vec![0; self.len()];
        let mut count = 1;
        for &category in categories {
            let levels = self.features.categories[category].levels.len();
            for (cell, code) in std::iter::zip(&mut cells, &self.categories[category]) {
                *cell = *cell * levels + usize::from(*code);
            }
            count *= levels;
        }
        (cells, count)
    }
}
