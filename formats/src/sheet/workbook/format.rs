//! A number in a workbook, as its format shows it.

use calamine::ExcelDateTime;
use graybox_core::Decimal;
use graybox_core::calendar::TIME_DIGITS;

use crate::sheet::cell::date_key;
use crate::sheet::{Cell, Form};
use crate::table::denoised;

const DAY: i64 = 86_400;
/// Days from 1900 to the end of the year 9999, the last that a workbook has.
const LAST_DAY: f64 = 2_958_466.0;

/// What a number format adds to the meaning of a number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Format {
    /// Nothing.
    #[default]
    Plain,
    /// `0.0%`
    Percent,
    /// `00000`, or `000-0000` for a telephone number.
    Padded(String),
    /// `0 "kg"`
    Unit(String),
}

impl Format {
    pub(super) fn new(code: &str) -> Self {
        // Later sections are for negative numbers and for zero.
        let positive = code.split(';').next().unwrap_or_default();
        let mut bare = String::new();
        let mut literal = String::new();
        let mut chars = positive.chars();
        while let Some(c) = chars.next() {
            match c {
                '"' => literal.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => literal.extend(chars.next()),
                '[' => drop(chars.find(|&c| c == ']')),
                '_' | '*' => drop(chars.next()),
                _ => bare.push(c),
            }
        }
        let mask = positive.replace('\\', "");
        let unit = literal.trim();
        // A comma at the end shows the number in thousands, and the unit is then that of what is shown.
        let is_scaled = bare.trim_end().ends_with(',');
        if bare.contains('%') {
            Self::Percent
        } else if mask.starts_with("00") && mask.chars().all(|c| matches!(c, '0' | '-')) {
            Self::Padded(mask)
        } else if unit == "%"
            || !unit.is_empty() && unit.chars().all(char::is_alphabetic) && !is_scaled
        {
            Self::Unit(unit.into())
        } else {
            Self::Plain
        }
    }

    /// The cell of a number. `spelling` lends it room.
    pub(super) fn cell<'a>(&self, number: f64, spelling: &'a mut String) -> Cell<'a> {
        let Some(value) = decimal(number) else {
            return Cell::Spelled(Form::Error, "#NUM!");
        };
        *spelling = match self {
            Self::Percent => format!("{}%", &value * &100.into()),
            Self::Padded(mask) if value.scale() == 0 && !value.is_negative() => {
                masked(&value.to_string(), mask)
            }
            Self::Unit(unit) => format!("{value} {unit}"),
            Self::Plain | Self::Padded(_) => value.to_string(),
        };
        match self {
            Self::Percent => Cell::Spelled(Form::Percent, spelling),
            Self::Padded(mask) if mask.contains('-') => Cell::Spelled(Form::Text, spelling),
            Self::Plain | Self::Padded(_) | Self::Unit(_) => Cell::number(spelling),
        }
    }
}

/// The decimal that a double stands for. A spreadsheet shows 15 digits; the others are noise from binary arithmetic.
fn decimal(number: f64) -> Option<Decimal> {
    let shortest: Decimal = number.to_string().parse().ok()?;
    denoised(&shortest).or_else(|| format!("{number:.14e}").parse().ok())
}

/// The digits in the places of a mask's zeros, from the right.
fn masked(digits: &str, mask: &str) -> String {
    let mut digits = digits.chars().rev();
    let fill = |place| match place {
        '0' => digits.next().unwrap_or('0'),
        literal => literal,
    };
    let mut reversed: Vec<char> = mask.chars().rev().map(fill).collect();
    reversed.extend(digits);
    reversed.into_iter().rev().collect()
}

/// The cell of a date, a time of day or a duration. `spelling` lends it room.
pub(super) fn moment<'a>(moment: &ExcelDateTime, spelling: &'a mut String) -> Cell<'a> {
    let days = moment.as_f64();
    let seconds = (days * DAY as f64).round() as i64;
    if moment.is_duration() && days.abs() < LAST_DAY {
        let sign = if seconds < 0 { "-" } else { "" };
        let [hours, minutes, seconds] = clock(seconds.abs());
        *spelling = format!("{sign}{hours:02}:{minutes:02}:{seconds:02}");
        return Cell::Spelled(Form::Duration, spelling);
    } else if !(0.0..LAST_DAY).contains(&days) {
        return Format::Plain.cell(days, spelling);
    }
    let [hour, minute, second] = clock(seconds % DAY);
    let time = hour * 10_000 + minute * 100 + second;
    if seconds < DAY {
        return Cell::Moment(time);
    }
    let (year, month, day, unrounded_hour, ..) = moment.to_ymd_hms_milli();
    let Some(date) = date_key(year.into(), month.into(), day.into()) else {
        return Format::Plain.cell(days, spelling);
    };
    Cell::Moment(match time {
        // A moment a hair before midnight stays within its day.
        0 if unrounded_hour == 23 => date * TIME_DIGITS + 235_959,
        0 => date,
        _ => date * TIME_DIGITS + time,
    })
}

/// Hours, minutes and seconds.
fn clock(seconds: i64) -> [i64; 3] {
    [seconds / 3600, seconds / 60 % 60, seconds % 60]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_what_its_format_shows_with_all_its_digits() {
        let cases = [
            ("0%", 0.07, "7%"),
            ("0.0%;[Red]-0.0%", 0.12345, "12.345%"),
            ("0\"%\"", 15.0, "15 %"),
            ("00000", 1234.0, "01234"),
            ("00000\\-0000", 12345678.0, "01234-5678"),
            ("0.0 \"kg\"", 2.5, "2.5 kg"),
            ("0,\"k\"", 2500.0, "2500"),
            ("[$€-407]#,##0.00", 0.1 * 3.0, "0.3"),
            ("General", 692.94 - 691.5, "1.44"),
        ];
        for (code, number, shown) in cases {
            let mut room = String::new();
            assert_eq!(Format::new(code).cell(number, &mut room).spelling(), shown);
        }
    }
}
