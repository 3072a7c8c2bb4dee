//! Users' names, made legal and distinct.

use rustc_hash::{FxHashMap, FxHashSet};

/// Spells each name with `legal`, and numbers those that are then taken or `reserved`. A name of which nothing
/// is left becomes `fallback` and its position.
pub(crate) fn distinct<'a>(
    names: impl Iterator<Item = &'a str>,
    fallback: &str,
    legal: impl Fn(&str) -> String,
    reserved: impl Fn(&str) -> bool,
) -> Vec<String> {
    let spell = |(position, name): (usize, &str)| match legal(name) {
        empty if empty.is_empty() => format!("{fallback}{}", position + 1),
        keyword if reserved(&keyword) => keyword + "_",
        name => name,
    };
    let wanted: Vec<String> = names.enumerate().map(spell).collect();
    let asked_for: FxHashSet<&String> = wanted.iter().collect();
    let mut uses = FxHashMap::<&str, usize>::default();
    let mut taken = FxHashSet::default();
    let mut chosen = Vec::with_capacity(wanted.len());
    for name in &wanted {
        let count = uses.entry(name).or_default();
        loop {
            *count += 1;
            let candidate = if *count == 1 {
                name.clone()
            } else {
                format!("{name}_{count}")
            };
            let is_anothers = *count > 1 && asked_for.contains(&candidate);
            if !is_anothers && !reserved(&candidate) && taken.insert(candidate.clone()) {
                chosen.push(candidate);
                break;
            }
        }
    }
    chosen
}

/// The words of a name, in any script, joined by underscores.
pub(super) fn identifier(name: &str) -> String {
    // Combining accents belong to their letter.
    let in_word = |c: char| c.is_alphanumeric() || ('\u{300}'..='\u{36f}').contains(&c);
    let joined = name
        .split(|c| !in_word(c))
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    if joined.starts_with(char::is_numeric) {
        format!("x{joined}")
    } else {
        joined
    }
}

/// A Western European letter without its accent; nothing for an accent on its own.
pub(crate) fn unaccented(c: char) -> Option<char> {
    const ACCENTED: &str = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüýÿ";
    const PLAIN: &str = "AAAAAACEEEEIIIINOOOOOOUUUUYaaaaaaceeeeiiiinoooooouuuuyy";
    match c {
        _ if c.is_ascii() => Some(c),
        '\u{300}'..='\u{36f}' => None,
        _ => Some(
            ACCENTED
                .chars()
                .zip(PLAIN.chars())
                .find(|pair| pair.0 == c)
                .map_or(c, |pair| pair.1),
        ),
    }
}

/// An identifier that every language takes: accents are dropped, and so are other scripts.
pub(crate) fn ascii_identifier(name: &str) -> String {
    let plain: String = name
        .replace('ß', "ss")
        .chars()
        .filter_map(unaccented)
        .collect();
    identifier(&plain.replace(|c: char| !c.is_ascii(), " "))
}

/// Whether `name` is one of the space-separated `words`.
pub(crate) fn is_among(name: &str, words: &str) -> bool {
    words.split_ascii_whitespace().any(|word| word == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_legal_and_distinct() {
        let names = ["a-b", "a b", "a_b_2", "if", "2nd", "身長", "Größe (cm)"];
        let legal = distinct(names.into_iter(), "x", ascii_identifier, |name| {
            name == "if"
        });
        assert_eq!(
            legal,
            ["a_b", "a_b_3", "a_b_2", "if_", "x2nd", "x6", "Grosse_cm"]
        );
    }
}
