//! The one measure of size that ranks formulas: a description length.

use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::{Decimal, Formula, Function, Int, Qualifier, Term};

/// A description length, in units of roughly a bit. Tests, mentions of an argument and the digits of
/// coefficients all cost. The digits of a bound cost least, since they mostly reflect the data's origin.
pub type Size = u32;

/// Each test, with its connective and relation.
const TEST: Size = 13;
/// Each mention of an argument.
const MENTION: Size = 9;
/// Each comparison that has a product: a curve must save a straight boundary by a clear margin.
const CURVE: Size = 16;
/// Each factor of a product after the first.
const FACTOR: Size = 2;
/// Each value of a category after the first.
const ALTERNATIVE: Size = 3;
/// Each `if`, and each operand of `min`, `max`, `abs` or a rounding.
const OPERAND: Size = 3;

fn bits(number: &Int) -> Size {
    number.unsigned_abs().bit_len() as Size
}

/// Nothing for 1, two for each further binary digit, and one for a minus. A final zero costs two, not the
/// seven of another digit, since it is often just a change of unit.
fn coefficient_size(coefficient: &Int) -> Size {
    let (mut digits, mut zeros) = (coefficient.clone(), 0);
    while !digits.is_zero() && &digits % 10i8 == 0 {
        (digits, zeros) = (digits / 10, zeros + 1);
    }
    2 * bits(&digits).saturating_sub(1) + 2 * zeros + Size::from(digits < Int::ZERO)
}

impl Term {
    /// Its share of a comparison's size, without the coefficient's.
    pub fn size(&self) -> Size {
        match self {
            Self::Arg(_) => MENTION,
            Self::Product(args) => MENTION + (args.len() as Size).saturating_sub(1) * FACTOR,
            Self::Residue {
                sum,
                offset,
                modulus,
            } => {
                let mentions: Size = sum.iter().map(|(_, c)| MENTION + coefficient_size(c)).sum();
                mentions + bits(offset) + 2 * bits(modulus)
            }
        }
    }
}

impl Qualifier {
    /// Its description length, which is also that of its negation.
    pub fn size(&self) -> Size {
        TEST + match self {
            Self::Compare(comparison) => {
                let sum: Size = comparison
                    .sum
                    .iter()
                    .map(|(term, c)| term.size() + coefficient_size(c))
                    .sum();
                sum + bits(comparison.bound.mantissa()).div_ceil(4)
                    + if self.is_curved() { CURVE } else { 0 }
            }
            Self::Flag { .. } => MENTION,
            Self::Member { values, .. } => {
                MENTION + ALTERNATIVE * (values.len() as Size).saturating_sub(1)
            }
        }
    }
}

impl Formula {
    /// Its description length: the sum over its tests, so `true` and `false` cost nothing.
    pub fn size(&self) -> Size {
        self.qualifiers()
            .into_iter()
            .map(Qualifier::size)
            .fold(0, Size::saturating_add)
    }
}

impl Function {
    /// Its description length, on the same scale as that of formulas.
    pub fn size(&self) -> Size {
        let number = |number: &Decimal| coefficient_size(number.mantissa()) + number.scale();
        let own = match self {
            Self::Arg(_) => MENTION,
            Self::Sum { terms, constant } => {
                let offset = if constant.is_zero() {
                    0
                } else {
                    2 + number(constant) / 2
                };
                offset
                    + terms
                        .iter()
                        .map(|(coefficient, _)| number(coefficient))
                        .sum::<Size>()
            }
            Self::Product(factors) => FACTOR * factors.len() as Size,
            Self::Min(parts) | Self::Max(parts) => OPERAND * parts.len() as Size,
            Self::Abs(_) => OPERAND,
            Self::Quotient { divisor, .. } => OPERAND + number(divisor),
            Self::If { condition, .. } => OPERAND + condition.size(),
        };
        self.parts()
            .into_iter()
            .map(Self::size)
            .fold(own, Size::saturating_add)
    }
}
