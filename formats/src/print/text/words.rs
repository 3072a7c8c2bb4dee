//! The words of the text form, which its printer and its parser share.

use graybox_core::expr::{CalendarFunction, Place, RoundingMode};
use graybox_core::{Input, Relation};

use crate::print::names::{distinct, identifier, is_among};

/// Words that cannot be names. All the others are told from names by where they stand.
const RESERVED: &str = "true false mod if not";

/// What rules call each input: `left-weight` would read as a difference, so it becomes `left_weight`.
pub(crate) fn input_names(inputs: &[Input]) -> Vec<String> {
    let names = inputs.iter().map(|input| input.name.as_str());
    distinct(names, "x", identifier, is_reserved)
}

pub(crate) fn is_reserved(name: &str) -> bool {
    is_among(name, RESERVED)
}

pub(crate) const RELATIONS: [(Relation, &str); 6] = [
    (Relation::Lt, "<"),
    (Relation::Le, "<="),
    (Relation::Eq, "=="),
    (Relation::Ne, "!="),
    (Relation::Ge, ">="),
    (Relation::Gt, ">"),
];

pub(crate) const PLACES: [(Place, &str); 3] = [
    (Place::Start, "starts with"),
    (Place::End, "ends with"),
    (Place::Anywhere, "contains"),
];

/// The function that rounds in each way without a further word.
pub(crate) const ROUNDINGS: [(RoundingMode, &str); 4] = [
    (RoundingMode::Down, "floor"),
    (RoundingMode::Up, "ceil"),
    (RoundingMode::TowardZero, "trunc"),
    (RoundingMode::HalfUp, "round"),
];

/// The last argument of `round`.
pub(crate) const HALVES: [(RoundingMode, &str); 3] = [
    (RoundingMode::HalfUp, "half_up"),
    (RoundingMode::HalfAway, "half_away"),
    (RoundingMode::HalfEven, "half_even"),
];

/// Functions of one date or time.
pub(crate) const PARTS: [(CalendarFunction, &str); 10] = [
    (CalendarFunction::Year, "year"),
    (CalendarFunction::Quarter, "quarter"),
    (CalendarFunction::Month, "month"),
    (CalendarFunction::MonthNumber, "month_number"),
    (CalendarFunction::Day, "day"),
    (CalendarFunction::Weekday, "weekday"),
    (CalendarFunction::Hour, "hour"),
    (CalendarFunction::Time, "time"),
    (CalendarFunction::Date, "date"),
    (CalendarFunction::EndOfMonth, "end_of_month"),
];

/// Functions of a difference, as in `days(closed - opened)`.
pub(crate) const MEASURES: [(CalendarFunction, &str); 6] = [
    (CalendarFunction::Years, "years"),
    (CalendarFunction::Months, "months"),
    (CalendarFunction::Days, "days"),
    (CalendarFunction::BusinessDays, "business_days"),
    (CalendarFunction::Minutes, "minutes"),
    (CalendarFunction::Seconds, "seconds"),
];

/// The unit, in the singular, of what is added to a date, as in `sent + 3 days`.
pub(crate) const SHIFTS: [(CalendarFunction, &str); 3] = [
    (CalendarFunction::AddDays, "day"),
    (CalendarFunction::AddMonths, "month"),
    (CalendarFunction::AddBusinessDays, "business day"),
];

/// The word that one of these tables has for `meaning`.
pub(crate) fn word_for<T: PartialEq>(
    table: &[(T, &'static str)],
    meaning: T,
) -> Option<&'static str> {
    let entry = table.iter().find(|(known, _)| *known == meaning);
    entry.map(|(_, word)| *word)
}

/// What a word of one of these tables means.
pub(crate) fn meaning_of<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    let entry = table.iter().find(|(_, known)| *known == word);
    entry.map(|(meaning, _)| *meaning)
}
