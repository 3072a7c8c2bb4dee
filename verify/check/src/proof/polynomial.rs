//! The checker's normal form of integer terms.

use std::collections::BTreeMap;

use dashu_int::ops::{DivEuclid, Gcd};
use graybox_logic::Int;

/// Coefficients other than zero, by monomial. A monomial lists the numbers of its unknowns in order.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Polynomial(BTreeMap<Vec<usize>, Int>);

impl Polynomial {
    pub(super) fn constant(value: Int) -> Self {
        let mut constant = Self::default();
        constant.add_term(&[], value);
        constant
    }

    pub(super) fn unknown(number: usize) -> Self {
        Self([(vec![number], Int::ONE)].into())
    }

    fn add_term(&mut self, monomial: &[usize], coefficient: Int) {
        let sum = self.0.remove(monomial).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial.to_vec(), sum);
        }
    }

    /// Adds `factor * other`.
    pub(super) fn add(&mut self, other: &Self, factor: &Int) {
        other
            .0
            .iter()
            .for_each(|(monomial, coefficient)| self.add_term(monomial, coefficient * factor));
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.add(other, &Int::NEG_ONE);
        difference
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for ((a, c), (b, d)) in self
            .0
            .iter()
            .flat_map(|left| other.0.iter().map(move |right| (left, right)))
        {
            let mut monomial = [&a[..], &b[..]].concat();
            monomial.sort_unstable();
            product.add_term(&monomial, c * d);
        }
        product
    }

    pub(super) fn as_constant(&self) -> Option<Int> {
        self.0
            .keys()
            .all(Vec::is_empty)
            .then(|| self.0.values().sum())
    }

    /// For a polynomial that is no constant: `(p, k, true)` if `self <= 0` says `p <= k` over the integers, and
    /// `(p, k, false)` if it says the opposite. The coefficients of `p` are coprime, and the first is positive.
    pub(super) fn into_bound(mut self) -> (Self, Int, bool) {
        let constant = self.0.remove(&[][..]).unwrap_or_default();
        let content: Int = self.0.values().fold(Int::ZERO, |common, coefficient| {
            common.gcd(coefficient).into()
        });
        let limit = (-constant).div_euclid(&content);
        let is_upper = self.0.values().next() > Some(&Int::ZERO);
        let divisor = if is_upper { content } else { -content };
        self.0
            .values_mut()
            .for_each(|coefficient| *coefficient /= &divisor);
        (
            self,
            if is_upper { limit } else { -limit - Int::ONE },
            is_upper,
        )
    }
}
