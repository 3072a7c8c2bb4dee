//! The one measure of size that ranks formulas: a description length.

use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::expr::{Case, Constant, Expr, Lookup, Program, RoundingMode};
use crate::{Decimal, Formula, Int, Qualifier, Term};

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
/// Each mention of a named step. There are fewer steps than columns to choose from.
const STEP_MENTION: Size = 5;
/// Each number that is written out, beside its digits.
const NUMBER: Size = 2;
/// Each class that is written out.
const CLASS: Size = 3;
/// Each date or time that is written out.
const MOMENT: Size = 8;
/// Each letter of a pattern in a text.
const LETTER: Size = 3;

fn bits(number: &Int) -> Size {
    number.unsigned_abs().bit_len() as Size
}

/// Nothing for 1, two for each further binary digit, and one for a minus. A final zero costs two, not the
/// seven of another digit, since it is often just a change of unit.
fn coefficient_size(coefficient: &Int) -> Size {
    let mut digits = coefficient.clone();
    let mut zeros = 0;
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

impl Decimal {
    /// What it costs to write it: 0.43 costs 14, and 0.4285714 costs 53.
    pub fn size(&self) -> Size {
        NUMBER + coefficient_size(self.mantissa()) + self.scale()
    }
}

impl Constant {
    /// What it costs to write it as a value.
    pub fn size(&self) -> Size {
        match self {
            Self::Number(number) => number.size(),
            Self::Truth(_) => 1,
            Self::Text(_) => CLASS,
            Self::Moment(_) => MOMENT,
        }
    }

    /// What it costs as a threshold. Half of a number's digits reflect the scale of the data, not the rule.
    fn bound_size(&self) -> Size {
        match self {
            Self::Number(number) => number.size() / 2,
            other => other.size(),
        }
    }
}

impl Expr {
    /// Its description length, on the same scale as that of formulas. A step counts as a mention of its name.
    pub fn size(&self) -> Size {
        let parts = self.parts();
        let operands = parts.len() as Size;
        let own = match self {
            Self::Constant(constant) => constant.size(),
            Self::Input(_) => MENTION,
            Self::Step(_) => STEP_MENTION,
            Self::Negative(_) | Self::Not(_) => 1,
            Self::Sum(_) | Self::Product(_) => FACTOR * operands.saturating_sub(1),
            Self::Quotient { .. } | Self::Abs(_) | Self::Calendar(..) => OPERAND,
            Self::Min(_) | Self::Max(_) => OPERAND * operands,
            Self::Remainder { modulus, .. } => OPERAND + modulus.size(),
            Self::Round { step, mode, .. } => {
                let is_rare = matches!(mode, RoundingMode::TowardZero | RoundingMode::HalfEven);
                OPERAND + step.size() + Size::from(is_rare)
            }
            Self::Brackets { brackets, .. } => {
                let sizes = brackets.iter().map(|b| b.from.size() / 2 + b.rate.size());
                total(sizes.map(|size| OPERAND + size))
            }
            Self::Lookup(lookup) => cases_size(lookup),
            Self::If { condition, .. } => OPERAND + flag_size(condition),
            Self::Count(conditions) => OPERAND + total(conditions.iter().map(flag_size)),
            Self::All(conditions) | Self::Any(conditions) => {
                total(conditions.iter().map(flag_size))
            }
            Self::Compare { left, right, .. } => match right.as_ref() {
                Self::Constant(bound) => {
                    return left.size().saturating_add(TEST + bound.bound_size());
                }
                _ => TEST,
            },
            Self::Member { set, .. } => TEST + set_size(set).saturating_sub(ALTERNATIVE),
            Self::Matches { patterns, .. } => {
                let letters = patterns.iter().map(|text| text.chars().count() as Size);
                TEST + total(letters.map(|count| ALTERNATIVE + LETTER * count))
            }
            Self::IsBlank(_) => TEST,
        };
        own.saturating_add(total(parts.into_iter().map(Self::size)))
    }
}

impl Program {
    /// Its description length. A step is paid for once, however often it is used.
    pub fn size(&self) -> Size {
        total(self.roots().map(Expr::size))
    }
}

fn total(sizes: impl Iterator<Item = Size>) -> Size {
    sizes.fold(0, Size::saturating_add)
}

/// A column of truth values is a test where it stands as a condition.
fn flag_size(condition: &Expr) -> Size {
    match condition {
        Expr::Input(_) => TEST,
        Expr::Not(inner) => flag_size(inner),
        _ => 0,
    }
}

fn set_size(set: &[Constant]) -> Size {
    total(set.iter().map(|member| match member {
        Constant::Text(_) | Constant::Truth(_) => ALTERNATIVE,
        other => ALTERNATIVE + other.bound_size(),
    }))
}

/// A table's keys and cells are its parts, so this is the rest.
fn cases_size(lookup: &Lookup) -> Size {
    let cases = lookup.axes().flat_map(|axis| &axis.cases);
    OPERAND
        + total(cases.map(|case| match case {
            Case::OneOf(set) => set_size(set),
            Case::Below(limit) | Case::UpTo(limit) => OPERAND + limit.bound_size(),
            Case::Otherwise => 0,
        }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::Step;

    #[test]
    fn digits_cost() {
        let sizes = ["0.43", "0.4285714"].map(|text| text.parse::<Decimal>().unwrap().size());
        assert_eq!(sizes, [14, 53]);
    }

    #[test]
    fn a_step_is_paid_for_once() {
        let value = Expr::sum([Expr::Input(0), Expr::Input(1)]);
        let inline = Program::from(Expr::Product(vec![value.clone(), value.clone()]));
        let name = "sum".into();
        let shared = Program {
            steps: vec![Step { name, value }],
            result: Expr::Product(vec![Expr::Step(0), Expr::Step(0)]),
        };
        assert!(shared.size() < inline.size());
    }
}
