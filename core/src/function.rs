//! Piecewise functions: formulas whose value is a number.

use crate::decimal::modulo;
use crate::{Decimal, Formula, Int, Points, Qualifier, Value};

/// Which integer a quotient becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rounding {
    /// Toward minus infinity.
    Down,
    /// Toward plus infinity.
    Up,
    /// The nearest; a half goes up.
    Nearest,
}

/// A number that depends on arguments, which are named by position.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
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
    /// `dividend / divisor` as an integer, for a positive divisor.
    pub fn divide(self, dividend: &Decimal, divisor: &Decimal) -> Int {
        let scale = dividend.scale().max(divisor.scale());
        let (dividend, divisor) = (dividend.scaled(scale), divisor.scaled(scale));
        let floor =
            |dividend: Int, divisor: Int| (&dividend - modulo(&dividend, &divisor)) / divisor;
        match self {
            Self::Down => floor(dividend, divisor),
            Self::Up => -floor(-dividend, divisor),
            Self::Nearest => floor(dividend * 2 + &divisor, divisor * 2),
        }
    }
}

impl Function {
    /// The function that is `value` everywhere.
    pub fn constant(value: Decimal) -> Self {
        Self::Sum {
            terms: Vec::new(),
            constant: value,
        }
    }

    /// The value of a function that is written as a constant.
    pub fn as_constant(&self) -> Option<&Decimal> {
        match self {
            Self::Sum { terms, constant } if terms.is_empty() => Some(constant),
            _ => None,
        }
    }

    /// A weighted sum, flattened, with like terms merged and zeros dropped.
    pub fn sum(summands: impl IntoIterator<Item = (Decimal, Self)>, mut constant: Decimal) -> Self {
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
    pub fn summands(self) -> (Vec<(Decimal, Self)>, Decimal) {
        match self {
            Self::Sum { terms, constant } => (terms, constant),
            term => (vec![(1.into(), term)], 0.into()),
        }
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: i64, other: &Self) -> Self {
        Self::sum(
            [(1.into(), self.clone()), (factor.into(), other.clone())],
            0.into(),
        )
    }

    /// `if condition then .. else ..`, with a constant condition folded.
    pub fn choice(condition: Formula, then: Self, otherwise: Self) -> Self {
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
    pub fn quotient(dividend: Self, divisor: Decimal, rounding: Rounding) -> Self {
        Self::Quotient {
            dividend: dividend.into(),
            divisor,
            rounding,
        }
    }

    /// The functions that it is directly made of.
    pub fn parts(&self) -> Vec<&Self> {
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
    pub fn with_parts(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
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

    /// The same function with `change` applied to each condition.
    pub fn with_conditions(&self, change: &mut dyn FnMut(&Formula) -> Formula) -> Self {
        if let Self::If {
            condition,
            then,
            otherwise,
        } = self
        {
            return Self::choice(
                change(condition),
                then.with_conditions(change),
                otherwise.with_conditions(change),
            );
        }
        self.with_parts(|part| part.with_conditions(change))
    }

    /// Its conditions, from left to right.
    pub fn conditions(&self) -> Vec<&Formula> {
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
    pub fn operands(&self) -> Vec<usize> {
        match self {
            Self::Arg(arg) => vec![*arg],
            _ => self.parts().into_iter().flat_map(Self::operands).collect(),
        }
    }

    /// The arguments that it mentions, with repeats.
    pub fn args(&self) -> Vec<usize> {
        let tested = self
            .conditions()
            .into_iter()
            .flat_map(Formula::qualifiers)
            .flat_map(Qualifier::args);
        self.operands().into_iter().chain(tested).collect()
    }

    /// Its value at a point. An argument that is no number reads as zero.
    pub fn value(&self, point: &[Value]) -> Decimal {
        match self {
            Self::Arg(arg) => match &point[*arg] {
                Value::Number(number) => number.clone(),
                _ => Decimal::default(),
            },
            Self::If {
                condition,
                then,
                otherwise,
            } => if condition.holds(point) {
                then
            } else {
                otherwise
            }
            .value(point),
            _ => self.combine(self.parts().into_iter().map(|part| part.value(point))),
        }
    }

    /// Its value in each of some rows; `None` where it would have to compute with a blank.
    pub fn values_in(&self, points: &Points, rows: &[u32]) -> Vec<Option<Decimal>> {
        // A block at a time, since each part holds a value for every row.
        rows.chunks(4096)
            .flat_map(|block| self.block_values(points, block))
            .collect()
    }

    fn block_values(&self, points: &Points, rows: &[u32]) -> Vec<Option<Decimal>> {
        match self {
            Self::Arg(arg) => {
                let number = |&row: &u32| match points.columns()[*arg].value(row as usize) {
                    Value::Number(number) if !points.is_blank(*arg, row as usize) => Some(number),
                    _ => None,
                };
                rows.iter().map(number).collect()
            }
            Self::If {
                condition,
                then,
                otherwise,
            } => {
                let truth = condition.truth_in(points, rows);
                let mut sides = [(otherwise, false), (then, true)].map(|(branch, side)| {
                    let taken = rows.iter().zip(&truth).filter(|(_, holds)| **holds == side);
                    branch
                        .block_values(points, &taken.map(|(row, _)| *row).collect::<Vec<_>>())
                        .into_iter()
                });
                truth
                    .iter()
                    .map(|&holds| sides[usize::from(holds)].next().flatten())
                    .collect()
            }
            _ => {
                let mut parts: Vec<_> = self
                    .parts()
                    .iter()
                    .map(|part| part.block_values(points, rows))
                    .collect();
                let value = |at: usize| {
                    let is_known = parts.iter().all(|part| part[at].is_some());
                    is_known
                        .then(|| self.combine(parts.iter_mut().filter_map(|part| part[at].take())))
                };
                (0..rows.len()).map(value).collect()
            }
        }
    }

    /// Its value from those of all its parts. Arguments and choices don't come here.
    fn combine(&self, mut parts: impl Iterator<Item = Decimal>) -> Decimal {
        let value = match self {
            Self::Sum { terms, constant } => Some(
                terms
                    .iter()
                    .zip(parts)
                    .fold(constant.clone(), |sum, ((c, _), part)| &sum + &(c * &part)),
            ),
            Self::Product(_) => parts.reduce(|product, factor| &product * &factor),
            Self::Min(_) => parts.min(),
            Self::Max(_) => parts.max(),
            Self::Abs(_) => parts.next().map(|part| part.abs()),
            Self::Quotient {
                divisor, rounding, ..
            } => parts
                .next()
                .map(|dividend| rounding.divide(&dividend, divisor).into()),
            Self::Arg(_) | Self::If { .. } => None,
        };
        value.unwrap_or_default()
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
