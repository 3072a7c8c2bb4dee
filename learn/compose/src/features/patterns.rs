//! How codes and free text start and end, and the words that they contain.

use std::collections::BTreeMap;

use graybox_core::Column;
use graybox_core::expr::{Constant, Expr, Place};

use super::Collector;
use crate::levels::MOST_LEVELS;
use crate::tuning::{features, words};

fn is_separator(letter: char) -> bool {
    !letter.is_alphanumeric()
}

/// The first `count` letters; with a count of 0, all up to and including the first separator.
fn prefix(text: &str, count: usize) -> Option<&str> {
    let mut letters = text.char_indices();
    let (at, last) = match count.checked_sub(1) {
        Some(skipped) => letters.nth(skipped)?,
        None => letters.find(|(_, letter)| is_separator(*letter))?,
    };
    Some(&text[..at + last.len_utf8()])
}

/// Likewise from the end.
fn suffix(text: &str, count: usize) -> Option<&str> {
    let mut letters = text.char_indices().rev();
    let (at, _) = match count.checked_sub(1) {
        Some(skipped) => letters.nth(skipped)?,
        None => letters.find(|(_, letter)| is_separator(*letter))?,
    };
    Some(&text[at..])
}

/// The patterns that occur often enough to be told from chance, the commonest first.
fn commonest<'a>(patterns: impl Iterator<Item = &'a str>, most: usize) -> Vec<&'a str> {
    let mut counts = BTreeMap::<&str, usize>::new();
    patterns.for_each(|pattern| *counts.entry(pattern).or_default() += 1);
    let mut counted: Vec<(&str, usize)> = counts.into_iter().collect();
    counted.retain(|(_, count)| *count >= features::ROWS_A_PATTERN);
    counted.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counted
        .into_iter()
        .take(most)
        .map(|(pattern, _)| pattern)
        .collect()
}

impl Collector<'_> {
    pub(super) fn patterns(&mut self, input: usize) {
        let Column::Text { codes, names, .. } = &self.problem.points.columns()[input] else {
            return;
        };
        if names.len() <= features::FEW_VALUES {
            return;
        }
        let texts: Vec<&str> = self
            .rows
            .iter()
            .map(|&row| names[codes[row as usize] as usize].as_str())
            .collect();
        let size = 1.0 + words::PART;
        let level = |pattern: &str| Constant::Text(pattern.into());

        // The patterns of one length exclude each other, so they are the levels of one category.
        for (place, part) in [
            (Place::Start, prefix as fn(&str, usize) -> Option<&str>),
            (Place::End, suffix),
        ] {
            for count in 0..=features::LONGEST_PATTERN {
                let parts = texts.iter().map(|text| part(text, count));
                let common = commonest(parts.clone().flatten(), MOST_LEVELS - 1);
                let values: Vec<_> = parts
                    .map(|part| part.filter(|part| common.contains(part)).map(level))
                    .collect();
                if 2 * values.iter().flatten().count() > values.len() || count == 0 {
                    self.tabulate(Expr::Input(input), Some(place), size, values);
                }
            }
        }
        if texts.iter().any(|text| text.contains(is_separator)) {
            let words = texts.iter().flat_map(|text| text.split(is_separator));
            let words = words
                .filter(|word| word.chars().filter(|letter| letter.is_alphabetic()).count() > 2);
            for word in commonest(words, features::WORDS) {
                let values = texts
                    .iter()
                    .map(|text| text.contains(word).then(|| level(word)))
                    .collect();
                self.tabulate(Expr::Input(input), Some(Place::Anywhere), size, values);
            }
        }
    }
}
