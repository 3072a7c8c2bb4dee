//! The evidence for a rule: its exceptions, its branches and its thresholds.

mod explanation;
mod list;
mod text;

use graybox_audit::evidence::{self, Condition};
use graybox_core::expr::Constant;
use graybox_core::{Decimal, Outcomes, Points, calendar};
use graybox_formats::print::text::{Printer, constant, moment};
use graybox_formats::{Frame, Purpose};

pub use self::explanation::Explanation;
pub(crate) use self::list::List;
pub(crate) use self::text::table;
use crate::{Error, Fit, Rule, Table};

/// What the rows of a table say about a rule. It displays as a report, with the largest exceptions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The column that the rule gives.
    pub column: String,
    /// How many rows were compared with it.
    pub checked: usize,
    /// All rows that break it, the largest difference first.
    pub exceptions: Vec<Exception>,
    /// The [lines](Table) that could not be checked, as for a blank.
    pub unchecked: Vec<u32>,
    /// Its branches, from the outside in.
    pub branches: Vec<Branch>,
    /// Its thresholds.
    pub gaps: Vec<Gap>,
}

/// A row that breaks a rule. Its values are exact, and written as rules write them; a blank is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exception {
    /// Its [line](Table).
    pub line: u32,
    /// Its cell in the column that identifies rows, or else in the first.
    pub key: String,
    /// What the table has.
    pub actual: String,
    /// What the rule gives.
    pub expected: String,
    /// The actual less the expected number, or the days between two dates. Otherwise it is empty.
    pub difference: String,
    /// The branches that it takes.
    pub branch: String,
}

/// One way out of a choice, a table or a bound. A row takes a branch of each one on its way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branch {
    /// When it is taken.
    pub text: String,
    /// How many rows take it.
    pub rows: usize,
    /// How many of those break the rule.
    pub mistakes: usize,
}

/// The room that the rows leave for a threshold: anywhere between the two values, it would fit them as well.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// The test, such as `amount > 5000`.
    pub test: String,
    /// The nearest value on the lower side, among the rows that the test decides; empty if there is none.
    pub below: String,
    /// The same on the upper side.
    pub above: String,
}

/// A rule, compared with the rows of a table. Rows go by their position.
pub(crate) struct Comparison<'a> {
    pub(crate) rule: &'a graybox_core::Rule,
    pub(crate) points: &'a Points,
    pub(crate) actual: &'a Outcomes,
    pub(crate) lines: &'a [u32],
    /// Ascending, as are the `unchecked`.
    pub(crate) mistakes: &'a [u32],
    pub(crate) unchecked: &'a [u32],
    /// Rows whose cell holds no value, though it is not blank.
    pub(crate) spoiled: &'a [usize],
}

impl Comparison<'_> {
    /// `keys` has (line, key) for the rows that break the rule, at least.
    pub(crate) fn evidence(&self, keys: &[(u32, String)]) -> Evidence {
        let printer = Printer::of(&self.rule.schema);
        let is_wrong = |row: &u32| self.mistakes.binary_search(row).is_ok();
        let mut rows = Vec::from_iter(0..self.lines.len() as u32);
        rows.retain(|row| self.unchecked.binary_search(row).is_err());
        let branch = |(text, rows): (String, Vec<u32>)| Branch {
            text,
            rows: rows.len(),
            mistakes: rows.into_iter().filter(is_wrong).count(),
        };
        let branches = named_branches(self.rule, self.points, &rows);
        let checked = rows.len();

        rows.retain(|row| !is_wrong(row));
        let end = |value: Option<Constant>| value.as_ref().map(constant).unwrap_or_default();
        let gap = |gap: evidence::Gap| Gap {
            test: printer.part(&self.rule.program, &gap.test),
            below: end(gap.below),
            above: end(gap.above),
        };
        let gaps = evidence::gaps(self.rule, self.points, &rows);
        Evidence {
            column: self.rule.schema.name.clone(),
            checked,
            exceptions: self.exceptions(keys),
            unchecked: self
                .unchecked
                .iter()
                .map(|&row| self.lines[row as usize])
                .collect(),
            branches: branches.into_iter().map(branch).collect(),
            gaps: gaps.into_iter().map(gap).collect(),
        }
    }

    fn exceptions(&self, keys: &[(u32, String)]) -> Vec<Exception> {
        let inputs = &self.rule.schema.inputs;
        let expected = self
            .rule
            .program
            .outcomes(inputs, self.points, self.mistakes);
        let paths = paths(self.rule, self.points, self.mistakes);
        let mut sized = Vec::new();
        for (at, (&row, branch)) in self.mistakes.iter().zip(paths).enumerate() {
            let row = row as usize;
            let line = self.lines[row];
            let key = keys.binary_search_by_key(&line, |(line, _)| *line);
            let is_spoiled = self.spoiled.contains(&row);
            let difference = difference(self.actual, row, &expected, at).filter(|_| !is_spoiled);
            let exception = Exception {
                line,
                key: key.map(|at| keys[at].1.trim().into()).unwrap_or_default(),
                actual: if is_spoiled {
                    String::new()
                } else {
                    written(self.actual, row)
                },
                expected: written(&expected, at),
                difference: difference
                    .as_ref()
                    .map(Decimal::to_string)
                    .unwrap_or_default(),
                branch,
            };
            sized.push((difference.as_ref().map(Decimal::abs), exception));
        }
        sized.sort_by(|one, other| other.0.cmp(&one.0));
        sized.into_iter().map(|(_, exception)| exception).collect()
    }
}

/// Each branch in words, with those of `rows` that take it.
fn named_branches(
    rule: &graybox_core::Rule,
    points: &Points,
    rows: &[u32],
) -> Vec<(String, Vec<u32>)> {
    let printer = Printer::of(&rule.schema);
    let part = |expr| printer.part(&rule.program, &expr);
    let named = |branch: evidence::Branch| {
        let text = match branch.condition {
            Condition::Holds(test) => part(test),
            Condition::Fails(test) => format!("fails {}", part(test)),
            Condition::Otherwise => "otherwise".into(),
            Condition::Bound(operand) => format!("takes {}", part(operand)),
        };
        (text, branch.rows)
    };
    let branches = evidence::branches(&rule.program, points, rows);
    branches.into_iter().map(named).collect()
}

/// For each of some ascending rows, the branches that it takes.
fn paths(rule: &graybox_core::Rule, points: &Points, rows: &[u32]) -> Vec<String> {
    let mut paths = vec![String::new(); rows.len()];
    for (text, taken) in named_branches(rule, points, rows) {
        for at in taken.iter().filter_map(|row| rows.binary_search(row).ok()) {
            let joint = if paths[at].is_empty() { "" } else { "; " };
            paths[at].extend([joint, &text]);
        }
    }
    paths
}

fn written(outcomes: &Outcomes, row: usize) -> String {
    let text = match outcomes {
        Outcomes::Truths(truths) => Some(truths[row].to_string()),
        Outcomes::Classes { .. } => outcomes.class(row).map(String::from),
        Outcomes::Numbers(numbers) => numbers[row].as_ref().map(Decimal::to_string),
        Outcomes::Dates(keys) => keys[row].map(moment),
    };
    text.unwrap_or_default()
}

fn difference(actual: &Outcomes, row: usize, expected: &Outcomes, at: usize) -> Option<Decimal> {
    let day = |key: i64| (key >= calendar::TIME_DIGITS).then(|| calendar::day_number(key));
    match (actual, expected) {
        (Outcomes::Numbers(actual), Outcomes::Numbers(expected)) => {
            Some(actual[row].as_ref()? - expected[at].as_ref()?)
        }
        (Outcomes::Dates(actual), Outcomes::Dates(expected)) => {
            Some((day(actual[row]?)? - day(expected[at]?)?).into())
        }
        _ => None,
    }
}

impl Evidence {
    /// For a frame with outcomes. The rows of `table` that it has left out count as unchecked.
    pub(crate) fn of_frame(
        table: &Table,
        frame: &Frame,
        rule: &graybox_core::Rule,
        mistakes: &[usize],
    ) -> Result<Self, Error> {
        let keys = table.keys(None)?;
        let mut mistakes = Vec::from_iter(mistakes.iter().map(|&row| row as u32));
        mistakes.sort_unstable();
        let comparison = Comparison {
            rule,
            points: &frame.points,
            actual: graybox_tables::outcomes_for(frame, rule),
            lines: &frame.lines,
            mistakes: &mistakes,
            unchecked: &[],
            spoiled: &frame.spoiled,
        };
        let mut evidence = comparison.evidence(&keys);
        if let Some(outcome) = &frame.schema.outcome {
            evidence.column.clone_from(&outcome.column);
        }
        let lines = keys.iter().map(|(line, _)| *line);
        evidence.unchecked = lines
            .filter(|line| frame.lines.binary_search(line).is_err())
            .collect();
        Ok(evidence)
    }

    /// All exceptions, and then the rows that could not be checked, as CSV.
    pub fn exceptions_csv(&self) -> String {
        List::new(&[self], &[]).csv()
    }
}

impl Table {
    /// The line of each row, and its cell in the column at a position; by default, in the first.
    pub(crate) fn keys(&self, position: Option<usize>) -> Result<Vec<(u32, String)>, Error> {
        self.read_on(self.options.jobs.unwrap_or(1), &self.budget, |budget| {
            graybox_formats::column_cells(self.cells(), &self.options.inner, position, budget)
        })
    }
}

impl Rule {
    /// What [`Self::check`] finds, in full.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn evidence(&self, table: &Table) -> Result<Evidence, Error> {
        let rule = &self.settled(table)?.0.rule;
        let frame = table.frame(Purpose::Check(rule), &table.budget)?;
        Evidence::of_frame(table, &frame, rule, &graybox_tables::mistakes(&frame, rule))
    }
}

impl Fit {
    /// The evidence for the rule in `table`, which is the one that it was learned from.
    ///
    /// # Errors
    /// [`Error::Cancelled`].
    pub fn evidence(&self, table: &Table) -> Result<Evidence, Error> {
        let rule = &self.rule.0.rule;
        Evidence::of_frame(
            table,
            &self.frame,
            rule,
            &graybox_tables::mistakes(&self.frame, rule),
        )
    }
}
