//! Predicates, their parameters, and the values that those take.

use std::fmt;

use crate::{Decimal, Int};

/// The type of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// Integers.
    Int,
    /// Decimal numbers.
    Real,
    /// Truth values.
    Bool,
    /// Categories: text that is only ever tested for equality.
    Text,
    /// Dates, as integers that sort as the dates do (20240131). The learner does no arithmetic on them: it
    /// compares one date at a time with a date from the data.
    Date,
}

/// One argument of a point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// For [`Sort::Int`], [`Sort::Real`] and [`Sort::Date`].
    Number(Decimal),
    /// For [`Sort::Bool`].
    Bool(bool),
    /// For [`Sort::Text`].
    Text(String),
}

/// A parameter of a predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Param {
    /// The user's name for it: any text.
    pub name: String,
    /// Its type.
    pub sort: Sort,
    /// It keeps its place among the arguments, but its values are dropped and no formula mentions it.
    pub ignored: bool,
}

/// A predicate to be learned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Predicate {
    /// The user's name for it: any text.
    pub name: String,
    /// Its parameters, in input order.
    pub params: Vec<Param>,
}

impl Param {
    /// A parameter that formulas may use.
    pub fn new(name: impl Into<String>, sort: Sort) -> Self {
        Self {
            name: name.into(),
            sort,
            ignored: false,
        }
    }
}

impl Predicate {
    /// A predicate whose parameters are called `x`, `y`, `z` or, past three, `x1`, `x2` and so on.
    pub fn with_sorts(name: impl Into<String>, sorts: &[Sort]) -> Self {
        let name_of = |i: usize| {
            if sorts.len() <= 3 {
                ["x", "y", "z"][i].into()
            } else {
                format!("x{}", i + 1)
            }
        };
        let params = sorts
            .iter()
            .enumerate()
            .map(|(i, &sort)| Param::new(name_of(i), sort))
            .collect();
        Self {
            name: name.into(),
            params,
        }
    }
}

impl Value {
    /// Whether a parameter of `sort` can take this value.
    pub fn has_sort(&self, sort: Sort) -> bool {
        match (self, sort) {
            (Self::Number(number), Sort::Int | Sort::Date) => number.scale() == 0,
            (Self::Number(_), Sort::Real)
            | (Self::Bool(_), Sort::Bool)
            | (Self::Text(_), Sort::Text) => true,
            _ => false,
        }
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Number(value.into())
    }
}

impl From<Int> for Value {
    fn from(value: Int) -> Self {
        Self::Number(value.into())
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Text(text) => write!(f, "{text:?}"),
        }
    }
}
