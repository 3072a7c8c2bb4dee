//! The classes of the label column, and which of them are positive.

use graybox_core::{Outcomes, Schema};
use rustc_hash::FxHashMap;

use super::misfits::Source;
use super::omissions::Omissions;
use super::words::{self, is_error, narrow, truth};
use super::{DecimalMark, number};
use crate::error::quoted;
use crate::{Cell, Fault, Form, Remedy};

/// A column with more distinct values than this is no label.
const MOST_CLASSES: usize = 10_000;
const LISTED: usize = 12;

/// One class, with all its spellings.
struct Class {
    key: String,
    /// As first written, or as the rule to check writes it.
    name: String,
    line: u32,
    rows: usize,
}

/// The classes of the label column, in order of appearance.
pub(super) struct Classes {
    classes: Vec<Class>,
    /// The class of each row; `None` if they are too many to tell apart. A row with an error has the first.
    codes: Option<Vec<u32>>,
}

/// The class of each row.
pub(super) struct Labels {
    /// A name for each code.
    names: Vec<String>,
    codes: Vec<u32>,
    /// Whether the codes are 0 for no and 1 for yes.
    is_boolean: bool,
}

/// Classes as yes and no.
pub(super) struct Split {
    /// The name of the predicate: `approved`, or `class_is_L`.
    pub(super) name: String,
    pub(super) yes: Vec<String>,
    /// The first few.
    pub(super) no: Vec<String>,
    pub(super) labels: Labels,
}

/// Whether a row lacks its label. `NA` is a class where the file says so, or a rule has it among its `known` texts.
pub(super) fn is_missing(cell: Cell<'_>, known: &[String]) -> bool {
    match cell {
        Cell::Blank | Cell::Spelled(_, "") => true,
        Cell::Spelled(Form::Unknown, text) => {
            words::is_missing(text) && !known.iter().any(|class| class == text)
        }
        _ => false,
    }
}

/// The same for `1`, `+1` and `1.0`, and for `Yes` and `YES`. Codes of one letter keep their case.
fn key(text: &str) -> String {
    let mut readings = DecimalMark::BOTH
        .into_iter()
        .filter_map(|mark| number::read(text, mark).ok());
    match readings.next() {
        Some((number, "")) => number.to_string(),
        _ if text.chars().count() == 1 => text.into(),
        _ => text.chars().map(narrow).collect::<String>().to_lowercase(),
    }
}

impl Classes {
    /// A class that means the same as one of a rule's `known` texts takes its spelling.
    pub(super) fn of(source: Source<'_>, known: &[String]) -> Self {
        let Some(groups) = source.cells.groups(MOST_CLASSES) else {
            return Self::too_many(source);
        };
        let by_key: FxHashMap<String, &String> =
            known.iter().map(|name| (key(name), name)).collect();
        let mut classes = Vec::new();
        let mut index = FxHashMap::default();
        let class_of = |&row: &usize| {
            let cell = source.cells.cell(row);
            if is_error(cell) {
                return 0;
            }
            let written = cell.spelling().into_owned();
            let key = key(&written);
            let is_verbatim =
                matches!(cell, Cell::Spelled(Form::Text, _)) || known.contains(&written);
            let (identity, name) = match by_key.get(&key) {
                _ if is_verbatim => (written.clone(), written),
                Some(&name) => (name.clone(), name.clone()),
                None => (key.clone(), written),
            };
            *index.entry(identity).or_insert_with(|| {
                let line = source.lines[row];
                classes.push(Class {
                    key,
                    name,
                    line,
                    rows: 0,
                });
                classes.len() as u32 - 1
            })
        };
        let renumbered: Vec<u32> = groups.firsts.iter().map(class_of).collect();
        let mut codes = groups.codes;
        for code in &mut codes {
            *code = renumbered[*code as usize];
            if let Some(class) = classes.get_mut(*code as usize) {
                class.rows += 1;
            }
        }
        let codes = Some(codes);
        Self { classes, codes }
    }

    /// The first rows stand for the classes in messages.
    fn too_many(source: Source<'_>) -> Self {
        let class = |(cell, &line): (Cell<'_>, &u32)| Class {
            key: String::new(),
            name: cell.spelling().into(),
            line,
            rows: 1,
        };
        let first = source.cells.cells().zip(source.lines).take(LISTED + 1);
        Self {
            classes: first.map(class).collect(),
            codes: None,
        }
    }

    pub(super) fn count(&self) -> usize {
        match self.codes {
            Some(_) => self.classes.len(),
            None => MOST_CLASSES,
        }
    }

    /// `3 classes: ...`
    pub(super) fn census(&self) -> String {
        match (self.count(), &self.codes) {
            (1, _) => format!("one class: {}", self.listing()),
            (count, Some(_)) => format!("{count} classes: {}", self.listing()),
            (count, None) => format!("more than {count} classes: {}", self.listing()),
        }
    }

    fn listing(&self) -> String {
        let describe = |class: &Class| match class.rows {
            1 => format!("{} (line {})", quoted(&class.name), class.line),
            rows => format!("{} ({rows} rows)", quoted(&class.name)),
        };
        let mut listed: Vec<String> = self.classes.iter().take(LISTED).map(describe).collect();
        listed.extend((self.classes.len() > LISTED).then(|| "...".into()));
        listed.join(", ")
    }

    fn take_codes(&mut self) -> Result<Vec<u32>, Fault> {
        self.codes.take().ok_or_else(|| {
            let cause = format!("the label column has more than {MOST_CLASSES} distinct values");
            Fault::new(cause).advising([Remedy::ChooseOutcome(None)])
        })
    }

    /// Each class by itself.
    pub(super) fn labels(mut self) -> Result<Labels, Fault> {
        Ok(Labels {
            codes: self.take_codes()?,
            names: self.classes.into_iter().map(|class| class.name).collect(),
            is_boolean: false,
        })
    }

    /// The class, if there is just one.
    pub(super) fn sole(&self) -> Option<&str> {
        match self.classes.as_slice() {
            [only] => Some(&only.name),
            _ => None,
        }
    }

    /// Whether the classes are a yes and a no. `-1, 0, 1` are three classes, and `t, n` are no pair.
    pub(super) fn is_boolean(&self) -> bool {
        const CLASHES: [[&str; 2]; 6] = [
            ["0", "-1"],
            ["t", "n"],
            ["y", "f"],
            ["+", "0"],
            ["-", "0"],
            ["-", "no"],
        ];
        let has = |key: &&str| {
            self.classes
                .iter()
                .any(|class| class.key.eq_ignore_ascii_case(key))
        };
        self.classes.iter().all(|class| truth(&class.key).is_some())
            && !CLASHES.iter().any(|pair| pair.iter().all(has))
    }

    /// The classes that a word means: by the closest likeness that any has.
    fn matching(&self, wanted: &str) -> Vec<usize> {
        let wanted_key = key(wanted.trim());
        let is_boolean = self.is_boolean();
        let likenesses: [&dyn Fn(&Class) -> bool; 4] = [
            &|class| is_boolean && truth(&class.key) == truth(&wanted_key),
            &|class| class.name == wanted,
            &|class| class.key == wanted_key,
            &|class| class.key.eq_ignore_ascii_case(&wanted_key),
        ];
        let select = |is_like: &dyn Fn(&Class) -> bool| -> Vec<usize> {
            (0..self.classes.len())
                .filter(|&at| is_like(&self.classes[at]))
                .collect()
        };
        let mut found = likenesses.into_iter().map(select);
        found
            .find(|classes| !classes.is_empty())
            .unwrap_or_default()
    }

    /// The classes that were positive when a rule was learned; none if that is simply yes. The file need not hold them.
    fn positives_of<'a>(&self, rule: &'a Schema, prefix: &str) -> Vec<&'a str> {
        if let Some(record) = &rule.outcome {
            let is_yes = |class: &String| truth(&key(class)) == Some(true);
            let is_absent = |class: &String| self.matching(class).is_empty();
            let has_other_words = record.yes.iter().chain(&record.no).all(is_absent);
            let is_plain = record.yes.iter().all(is_yes) && rule.name == record.column;
            if is_plain || (has_other_words && self.is_boolean()) {
                return Vec::new();
            }
            return record.yes.iter().map(String::as_str).collect();
        }
        match rule.name.strip_prefix(prefix) {
            Some(classes) if self.matching(classes).is_empty() => classes.split("_or_").collect(),
            other => other.into_iter().collect(),
        }
    }

    /// Decides which classes are positive: those that are `named`, or those of the `rule` to check.
    pub(super) fn split(
        mut self,
        column: &str,
        named: &[String],
        rule: Option<&Schema>,
    ) -> Result<Split, Fault> {
        let census = self.census();
        let mut codes = self.take_codes()?;
        let prefix = format!("{column}_is_");
        let positives: Vec<&str> = match rule {
            Some(rule) if named.is_empty() => self.positives_of(rule, &prefix),
            _ => named.iter().map(String::as_str).collect(),
        };
        let absent = positives
            .iter()
            .find(|wanted| self.matching(wanted).is_empty());
        if let Some(wanted) = absent.filter(|_| rule.is_none()) {
            let [wanted, column] = [wanted, column].map(quoted);
            return Err(Fault::new(format!(
                "no row has the label {wanted}; column {column} has {}",
                self.listing()
            )));
        }
        let chosen = positives
            .iter()
            .flat_map(|wanted| self.matching(wanted))
            .collect();
        let (name, chosen): (String, Vec<usize>) = match (positives.as_slice(), self.sole()) {
            ([], _) if self.is_boolean() => (column.into(), self.matching("true")),
            ([wanted], _) if self.is_boolean() && truth(&key(wanted)) == Some(true) => {
                (column.into(), chosen)
            }
            ([], Some(only)) if rule.is_none() => (prefix + only, vec![0]),
            ([], _) => {
                let remedies = [Remedy::ChoosePositive, Remedy::ChooseOutcome(None)];
                return Err(
                    Fault::new(format!("column {} has {census}", quoted(column)))
                        .advising(remedies),
                );
            }
            _ => (prefix + &positives.join("_or_"), chosen),
        };
        let is_yes: Vec<bool> = (0..self.classes.len())
            .map(|class| chosen.contains(&class))
            .collect();
        let side = |wanted: bool| {
            let classes = self
                .classes
                .iter()
                .zip(&is_yes)
                .filter(move |(_, is_yes)| **is_yes == wanted);
            classes.map(|(class, _)| class.name.clone())
        };
        let yes: Vec<String> = side(true).collect();
        let no: Vec<String> = side(false).take(LISTED).collect();
        for code in &mut codes {
            *code = is_yes[*code as usize].into();
        }
        let labels = Labels {
            names: vec![no.join(" or "), yes.join(" or ")],
            codes,
            is_boolean: true,
        };
        Ok(Split {
            name,
            yes,
            no,
            labels,
        })
    }
}

impl Labels {
    /// Forgets the rows that are left out, and names the classes that had no others.
    pub(super) fn thin(&mut self, omissions: &Omissions) -> Vec<String> {
        let before = self.presence();
        omissions.thin(&mut self.codes);
        let after = self.presence();
        let emptied = (0..self.names.len()).filter(|&class| before[class] && !after[class]);
        emptied.map(|class| self.names[class].clone()).collect()
    }

    fn presence(&self) -> Vec<bool> {
        let mut has_rows = vec![false; self.names.len()];
        self.codes
            .iter()
            .for_each(|&code| has_rows[code as usize] = true);
        has_rows
    }

    pub(super) fn outcomes(self) -> Outcomes {
        let Self {
            names,
            codes,
            is_boolean,
        } = self;
        if is_boolean {
            Outcomes::Truths(codes.iter().map(|&code| code == 1).collect())
        } else {
            Outcomes::Classes { codes, names }
        }
    }
}
