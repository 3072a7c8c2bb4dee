//! The one typed cell that every reader gives. A source that knows a cell's type says so, and only a cell of
//! [`Form::Unknown`] or a [`Cell::Figure`] is left to its column to make sense of.

use std::borrow::Cow;
use std::fmt;

use graybox_core::calendar::{self, TIME_DIGITS};
use graybox_core::{Decimal, DecimalMark};

/// One cell of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell<'a> {
    /// No value.
    Blank,
    /// A truth value.
    Truth(bool),
    /// A number.
    Number(Digits),
    /// Digits that are written with one mark among them. In `1,250`, that may also be a thousands separator.
    Figure(Digits, DecimalMark),
    /// A date, a time of day or both, as a [key](calendar).
    Moment(i64),
    /// Anything else, by its spelling.
    Spelled(Form, &'a str),
}

/// What the source knows of a cell that is given by its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// Nothing: it is whatever it looks like.
    Unknown,
    /// A category or a class, whatever it looks like.
    Text,
    /// A number with a decimal point that is long, has a unit or shows leading zeros.
    Number,
    /// A fraction that a workbook shows as `15%`.
    Percent,
    /// A length of time, as `27:30:00`.
    Duration,
    /// The result of a formula that failed, such as `#REF!`.
    Error,
    /// A formula whose value was not stored.
    Formula,
}

/// A short decimal number as it is written: `1.50` is 150 at scale 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digits {
    /// Its digits, of which there are at most [`Self::MOST`].
    pub(crate) mantissa: i64,
    /// How many of them follow the mark.
    pub(crate) scale: u32,
}

impl Digits {
    /// So many fit beside a tag in 64 bits.
    pub(crate) const MOST: usize = 16;

    /// `-12` or `12.50` and its mark, if the text is exactly what [`Self::spelled`] gives.
    #[inline]
    fn parse(text: &str) -> Option<(Self, Option<DecimalMark>)> {
        let is_negative = text.as_bytes().first() == Some(&b'-');
        let bytes = &text.as_bytes()[usize::from(is_negative)..];
        if bytes.len() > Self::MOST {
            return None;
        }
        let mut magnitude = 0;
        let mut whole = bytes.len();
        for (at, &byte) in bytes.iter().enumerate() {
            match byte {
                b'0'..=b'9' => magnitude = magnitude * 10 + i64::from(byte - b'0'),
                b'.' | b',' if whole == bytes.len() => whole = at,
                _ => return None,
            }
        }
        let is_padded = whole > 1 && bytes[0] == b'0';
        if whole == 0 || whole + 1 == bytes.len() || is_padded || (is_negative && magnitude == 0) {
            return None;
        }
        let mark = bytes.get(whole).map(|&byte| match byte {
            b'.' => DecimalMark::Point,
            _ => DecimalMark::Comma,
        });
        let digits = Self {
            mantissa: if is_negative { -magnitude } else { magnitude },
            scale: bytes.len().saturating_sub(whole + 1) as u32,
        };
        Some((digits, mark))
    }

    /// The same number without zeros at the end of its fraction.
    pub(crate) fn trimmed(mut self) -> Self {
        while self.scale > 0 && self.mantissa % 10 == 0 {
            self.mantissa /= 10;
            self.scale -= 1;
        }
        self
    }

    /// Whether its mark stands where a thousands separator could.
    pub(crate) fn could_be_grouped(self) -> bool {
        self.scale == 3 && (1000..1_000_000).contains(&self.mantissa.abs())
    }

    pub(crate) fn value(self) -> Decimal {
        let Self { mantissa, scale } = self.trimmed();
        Decimal::new(mantissa.into(), scale)
    }

    fn spelled(self, mark: DecimalMark) -> String {
        if self.scale == 0 {
            return self.mantissa.to_string();
        }
        let sign = if self.mantissa < 0 { "-" } else { "" };
        let unit = 10i64.pow(self.scale);
        let whole = self.mantissa.abs() / unit;
        let fraction = self.mantissa.abs() % unit;
        let width = self.scale as usize;
        format!("{sign}{whole}{}{fraction:0width$}", mark.symbol())
    }
}

impl<'a> Cell<'a> {
    /// A cell of which nothing is known but its text. Plain numbers and ISO dates are told at once, since a large
    /// table is mostly those. [`Self::spelling`] gives the text back.
    #[inline]
    pub fn written(text: &'a str) -> Self {
        match text.as_bytes() {
            [] => Self::Blank,
            [_, _, _, _, b'-', _, _, b'-', ..] => {
                iso_key(text.as_bytes()).map_or(Self::Spelled(Form::Unknown, text), Self::Moment)
            }
            _ => match Digits::parse(text) {
                Some((digits, None)) => Self::Number(digits),
                Some((digits, Some(mark))) => Self::Figure(digits, mark),
                None => Self::Spelled(Form::Unknown, text),
            },
        }
    }

    /// A cell that is known to be a number, from the text that a program writes for it.
    pub fn number(text: &'a str) -> Self {
        match Digits::parse(text) {
            Some((digits, None | Some(DecimalMark::Point))) => Self::Number(digits),
            _ => Self::Spelled(Form::Number, text),
        }
    }

    /// An integer, unless it has too many digits for [`Self::Number`].
    pub fn integer(mantissa: i64) -> Option<Self> {
        let fits = mantissa.unsigned_abs() < 10u64.pow(Digits::MOST as u32);
        fits.then_some(Self::Number(Digits { mantissa, scale: 0 }))
    }

    /// The cell as a file of text would hold it.
    pub fn spelling(self) -> Cow<'a, str> {
        match self {
            Self::Blank => "".into(),
            Self::Truth(true) => "true".into(),
            Self::Truth(false) => "false".into(),
            Self::Number(digits) => digits.spelled(DecimalMark::Point).into(),
            Self::Figure(digits, mark) => digits.spelled(mark).into(),
            Self::Moment(key) => Iso(key).to_string().into(),
            Self::Spelled(_, text) => text.into(),
        }
    }
}

/// A key, displayed as `2024-01-31`, `2024-01-31 09:30:00` or `09:30:00`.
pub(crate) struct Iso(pub(crate) i64);

impl fmt::Display for Iso {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = |key: i64| [key / 10_000, key / 100 % 100, key % 100];
        let (date, time) = calendar::split(self.0);
        let [year, month, day] = fields(date);
        let [hour, minute, second] = fields(time);
        if date == self.0 && date > 0 {
            return write!(f, "{year:04}-{month:02}-{day:02}");
        } else if date > 0 {
            write!(f, "{year:04}-{month:02}-{day:02} ")?;
        }
        write!(f, "{hour:02}:{minute:02}:{second:02}")
    }
}

/// The key of a date with a year of four digits, if the calendar has that day.
#[inline]
pub(crate) fn date_key(year: i64, month: i64, day: i64) -> Option<i64> {
    let days = match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return None,
    };
    let exists = (1000..10_000).contains(&year) && (1..=days).contains(&day);
    exists.then(|| year * 10_000 + month * 100 + day)
}

/// The key of `2024-01-31` or `2024-01-31 09:30:00`.
#[inline]
fn iso_key(text: &[u8]) -> Option<i64> {
    let pair = |at: usize| {
        let tens = text[at].wrapping_sub(b'0');
        let ones = text[at + 1].wrapping_sub(b'0');
        (tens < 10 && ones < 10).then(|| i64::from(tens) * 10 + i64::from(ones))
    };
    let date = || date_key(pair(0)? * 100 + pair(2)?, pair(5)?, pair(8)?);
    match text.get(10..)? {
        [] => date(),
        [b' ', _, _, b':', _, _, b':', _, _] => {
            let hour = pair(11).filter(|&hour| hour < 24)?;
            let minute = pair(14).filter(|&minute| minute < 60)?;
            let second = pair(17).filter(|&second| second < 60)?;
            Some(date()? * TIME_DIGITS + hour * 10_000 + minute * 100 + second)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_written_cell_keeps_its_spelling() {
        let texts = "0 -7 1.50 -0,05 007 -0 -0.0 5. .5 - 1.2.3 9999999999999999 99999999999999999 \
            0.00000000000001 2024-02-29 2023-02-29 0999-01-01 2024-01-3";
        for text in texts.split(' ').chain(["", "2024-01-31 00:00:00"]) {
            assert_eq!(Cell::written(text).spelling(), text);
        }
        assert_eq!(Cell::written("2024-02-29"), Cell::Moment(20240229));
        assert_eq!(Cell::Moment(0).spelling(), "00:00:00");
    }
}
