//! The classes of the label column, and which of them are positive.

use graybox_core::Outcomes;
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
    /// The line from which there were too many to keep.
    overflow: Option<u32>,
    is_verbatim: bool,
}

/// The same for `1`, `+1` and `1.0`, and for `Yes` and `YES`. Codes of one letter keep their case.
fn key(cell: &str) -> String {
    match DecimalMark::BOTH
        .into_iter()
        .find_map(|mark| number::read(cell, mark).ok())
    {
        Some((number, "")) => number.to_string(),
        _ if cell.chars().count() == 1 => cell.into(),
        _ => cell.chars().map(narrow).collect::<String>().to_lowercase(),
    }
}

impl Classes {
    /// With `is_verbatim`, each spelling is a class of its own, and only the empty one is missing.
    pub(super) fn new(is_verbatim: bool) -> Self {
        Self {
            is_verbatim,
            ..Self::default()
        }
    }

    fn key(&self, cell: &str) -> String {
        if self.is_verbatim {
            cell.into()
        } else {
            key(cell)
        }
    }

    fn is_missing(&self, cell: &str) -> bool {
        if self.is_verbatim {
            cell.is_empty()
        } else {
            is_missing(cell)
        }
    }

    /// Counts a label; false if it is missing.
    pub(super) fn observe(&mut self, line: u32, cell: &str) -> bool {
        let class = match self.spellings.get(cell) {
            Some(class) => *class,
            None if self.spellings.len() == MOST_CLASSES => {
                self.overflow.get_or_insert(line);
                return !self.is_missing(cell);
            }
            None => {
                let class = (!self.is_missing(cell)).then(|| {
                    *self.index.entry(self.key(cell)).or_insert_with_key(|key| {
                        self.classes.push(Class {
                            key: key.clone(),
                            name: cell.into(),
                            line,
                            rows: 0,
                        });
                        self.classes.len() - 1
                    })
                });
                self.spellings.insert(cell.into(), class);
                class
            }
        };
        class
            .inspect(|&class| self.classes[class].rows += 1)
            .is_some()
    }

    pub(super) fn count(&self) -> usize {
        self.classes.len()
    }

    /// `3 classes: ...`
    pub(super) fn census(&self) -> String {
        match (self.classes.len(), self.overflow) {
            (1, _) => format!("one class: {}", self.listing()),
            (count, None) => format!("{count} classes: {}", self.listing()),
            (count, Some(_)) => format!("more than {count} classes: {}", self.listing()),
        }
    }

    fn ensure_complete(&self) -> Result<(), Fault> {
        let Some(line) = self.overflow else {
            return Ok(());
        };
        let fault = Fault::at(
            line,
            format!("the label column has more than {MOST_CLASSES} distinct values"),
        );
        Err(fault.help("name the column of outcomes with --label"))
    }

    /// Each class by itself, under its first spelling or that among the `known` ones which means the same.
    pub(super) fn named(self, known: &[&str]) -> Result<Labels, Fault> {
        self.ensure_complete()?;
        let known: FxHashMap<String, &str> =
            known.iter().map(|&name| (self.key(name), name)).collect();
        let names = self.classes.into_iter().map(|class| {
            known
                .get(&class.key)
                .map_or(class.name, |&name| name.into())
        });
        let codes = self
            .spellings
            .into_iter()
            .filter_map(|(spelling, class)| Some((spelling, class? as u32)));
        Ok(Labels {
            names: names.collect(),
            codes: codes.collect(),
            is_boolean: false,
        })
    }

    /// The class, if there is just one.
    pub(super) fn sole(&self) -> Option<&str> {
        if let [only] = self.classes.as_slice() {
            Some(&only.name)
        } else {
            None
        }
    }

    /// Whether the classes are a yes and a no. `-1, 0, 1` are three classes, and `t, n` are no pair.
    pub(super) fn is_boolean(&self) -> bool {
        let has = |key: &str| {
            self.classes
                .iter()
                .any(|class| class.key.eq_ignore_ascii_case(key))
        };
        let clashes = [
            ("0", "-1"),
            ("t", "n"),
            ("y", "f"),
            ("+", "0"),
            ("-", "0"),
            ("-", "no"),
        ];
        self.classes.iter().all(|class| truth(&class.key).is_some())
            && !clashes.iter().any(|(a, b)| has(a) && has(b))
    }

    fn listing(&self) -> String {
        let describe = |class: &Class| match class.rows {
            1 => format!("{} (line {})", quoted(&class.name), class.line),
            rows => format!("{} ({rows} rows)", quoted(&class.name)),
        };
        let listed: Vec<String> = self.classes.iter().take(LISTED).map(describe).collect();
        listed.join(", ")
            + if self.classes.len() > LISTED {
                ", ..."
            } else {
                ""
            }
    }

    fn matching(&self, wanted: &str) -> Vec<usize> {
        let (wanted, is_boolean) = (self.key(wanted.trim()), self.is_boolean());
        let select = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.classes.len())
                .filter(|&class| test(&self.classes[class].key))
                .collect()
        };
        match select(&|key| {
            if is_boolean {
                truth(key) == truth(&wanted)
            } else {
                key == wanted
            }
        }) {
            none if none.is_empty() => select(&|key| key.eq_ignore_ascii_case(&wanted)),
            some => some,
        }
    }

    /// Decides which classes are positive, and names the predicate: `approved`, or `class_is_L`. `saved` is the name of
    /// a formula to check: it tells which class was positive when that was learned, and the file need not hold that class.
    pub(super) fn decide(
        self,
        column: &str,
        positives: &[String],
        saved: Option<&str>,
    ) -> Result<(String, Labels), Fault> {
        self.ensure_complete()?;
        let name_for = |classes: &[&str]| format!("{column}_is_{}", classes.join("_or_"));
        let mut positives: Vec<&str> = positives.iter().map(String::as_str).collect();
        if let Some(classes) = saved
            .filter(|_| positives.is_empty())
            .and_then(|name| name.strip_prefix(&name_for(&[])))
        {
            positives = if self.matching(classes).is_empty() {
                classes.split("_or_").collect()
            } else {
                vec![classes]
            };
        }
        let absent = positives
            .iter()
            .find(|wanted| self.matching(wanted).is_empty());
        let chosen: Vec<usize> = positives
            .iter()
            .flat_map(|wanted| self.matching(wanted))
            .collect();
        if let Some(wanted) = absent.filter(|_| saved.is_none()) {
            let (wanted, column) = (quoted(wanted), quoted(column));
            return Err(Fault::new(format!(
                "no row has the label {wanted}; column {column} has {}",
                self.listing()
            )));
        }
        let (name, chosen) = match (positives.as_slice(), self.classes.as_slice()) {
            ([], _) if self.is_boolean() => (column.into(), self.matching("true")),
            ([wanted], _) if self.is_boolean() && truth(&key(wanted)) == Some(true) => {
                (column.into(), chosen)
            }
            ([], [only]) if saved.is_none() => (name_for(&[&only.name]), vec![0]),
            ([], _) => {
                let cause = format!("column {} has {}", quoted(column), self.census());
                let help = "choose the positive class with --positive VALUE, or another column with --label COLUMN";
                return Err(Fault::new(cause).help(help));
            }
            _ => (name_for(&positives), chosen),
        };
        let side = |is_chosen: bool| {
            let classes = self
                .classes
                .iter()
                .enumerate()
                .filter(|(at, _)| chosen.contains(at) == is_chosen);
            classes
                .take(LISTED)
                .map(|(_, class)| class.name.as_str())
                .collect::<Vec<_>>()
                .join(" or ")
        };
        let names = vec![side(false), side(true)];
        let code = |(spelling, class): (String, Option<usize>)| {
            Some((spelling, chosen.contains(&class?).into()))
        };
        Ok((
            name,
            Labels {
                names,
                codes: self.spellings.into_iter().filter_map(code).collect(),
                is_boolean: true,
            },
        ))
    }
}

/// The meaning of the label column.
pub(super) struct Labels {
    /// A name for each code.
    pub(super) names: Vec<String>,
    /// For each spelling of a label that is not missing.
    codes: FxHashMap<String, u32>,
    /// Whether the codes are 0 for no and 1 for yes.
    is_boolean: bool,
}

impl Labels {
    pub(super) fn code(&self, cell: &str) -> Option<u32> {
        self.codes.get(cell).copied()
    }

    pub(super) fn outcomes(self, codes: Vec<u32>) -> Outcomes {
        if self.is_boolean {
            return Outcomes::Truths(codes.into_iter().map(|code| code == 1).collect());
        }
        Outcomes::Classes {
            codes,
            names: self.names,
        }
    }
}
