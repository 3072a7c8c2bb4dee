//! Exact decimal numbers, of which integers are a case.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::Int;

/// `mantissa / 10^scale`, with the smallest possible scale, so that equal numbers are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    mantissa: Int,
    scale: u32,
}

/// Why text is no [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    /// The text is not of the form `-12.5e3`.
    #[error("not a number")]
    Malformed,
    /// Written out in full, the number has more than [`Decimal::MAX_DIGITS`] digits.
    #[error("a number of more than {} digits", Decimal::MAX_DIGITS)]
    TooLong,
}

impl Decimal {
    /// The most digits that parsing accepts.
    pub const MAX_DIGITS: usize = 1000;

    /// `mantissa / 10^scale`.
    pub fn new(mut mantissa: Int, mut scale: u32) -> Self {
        while scale > 0 && (&mantissa % 10i8) == 0 {
            mantissa /= 10;
            scale -= 1;
        }
        Self { mantissa, scale }
    }

    /// `numerator / denominator`, for a positive denominator. It is exact if it is a finite decimal. Otherwise it is
    /// rounded to the nearest number of 15 significant digits, as in a spreadsheet, but keeps its whole part.
    pub fn from_ratio(numerator: Int, denominator: Int) -> Self {
        const SIGNIFICANT_DIGITS: usize = 15;

        if let Ok(small) = u64::try_from(&denominator)
            && 10u64.pow(small.ilog10()) == small
        {
            return Self::new(numerator, small.ilog10());
        }
        // A finite decimal has fewer decimals than its denominator has bits.
        let most_decimals = denominator.bit_len() as u32;
        let shifted = &numerator * power_of_ten(most_decimals);
        if (&shifted % &denominator).is_zero() {
            return Self::new(shifted / denominator, most_decimals);
        }
        let digits = (shifted / &denominator).unsigned_abs().ilog(&10u8.into()) + 1;
        let scale = (SIGNIFICANT_DIGITS + most_decimals as usize).saturating_sub(digits) as u32;
        let doubled: Int = numerator * power_of_ten(scale) * 2;
        let half = doubled.signum() * &denominator;
        Self::new((doubled + half) / (denominator * 2), scale)
    }

    /// The digits, without the point.
    pub fn mantissa(&self) -> &Int {
        &self.mantissa
    }

    /// How many digits follow the point.
    pub fn scale(&self) -> u32 {
        self.scale
    }

    /// The number as an integer, if it is one.
    pub fn as_int(&self) -> Option<&Int> {
        (self.scale == 0).then_some(&self.mantissa)
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    /// Whether it is 1.
    pub fn is_one(&self) -> bool {
        self.scale == 0 && self.mantissa.is_one()
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        self.mantissa < Int::ZERO
    }

    /// Its magnitude.
    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The number with the fewest digits from `low` to `high`, both included; of several, the nearest to the middle.
    pub fn roundest(low: &Self, high: &Self) -> Self {
        let scale = low.scale.max(high.scale);
        let low = low.scaled(scale);
        let high = high.scaled(scale);
        if low <= Int::ZERO && Int::ZERO <= high {
            return Self::default();
        }
        let middle = (&low + &high) / 2;
        let mut best = low.clone();
        let mut unit = Int::ONE;
        loop {
            for step in [&unit * 1, &unit * 5] {
                let shifted = &middle + &step / 2;
                let nearest = &shifted - modulo(&shifted, &step);
                match [&nearest - &step, &nearest + &step, nearest]
                    .into_iter()
                    .rfind(|n| (&low..=&high).contains(&n))
                {
                    Some(rounder) => best = rounder,
                    None => return Self::new(best, scale),
                }
            }
            unit *= 10;
        }
    }

    /// The number times `10^scale`, rounded down. Exact from [`Self::scale`] up.
    pub fn scaled(&self, scale: u32) -> Int {
        match scale.cmp(&self.scale) {
            Ordering::Equal => self.mantissa.clone(),
            Ordering::Greater => &self.mantissa * power_of_ten(scale - self.scale),
            Ordering::Less => {
                let unit = power_of_ten(self.scale - scale);
                (&self.mantissa - modulo(&self.mantissa, &unit)) / unit
            }
        }
    }

    /// The nearest `f64`; infinite where the number is out of its range.
    pub fn to_f64(&self) -> f64 {
        match (self.as_int(), i64::try_from(&self.mantissa)) {
            (Some(int), _) => int.to_f64().value(),
            // Both operands are exact, so the quotient is the nearest double.
            (None, Ok(small)) if small.unsigned_abs() < 1 << 53 && self.scale <= 22 => {
                small as f64 / 10i128.pow(self.scale) as f64
            }
            _ => self.to_string().parse().unwrap_or(f64::NAN),
        }
    }
}

pub(crate) fn power_of_ten(exponent: u32) -> Int {
    Int::from(10).pow(exponent as usize)
}

/// The remainder in `0..modulus`, for a positive modulus.
pub(crate) fn modulo(value: &Int, modulus: &Int) -> Int {
    let remainder = value % modulus;
    if remainder < Int::ZERO {
        remainder + modulus
    } else {
        remainder
    }
}

impl From<Int> for Decimal {
    fn from(mantissa: Int) -> Self {
        Self { mantissa, scale: 0 }
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Int::from(value).into()
    }
}

impl FromStr for Decimal {
    type Err = NumberError;

    /// Reads `12`, `+12`, `-0.5`, `.5`, `5.` and `1.5e-3`.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if let Ok(small) = text.parse::<i64>() {
            return Ok(small.into());
        }
        let all_digits = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let length = whole.len() + fraction.len();
        if length == 0
            || exponent_digits.is_empty()
            || ![whole, fraction, exponent_digits]
                .into_iter()
                .all(all_digits)
        {
            return Err(NumberError::Malformed);
        }
        let exponent = exponent.parse::<i16>().map_err(|_| NumberError::TooLong)?;
        if length + usize::from(exponent.unsigned_abs()) > Self::MAX_DIGITS {
            return Err(NumberError::TooLong);
        }
        let digits =
            Int::from_str(&[whole, fraction].concat()).map_err(|_| NumberError::Malformed)?;
        let mantissa = if number.starts_with('-') {
            -digits
        } else {
            digits
        };
        let scale = fraction.len() as i32 - i32::from(exponent);
        Ok(match u32::try_from(scale) {
            Ok(scale) => Self::new(mantissa, scale),
            Err(_) => (mantissa * power_of_ten(scale.unsigned_abs())).into(),
        })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.mantissa.to_string();
        if self.scale == 0 {
            return f.write_str(&text);
        }
        let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
        let padded = format!("{digits:0>width$}", width = self.scale as usize + 1);
        let (whole, fraction) = padded.split_at(padded.len() - self.scale as usize);
        write!(f, "{sign}{whole}.{fraction}")
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let scale = self.scale.max(other.scale);
        self.scaled(scale).cmp(&other.scaled(scale))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    fn add(self, other: Self) -> Decimal {
        let scale = self.scale.max(other.scale);
        Decimal::new(self.scaled(scale) + other.scaled(scale), scale)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: Self) -> Decimal {
        self + &-other
    }
}

impl Mul for &Decimal {
    type Output = Decimal;

    fn mul(self, other: Self) -> Decimal {
        Decimal::new(&self.mantissa * &other.mantissa, self.scale + other.scale)
    }
}

impl Neg for &Decimal {
    type Output = Decimal;

    fn neg(self) -> Decimal {
        Decimal {
            mantissa: -&self.mantissa,
            scale: self.scale,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn reads_every_spelling_exactly() {
        let cases = [
            ("+7", "7"),
            (".5", "0.5"),
            ("5.", "5"),
            ("-0.050", "-0.05"),
            ("1.5E3", "1500"),
            ("25e-3", "0.025"),
        ];
        for (text, shown) in cases {
            assert_eq!(number(text).to_string(), shown);
        }
        assert_eq!(
            number("-18446744073709551617").to_string(),
            "-18446744073709551617"
        );
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in [
            "", ".", "-", "1e", "e1", "1_0", "0x1", "1.2.3", "--1", "nan", "1 ",
        ] {
            assert_eq!(
                text.parse::<Decimal>(),
                Err(NumberError::Malformed),
                "{text}"
            );
        }
        assert_eq!("1e99999".parse::<Decimal>(), Err(NumberError::TooLong));
    }

    #[test]
    fn the_roundest_number_has_the_fewest_digits() {
        for (low, high, roundest) in [
            ("497", "512", "500"),
            ("-0.27", "-0.21", "-0.25"),
            ("-3", "9", "0"),
            ("7", "7", "7"),
        ] {
            assert_eq!(
                Decimal::roundest(&number(low), &number(high)),
                number(roundest)
            );
        }
    }

    #[test]
    fn a_ratio_is_exact_or_has_fifteen_digits() {
        for (numerator, denominator, shown) in [
            (1i64, 1i64 << 20, "0.00000095367431640625"),
            (21, 6, "3.5"),
            (-2, 3, "-0.666666666666667"),
            (1, 7000, "0.000142857142857143"),
            (1000, 3, "333.333333333333"),
            (100_000_000_000_000_000, 3, "33333333333333333"),
        ] {
            let ratio = Decimal::from_ratio(numerator.into(), denominator.into());
            assert_eq!(ratio.to_string(), shown);
        }
    }

    #[test]
    fn arithmetic_is_exact() {
        assert_eq!(&number("0.1") + &number("0.2"), number("0.3"));
        assert_eq!(&number("2.5") * &number("0.4"), number("1"));
        assert!(number("-0.11") < number("-0.1"));
        assert_eq!(number("-0.11").scaled(1), Int::from(-2));
    }
}
