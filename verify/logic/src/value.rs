//! Values of every sort.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use graybox_core::Int;

use crate::{ArraySort, Bits, Sort};

/// A value. Two of one sort are equal exactly if they mean the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// An integer.
    Int(Int),
    /// A truth value.
    Bool(bool),
    /// A bit-vector.
    Bits(Arc<Bits>),
    /// An array.
    Array(Arc<Array>),
}

/// An array that is constant but for finitely many indices.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Array {
    sort: &'static ArraySort,
    /// The most frequent element. Of several, the one that comes first in [`Value::all`] of the indices.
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
            Sort::BitVec(width) => Bits::wrapping(&Int::ZERO, width).into(),
            Sort::Array(array) => Array::constant(array, Self::zero(array.element)).into(),
        }
    }

    /// Every value of a sort that has a [`Sort::cardinality`], in a fixed order.
    fn all(sort: Sort) -> Vec<Self> {
        match sort {
            Sort::Int => unreachable!("the integers have no cardinality"),
            Sort::Bool => vec![false.into(), true.into()],
            Sort::BitVec(width) => (0..1_usize << width)
                .map(|value| Bits::wrapping(&value.into(), width).into())
                .collect(),
            Sort::Array(array) => {
                let elements = Self::all(array.element);
                let mut arrays = vec![Array::constant(array, Self::zero(array.element))];
                for index in Self::all(array.index) {
                    let mut longer = Vec::new();
                    for partial in &arrays {
                        for element in &elements {
                            let mut next = partial.clone();
                            next.set(index.clone(), element.clone());
                            longer.push(next);
                        }
                    }
                    arrays = longer;
                }
                arrays.into_iter().map(Self::from).collect()
            }
        }
    }

    /// Its type.
    pub fn sort(&self) -> Sort {
        match self {
            Self::Int(_) => Sort::Int,
            Self::Bool(_) => Sort::Bool,
            Self::Bits(bits) => Sort::BitVec(bits.width()),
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

    /// The bit-vector, if it is one.
    pub fn as_bits(&self) -> Option<&Bits> {
        if let Self::Bits(bits) = self {
            Some(bits)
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

    /// An integer as it is, and 0 and 1 for false and true. `None` for any other sort.
    pub fn to_scalar(&self) -> Option<Int> {
        match self {
            Self::Int(value) => Some(value.clone()),
            Self::Bool(value) => Some(Int::from(*value)),
            Self::Bits(_) | Self::Array(_) => None,
        }
    }

    /// The inverse of [`Self::to_scalar`]. A bit-vector wraps the scalar round, and an array is filled with it.
    pub fn from_scalar(scalar: &Int, sort: Sort) -> Self {
        match sort {
            Sort::Int => Self::Int(scalar.clone()),
            Sort::Bool => Self::Bool(!scalar.is_zero()),
            Sort::BitVec(width) => Bits::wrapping(scalar, width).into(),
            Sort::Array(array) => {
                Array::constant(array, Self::from_scalar(scalar, array.element)).into()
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
        if element == self.default {
            self.entries.remove(&index);
        } else {
            self.entries.insert(index, element);
        }
        let is_half_written = |indices: usize| 2 * self.entries.len() >= indices;
        if self.sort.index.cardinality().is_some_and(is_half_written) {
            self.choose_default();
        }
    }

    /// Makes the most frequent element the default, so that equal arrays over a finite index have one form.
    fn choose_default(&mut self) {
        let indices = Value::all(self.sort.index);
        let elements: Vec<Value> = indices
            .iter()
            .map(|index| self.get(index).clone())
            .collect();
        let mut counts = BTreeMap::<&Value, usize>::new();
        for element in &elements {
            *counts.entry(element).or_default() += 1;
        }
        if let Some(commonest) = elements
            .iter()
            .min_by_key(|element| Reverse(counts[element]))
        {
            self.default = commonest.clone();
        }
        self.entries = indices.into_iter().zip(elements).collect();
        self.entries.retain(|_, element| *element != self.default);
    }

    /// What it maps from and to.
    pub fn sort(&self) -> &'static ArraySort {
        self.sort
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

impl From<Bits> for Value {
    fn from(bits: Bits) -> Self {
        Self::Bits(Arc::new(bits))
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

/// An integer in SMT-LIB, which has no negative literals.
pub fn numeral(value: &Int) -> String {
    if *value < Int::ZERO {
        format!("(- {})", -value)
    } else {
        value.to_string()
    }
}

/// SMT-LIB, with no `let`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => f.write_str(&numeral(value)),
            Self::Bool(value) => value.fmt(f),
            Self::Bits(bits) => bits.fmt(f),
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
    fn an_array_indexed_by_finitely_many_arrays_has_one_form() {
        let index = Sort::array(Sort::Bool, Sort::Bool);
        let mut written = zeros(index);
        for at in Value::all(index) {
            written.set(at, Int::ONE.into());
        }
        assert_eq!(index.cardinality(), Some(4));
        assert_eq!(
            Value::from(written),
            Value::from_scalar(&Int::ONE, Sort::array(index, Sort::Int))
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
