//! Words with a fixed meaning, and words that are nearly the same.

use rustc_hash::FxHashMap;

use crate::{Cell, Form};

fn is_one_of(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell says that its value is unknown.
pub(super) fn is_missing(cell: &str) -> bool {
    is_one_of(
        cell,
        &["", "?", "na", "n/a", "nan", "null", "<na>", "#n/a", "\\N"],
    )
}

/// Whether a cell is what a spreadsheet shows for a formula that failed, such as `#DIV/0!` or `#BEZUG!`.
pub(super) fn is_error(cell: Cell<'_>) -> bool {
    match cell {
        Cell::Spelled(Form::Unknown, text) => {
            text.starts_with('#')
                && text.ends_with(['!', '?'])
                && !text.contains(char::is_lowercase)
        }
        other => matches!(other, Cell::Spelled(Form::Error, _)),
    }
}

/// Whether a cell is a gap among numbers or dates. Among text, these could be values.
pub(super) fn is_gap(cell: &str) -> bool {
    is_missing(cell)
        || is_one_of(cell, &["-", "--", "–", "—", ".", "none", "nat", "n.a."])
        || is_one_of(
            cell.trim_start_matches(['+', '-']),
            &["inf", "infinity", "∞"],
        )
}

/// `true` or `false`, in any letter case.
pub(super) fn boolean(cell: &str) -> Option<bool> {
    if cell.eq_ignore_ascii_case("true") {
        Some(true)
    } else {
        cell.eq_ignore_ascii_case("false").then_some(false)
    }
}

/// The meaning of any usual spelling of yes and no.
pub(super) fn truth(cell: &str) -> Option<bool> {
    match cell.trim_end_matches('.').to_lowercase().as_str() {
        "1" | "+1" | "true" | "yes" | "t" | "y" | "+" => Some(true),
        "0" | "-1" | "false" | "no" | "f" | "n" | "-" => Some(false),
        _ => None,
    }
}

/// A full-width character as its ASCII twin.
pub(super) fn narrow(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    }
}

/// What is left of a text without its letter case, accents, spacing and final period.
pub(super) fn folded(text: &str) -> String {
    let letters = text
        .chars()
        .map(narrow)
        .filter(|c| !c.is_whitespace())
        .filter_map(crate::print::unaccented);
    letters
        .flat_map(char::to_lowercase)
        .collect::<String>()
        .trim_end_matches('.')
        .into()
}

/// Two spellings of one category. Categories are compared as written, here and in exported code, so that deserves a
/// warning.
pub(super) fn near_duplicates(names: &[String]) -> Option<(&str, &str)> {
    const LOOKED_AT: usize = 10_000;
    let mut seen = FxHashMap::default();
    let mut words = names
        .iter()
        .take(LOOKED_AT)
        .filter(|name| name.chars().count() > 1);
    words.find_map(|name| Some((seen.insert(folded(name), name.as_str())?, name.as_str())))
}

/// The one of `known` that takes the fewest edits to become `text`, whatever their letter case.
pub(super) fn nearest<'a>(text: &str, known: &'a [String]) -> Option<&'a String> {
    // Comparing takes the product of the lengths.
    const LOOKED_AT: usize = 40;
    let start = |text: &str| -> String { folded(text).chars().take(LOOKED_AT).collect() };
    let wanted = start(text);
    known
        .iter()
        .min_by_key(|name| strsim::levenshtein(&wanted, &start(name)))
}
