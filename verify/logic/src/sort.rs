//! The types of terms.

use std::fmt;
use std::sync::{Mutex, PoisonError};

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    /// Unbounded integers.
    Int,
    /// Truth values.
    Bool,
    /// Words of this many bits, at least one.
    BitVec(u32),
    /// Total functions, made by [`Sort::array`].
    Array(&'static ArraySort),
}

/// What an array maps from and to.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ArraySort {
    /// The sort of its indices.
    pub index: Sort,
    /// The sort of its elements.
    pub element: Sort,
}

impl Sort {
    /// `(Array index element)`. Code recurses on sorts, so a reader must limit their depth.
    pub fn array(index: Self, element: Self) -> Self {
        // There are only ever a few, and keeping them for good lets `Sort` be `Copy`.
        static KNOWN: Mutex<Vec<&'static ArraySort>> = Mutex::new(Vec::new());
        let wanted = ArraySort { index, element };
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let at = known.binary_search(&&wanted).unwrap_or_else(|at| {
            known.insert(at, Box::leak(Box::new(wanted)));
            at
        });
        Self::Array(known[at])
    }

    /// The index and element sorts, if this is an array sort.
    pub fn as_array(self) -> Option<&'static ArraySort> {
        match self {
            Self::Array(array) => Some(array),
            Self::Int | Self::Bool | Self::BitVec(_) => None,
        }
    }

    /// The number of bits, if this is a bit-vector sort.
    pub fn width(self) -> Option<u32> {
        match self {
            Self::BitVec(width) => Some(width),
            Self::Int | Self::Bool | Self::Array(_) => None,
        }
    }

    /// Whether it or a part of it is a bit-vector sort.
    pub fn has_bits(self) -> bool {
        match self {
            Self::Int | Self::Bool => false,
            Self::BitVec(_) => true,
            Self::Array(array) => array.index.has_bits() || array.element.has_bits(),
        }
    }

    /// Whether [`Value::to_scalar`](crate::Value::to_scalar) takes its values.
    pub fn is_scalar(self) -> bool {
        match self {
            Self::Int | Self::Bool => true,
            Self::BitVec(_) | Self::Array(_) => false,
        }
    }

    /// How many values it has, unless they are too many to count.
    pub fn cardinality(self) -> Option<usize> {
        match self {
            Self::Int => None,
            Self::Bool => Some(2),
            Self::BitVec(width) => 2_usize.checked_pow(width),
            Self::Array(array) => {
                let indices = array.index.cardinality()?.try_into().ok()?;
                array.element.cardinality()?.checked_pow(indices)
            }
        }
    }
}

/// SMT-LIB.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => f.write_str("Int"),
            Self::Bool => f.write_str("Bool"),
            Self::BitVec(width) => write!(f, "(_ BitVec {width})"),
            Self::Array(array) => write!(f, "(Array {} {})", array.index, array.element),
        }
    }
}
