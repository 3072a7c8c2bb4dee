//! Numbers as people and spreadsheets write them.

use graybox_core::{Decimal, NumberError};

use super::DecimalMark;
use super::words::narrow;
use crate::Cell;

const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
/// Units that people write with no space before them. Other letters there make a code, such as `12b`.
const TIGHT_UNITS: [&str; 14] = [
    "%", "°", "°C", "°F", "kg", "mg", "km", "cm", "mm", "ms", "ml", "lb", "lbs", "px",
];

/// The number in a cell and its unit, which is usually empty.
pub(super) fn read(cell: &str, mark: DecimalMark) -> Result<(Decimal, &str), NumberError> {
    match Cell::written(cell) {
        Cell::Number(digits) => return Ok((digits.value(), "")),
        Cell::Figure(digits, written) if written == mark => return Ok((digits.value(), "")),
        _ => {}
    }
    let starts_number =
        |c: char| narrow(c).is_ascii_digit() || "+-.,(−–－".contains(c) || CURRENCIES.contains(&c);
    if !cell.starts_with(starts_number) {
        return Err(NumberError::Malformed);
    }
    // Long numbers are mostly what a program printed, and need none of what follows.
    if mark == DecimalMark::Point
        && let Ok(number) = cell.parse()
    {
        return Ok((number, ""));
    }
    let (number, unit) = split_unit(cell);
    let plain = |c| {
        if matches!(c, '−' | '–') {
            '-'
        } else {
            narrow(c)
        }
    };
    let number: String = number
        .chars()
        .filter(|c| !CURRENCIES.contains(c))
        .map(plain)
        .collect();
    let number = number.trim();
    // Accountants write -4 as (4) or 4-.
    let negated = number
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .or(number.strip_suffix('-'));
    let number = negated.map_or_else(
        || number.to_owned(),
        |magnitude| format!("-{}", magnitude.trim()),
    );
    Ok((
        ungrouped(&number, mark)
            .ok_or(NumberError::Malformed)?
            .parse()?,
        unit,
    ))
}

fn split_unit(cell: &str) -> (&str, &str) {
    if let Some((_, currency)) = cell.match_indices(CURRENCIES).next() {
        return (cell, currency);
    }
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || "%°/".contains(c));
    let unit = &cell[number.len()..];
    let is_unit = number.ends_with(char::is_whitespace) || TIGHT_UNITS.contains(&unit);
    if is_unit { (number, unit) } else { (cell, "") }
}

/// The number with a decimal point and no thousands separators; `None` where those are misplaced.
fn ungrouped(number: &str, mark: DecimalMark) -> Option<String> {
    let (whole, fraction) = number
        .split_once(mark.symbol())
        .map_or((number, None), |(w, f)| (w, Some(f)));
    let digits = whole.trim_start_matches(['+', '-']);
    let is_separator = |c: char| matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace();
    let groups: Vec<&str> = digits.split(is_separator).collect();
    if let [first, middle @ .., last] = groups.as_slice() {
        // India groups by two above the thousands.
        let is_regular = [3, 2]
            .iter()
            .any(|&size| first.len() <= size && middle.iter().all(|g| g.len() == size));
        let is_digits = groups
            .iter()
            .all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
        if !is_regular
            || !is_digits
            || last.len() != 3
            || first.is_empty()
            || first.starts_with('0')
        {
            return None;
        }
    }
    let sign = &whole[..whole.len() - digits.len()];
    Some(format!(
        "{sign}{}{}{}",
        groups.concat(),
        if fraction.is_some() { "." } else { "" },
        fraction.unwrap_or("")
    ))
}

/// The sign of a currency that may also be written as its code.
fn sign(unit: &str) -> &str {
    match unit {
        "USD" => "$",
        "EUR" => "€",
        "GBP" => "£",
        other => other,
    }
}

pub(super) fn is_currency(unit: &str) -> bool {
    sign(unit).starts_with(CURRENCIES)
}

pub(super) fn is_same_unit(first: &str, second: &str) -> bool {
    // `mW` is not `MW`, but `KG` is `kg`.
    let is_milli_or_mega = first.starts_with(['m', 'M']);
    sign(first) == sign(second) || (first.eq_ignore_ascii_case(second) && !is_milli_or_mega)
}

/// Whether a cell is a number under either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    DecimalMark::BOTH
        .into_iter()
        .any(|mark| read(cell, mark).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both(cell: &str) -> [String; 2] {
        DecimalMark::BOTH
            .map(|mark| read(cell, mark).map_or("no".into(), |(n, unit)| format!("{n}{unit}")))
    }

    #[test]
    fn each_spelling_has_its_value_under_each_mark() {
        let cases = [
            ("-0.50", "-0.5", "no"),
            ("1,234", "1234", "1.234"),
            ("0,234", "no", "0.234"),
            ("1.234,5", "no", "1234.5"),
            ("12,34,567.5", "1234567.5", "no"),
            ("1\u{a0}234,5", "no", "1234.5"),
            ("1'000", "1000", "1000"),
            (".5", "0.5", "no"),
            ("1,5E3", "no", "1500"),
            ("(4)", "-4", "-4"),
            ("4-", "-4", "-4"),
            ("−１２", "-12", "-12"),
            ("-$1,200.50", "-1200.5$", "no"),
            ("12 kg", "12kg", "12kg"),
            ("7%", "7%", "7%"),
        ];
        for (cell, point, comma) in cases {
            assert_eq!(both(cell), [point, comma], "{cell}");
        }
    }

    #[test]
    fn codes_are_no_numbers() {
        for cell in [
            "A11",
            "12b",
            "1.2.3",
            "10-19",
            "1 2",
            "-",
            "$",
            "1.-5",
            "(-4)",
            "192.168.1.1",
        ] {
            assert_eq!(both(cell), ["no", "no"], "{cell}");
        }
    }
}
