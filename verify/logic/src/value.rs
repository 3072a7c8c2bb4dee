//! Values of every sort.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use graybox_core::Int;

use crate::{ArraySort, Sort, Term};

/// A value. Two of one sort are equal exactly if they mean the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// An integer.
    Int(Int),
    /// A truth value.
    Bool(bool),
    /// An array.
    Array(Arc<Array>),
}

/// An array that is constant but for finitely many indices.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Array {
    sort: &'static ArraySort,
    /// With Boolean indices, the element at `false`.
    default: Value,
    /// None of these elements is the default.
    entries: BTreeMap<Value, Value>,
}

impl Value {
    /// 0, `false`, or an array full of those.
    pub fn zero(sort: Sort) -> Self {
        match sort {
            Sort::Int => Self::Int(Int::ZERO),
            Sort::Bool => Self::Bool(false),
            Sort::Array(array) => Array::constant(array, Self::zero(array.element)).into(),
        }
    }

    /// Its type.
    pub fn sort(&self) -> Sort {
        match self {
            Self::Int(_) => Sort::Int,
            Self::Bool(_) => Sort::Bool,
            Self::Array(array) => Sort::Array(array.sort),
        }
    }

    /// The integer, if it is one.
    pub fn as_int(&self) -> Option<&Int> {
        if let Self::Int(value) = self {
            Some(value)
        } else {
            None
        }
    }

    /// The truth value, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = self {
            Some(*value)
        } else {
            None
        }
    }

    /// The array, if it is one.
    pub fn as_array(&self) -> Option<&Array> {
        if let Self::Array(array) = self {
            Some(array)
        } else {
            None
        }
    }

    /// An integer as it is, and 0 and 1 for false and true. `None` for an array.
    pub fn to_scalar(&self) -> Option<Int> {
        match self {
            Self::Int(value) => Some(value.clone()),
            Self::Bool(value) => Some(Int::from(*value)),
            Self::Array(_) => None,
        }
    }

    /// The inverse of [`Self::to_scalar`]. An array is filled with the scalar.
    pub fn from_scalar(scalar: &Int, sort: Sort) -> Self {
        match sort {
            Sort::Int => Self::Int(scalar.clone()),
            Sort::Bool => Self::Bool(!scalar.is_zero()),
            Sort::Array(array) => {
                Array::constant(array, Self::from_scalar(scalar, array.element)).into()
            }
        }
    }

    /// A term without variables that has this value.
    pub fn to_term(&self) -> Term {
        match self {
            Self::Int(value) => Term::int(value.clone()),
            Self::Bool(value) => Term::bool(*value),
            Self::Array(array) => {
                let base = Term::const_array(array.sort.index, array.default.to_term());
                array.entries().fold(base, |term, (index, element)| {
                    term.store(index.to_term(), element.to_term())
                })
            }
        }
    }
}

impl Array {
    /// The array with `element` everywhere.
    pub fn constant(sort: &'static ArraySort, element: Value) -> Self {
        Self {
            sort,
            default: element,
            entries: BTreeMap::new(),
        }
    }

    /// The element at `index`.
    pub fn get(&self, index: &Value) -> &Value {
        self.entries.get(index).unwrap_or(&self.default)
    }

    /// Puts `element` at `index`.
    pub fn set(&mut self, index: Value, element: Value) {
        if index == Value::Bool(false) {
            let at_true = self.get(&Value::Bool(true)).clone();
            self.default = element;
            self.set(Value::Bool(true), at_true);
        } else if element == self.default {
            self.entries.remove(&index);
        } else {
            self.entries.insert(index, element);
        }
    }

    /// The element at every index that [`Self::entries`] leaves out.
    pub fn default_element(&self) -> &Value {
        &self.default
    }

    /// The indices with another element than the default, ascending, with those elements.
    pub fn entries(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.entries.iter()
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Array(Arc::new(array))
    }
}

impl From<Int> for Value {
    fn from(value: Int) -> Self {
        Self::Int(value)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

/// SMT-LIB, with no `let`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => f.write_str(&crate::numeral(value)),
            Self::Bool(value) => value.fmt(f),
            Self::Array(array) => {
                let stores = "(store ".repeat(array.entries.len());
                write!(f, "{stores}((as const {}) {})", self.sort(), array.default)?;
                array
                    .entries()
                    .try_for_each(|(index, element)| write!(f, " {index} {element})"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn zeros(index: Sort) -> Array {
        Array::constant(
            Sort::array(index, Sort::Int).as_array().unwrap(),
            Value::zero(Sort::Int),
        )
    }

    #[test]
    fn an_array_with_boolean_indices_has_one_form() {
        let one = Value::Int(Int::ONE);
        let mut written = zeros(Sort::Bool);
        [false, true]
            .into_iter()
            .for_each(|index| written.set(index.into(), one.clone()));
        assert_eq!(
            Value::from(written),
            Value::from_scalar(&Int::ONE, Sort::array(Sort::Bool, Sort::Int))
        );
    }

    #[test]
    fn an_array_prints_as_stores() {
        let mut array = zeros(Sort::Int);
        array.set(Int::from(3).into(), Int::from(-7).into());
        let value = Value::from(array);
        assert_eq!(
            value.to_string(),
            "(store ((as const (Array Int Int)) 0) 3 (- 7))"
        );
        assert_eq!(value.to_term().to_string(), value.to_string());
    }
}
