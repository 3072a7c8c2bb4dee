//! The formulas that spreadsheets are full of, up to a constant factor.

use std::ops::{Add, Div, Mul, Sub};

use graybox_core::expr::Expr;

/// A formula over up to three operands. [`Shape::of`] spells each out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Single,
    Square,
    Sum,
    Difference,
    Product,
    Ratio,
    Share,
    Growth,
    Margin,
    OverSquare,
    /// The rate is in parts of this: 1 or 100.
    Raised(i32),
    Lowered(i32),
    Least,
    Greatest,
    SumOfThree,
    SumLess,
    LessBoth,
    ProductOfThree,
    ProductPlus,
    ProductLess,
    ProductOver,
    SumOver,
    DifferenceOver,
    SumTimes,
    DifferenceTimes,
    ProductRaised(i32),
    ProductLowered(i32),
}

/// What a shape is computed in: floats to screen it, and expressions to write it down.
pub(super) trait Arithmetic:
    Clone
    + From<i32>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn least(self, other: Self) -> Self;
    fn greatest(self, other: Self) -> Self;
}

impl Shape {
    pub(super) const OF_ONE: [Self; 2] = [Self::Single, Self::Square];
    pub(super) const OF_TWO: [Self; 14] = [
        Self::Sum,
        Self::Difference,
        Self::Product,
        Self::Ratio,
        Self::Share,
        Self::Growth,
        Self::Margin,
        Self::OverSquare,
        Self::Raised(1),
        Self::Raised(100),
        Self::Lowered(1),
        Self::Lowered(100),
        Self::Least,
        Self::Greatest,
    ];
    pub(super) const OF_THREE: [Self; 15] = [
        Self::SumOfThree,
        Self::SumLess,
        Self::LessBoth,
        Self::ProductOfThree,
        Self::ProductPlus,
        Self::ProductLess,
        Self::ProductOver,
        Self::SumOver,
        Self::DifferenceOver,
        Self::SumTimes,
        Self::DifferenceTimes,
        Self::ProductRaised(1),
        Self::ProductRaised(100),
        Self::ProductLowered(1),
        Self::ProductLowered(100),
    ];

    #[inline]
    pub(super) fn of<T: Arithmetic>(self, [a, b, c]: [T; 3]) -> T {
        match self {
            Self::Single => a,
            Self::Square => a.clone() * a,
            Self::Sum => a + b,
            Self::Difference => a - b,
            Self::Product => a * b,
            Self::Ratio => a / b,
            Self::Share => a.clone() / (a + b),
            Self::Growth => (a - b.clone()) / b,
            Self::Margin => (a.clone() - b) / a,
            Self::OverSquare => a / (b.clone() * b),
            Self::Raised(parts) => a * (T::from(1) + b / T::from(parts)),
            Self::Lowered(parts) => a * (T::from(1) - b / T::from(parts)),
            Self::Least => a.least(b),
            Self::Greatest => a.greatest(b),
            Self::SumOfThree => a + b + c,
            Self::SumLess => a + b - c,
            Self::LessBoth => a - b - c,
            Self::ProductOfThree => a * b * c,
            Self::ProductPlus => a * b + c,
            Self::ProductLess => a * b - c,
            Self::ProductOver => a * b / c,
            Self::SumOver => (a + b) / c,
            Self::DifferenceOver => (a - b) / c,
            Self::SumTimes => (a + b) * c,
            Self::DifferenceTimes => (a - b) * c,
            Self::ProductRaised(parts) => a * b * (T::from(1) + c / T::from(parts)),
            Self::ProductLowered(parts) => a * b * (T::from(1) - c / T::from(parts)),
        }
    }

    /// Whether operands at these positions are the one way to write it, of those that only swap them.
    pub(super) fn is_in_order(self, [a, b, c]: [usize; 3]) -> bool {
        match self {
            Self::SumOfThree | Self::ProductOfThree => a < b && b < c,
            Self::LessBoth => b < c,
            Self::Sum
            | Self::Product
            | Self::Least
            | Self::Greatest
            | Self::SumLess
            | Self::ProductPlus
            | Self::ProductLess
            | Self::ProductOver
            | Self::SumOver
            | Self::SumTimes
            | Self::ProductRaised(_)
            | Self::ProductLowered(_) => a < b,
            _ => true,
        }
    }

    /// Whether it only adds and subtracts.
    pub(super) fn is_additive(self) -> bool {
        matches!(
            self,
            Self::Sum | Self::Difference | Self::SumOfThree | Self::SumLess | Self::LessBoth
        )
    }
}

impl Arithmetic for f64 {
    fn least(self, other: Self) -> Self {
        if self < other || self.is_nan() {
            self
        } else {
            other
        }
    }

    fn greatest(self, other: Self) -> Self {
        -(-self).least(-other)
    }
}

/// An expression, with the operators of arithmetic.
#[derive(Clone)]
pub(super) struct Written(pub(super) Expr);

impl Arithmetic for Written {
    fn least(self, other: Self) -> Self {
        Self(Expr::Min(vec![self.0, other.0]))
    }

    fn greatest(self, other: Self) -> Self {
        Self(Expr::Max(vec![self.0, other.0]))
    }
}

impl From<i32> for Written {
    fn from(number: i32) -> Self {
        Self(Expr::number(i64::from(number)))
    }
}

impl Add for Written {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(Expr::sum([self.0, other.0]))
    }
}

impl Sub for Written {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(Expr::sum([self.0, other.0.negative()]))
    }
}

impl Mul for Written {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(Expr::product([self.0, other.0]))
    }
}

impl Div for Written {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self(self.0.over(other.0))
    }
}
