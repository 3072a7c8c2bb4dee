//! The arguments of predicates.

use graybox_core::{Decimal, Int};

use crate::Error;

/// The type of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Integers of any size.
    Int,
    /// Decimal numbers, held exactly.
    Decimal,
    /// Truth values.
    Bool,
    /// Categories: text that is only tested for equality.
    Text,
    /// Dates as integers such as 20240131, which are compared but never added.
    Date,
}

/// Each sort, and the engine's name for it.
pub(crate) const SORTS: [(Sort, graybox_core::Sort); 5] = [
    (Sort::Int, graybox_core::Sort::Int),
    (Sort::Decimal, graybox_core::Sort::Real),
    (Sort::Bool, graybox_core::Sort::Bool),
    (Sort::Text, graybox_core::Sort::Text),
    (Sort::Date, graybox_core::Sort::Date),
];

/// One argument, or a numeric outcome. Integers, `bool` and strings convert to it; [`Value::number`] makes any other number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub(crate) graybox_core::Value);

impl Value {
    /// The number that `text` spells, such as `-12`, `0.1` or `1e40`, exactly.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it is no number, or has over 1,000 digits.
    pub fn number(text: &str) -> Result<Self, Error> {
        let number: Decimal = text
            .parse()
            .map_err(|cause| Error::invalid(format_args!("{text:?} is {cause}")))?;
        Ok(Self(graybox_core::Value::Number(number)))
    }

    /// The nearest float, if it is a number.
    pub fn to_f64(&self) -> Option<f64> {
        if let graybox_core::Value::Number(number) = &self.0 {
            Some(number.to_f64())
        } else {
            None
        }
    }
}

/// A number with all its digits, `true` or `false`, or text in quotes.
impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

macro_rules! from_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            fn from(value: $integer) -> Self {
                Self(Int::from(value).into())
            }
        }
    )*};
}
from_integer!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self(graybox_core::Value::Text(text))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// The shortest decimal that reads back as the float: 0.1 is one tenth.
impl TryFrom<f64> for Value {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        Self::number(&value.to_string())
    }
}

pub(crate) fn unwrapped(
    values: impl IntoIterator<Item = impl Into<Value>>,
) -> Vec<graybox_core::Value> {
    values.into_iter().map(|value| value.into().0).collect()
}
