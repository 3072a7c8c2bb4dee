//! Exact arithmetic on columns of fractions, in machine integers or in unbounded ones.
//!
//! Decimals of one column share a denominator, and so do their sums and products. Only a division by a column gives
//! each row its own. Every operation returns `None` where the integers overflow.

use std::cmp::Ordering;

use dashu_int::ops::{DivRemEuclid, Gcd};

use super::RoundingMode;
use crate::decimal::power_of_ten;
use crate::{Decimal, Int};

/// The integers that fractions are made of.
pub(super) trait Whole: Clone + Ord + From<i64> + Into<Int> {
    fn from_int(value: &Int) -> Option<Self>;
    fn to_i64(&self) -> Option<i64>;
    fn plus(&self, other: &Self) -> Option<Self>;
    fn times(&self, other: &Self) -> Option<Self>;
    /// The quotient rounded down and the remainder, for a positive divisor.
    fn divide(&self, divisor: &Self) -> (Self, Self);
    /// Both are positive.
    fn gcd_with(&self, other: &Self) -> Self;

    fn negative(&self) -> Option<Self> {
        self.times(&Self::from(-1))
    }
}

impl Whole for i64 {
    fn from_int(value: &Int) -> Option<Self> {
        value.try_into().ok()
    }

    fn to_i64(&self) -> Option<i64> {
        Some(*self)
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        self.checked_add(*other)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        self.checked_mul(*other)
    }

    fn divide(&self, divisor: &Self) -> (Self, Self) {
        (self.div_euclid(*divisor), self.rem_euclid(*divisor))
    }

    fn gcd_with(&self, other: &Self) -> Self {
        self.unsigned_abs().gcd(other.unsigned_abs()) as i64
    }
}

impl Whole for Int {
    fn from_int(value: &Int) -> Option<Self> {
        Some(value.clone())
    }

    fn to_i64(&self) -> Option<i64> {
        self.try_into().ok()
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        Some(self + other)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(self * other)
    }

    fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (quotient, remainder) = self.div_rem_euclid(divisor);
        (quotient, remainder.into())
    }

    fn gcd_with(&self, other: &Self) -> Self {
        self.gcd(other).into()
    }
}

/// Always positive.
#[derive(Clone)]
enum Denominators<W> {
    Shared(W),
    Each(Vec<W>),
}

impl<W> Denominators<W> {
    fn at(&self, row: usize) -> &W {
        match self {
            Self::Shared(denominator) => denominator,
            Self::Each(denominators) => &denominators[row],
        }
    }
}

/// A fraction for each row, not always in lowest terms.
#[derive(Clone)]
pub(super) struct Fractions<W> {
    numerators: Vec<W>,
    denominators: Denominators<W>,
}

impl<W: Whole> Fractions<W> {
    /// Each mantissa over `10^scale`.
    pub(super) fn decimals(mantissas: Vec<W>, scale: u32) -> Option<Self> {
        Some(Self {
            numerators: mantissas,
            denominators: Denominators::Shared(W::from_int(&power_of_ten(scale))?),
        })
    }

    pub(super) fn integers(values: impl Iterator<Item = i64>) -> Self {
        Self {
            numerators: values.map(W::from).collect(),
            denominators: Denominators::Shared(W::from(1)),
        }
    }

    pub(super) fn repeated(number: &Decimal, len: usize) -> Option<Self> {
        Self::decimals(vec![W::from_int(number.mantissa())?; len], number.scale())
    }

    pub(super) fn len(&self) -> usize {
        self.numerators.len()
    }

    pub(super) fn is_zero(&self, row: usize) -> bool {
        self.numerators[row] == W::from(0)
    }

    /// One row's value rounded down, if that is a machine integer.
    pub(super) fn integer(&self, row: usize) -> Option<i64> {
        let denominator = self.denominators.at(row);
        if *denominator == W::from(1) {
            return self.numerators[row].to_i64();
        }
        self.numerators[row].divide(denominator).0.to_i64()
    }

    /// One row's value, as [`Decimal::from_ratio`] gives it.
    pub(super) fn decimal(&self, row: usize) -> Decimal {
        let numerator = self.numerators[row].clone();
        let denominator = self.denominators.at(row).clone();
        Decimal::from_ratio(numerator.into(), denominator.into())
    }

    pub(super) fn float(&self, row: usize) -> f64 {
        let numerator = self.numerators[row].to_i64();
        match numerator.zip(self.denominators.at(row).to_i64()) {
            Some((numerator, denominator)) => numerator as f64 / denominator as f64,
            None => self.decimal(row).to_f64(),
        }
    }

    /// The fractions in some rows.
    pub(super) fn gather(&self, rows: &[u32]) -> Self {
        let pick = |values: &[W]| rows.iter().map(|&at| values[at as usize].clone()).collect();
        Self {
            numerators: pick(&self.numerators),
            denominators: match &self.denominators {
                Denominators::Each(each) => Denominators::Each(pick(each)),
                shared => shared.clone(),
            },
        }
    }

    /// `len` fractions, of which each part gives those in its rows. The others are zero.
    pub(super) fn scatter(len: usize, parts: Vec<(&[u32], Self)>) -> Option<Self> {
        let mut numerators = vec![W::from(0); len];
        let shared = parts.iter().map(|(_, part)| match &part.denominators {
            Denominators::Shared(denominator) => Some(denominator),
            Denominators::Each(_) => None,
        });
        let Some(shared) = shared.collect::<Option<Vec<_>>>() else {
            let mut each = vec![W::from(1); len];
            for (rows, part) in &parts {
                for (at, &row) in rows.iter().enumerate() {
                    numerators[row as usize] = part.numerators[at].clone();
                    each[row as usize] = part.denominators.at(at).clone();
                }
            }
            return Some(Self {
                numerators,
                denominators: Denominators::Each(each),
            });
        };

        let mut common = W::from(1);
        for denominator in &shared {
            common = Widening::of(&common, denominator)?.common;
        }
        for ((rows, part), denominator) in parts.iter().zip(shared) {
            let (factor, _) = common.divide(denominator);
            for (&row, numerator) in rows.iter().zip(&part.numerators) {
                numerators[row as usize] = numerator.times(&factor)?;
            }
        }
        Some(Self {
            numerators,
            denominators: Denominators::Shared(common),
        })
    }

    /// Brings both to the same denominators.
    fn align(&mut self, other: &mut Self) -> Option<()> {
        if let Denominators::Shared(ours) = &self.denominators
            && let Denominators::Shared(theirs) = &other.denominators
        {
            let widening = Widening::of(ours, theirs)?;
            multiply_all(&mut self.numerators, &widening.left)?;
            multiply_all(&mut other.numerators, &widening.right)?;
            self.denominators = Denominators::Shared(widening.common);
        } else {
            let mut each = Vec::with_capacity(self.len());
            for row in 0..self.len() {
                let widening = Widening::of(self.denominators.at(row), other.denominators.at(row))?;
                self.numerators[row] = self.numerators[row].times(&widening.left)?;
                other.numerators[row] = other.numerators[row].times(&widening.right)?;
                each.push(widening.common);
            }
            self.denominators = Denominators::Each(each);
        }
        other.denominators = self.denominators.clone();
        Some(())
    }

    /// Combines the numerators over common denominators.
    fn combine(mut self, mut other: Self, combine: impl Fn(&W, &W) -> Option<W>) -> Option<Self> {
        self.align(&mut other)?;
        for (ours, theirs) in self.numerators.iter_mut().zip(&other.numerators) {
            *ours = combine(ours, theirs)?;
        }
        Some(self)
    }

    pub(super) fn plus(self, other: Self) -> Option<Self> {
        self.combine(other, W::plus)
    }

    pub(super) fn min(self, other: Self) -> Option<Self> {
        self.combine(other, |ours, theirs| Some(ours.min(theirs).clone()))
    }

    pub(super) fn max(self, other: Self) -> Option<Self> {
        self.combine(other, |ours, theirs| Some(ours.max(theirs).clone()))
    }

    pub(super) fn compare(mut self, mut other: Self) -> Option<Vec<Ordering>> {
        self.align(&mut other)?;
        let pairs = self.numerators.iter().zip(&other.numerators);
        Some(pairs.map(|(ours, theirs)| ours.cmp(theirs)).collect())
    }

    pub(super) fn negative(mut self) -> Option<Self> {
        multiply_all(&mut self.numerators, &W::from(-1))?;
        Some(self)
    }

    pub(super) fn abs(self) -> Option<Self> {
        self.clone().negative()?.max(self)
    }

    pub(super) fn times(mut self, other: Self) -> Option<Self> {
        for (ours, theirs) in self.numerators.iter_mut().zip(&other.numerators) {
            *ours = ours.times(theirs)?;
        }
        self.denominators = match (&self.denominators, &other.denominators) {
            (Denominators::Shared(ours), Denominators::Shared(theirs)) => {
                Denominators::Shared(ours.times(theirs)?)
            }
            (ours, theirs) => {
                let each = (0..self.len()).map(|row| ours.at(row).times(theirs.at(row)));
                Denominators::Each(each.collect::<Option<_>>()?)
            }
        };
        Some(self)
    }

    /// One over each. Zero stays zero.
    pub(super) fn inverse(self) -> Option<Self> {
        let mut numerators = Vec::with_capacity(self.len());
        let mut each = Vec::with_capacity(self.len());
        for (row, numerator) in self.numerators.iter().enumerate() {
            let sign = W::from(numerator.cmp(&W::from(0)) as i64);
            numerators.push(self.denominators.at(row).times(&sign)?);
            each.push(numerator.times(&sign)?.max(W::from(1)));
        }
        let denominators = match each.first() {
            Some(first) if each.iter().all(|other| other == first) => {
                Denominators::Shared(first.clone())
            }
            _ => Denominators::Each(each),
        };
        Some(Self {
            numerators,
            denominators,
        })
    }

    pub(super) fn rounded(mut self, step: &Decimal, mode: RoundingMode) -> Option<Self> {
        let mut steps = Self::repeated(step, self.len())?;
        self.align(&mut steps)?;
        let mantissa = W::from_int(step.mantissa())?;
        for (value, step) in self.numerators.iter_mut().zip(&steps.numerators) {
            *value = rounded_quotient(value, step, mode)?.times(&mantissa)?;
        }
        Self::decimals(self.numerators, step.scale())
    }

    pub(super) fn remainder(self, modulus: &Decimal) -> Option<Self> {
        let moduli = Self::repeated(modulus, self.len())?;
        self.combine(moduli, |value, modulus| Some(value.divide(modulus).1))
    }
}

impl RoundingMode {
    /// The multiple of a positive `step` that `value` becomes.
    pub fn round(self, value: &Decimal, step: &Decimal) -> Decimal {
        let scale = value.scale().max(step.scale());
        let count = rounded_quotient(&value.scaled(scale), &step.scaled(scale), self);
        step * &Decimal::from(count.expect("unbounded integers do not overflow"))
    }
}

/// `dividend / divisor` as an integer, for a positive divisor.
fn rounded_quotient<W: Whole>(dividend: &W, divisor: &W, mode: RoundingMode) -> Option<W> {
    let zero = W::from(0);
    let (floor, below) = dividend.divide(divisor);
    let above = divisor.plus(&below.negative()?)?;
    let goes_up = match mode {
        _ if below == zero => false,
        RoundingMode::Down => false,
        RoundingMode::Up => true,
        RoundingMode::TowardZero => *dividend < zero,
        _ if below != above => above < below,
        RoundingMode::HalfUp => true,
        RoundingMode::HalfAway => *dividend > zero,
        RoundingMode::HalfEven => floor.divide(&W::from(2)).1 != zero,
    };
    floor.plus(&W::from(i64::from(goes_up)))
}

fn multiply_all<W: Whole>(values: &mut [W], factor: &W) -> Option<()> {
    if *factor != W::from(1) {
        for value in values {
            *value = value.times(factor)?;
        }
    }
    Some(())
}

/// The least common multiple of two denominators, and what each is multiplied by to reach it.
struct Widening<W> {
    common: W,
    left: W,
    right: W,
}

impl<W: Whole> Widening<W> {
    fn of(left: &W, right: &W) -> Option<Self> {
        let shared = left.gcd_with(right);
        let (for_left, _) = right.divide(&shared);
        let (for_right, _) = left.divide(&shared);
        Some(Self {
            common: left.times(&for_left)?,
            left: for_left,
            right: for_right,
        })
    }
}
