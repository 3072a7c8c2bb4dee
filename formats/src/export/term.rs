//! The lowered form of a rule, which every export prints.
//!
//! It differs from [`Expr`](graybox_core::expr::Expr) in two ways. It has fewer kinds of node: tables, brackets,
//! counts and much of the calendar are spelled out. And it is total: a term is only reached where it has a value,
//! since explicit tests for blanks and zero divisors come before it, from left to right.

use std::ops::{Add, Div, Mul, Neg, Sub};

use graybox_core::expr::{Constant, Place, RoundingMode, Type};
use graybox_core::{Decimal, Relation};

use super::routine::Routine;

/// A lowered rule.
pub(super) struct Lowered {
    /// Each may use those before it. One that nothing needs is `None`.
    pub(super) steps: Vec<Option<Step>>,
    /// Where the rule has an outcome, unless that is everywhere.
    pub(super) guard: Option<Term>,
    pub(super) result: Term,
    pub(super) gives: Type,
    /// For each input, whether it may be blank.
    pub(super) takes_blanks: Vec<bool>,
    /// For each input, whether a term mentions it.
    pub(super) is_used: Vec<bool>,
}

/// A term with a name.
pub(super) struct Step {
    /// Any text.
    pub(super) name: String,
    /// Whether the rule gave the name. Other steps only save repeating a term.
    pub(super) is_named: bool,
    /// Where it has a value, unless that is everywhere. Elsewhere nothing reads it.
    pub(super) guard: Option<Term>,
    pub(super) value: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Constant(Constant),
    /// An input, or a routine's parameter.
    Input(usize),
    Step(usize),

    Sum(Vec<Term>),
    Negative(Box<Term>),
    Product(Vec<Term>),
    /// The dividend and the divisor, which is not zero.
    Quotient(Box<[Term; 2]>),
    /// The value and the positive modulus.
    Remainder(Box<Term>, Decimal),
    Extreme(Extreme, Vec<Term>),
    Abs(Box<Term>),
    /// The value and the positive step.
    Round(Box<Term>, Decimal, RoundingMode),

    /// The value of the first (condition, value) that holds, or else the last term.
    Cases(Vec<(Term, Term)>, Box<Term>),
    /// One of some names of three letters, by its position.
    Name(&'static [&'static str], Box<Term>),
    Call(Routine, Vec<Term>),

    Compare(Relation, Box<[Term; 2]>),
    Member {
        text: Box<Term>,
        set: Vec<String>,
        inside: bool,
    },
    /// The pattern is not empty.
    Matches(Box<Term>, Place, String),
    Blank {
        input: usize,
        is_blank: bool,
    },
    Not(Box<Term>),
    Joined(Connective, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extreme {
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
}

impl Term {
    pub(super) const TRUE: Self = Self::Constant(Constant::Truth(true));
    pub(super) const FALSE: Self = Self::Constant(Constant::Truth(false));

    pub(super) fn as_number(&self) -> Option<&Decimal> {
        if let Self::Constant(Constant::Number(number)) = self {
            Some(number)
        } else {
            None
        }
    }

    /// The (condition, value) of each case, of which there may be none, and the value where none holds.
    pub(super) fn cases(&self) -> (&[(Self, Self)], &Self) {
        if let Self::Cases(cases, otherwise) = self {
            (cases, otherwise)
        } else {
            (&[], self)
        }
    }

    /// Itself and all terms inside it.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut open = vec![self];
        std::iter::from_fn(move || {
            let node = open.pop()?;
            open.extend(node.parts());
            Some(node)
        })
    }

    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Step(_) | Self::Blank { .. } => Vec::new(),
            Self::Negative(part)
            | Self::Remainder(part, _)
            | Self::Abs(part)
            | Self::Round(part, ..)
            | Self::Name(_, part)
            | Self::Member { text: part, .. }
            | Self::Matches(part, ..)
            | Self::Not(part) => vec![part],
            Self::Quotient(pair) | Self::Compare(_, pair) => pair.iter().collect(),
            Self::Sum(parts)
            | Self::Product(parts)
            | Self::Extreme(_, parts)
            | Self::Call(_, parts)
            | Self::Joined(_, parts) => parts.iter().collect(),
            Self::Cases(cases, otherwise) => {
                let parts = cases
                    .iter()
                    .flat_map(|(condition, value)| [condition, value]);
                parts.chain([otherwise.as_ref()]).collect()
            }
        }
    }

    pub(super) fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Connective::And, conditions)
    }

    pub(super) fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Connective::Or, conditions)
    }

    /// Flat, and without constants.
    pub(super) fn joined(
        connective: Connective,
        conditions: impl IntoIterator<Item = Self>,
    ) -> Self {
        let (idle, decisive) = match connective {
            Connective::And => (Self::TRUE, Self::FALSE),
            Connective::Or => (Self::FALSE, Self::TRUE),
        };
        let mut parts = Vec::new();
        for condition in conditions {
            parts.extend(condition.into_parts(connective));
        }
        parts.retain(|part| *part != idle);
        // A spreadsheet's `OR(A2, A2)` is an error where the cell is empty.
        parts.dedup();
        if parts.contains(&decisive) {
            decisive
        } else if parts.len() > 1 {
            Self::Joined(connective, parts)
        } else {
            parts.pop().unwrap_or(idle)
        }
    }

    /// The conditions that `connective` joins in it, or else itself.
    pub(super) fn into_parts(self, connective: Connective) -> Vec<Self> {
        match self {
            Self::Joined(own, parts) if own == connective => parts,
            other => vec![other],
        }
    }

    /// The opposite condition, with the negation pushed into the tests.
    pub(super) fn negated(self) -> Self {
        match self {
            Self::Constant(Constant::Truth(truth)) => Self::Constant(Constant::Truth(!truth)),
            Self::Compare(relation, sides) => Self::Compare(relation.negated(), sides),
            Self::Member { text, set, inside } => Self::Member {
                text,
                set,
                inside: !inside,
            },
            Self::Blank { input, is_blank } => Self::Blank {
                input,
                is_blank: !is_blank,
            },
            Self::Not(condition) => *condition,
            Self::Joined(Connective::And, parts) => Self::any(parts.into_iter().map(Self::negated)),
            Self::Joined(Connective::Or, parts) => Self::all(parts.into_iter().map(Self::negated)),
            other => Self::Not(other.into()),
        }
    }

    /// Whether it reads best after a minus sign, and what then follows the sign.
    pub(super) fn split_sign(&self) -> (bool, Self) {
        if let Self::Negative(magnitude) = self {
            return (true, magnitude.as_ref().clone());
        }
        match self.as_number() {
            Some(number) => (number.is_negative(), number.abs().into()),
            None => (false, self.clone()),
        }
    }

    pub(super) fn compare(self, relation: Relation, right: impl Into<Self>) -> Self {
        Self::Compare(relation, [self, right.into()].into())
    }

    /// `then` where this condition holds, and `otherwise` elsewhere.
    pub(super) fn choose(self, then: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
        Self::Cases(vec![(self, then.into())], otherwise.into().into())
    }

    pub(super) fn min(self, other: impl Into<Self>) -> Self {
        Self::Extreme(Extreme::Min, vec![self, other.into()])
    }

    pub(super) fn max(self, other: impl Into<Self>) -> Self {
        Self::Extreme(Extreme::Max, vec![self, other.into()])
    }

    pub(super) fn floor(self) -> Self {
        Self::Round(self.into(), 1.into(), RoundingMode::Down)
    }

    /// The quotient, rounded down.
    pub(super) fn floor_div(self, divisor: i64) -> Self {
        (self / divisor).floor()
    }

    pub(super) fn modulo(self, modulus: i64) -> Self {
        Self::Remainder(self.into(), modulus.into())
    }
}

impl From<Decimal> for Term {
    fn from(number: Decimal) -> Self {
        Self::Constant(Constant::Number(number))
    }
}

impl From<i64> for Term {
    fn from(number: i64) -> Self {
        Decimal::from(number).into()
    }
}

impl<T: Into<Term>> Add<T> for Term {
    type Output = Self;

    fn add(self, other: T) -> Self {
        Self::Sum(vec![self, other.into()])
    }
}

impl<T: Into<Term>> Sub<T> for Term {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        Self::Sum(vec![self, other.into().neg()])
    }
}

impl<T: Into<Term>> Mul<T> for Term {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        Self::Product(vec![self, other.into()])
    }
}

impl<T: Into<Term>> Div<T> for Term {
    type Output = Self;

    fn div(self, other: T) -> Self {
        Self::Quotient([self, other.into()].into())
    }
}

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        Self::Negative(self.into())
    }
}
