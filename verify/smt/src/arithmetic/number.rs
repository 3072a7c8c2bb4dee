//! Integers that are machine words until they overflow.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, DivEuclid, UnsignedAbs};
use graybox_core::Int;

/// An integer. It is `Big` only if it does not fit `Small`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Number {
    Small(i64),
    Big(Box<Int>),
}

use Number::{Big, Small};

impl Number {
    pub(crate) const ZERO: Self = Small(0);
    pub(crate) const ONE: Self = Small(1);
    pub(crate) const NEG_ONE: Self = Small(-1);

    pub(crate) fn to_int(&self) -> Int {
        match self {
            Small(value) => Int::from(*value),
            Big(value) => (**value).clone(),
        }
    }

    /// `word` on words if that succeeds, else `wide` on big integers.
    #[inline]
    fn apply(
        &self,
        other: &Self,
        word: impl Fn(i64, i64) -> Option<i64>,
        wide: fn(Int, Int) -> Int,
    ) -> Self {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(result) = word(*a, *b)
        {
            return Small(result);
        }
        self.apply_wide(other, wide)
    }

    #[cold]
    fn apply_wide(&self, other: &Self, wide: fn(Int, Int) -> Int) -> Self {
        Self::from(&wide(self.to_int(), other.to_int()))
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    /// Whether it is 1 or -1.
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self, Small(1 | -1))
    }

    pub(crate) fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    pub(crate) fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The length of its magnitude.
    pub(crate) fn bits(&self) -> usize {
        match self {
            Small(value) => (i64::BITS - value.unsigned_abs().leading_zeros()) as usize,
            Big(value) => (&**value).unsigned_abs().bit_len(),
        }
    }

    /// The quotient, rounded down if `divisor` is positive and up if it is negative.
    pub(crate) fn quotient(&self, divisor: &Self) -> Self {
        if divisor.is_one() {
            self.clone()
        } else {
            self.apply(divisor, i64::checked_div_euclid, Int::div_euclid)
        }
    }

    /// The quotient by a positive divisor, rounded to the nearest.
    pub(crate) fn nearest_quotient(&self, divisor: &Self) -> Self {
        (&(self + self) + divisor).quotient(&(divisor + divisor))
    }

    pub(crate) fn is_multiple_of(&self, divisor: &Self) -> bool {
        divisor.is_one()
            || self
                .apply(divisor, i64::checked_rem, |a, b| a % b)
                .is_zero()
    }

    /// The greatest common divisor; 0 for two zeros.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let word = |a: i64, b: i64| {
            let mut a = a.unsigned_abs();
            let mut b = b.unsigned_abs();
            while b > 1 {
                (a, b) = (b, a % b);
            }
            i64::try_from(if b == 1 { 1 } else { a }).ok()
        };
        self.apply(other, word, |a, b| crate::gcd(&a, &b))
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<&Int> for Number {
    fn from(value: &Int) -> Self {
        i64::try_from(value).map_or_else(|_| Big(Box::new(value.clone())), Small)
    }
}

impl Add for &Number {
    type Output = Number;

    #[inline]
    fn add(self, other: Self) -> Number {
        self.apply(other, i64::checked_add, |a, b| a + b)
    }
}

impl Sub for &Number {
    type Output = Number;

    #[inline]
    fn sub(self, other: Self) -> Number {
        self.apply(other, i64::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Number {
    type Output = Number;

    #[inline]
    fn mul(self, other: Self) -> Number {
        self.apply(other, i64::checked_mul, |a, b| a * b)
    }
}

impl Neg for &Number {
    type Output = Number;

    #[inline]
    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(a), Small(_)) => (**a).cmp(&Int::ZERO),
            (Small(_), Big(b)) => Int::ZERO.cmp(b),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_widen_and_narrow_as_big_integers_say() {
        let edges = [
            0,
            1,
            -1,
            6,
            -7,
            i64::MAX.into(),
            i64::MIN.into(),
            1 << 63,
            -(1 << 70),
        ]
        .map(|n: i128| Int::from(n));
        for (a, b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
            let x = Number::from(a);
            let y = Number::from(b);
            assert_eq!(
                [&x + &y, &x - &y, &x * &y],
                [a + b, a - b, a * b].map(|n| Number::from(&n))
            );
            assert_eq!(
                (x.cmp(&y), x.gcd(&y)),
                (a.cmp(b), Number::from(&crate::gcd(a, b)))
            );
            if let Some((quotient, remainder)) = crate::div_mod(a, b) {
                assert_eq!(
                    (x.quotient(&y), x.is_multiple_of(&y)),
                    (Number::from(&quotient), remainder.is_zero())
                );
            }
        }
    }
}
