//! Linear forms over the parts of a term that are not linear themselves.

use std::cmp::Ordering;

use dashu_int::ops::Gcd;
use graybox_core::Int;

use crate::{Op, Sort, Term, div_mod};

/// A sum of up to so many nodes is read by plain recursion.
const SMALL_SUM: usize = 200;

/// `constant + sum of coefficient * leaf`. A leaf is a variable, `ite`, `div`, `mod` or a product.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    /// Distinct leaves in a fixed order, variables first, with coefficients other than zero.
    pub terms: Vec<(Term, Int)>,
    /// The value where every leaf is zero.
    pub constant: Int,
}

/// The greatest common divisor; 0 for two zeros.
pub fn gcd(a: &Int, b: &Int) -> Int {
    if a.is_zero() && b.is_zero() {
        Int::ZERO
    } else {
        a.gcd(b).into()
    }
}

fn multiple(coefficient: Int, leaf: &Term) -> Term {
    if coefficient.is_one() {
        leaf.clone()
    } else {
        Term::int(coefficient) * leaf.clone()
    }
}

fn sum(parts: impl Iterator<Item = Term>, constant: Int) -> Term {
    Term::sum(parts.chain((!constant.is_zero()).then(|| Term::int(constant))))
}

fn leaf_order(a: &Term, b: &Term) -> Ordering {
    let key = |leaf: &Term| (leaf.as_var().unwrap_or(usize::MAX), leaf.fingerprint());
    key(a).cmp(&key(b))
}

impl Linear {
    /// The sum of `terms`, in which a leaf may repeat, and `constant`.
    pub fn new(terms: impl IntoIterator<Item = (Term, Int)>, constant: Int) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| leaf_order(&a.0, &b.0));
        terms.dedup_by(|(leaf, coefficient), (last, total)| {
            let is_same = leaf == last;
            if is_same {
                *total += &*coefficient;
            }
            is_same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms, constant }
    }

    /// The sum of small terms times factors. `None` for larger ones, whose shared parts must not be walked twice.
    fn of_small(parts: &[(&Term, Int)]) -> Option<Self> {
        fn add(sum: &mut Linear, term: &Term, factor: &Int, room: &mut usize) -> Option<()> {
            *room = room.checked_sub(1)?;
            match (term.op(), term.args()) {
                (Op::Int(value), _) => sum.constant += value * factor,
                (Op::Add, args) => args
                    .iter()
                    .try_for_each(|arg| add(sum, arg, factor, room))?,
                (Op::Mul, [scale, rest]) if term.is_multiple() => {
                    add(sum, rest, &(scale.as_int()? * factor), room)?
                }
                (Op::Mul, _) => return None,
                _ => sum.terms.push((term.clone(), factor.clone())),
            }
            Some(())
        }
        let mut sum = Self::default();
        let mut room = SMALL_SUM;
        parts
            .iter()
            .try_for_each(|(term, factor)| add(&mut sum, term, factor, &mut room))?;
        Some(Self::new(sum.terms, sum.constant))
    }

    /// The linear form of an integer term.
    pub fn of(term: &Term) -> Self {
        if let Some(form) = Self::of_small(&[(term, Int::ONE)]) {
            return form;
        }
        let is_arithmetic = |term: &Term| matches!(term.op(), Op::Add | Op::Mul);
        term.fold_within(is_arithmetic, |term, args: Vec<Self>| match term.op() {
            Op::Int(value) => Self::new([], value.clone()),
            Op::Add => {
                let constant = args.iter().map(|arg| &arg.constant).sum();
                Self::new(args.into_iter().flat_map(|arg| arg.terms), constant)
            }
            Op::Mul if term.args()[1].as_int().is_some() => {
                Self::new([(term.clone(), Int::ONE)], Int::ZERO)
            }
            Op::Mul if args[0].terms.is_empty() => args[1].times(&args[0].constant),
            Op::Mul if args[1].terms.is_empty() => args[0].times(&args[1].constant),
            _ => Self {
                terms: vec![(term.clone(), Int::ONE)],
                constant: Int::ZERO,
            },
        })
    }

    /// `left - right` of a comparison `left <= right` or `left = right` between integers.
    pub fn of_comparison(atom: &Term) -> Option<Self> {
        match (atom.op(), atom.args()) {
            (Op::Le | Op::Eq, [left, right]) if left.sort() == Sort::Int => {
                let small = Self::of_small(&[(left, Int::ONE), (right, Int::NEG_ONE)]);
                small.or_else(|| Some(Self::of(left).plus(&Self::of(right), &Int::NEG_ONE)))
            }
            _ => None,
        }
    }

    /// The form that is at most zero exactly where an inequality or its negation holds.
    pub fn of_inequality(literal: &Term) -> Option<Self> {
        match (literal.op(), literal.args()) {
            (Op::Le, _) => Self::of_comparison(literal),
            (Op::Not, [atom]) if *atom.op() == Op::Le => {
                Some(Self::of_comparison(atom)?.negated().offset(1))
            }
            _ => None,
        }
    }

    /// `factor * self`.
    pub fn times(&self, factor: &Int) -> Self {
        let scaled = self
            .terms
            .iter()
            .map(|(leaf, coefficient)| (leaf.clone(), coefficient * factor));
        Self {
            terms: if factor.is_zero() {
                Vec::new()
            } else {
                scaled.collect()
            },
            constant: &self.constant * factor,
        }
    }

    /// `-self`.
    pub fn negated(&self) -> Self {
        self.times(&Int::NEG_ONE)
    }

    /// `self + factor * other`.
    pub fn plus(&self, other: &Self, factor: &Int) -> Self {
        let scaled = other
            .terms
            .iter()
            .map(|(leaf, coefficient)| (leaf.clone(), coefficient * factor));
        Self::new(
            self.terms.iter().cloned().chain(scaled),
            &self.constant + &other.constant * factor,
        )
    }

    /// `self + amount`.
    pub fn offset(mut self, amount: impl Into<Int>) -> Self {
        self.constant += amount.into();
        self
    }

    /// The coefficient of `leaf`; 0 if it does not occur.
    pub fn coefficient(&self, leaf: &Term) -> Int {
        self.terms
            .iter()
            .find(|(other, _)| other == leaf)
            .map_or(Int::ZERO, |(_, c)| c.clone())
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> Int {
        if self
            .terms
            .iter()
            .any(|(_, coefficient)| coefficient.is_one() || *coefficient == Int::NEG_ONE)
        {
            return Int::ONE;
        }
        self.terms
            .iter()
            .fold(Int::ZERO, |common, (_, coefficient)| {
                gcd(&common, coefficient)
            })
    }

    /// The form with coprime coefficients that is at most zero at the same integer points.
    pub fn tightened(&self) -> Self {
        let content = self.content();
        if content.is_one() {
            return self.clone();
        }
        let Some((floor, _)) = div_mod(&-&self.constant, &content) else {
            return self.clone();
        };
        Self {
            terms: self
                .terms
                .iter()
                .map(|(leaf, c)| (leaf.clone(), c / &content))
                .collect(),
            constant: -floor,
        }
    }

    /// The form as a term.
    pub fn to_term(&self) -> Term {
        sum(
            self.terms
                .iter()
                .map(|(leaf, coefficient)| multiple(coefficient.clone(), leaf)),
            self.constant.clone(),
        )
    }

    /// Two terms whose difference is `self`, with no negative coefficient.
    fn sides(&self) -> (Term, Term) {
        let side = |is_left: bool| {
            self.terms
                .iter()
                .filter(move |(_, coefficient)| (*coefficient > Int::ZERO) == is_left)
        };
        let is_constant_left = side(true).next().is_none()
            || (side(false).next().is_some() && self.constant > Int::ZERO);
        let (left, right) = if is_constant_left {
            (self.constant.clone(), Int::ZERO)
        } else {
            (Int::ZERO, -&self.constant)
        };
        (
            sum(
                side(true).map(|(leaf, coefficient)| multiple(coefficient.clone(), leaf)),
                left,
            ),
            sum(
                side(false).map(|(leaf, coefficient)| multiple(-coefficient, leaf)),
                right,
            ),
        )
    }

    /// `self <= 0`, in a normal form.
    pub fn at_most_zero(&self) -> Term {
        let (left, right) = self.tightened().sides();
        left.le(right)
    }

    /// `self = 0`, in a normal form.
    pub fn is_zero(&self) -> Term {
        let Some((_, first)) = self.terms.first() else {
            return Term::bool(self.constant.is_zero());
        };
        if !(&self.constant % self.content()).is_zero() {
            return Term::bool(false);
        }
        let (left, right) = self.times(&first.signum()).tightened().sides();
        left.equals(right)
    }

    /// That a positive `modulus` divides `self`, with the coefficients reduced.
    pub fn is_multiple_of(&self, modulus: &Int) -> Term {
        let common = gcd(&self.content(), modulus);
        if !(&self.constant % &common).is_zero() {
            return Term::bool(false);
        }
        let modulus = modulus / &common;
        let residue =
            |value: &Int| div_mod(&(value / &common), &modulus).map_or(Int::ZERO, |(_, rest)| rest);
        let nearest = |value: Int| {
            if &value * 2 > modulus {
                value - &modulus
            } else {
                value
            }
        };
        let sum = Self::new(
            self.terms
                .iter()
                .map(|(leaf, c)| (leaf.clone(), nearest(residue(c)))),
            Int::ZERO,
        );
        let sign = sum
            .terms
            .first()
            .map_or(Int::ONE, |(_, first)| first.signum());
        let remainder = Term::int(residue(&(-&self.constant * &sign)));
        sum.times(&sign)
            .to_term()
            .modulo(Term::int(modulus))
            .equals(remainder)
    }
}

impl Term {
    /// The same term with each comparison and each sum in normal form, so that equal tests look alike.
    pub fn normalised(&self) -> Term {
        self.fold_within(
            |_| true,
            |term, args| term.with_args(args).with_normal_root(),
        )
    }

    /// [`Self::normalised`] for a term whose operands are.
    pub(crate) fn with_normal_root(self) -> Term {
        match (self.op(), self.args()) {
            (Op::Le | Op::Not, _) => {
                Linear::of_inequality(&self).map_or(self, |form| form.at_most_zero())
            }
            (Op::Eq, _) => Linear::of_comparison(&self).map_or(self, |form| form.is_zero()),
            (Op::Div | Op::Mod, [dividend, divisor]) => {
                self.with_args(vec![Linear::of(dividend).to_term(), divisor.clone()])
            }
            _ => self,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_tests_have_one_normal_form() {
        let [x, y] = [0, 1].map(|index| Term::var(index, Sort::Int));
        let twice = |term: &Term| Term::int(2) * term.clone();
        let strict = (twice(&x) + y.clone()).lt(Term::int(3) * y.clone() + Term::int(4));
        assert_eq!(strict.normalised().to_string(), "(<= x0 (+ x1 1))");
        assert_eq!(
            twice(&y).equals(twice(&x)).normalised(),
            x.clone().equals(y.clone())
        );
        assert_eq!(
            twice(&x).equals(twice(&y) + Term::int(1)).normalised(),
            Term::bool(false)
        );
    }
}
