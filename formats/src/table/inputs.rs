//! The inputs of a table that is learned from: what each holds, and which only identify rows.

use graybox_core::{Column, Input, Kind};

use super::Evidence;
use super::Remark;
use super::columns::Named;
use super::infer::Inference;
use super::misfits::{Misfits, Source};
use super::reading::{Loaded, Reading};
use super::survey::{Survey, distinct};
use super::tuning::{ENOUGH_ROWS, KEPT_CATEGORIES, KEPT_CATEGORY_BYTES};
use crate::error::quoted;
use crate::{Fault, Grid, GridColumn, Remedy, parallel};

/// One input, and where its values come from.
pub(super) struct Feed {
    pub(super) name: String,
    pub(super) column: usize,
    pub(super) inference: Inference,
    pub(super) role: Role,
}

/// The part that an input plays.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Used,
    Ignored,
    /// It has a value of its own in most rows, so only a part of it can matter.
    Identifier,
}

/// An input with its values.
pub(super) struct Fed {
    pub(super) input: Input,
    pub(super) loaded: Loaded,
    /// What stands in the way of using it.
    pub(super) misfits: Misfits,
}

/// The columns that flags name.
struct Flags {
    ignore: Vec<usize>,
    text: Vec<usize>,
    keep: Vec<usize>,
}

impl Evidence<'_> {
    /// An input for each column but those `taken`, of which the first is the label.
    pub(super) fn feeds(
        &self,
        taken: &[usize],
        remarks: &mut Vec<Remark>,
    ) -> Result<Vec<Feed>, Fault> {
        let flags = Flags {
            ignore: self.columns.resolve_all(&self.options.ignore)?,
            text: self.columns.resolve_all(&self.options.text)?,
            keep: self.columns.resolve_all(&self.options.keep)?,
        };
        if let Some(&label) = taken.first().filter(|label| flags.ignore.contains(label)) {
            let name = quoted(self.columns.name(label));
            let fault = Fault::new(format!(
                "column {name} is the label, so it cannot be ignored"
            ));
            return Err(fault.advising([Remedy::ChooseOutcome(None)]));
        }
        let named = self.columns.inputs(taken).present;
        let feeds = parallel::map(named, |named| self.feed(named, &flags));
        let mut feeds: Vec<Feed> = feeds.into_iter().collect::<Result<_, _>>()?;
        // With nothing else to go by, the outcome must depend on the identifiers.
        let has_others = feeds.iter().any(|feed| feed.role == Role::Used);
        for feed in &mut feeds {
            if feed.role == Role::Identifier && !has_others {
                feed.role = Role::Used;
            }
            remarks.append(&mut feed.inference.remarks);
        }
        Ok(feeds)
    }

    fn feed(&self, Named { column, name }: Named, flags: &Flags) -> Result<Feed, Fault> {
        let survey = &self.surveys[column];
        let source = self.columns.source(column, self.grid);
        let is_text = flags.text.contains(&column);
        let mut inference = if is_text {
            Reading::TEXT.into()
        } else {
            self.conventions.infer(survey, source)
        };
        // Data frames save their index first, without a name.
        let names = &self.layout.names;
        let is_index =
            column == 0 && names[0].is_empty() && names.iter().any(|name| !name.is_empty());
        let is_called_one = is_index || names_an_identifier(&names[column]);
        // Order numbers may be part digits, part letters.
        if is_called_one
            && survey.words.any()
            && inference.reading != Reading::Clock
            && is_unique(survey, source)
        {
            inference = Reading::TEXT.into();
        }
        let mut note = |text: String| inference.remarks.push(Remark::Note(text));
        let role = if flags.ignore.contains(&column) {
            inference.remarks.clear();
            Role::Ignored
        } else if survey.formulas.any() {
            return Err(source.uncalculated(survey.formulas.first));
        } else if survey.known == 0 && !is_text {
            note(format!("column {} has no values", quoted(&name)));
            Role::Ignored
        } else if !flags.keep.contains(&column)
            && identifies(&inference.reading, survey, source, is_called_one)
        {
            Role::Identifier
        } else {
            inference
                .remarks
                .extend(naming_notes(&name, &inference.reading, survey, source));
            Role::Used
        };
        Ok(Feed {
            name,
            column,
            inference,
            role,
        })
    }
}

fn naming_notes(name: &str, reading: &Reading, survey: &Survey, source: Source<'_>) -> Vec<Remark> {
    let mut notes = Vec::new();
    if name != source.name {
        let written = quoted(source.name);
        notes.push(format!(
            "another column {written} is called {}",
            quoted(name)
        ));
    }
    let mut notes = Vec::from_iter(notes.into_iter().map(Remark::Note));
    let padded = survey.numbers.padded;
    // Two digits, as in 09, are a month or an hour.
    let is_long = |row| source.cells.cell(row).spelling().len() > 2;
    if matches!(reading, Reading::Number(_)) && padded.any() && is_long(padded.first) {
        let fault = source.fault(padded.first, "is read as a number");
        notes.push(fault.advising([Remedy::ReadAsText(name.into())]).into());
    }
    notes
}

impl Feed {
    pub(super) fn source<'a>(&'a self, grid: &'a Grid) -> Source<'a> {
        Source {
            name: &self.name,
            cells: &grid.columns[self.column],
            lines: &grid.lines,
        }
    }

    /// Reads its `cells`, to learn from them.
    pub(super) fn load(&self, cells: &GridColumn, lines: &[u32]) -> Fed {
        let name = &self.name;
        let source = Source { name, cells, lines };
        let reading = &self.inference.reading;
        let mut loaded = reading.load(source.cells);
        let remedies = [
            Remedy::ByHand("mend the cell".into()),
            Remedy::ReadAsText(name.clone()),
            Remedy::Ignore(name.clone()),
        ];
        let mut misfits = source.misfits(reading, &loaded.misfits, &remedies);
        if let Some(doubt) = &self.inference.doubt {
            misfits.add(doubt.clone().into());
        }
        let mut notation = self.inference.notation.clone();
        notation.has_noise = loaded.denoised > 0;
        if let Column::Text { names, .. } = &loaded.column
            && names.len() <= KEPT_CATEGORIES
            && names.iter().map(String::len).sum::<usize>() <= KEPT_CATEGORY_BYTES
            && self.role == Role::Used
        {
            let mut sorted = names.clone();
            sorted.sort_unstable();
            notation.categories = sorted.into();
        }
        let input = Input {
            name: self.name.clone(),
            kind: reading.kind(&loaded.column),
            ignored: self.role != Role::Used,
            has_blanks: !loaded.blanks.is_empty(),
            notation: Some(notation),
            digits: None,
            position: Some(self.column),
        };
        let is_code = self.role == Role::Identifier && input.kind == Kind::Text;
        if input.ignored && !is_code {
            loaded.column = Column::Ignored;
            loaded.blanks.clear();
            loaded.denoised = 0;
            misfits = Misfits::default();
        }
        Fed {
            input,
            loaded,
            misfits,
        }
    }
}

fn is_unique(survey: &Survey, source: Source<'_>) -> bool {
    distinct(source.cells, usize::MAX).is_some_and(|cells| 10 * cells.len() >= 9 * survey.known)
}

fn identifies(reading: &Reading, survey: &Survey, source: Source<'_>, is_called_one: bool) -> bool {
    let is_full = survey.known >= ENOUGH_ROWS && survey.known > survey.gaps;
    let is_whole = || reading.kind(&reading.load(source.cells).column) == Kind::Int;
    match reading {
        Reading::Text { .. } => (is_full || is_called_one) && is_unique(survey, source),
        Reading::Number(_) => is_called_one && is_unique(survey, source) && is_whole(),
        _ => false,
    }
}

/// Whether a header's name is that of an identifier. Numbers need one: `x = 1, 2, 3, ...` may be a measurement.
fn names_an_identifier(name: &str) -> bool {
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
