//! Bounds on integer terms.

use dashu_int::ops::{BitTest, DivEuclid};
use graybox_core::Int;

use crate::Signedness;

/// The integers from `low` to `high`, both included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the type's comment names them")]
pub struct Interval {
    pub low: Int,
    pub high: Int,
}

impl Interval {
    /// One integer.
    pub fn point(value: Int) -> Self {
        Self {
            low: value.clone(),
            high: value,
        }
    }

    /// What `width` bits spell.
    pub fn of_word(signedness: Signedness, width: u32) -> Self {
        Self {
            low: signedness.least(width),
            high: signedness.greatest(width),
        }
    }

    /// Whether `value` is in it.
    pub fn contains(&self, value: &Int) -> bool {
        self.low <= *value && *value <= self.high
    }

    /// Bounds on a sum.
    pub fn plus(&self, other: &Self) -> Self {
        Self {
            low: &self.low + &other.low,
            high: &self.high + &other.high,
        }
    }

    /// Bounds on a product.
    pub fn times(&self, other: &Self) -> Self {
        let scaled =
            |factor: &Int| Self::point(&self.low * factor).hull(&Self::point(&self.high * factor));
        scaled(&other.low).hull(&scaled(&other.high))
    }

    /// Bounds on a quotient by a positive divisor, rounded down.
    pub fn quotient(&self, divisor: &Int) -> Self {
        Self {
            low: (&self.low).div_euclid(divisor),
            high: (&self.high).div_euclid(divisor),
        }
    }

    /// The least interval that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        Self {
            low: (&self.low).min(&other.low).clone(),
            high: (&self.high).max(&other.high).clone(),
        }
    }

    /// A number of bits that spell all of it in two's complement.
    pub fn signed_bits(&self) -> usize {
        1 + self.low.bit_len().max(self.high.bit_len())
    }
}
