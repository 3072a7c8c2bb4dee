//! Constructors that keep expressions flat and fold what is trivial.

use super::{Constant, Expr, RoundingMode};
use crate::{Decimal, Relation};

impl Expr {
    /// The number `value`.
    pub fn number(value: impl Into<Decimal>) -> Self {
        Self::Constant(Constant::Number(value.into()))
    }

    /// `true` or `false`.
    pub fn truth(value: bool) -> Self {
        Self::Constant(Constant::Truth(value))
    }

    /// A category or a class.
    pub fn text(value: impl Into<String>) -> Self {
        Self::Constant(Constant::Text(value.into()))
    }

    /// The value of a number that is written out.
    pub fn as_number(&self) -> Option<&Decimal> {
        match self {
            Self::Constant(Constant::Number(number)) => Some(number),
            _ => None,
        }
    }

    /// The sum, flattened and without zeros.
    pub fn sum(summands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for summand in summands {
            match summand {
                Self::Sum(inner) => flat.extend(inner),
                zero if zero.as_number().is_some_and(Decimal::is_zero) => {}
                other => flat.push(other),
            }
        }
        joined(flat, Self::number(0), Self::Sum)
    }

    /// The product, flattened and without ones.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for factor in factors {
            match factor {
                Self::Product(inner) => flat.extend(inner),
                one if one.as_number().is_some_and(Decimal::is_one) => {}
                other => flat.push(other),
            }
        }
        joined(flat, Self::number(1), Self::Product)
    }

    /// `coefficient * self`, with the sign outside the product.
    pub fn times(self, coefficient: &Decimal) -> Self {
        let product = Self::product([Self::number(coefficient.abs()), self]);
        if coefficient.is_negative() {
            product.negative()
        } else {
            product
        }
    }

    /// `-self`.
    pub fn negative(self) -> Self {
        match self {
            Self::Constant(Constant::Number(number)) => Self::number(-&number),
            Self::Negative(inner) => *inner,
            other => Self::Negative(other.into()),
        }
    }

    /// `self / divisor`.
    pub fn over(self, divisor: Self) -> Self {
        if divisor.as_number().is_some_and(Decimal::is_one) {
            return self;
        }
        Self::Quotient {
            dividend: self.into(),
            divisor: divisor.into(),
        }
    }

    /// Rounded to a multiple of `step`.
    pub fn rounded(self, step: impl Into<Decimal>, mode: RoundingMode) -> Self {
        Self::Round {
            value: self.into(),
            step: step.into(),
            mode,
        }
    }

    /// `if condition then .. else ..`.
    pub fn choice(condition: Self, then: Self, otherwise: Self) -> Self {
        Self::If {
            condition: condition.into(),
            then: then.into(),
            otherwise: otherwise.into(),
        }
    }

    /// `left relation right`.
    pub fn compare(left: Self, relation: Relation, right: Self) -> Self {
        Self::Compare {
            left: left.into(),
            relation,
            right: right.into(),
        }
    }

    /// The condition that holds exactly where this one fails. It turns no comparison round, since `x > 3` and
    /// `x <= 3` both fail on a blank.
    pub fn negated(self) -> Self {
        match self {
            Self::Constant(Constant::Truth(value)) => Self::truth(!value),
            Self::Not(inner) => *inner,
            other => Self::Not(other.into()),
        }
    }

    /// The conjunction, flattened.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for condition in conditions {
            match condition {
                Self::All(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        joined(flat, Self::truth(true), Self::All)
    }

    /// The disjunction, flattened.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for condition in conditions {
            match condition {
                Self::Any(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        joined(flat, Self::truth(false), Self::Any)
    }
}

/// `join` needs two operands or more.
fn joined(mut operands: Vec<Expr>, neutral: Expr, join: fn(Vec<Expr>) -> Expr) -> Expr {
    match operands.len() {
        0 => neutral,
        1 => operands.remove(0),
        _ => join(operands),
    }
}
