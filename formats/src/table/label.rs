//! Which rows are positive.

use rustc_hash::FxHashMap;

use super::cell::{is_missing, narrow, truth};
use super::{DecimalMark, number};
use crate::Fault;
use crate::error::quoted;

/// A column with more distinct values than this is no label.
const MOST_CLASSES: usize = 10_000;
const LISTED: usize = 12;

/// One class, with all its spellings.
struct Class {
    key: String,
    /// As first written.
    name: String,
    line: u32,
    rows: usize,
}

/// The classes of the label column, in order of appearance.
#[derive(Default)]
pub(super) struct Classes {
    classes: Vec<Class>,
    /// The class of each spelling; `None` for a missing label.
    spellings: FxHashMap<String, Option<usize>>,
    index: FxHashMap<String, usize>,
}

/// The same for `1`, `+1` and `1.0`, and for `Yes` and `YES`. Codes of one letter keep their case.
fn key(cell: &str) -> String {
    match DecimalMark::BOTH.into_iter().find_map(|mark| number::read(cell, mark).ok()) {
        Some((number, "")) => number.to_string(),
        _ if cell.chars().count() == 1 => cell.into(),
        _ => cell.chars().map(narrow).collect::<String>().to_lowercase(),
    }
}

impl Classes {
    /// Counts a label; false if it is missing.
    pub(super) fn observe(&mut self, line: u32, cell: &str) -> Result<bool, Fault> {
        let class = match self.spellings.get(cell) {
            Some(class) => *class,
            None if self.spellings.len() == MOST_CLASSES => {
                let fault =
                    Fault::at(line, format!("the label column has more than {MOST_CLASSES} distinct values"));
                return Err(fault.help("name the column of outcomes with --label"));
            }
            None => {
                let class = (!is_missing(cell)).then(|| {
                    *self.index.entry(key(cell)).or_insert_with_key(|key| {
                        self.classes.push(Class { key: key.clone(), name: cell.into(), line, rows: 0 });
                        self.classes.len() - 1
                    })
                });
                self.spellings.insert(cell.into(), class);
                class
            }
        };
        Ok(class.inspect(|&class| self.classes[class].rows += 1).is_some())
    }

    /// The class, if there is just one.
    pub(super) fn sole(&self) -> Option<&str> {
        if let [only] = self.classes.as_slice() { Some(&only.name) } else { None }
    }

    /// Whether the classes are a yes and a no. `-1, 0, 1` are three classes, and `t, n` are no pair.
    fn is_boolean(&self) -> bool {
        let has = |key: &str| self.classes.iter().any(|class| class.key.eq_ignore_ascii_case(key));
        let clashes = [("0", "-1"), ("t", "n"), ("y", "f"), ("+", "0"), ("-", "0"), ("-", "no")];
        self.classes.iter().all(|class| truth(&class.key).is_some())
            && !clashes.iter().any(|(a, b)| has(a) && has(b))
    }

    fn listing(&self) -> String {
        let describe = |class: &Class| match class.rows {
            1 => format!("{} (line {})", quoted(&class.name), class.line),
            rows => format!("{} ({rows} rows)", quoted(&class.name)),
        };
        let listed: Vec<String> = self.classes.iter().take(LISTED).map(describe).collect();
        listed.join(", ") + if self.classes.len() > LISTED { ", ..." } else { "" }
    }

    fn matching(&self, wanted: &str) -> Vec<usize> {
        let (wanted, is_boolean) = (key(wanted.trim()), self.is_boolean());
        let select = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.classes.len()).filter(|&class| test(&self.classes[class].key)).collect()
        };
        match select(&|key| if is_boolean { truth(key) == truth(&wanted) } else { key == wanted }) {
            none if none.is_empty() => select(&|key| key.eq_ignore_ascii_case(&wanted)),
            some => some,
        }
    }

    /// Decides the meaning of each class. `saved` is the name of a formula to check: it tells which class was
    /// positive when that was learned, and the file need not hold that class.
    pub(super) fn decide(
        self,
        column: &str,
        positives: &[String],
        saved: Option<&str>,
    ) -> Result<Labels, Fault> {
        let name_for = |classes: &[&str]| format!("{column}_is_{}", classes.join("_or_"));
        let mut positives: Vec<&str> = positives.iter().map(String::as_str).collect();
        if let Some(classes) =
            saved.filter(|_| positives.is_empty()).and_then(|name| name.strip_prefix(&name_for(&[])))
        {
            positives = if self.matching(classes).is_empty() {
                classes.split("_or_").collect()
            } else {
                vec![classes]
            };
        }
        let absent = positives.iter().find(|wanted| self.matching(wanted).is_empty());
        let chosen: Vec<usize> = positives.iter().flat_map(|wanted| self.matching(wanted)).collect();
        let (name, chosen) = match (positives.as_slice(), self.classes.as_slice()) {
            _ if let Some(wanted) = absent.filter(|_| saved.is_none()) => {
                let cause = format!(
                    "no row has the label {}; column {} has {}",
                    quoted(wanted),
                    quoted(column),
                    self.listing()
                );
                return Err(Fault::new(cause));
            }
            ([], _) if self.is_boolean() => (column.into(), self.matching("true")),
            ([wanted], _) if self.is_boolean() && truth(&key(wanted)) == Some(true) => {
                (column.into(), chosen)
            }
            ([], [only]) if saved.is_none() => (name_for(&[&only.name]), vec![0]),
            ([], classes) => {
                let count = if classes.len() == 1 {
                    "one class".into()
                } else {
                    format!("{} classes", classes.len())
                };
                let cause = format!("column {} has {count}: {}", quoted(column), self.listing());
                let help =
                    "choose the positive class with --positive VALUE, or another column with --label COLUMN";
                return Err(Fault::new(cause).help(help));
            }
            _ => (name_for(&positives), chosen),
        };
        let meaning = |(spelling, class): (String, Option<usize>)| Some((spelling, chosen.contains(&class?)));
        Ok(Labels { name, meanings: self.spellings.into_iter().filter_map(meaning).collect() })
    }
}

/// The meaning of the label column.
pub(super) struct Labels {
    /// A name for the predicate: `approved`, or `class_is_L`.
    pub(super) name: String,
    /// For each spelling of a label that is not missing.
    pub(super) meanings: FxHashMap<String, bool>,
}
