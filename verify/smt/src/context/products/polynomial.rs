//! Polynomials over the leaves that are no monomials themselves.

use std::collections::BTreeMap;

use crate::arithmetic::{Column, Number};

/// Factors, ascending, with repetition.
pub(super) type Monomial = Vec<Column>;

/// Coefficients other than zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Polynomial(pub(super) BTreeMap<Monomial, Number>);

pub(super) fn product(a: &[Column], b: &[Column]) -> Monomial {
    let mut factors = [a, b].concat();
    factors.sort_unstable();
    factors
}

/// What remains of `monomial` without the factors of `divisor`, if it has them all.
pub(super) fn quotient(monomial: &[Column], divisor: &[Column]) -> Option<Monomial> {
    let mut wanted = divisor.iter().peekable();
    let rest = monomial
        .iter()
        .copied()
        .filter(|factor| wanted.next_if_eq(&factor).is_none())
        .collect();
    wanted.peek().is_none().then_some(rest)
}

impl Polynomial {
    /// `monomial - offset`.
    pub(super) fn shifted(monomial: &[Column], offset: &Number) -> Self {
        [(monomial.to_vec(), Number::ONE), (Vec::new(), -offset)]
            .into_iter()
            .collect()
    }

    pub(super) fn add(&mut self, monomial: Monomial, coefficient: &Number) {
        match self
            .0
            .get(&monomial)
            .map_or(coefficient.clone(), |old| old + coefficient)
        {
            sum if sum.is_zero() => self.0.remove(&monomial),
            sum => self.0.insert(monomial, sum),
        };
    }

    pub(super) fn scaled(&self, factor: &Number) -> Self {
        self.0
            .iter()
            .map(|(monomial, coefficient)| (monomial.clone(), coefficient * factor))
            .collect()
    }

    pub(super) fn negated(&self) -> Self {
        self.scaled(&Number::NEG_ONE)
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        self.0
            .iter()
            .flat_map(|(a, c)| other.0.iter().map(move |(b, d)| (product(a, b), c * d)))
            .collect()
    }

    pub(super) fn evaluate(&self, value_of: impl Fn(Column) -> Number) -> Number {
        self.0
            .iter()
            .fold(Number::ZERO, |total, (monomial, coefficient)| {
                &total
                    + &monomial
                        .iter()
                        .fold(coefficient.clone(), |product, &factor| {
                            &product * &value_of(factor)
                        })
            })
    }

    pub(super) fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }
}

impl FromIterator<(Monomial, Number)> for Polynomial {
    fn from_iter<T: IntoIterator<Item = (Monomial, Number)>>(terms: T) -> Self {
        let mut sum = Self::default();
        terms
            .into_iter()
            .for_each(|(monomial, coefficient)| sum.add(monomial, &coefficient));
        sum
    }
}
