//! The search's normal form of an expression. Its sums are flat and their like terms merged, so that pieces can be
//! added, subtracted and compared. Only [`Function::to_piecewise`] leaves the crate.

use graybox_core::expr::{Expr, RoundingMode};
use graybox_core::{Decimal, Formula, Int, Qualifier, Size, Value};

use crate::Piecewise;
use crate::tuning::{FACTOR, OFFSET, OPERAND};

/// Which integer a quotient becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Rounding {
    /// Toward minus infinity.
    Down,
    /// Toward plus infinity.
    Up,
    /// The nearest; a half goes up.
    Nearest,
}

/// A number that depends on arguments, which are named by position.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Function {
    /// A numeric argument.
    Arg(usize),
    /// A weighted sum. With no terms, it is a constant.
    Sum {
        /// (coefficient, term).
        terms: Vec<(Decimal, Function)>,
        /// What is added to the terms.
        constant: Decimal,
    },
    /// The product of two or more factors.
    Product(Vec<Function>),
    /// The least of two or more.
    Min(Vec<Function>),
    /// The greatest of two or more.
    Max(Vec<Function>),
    /// The magnitude.
    Abs(Box<Function>),
    /// A quotient, rounded to an integer.
    Quotient {
        /// What is divided.
        dividend: Box<Function>,
        /// Positive.
        divisor: Decimal,
        /// Which way it is rounded.
        rounding: Rounding,
    },
    /// One of two.
    If {
        /// Which.
        condition: Formula,
        /// The value where the condition holds.
        then: Box<Function>,
        /// The value elsewhere.
        otherwise: Box<Function>,
    },
}

impl Rounding {
    fn mode(self) -> RoundingMode {
        match self {
            Self::Down => RoundingMode::Down,
            Self::Up => RoundingMode::Up,
            Self::Nearest => RoundingMode::HalfUp,
        }
    }

    /// `dividend / divisor` as an integer, for a positive divisor.
    pub(crate) fn divide(self, dividend: &Decimal, divisor: &Decimal) -> Int {
        let multiple = self.mode().round(dividend, divisor);
        multiple.scaled(divisor.scale()) / divisor.mantissa()
    }
}

impl Function {
    /// The function that is `value` everywhere.
    pub(crate) fn constant(value: Decimal) -> Self {
        Self::Sum {
            terms: Vec::new(),
            constant: value,
        }
    }

    /// The value of a function that is written as a constant.
    pub(crate) fn as_constant(&self) -> Option<&Decimal> {
        match self {
            Self::Sum { terms, constant } if terms.is_empty() => Some(constant),
            _ => None,
        }
    }

    /// A weighted sum, flattened, with like terms merged and zeros dropped.
    pub(crate) fn sum(
        summands: impl IntoIterator<Item = (Decimal, Self)>,
        mut constant: Decimal,
    ) -> Self {
        let mut terms: Vec<(Decimal, Self)> = Vec::new();
        for (factor, summand) in summands {
            let (inner, offset) = summand.summands();
            constant = &constant + &(&factor * &offset);
            for (coefficient, term) in inner {
                let coefficient = &factor * &coefficient;
                match terms.iter_mut().find(|(_, known)| *known == term) {
                    Some((total, _)) => *total = &*total + &coefficient,
                    None => terms.push((coefficient, term)),
                }
            }
        }
        terms.retain(|(coefficient, _)| !coefficient.is_zero());
        match terms.as_slice() {
            [(coefficient, _)] if coefficient.is_one() && constant.is_zero() => terms.remove(0).1,
            _ => Self::Sum { terms, constant },
        }
    }

    /// Its terms and its constant, if it is read as a sum.
    pub(crate) fn summands(self) -> (Vec<(Decimal, Self)>, Decimal) {
        match self {
            Self::Sum { terms, constant } => (terms, constant),
            term => (vec![(1.into(), term)], 0.into()),
        }
    }

    /// `self + factor * other`.
    pub(crate) fn plus(&self, factor: i64, other: &Self) -> Self {
        Self::sum(
            [(1.into(), self.clone()), (factor.into(), other.clone())],
            0.into(),
        )
    }

    /// `if condition then .. else ..`, with a constant condition folded.
    pub(crate) fn choice(condition: Formula, then: Self, otherwise: Self) -> Self {
        match condition.as_constant() {
            Some(false) => otherwise,
            None if then != otherwise => Self::If {
                condition,
                then: then.into(),
                otherwise: otherwise.into(),
            },
            _ => then,
        }
    }

    /// `dividend / divisor`, rounded.
    pub(crate) fn quotient(dividend: Self, divisor: Decimal, rounding: Rounding) -> Self {
        Self::Quotient {
            dividend: dividend.into(),
            divisor,
            rounding,
        }
    }

    /// The functions that it is directly made of.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Arg(_) => Vec::new(),
            Self::Sum { terms, .. } => terms.iter().map(|(_, term)| term).collect(),
            Self::Product(parts) | Self::Min(parts) | Self::Max(parts) => parts.iter().collect(),
            Self::Abs(part) | Self::Quotient { dividend: part, .. } => vec![part],
            Self::If {
                then, otherwise, ..
            } => vec![then, otherwise],
        }
    }

    /// The same function with `change` applied to each of its [`Self::parts`].
    pub(crate) fn with_parts(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Arg(_) => self.clone(),
            Self::Sum { terms, constant } => Self::sum(
                terms
                    .iter()
                    .map(|(factor, term)| (factor.clone(), change(term))),
                constant.clone(),
            ),
            Self::Product(parts) => Self::Product(parts.iter().map(change).collect()),
            Self::Min(parts) => Self::Min(parts.iter().map(change).collect()),
            Self::Max(parts) => Self::Max(parts.iter().map(change).collect()),
            Self::Abs(part) => Self::Abs(change(part).into()),
            Self::Quotient {
                dividend,
                divisor,
                rounding,
            } => Self::quotient(change(dividend), divisor.clone(), *rounding),
            Self::If {
                condition,
                then,
                otherwise,
            } => Self::choice(condition.clone(), change(then), change(otherwise)),
        }
    }

    /// Its conditions, from left to right.
    pub(crate) fn conditions(&self) -> Vec<&Formula> {
        let own = if let Self::If { condition, .. } = self {
            Some(condition)
        } else {
            None
        };
        own.into_iter()
            .chain(self.parts().into_iter().flat_map(Self::conditions))
            .collect()
    }

    /// The arguments that it computes with, with repeats. Those of its conditions are not among them.
    fn operands(&self) -> Vec<usize> {
        match self {
            Self::Arg(arg) => vec![*arg],
            _ => self.parts().into_iter().flat_map(Self::operands).collect(),
        }
    }

    /// The arguments that it mentions, with repeats.
    pub(crate) fn args(&self) -> Vec<usize> {
        let tested = self
            .conditions()
            .into_iter()
            .flat_map(Formula::qualifiers)
            .flat_map(Qualifier::args);
        self.operands().into_iter().chain(tested).collect()
    }

    /// Its value at a point. An argument that is no number reads as zero.
    pub(crate) fn value(&self, point: &[Value]) -> Decimal {
        let values = self.parts().into_iter().map(|part| part.value(point));
        match self {
            Self::Arg(arg) => match &point[*arg] {
                Value::Number(number) => number.clone(),
                _ => Decimal::default(),
            },
            Self::Sum { terms, constant } => {
                let multiples = terms.iter().zip(values).map(|((c, _), value)| c * &value);
                multiples.fold(constant.clone(), |sum, multiple| &sum + &multiple)
            }
            Self::Product(_) => values.fold(1.into(), |product, factor| &product * &factor),
            Self::Min(_) => values.min().unwrap_or_default(),
            Self::Max(_) => values.max().unwrap_or_default(),
            Self::Abs(part) => part.value(point).abs(),
            Self::Quotient {
                dividend,
                divisor,
                rounding,
            } => rounding.divide(&dividend.value(point), divisor).into(),
            Self::If {
                condition, then, ..
            } if condition.holds(point) => then.value(point),
            Self::If { otherwise, .. } => otherwise.value(point),
        }
    }

    /// Its description length, on the scale of formulas. A coefficient of 1 is not written, and is free.
    pub(crate) fn size(&self) -> Size {
        let digits = |number: &Decimal| number.size().saturating_sub(Decimal::from(1).size());
        let own = match self {
            Self::Arg(arg) => Expr::Input(*arg).size(),
            Self::Sum { terms, constant } => {
                let coefficients = terms.iter().map(|(coefficient, _)| digits(coefficient));
                let offset = (!constant.is_zero()).then(|| OFFSET + digits(constant) / 2);
                coefficients.chain(offset).sum()
            }
            Self::Product(factors) => FACTOR * factors.len() as Size,
            Self::Min(parts) | Self::Max(parts) => OPERAND * parts.len() as Size,
            Self::Abs(_) => OPERAND,
            Self::Quotient { divisor, .. } => OPERAND + digits(divisor),
            Self::If { condition, .. } => OPERAND + condition.size(),
        };
        let parts = self.parts().into_iter().map(Self::size);
        parts.fold(own, Size::saturating_add)
    }

    /// The same in the language of rules.
    pub(crate) fn to_piecewise(&self) -> Piecewise {
        let mut conditions = Vec::new();
        let value = self.to_expr(&mut conditions);
        Piecewise { value, conditions }
    }

    /// Adds its own to the `conditions`, from left to right.
    fn to_expr(&self, conditions: &mut Vec<Formula>) -> Expr {
        let mut all = |parts: &[Self]| -> Vec<Expr> {
            parts.iter().map(|part| part.to_expr(conditions)).collect()
        };
        match self {
            Self::Arg(arg) => Expr::Input(*arg),
            Self::Product(parts) => Expr::product(all(parts)),
            Self::Min(parts) => Expr::Min(all(parts)),
            Self::Max(parts) => Expr::Max(all(parts)),
            Self::Abs(part) => Expr::Abs(part.to_expr(conditions).into()),
            Self::Sum { terms, constant } => {
                let terms = terms.iter();
                let terms = terms.map(|(c, term)| (c.clone(), term.to_expr(conditions)));
                Expr::weighted_sum(terms, constant.clone())
            }
            Self::Quotient {
                dividend,
                divisor,
                rounding,
            } => {
                let divisor = Expr::number(divisor.clone());
                let quotient = dividend.to_expr(conditions).over(divisor);
                quotient.rounded(1, rounding.mode())
            }
            Self::If {
                condition,
                then,
                otherwise,
            } => {
                let test = Expr::Step(conditions.len());
                conditions.push(condition.clone());
                let then = then.to_expr(conditions);
                Expr::choice(test, then, otherwise.to_expr(conditions))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotients_round_the_same_way_on_both_sides_of_zero() {
        let rounded = |dividend: &str| {
            [Rounding::Down, Rounding::Up, Rounding::Nearest].map(|rounding| {
                rounding.divide(&dividend.parse().unwrap(), &"0.2".parse().unwrap())
            })
        };
        assert_eq!(rounded("0.3"), [1, 2, 2].map(Int::from));
        assert_eq!(rounded("-0.3"), [-2, -1, -1].map(Int::from));
        assert_eq!(rounded("-0.4"), [-2, -2, -2].map(Int::from));
    }

    #[test]
    fn sums_merge_like_terms() {
        let line = Function::sum([(2.into(), Function::Arg(0))], 4.into());
        assert_eq!(
            line.plus(-2, &Function::Arg(0)),
            Function::constant(4.into())
        );
        assert_eq!(line.plus(1, &line).value(&[5.into()]), 28.into());
    }
}
