//! The part that each column plays in learning: the label, an input, or an identifier to leave out.

use graybox_core::Input;

use super::cell::folded;
use super::kind::{Conventions, Kind};
use super::survey::Survey;
use super::{Missing, Remark, TableOptions};
use crate::Fault;
use crate::error::quoted;

/// Fewer rows than this can all differ by chance.
const ENOUGH_ROWS: usize = 8;

/// One input, and where its values come from.
pub(super) struct Feed {
    pub(super) input: Input,
    pub(super) column: usize,
    pub(super) kind: Kind,
}

/// The columns that hold a name or anything else; a trailing separator makes one that doesn't.
pub(super) struct Columns {
    /// (column of the layout, name).
    pub(super) present: Vec<(usize, String)>,
}

impl Columns {
    /// Nameless columns are called as a `.dat` file's arguments are, and the last of a nameless table `pred`.
    pub(super) fn new(names: &[String], is_blank: impl Fn(usize) -> bool) -> Self {
        let kept: Vec<usize> = (0..names.len())
            .filter(|&column| !names[column].is_empty() || !is_blank(column))
            .collect();
        let has_header = names.iter().any(|name| !name.is_empty());
        let name = |(position, &column): (usize, &usize)| match &names[column] {
            name if !name.is_empty() => (column, name.clone()),
            _ if has_header => (column, format!("column{}", position + 1)),
            _ if position + 1 == kept.len() => (column, "pred".into()),
            _ if kept.len() <= 4 => (column, ["x", "y", "z"][position].into()),
            _ => (column, format!("x{}", position + 1)),
        };
        Self {
            present: kept.iter().enumerate().map(name).collect(),
        }
    }

    pub(super) fn name(&self, column: usize) -> &str {
        self.present
            .iter()
            .find(|(other, _)| *other == column)
            .map_or("", |(_, name)| name)
    }

    /// The columns of this name or, failing that, of a name that differs in case or punctuation only.
    pub(super) fn named(&self, wanted: &str) -> Vec<usize> {
        let loose = |name: &str| folded(name).replace(|c: char| !c.is_alphanumeric(), "");
        let select = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            self.present
                .iter()
                .filter(|(_, name)| test(name))
                .map(|(column, _)| *column)
                .collect()
        };
        match (select(&|name| name == wanted), loose(wanted)) {
            (none, wanted) if none.is_empty() && !wanted.is_empty() => {
                select(&|name| loose(name) == wanted)
            }
            (exact, _) => exact,
        }
    }

    /// The column that a flag means, by its name or its number from 1.
    pub(super) fn resolve(&self, wanted: &str) -> Result<usize, Fault> {
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| self.present.get(number.checked_sub(1)?));
        match (self.named(wanted).as_slice(), numbered) {
            (&[column], _) | ([], Some(&(column, _))) => Ok(column),
            ([], None) => {
                let names: Vec<String> = self
                    .present
                    .iter()
                    .take(30)
                    .map(|(_, name)| quoted(name))
                    .collect();
                let more = if self.present.len() > names.len() {
                    ", ..."
                } else {
                    ""
                };
                Err(Fault::new(format!(
                    "no column {}; there are {}{more}",
                    quoted(wanted),
                    names.join(", ")
                )))
            }
            _ => Err(
                Fault::new(format!("several columns are called {}", quoted(wanted)))
                    .help("give the column's number"),
            ),
        }
    }

    /// A name that no column has may be a list: `a,b`.
    fn resolve_all(&self, names: &[String]) -> Result<Vec<usize>, Fault> {
        let is_column = |name: &str| self.present.iter().any(|(_, other)| other == name);
        let parts = names.iter().flat_map(|name| {
            if is_column(name) {
                vec![name.as_str()]
            } else {
                name.split(',').collect()
            }
        });
        parts.map(|name| self.resolve(name)).collect()
    }

    /// An input for each column but those `taken`, of which the first is the label.
    pub(super) fn feeds(
        &self,
        taken: &[usize],
        surveys: &[Survey],
        conventions: &Conventions,
        options: &TableOptions,
        remarks: &mut Vec<Remark>,
    ) -> Result<Vec<Feed>, Fault> {
        let resolve = |names| self.resolve_all(names);
        let (ignore, text, keep) = (
            resolve(&options.ignore)?,
            resolve(&options.text)?,
            resolve(&options.keep)?,
        );
        if let Some(&label) = taken.first().filter(|label| ignore.contains(label)) {
            let fault = Fault::new(format!(
                "column {} is the label, so it cannot be ignored",
                quoted(self.name(label))
            ));
            return Err(fault.help("name the label with --label"));
        }
        let (mut feeds, mut identifiers) = (Vec::new(), Vec::new());
        for (column, name) in self
            .present
            .iter()
            .filter(|(column, _)| !taken.contains(column))
        {
            let (survey, mut ignored) = (&surveys[*column], ignore.contains(column));
            let kind = match () {
                () if text.contains(column) => Kind::Text,
                () if ignored => conventions
                    .infer(survey, name, &mut Vec::new())
                    .unwrap_or(Kind::Text),
                () => conventions.infer(survey, name, remarks).or_else(|fault| {
                    // Order numbers may be part digits, part letters.
                    if survey.counts_numbers && is_identifier(survey, Kind::Text) {
                        Ok(Kind::Text)
                    } else {
                        Err(fault)
                    }
                })?,
            };
            if !ignored && survey.cells > 0 && survey.gaps == survey.cells && !text.contains(column)
            {
                remarks.push(Remark::Note(format!(
                    "column {} has no values",
                    quoted(name)
                )));
                ignored = true;
            } else if !ignored && !keep.contains(column) && is_identifier(survey, kind) {
                identifiers.push(feeds.len());
            }
            let has_blanks =
                survey.gaps > 0 && kind != Kind::Text && options.missing == Missing::Keep;
            let input = Input {
                name: name.clone(),
                kind: kind.of_values(),
                ignored,
                has_blanks,
                notation: None,
                digits: None,
                position: None,
            };
            feeds.push(Feed {
                input,
                column: *column,
                kind,
            });
        }
        // With nothing else to go by, the outcome must depend on them.
        if identifiers.len() < feeds.iter().filter(|feed| !feed.input.ignored).count() {
            for at in identifiers {
                let input = &mut feeds[at].input;
                input.ignored = true;
                let name = quoted(&input.name);
                remarks.push(Remark::Note(format!(
                    "column {name} only identifies rows, so it is left out; --keep brings it in"
                )));
            }
        }
        Ok(feeds)
    }
}

/// Whether a header's name is that of an identifier. Numbers need one: `x = 1, 2, 3, ...` may be a measurement.
pub(super) fn names_an_identifier(name: &str) -> bool {
    const WHOLE: &str = "id idx index key no nr num number row rowid rownum line serial uid case record sample obs \
        observation entry patient subject customer student item order ticket unnamed";
    const LAST_WORD: &str = "id no nr number key code";
    let lower = name.to_lowercase();
    let words: Vec<&str> = lower
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let is_among =
        |word: &str, list: &str| list.split_ascii_whitespace().any(|other| other == word);
    match words.as_slice() {
        [] => name == "#" || name == "№",
        // `row2` and `sample3` are measurements in a series.
        [word] if is_among(word, WHOLE) => {
            !name.ends_with(|c: char| c.is_ascii_digit()) || *word == "unnamed"
        }
        [_, .., last] if is_among(last, LAST_WORD) => true,
        _ => {
            name.ends_with("Id")
                || name
                    .strip_suffix("ID")
                    .is_some_and(|stem| stem.ends_with(char::is_lowercase))
        }
    }
}

fn is_identifier(survey: &Survey, kind: Kind) -> bool {
    let known = survey.cells - survey.gaps;
    let is_unique = 10 * survey.distinct.len() >= 9 * known;
    match kind {
        Kind::Text => {
            is_unique && (known >= ENOUGH_ROWS && 2 * known > survey.cells || survey.counts_numbers)
        }
        Kind::Number { integral: true, .. } => is_unique && survey.counts_numbers,
        _ => false,
    }
}
