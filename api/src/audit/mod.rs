//! The audit of a table.

mod auditor;
mod saved;
mod sql;
mod text;

use graybox_audit::Columns;
use graybox_formats::{Frame, Remark, Saved};

pub use self::auditor::Auditor;
use crate::evidence::{Comparison, List};
use crate::{Error, Evidence, Message, Rule, Table};

/// The columns of a table that others determine, and the rows that break that. It displays as a report, with the
/// largest exceptions; `{:#}` has them all.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Audit {
    /// In the order of their columns. None follows from the others.
    pub relations: Vec<Relation>,
    /// The cells that are probably wrong, by line.
    pub suspects: Vec<Suspect>,
    /// How many rows the table has.
    pub rows: usize,
    /// What was noted on the way.
    pub messages: Vec<Message>,
    /// Whether a timeout or a cancellation ended the search, so that there may be more relations.
    pub was_cut_short: bool,
}

/// A column that others determine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    /// Its name.
    pub column: String,
    /// The names of the columns that it follows from.
    pub inputs: Vec<String>,
    /// What the relation amounts to.
    pub kind: RelationKind,
    /// Its definition, such as `net := qty*price`.
    pub text: String,
    /// The same as a rule. It calls a cell of the row before `previous` and the name of its column.
    pub rule: Rule,
    /// By how much a cell may differ from the rule's number, if the table was rounded after it was computed.
    pub within: Option<String>,
    /// How it does on the table.
    pub evidence: Evidence,
    inner: graybox_audit::Relation,
    /// The column itself, as an input.
    target: graybox_core::Input,
}

/// What a relation amounts to. It displays as `formula`, `copy` or `lookup`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RelationKind {
    /// The column is computed.
    Formula,
    /// It repeats another.
    Copy,
    /// It has one value for each value of another.
    Lookup,
}

/// A cell that alone would account for all that is broken in its row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suspect {
    /// Its [line](Table).
    pub line: u32,
    /// The name of its column.
    pub column: String,
    /// What its own relation gives for it; empty if it has none.
    pub expected: String,
}

fn columns(frame: &Frame) -> Columns<'_> {
    Columns {
        inputs: &frame.schema.inputs,
        points: &frame.points,
        counters: &frame.counters,
    }
}

impl Audit {
    /// Checks relations on all rows of the `frame` of a table.
    fn new(table: &Table, frame: &Frame, found: &[graybox_audit::Relation]) -> Result<Self, Error> {
        let inputs = &frame.schema.inputs;
        let mut keys = Vec::new();
        let mut relations = Vec::new();
        let mut outcomes = Vec::new();
        for inner in found {
            let check = inner.check(columns(frame));
            if keys.is_empty() && !check.mistakes.is_empty() {
                keys = table.keys(key_position(table, frame))?;
            }
            let comparison = Comparison {
                rule: &inner.rule,
                points: &check.points,
                actual: &check.actual,
                lines: &frame.lines,
                mistakes: &check.mistakes,
                unchecked: &check.unchecked,
                spoiled: &[],
            };
            relations.push(Relation::new(inner, inputs, comparison.evidence(&keys)));
            outcomes.push((check.mistakes, check.unchecked));
        }

        let checked = found.iter().zip(&outcomes);
        let checked = Vec::from_iter(checked.map(|(one, rows)| (one, &rows.0[..], &rows.1[..])));
        let mut expected = std::collections::BTreeMap::new();
        for relation in &relations {
            for exception in &relation.evidence.exceptions {
                expected.insert((exception.line, relation.inner.column), &exception.expected);
            }
        }
        let suspect = |suspect: graybox_audit::Suspect| {
            let line = frame.lines[suspect.row as usize];
            let expected = expected.get(&(line, suspect.column));
            Suspect {
                line,
                column: inputs[suspect.column].name.clone(),
                expected: expected.map(|text| (*text).clone()).unwrap_or_default(),
            }
        };
        let mut messages = table.messages(frame.remarks.iter().cloned());
        if let Err(fault) = frame.conclude(None) {
            let warning = Remark::Warning(fault.to_string());
            messages.push(Message(warning.advising(fault.remedies)));
        }
        Ok(Self {
            suspects: graybox_audit::suspects(&checked)
                .into_iter()
                .map(suspect)
                .collect(),
            relations,
            rows: frame.lines.len(),
            messages,
            was_cut_short: false,
        })
    }

    /// Whether no row breaks any relation.
    pub fn holds(&self) -> bool {
        self.relations
            .iter()
            .all(|one| one.evidence.exceptions.is_empty())
    }

    fn list(&self) -> List<'_> {
        let all = Vec::from_iter(self.relations.iter().map(|one| &one.evidence));
        List::new(&all, &self.suspects)
    }

    /// The exceptions of all relations, and then the rows that could not be checked, as CSV.
    pub fn exceptions_csv(&self) -> String {
        self.list().csv()
    }

    /// The bytes of an `.xlsx` workbook with that list, and with the audited `table`, in which the wrong cells are marked.
    ///
    /// # Errors
    /// [`Error::Read`] for more than a sheet holds; [`Error::Cancelled`].
    #[cfg(feature = "containers")]
    pub fn workbook(&self, table: &Table) -> Result<Vec<u8>, Error> {
        self.list().workbook(table)
    }
}

/// The first column that was left out because it only identifies rows.
fn key_position(table: &Table, frame: &Frame) -> Option<usize> {
    let is_key = |input: &&graybox_core::Input| {
        input.ignored && !table.options.inner.ignore.contains(&input.name)
    };
    let first_half = &frame.schema.inputs[..frame.schema.inputs.len().div_ceil(2)];
    first_half.iter().find(is_key)?.position
}

impl Relation {
    fn new(
        inner: &graybox_audit::Relation,
        inputs: &[graybox_core::Input],
        evidence: Evidence,
    ) -> Self {
        let mut names: Vec<String> = Vec::new();
        for source in &inner.sources {
            let name = &inputs[source.column].name;
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        Self {
            column: inputs[inner.column].name.clone(),
            inputs: names,
            kind: match inner.kind {
                graybox_audit::RelationKind::Formula => RelationKind::Formula,
                graybox_audit::RelationKind::Copy => RelationKind::Copy,
                graybox_audit::RelationKind::Lookup => RelationKind::Lookup,
            },
            text: text::definition(&inner.rule),
            rule: Rule(Saved::from(inner.rule.clone())),
            within: inner.within.as_ref().map(ToString::to_string),
            evidence,
            inner: inner.clone(),
            target: inputs[inner.column].clone(),
        }
    }
}
