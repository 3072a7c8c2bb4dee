//! A table written out again, with a rule's outcomes in one more column.

mod csv;
#[cfg(feature = "containers")]
mod marked;
mod stream;
#[cfg(feature = "containers")]
mod workbook;

use graybox_core::{Budget, Notation, Outcomes, Rule};

use self::csv::Csv;
pub use self::csv::csv_line;
#[cfg(feature = "containers")]
pub(crate) use self::csv::write_cell;
#[cfg(feature = "containers")]
pub use self::marked::marked_workbook;
pub use self::stream::{STREAM_HEAD_BYTES, StreamError};
use super::columns::{Columns, Named};
use super::inputs::Feed;
use super::layout::Layout;
use super::load::label_column;
use super::recorded::{Findings, Needs};
use super::{Evidence, Purpose, Remark, TableOptions};
use crate::error::lines;
use crate::{Fault, Grid, GridColumn, ReadError, Shape};

/// A rule that is applied to tables.
#[derive(Clone, Copy)]
pub struct Prediction<'a> {
    /// The rule.
    pub rule: &'a Rule,
    /// How the tables are written.
    pub options: &'a TableOptions,
    /// Whether outcomes are written in the words of the table that the rule was learned from.
    pub in_own_words: bool,
    /// More columns for a whole table, which go before the outcomes.
    pub added: &'a [GridColumn],
    /// When to stop.
    pub budget: &'a Budget,
}

/// A whole table, and the rule's outcomes for it.
struct Predicted<'a> {
    layout: Layout<'a>,
    columns: Columns,
    grid: Grid,
    outcomes: Outcomes,
    remarks: Vec<Remark>,
}

/// What the user should know of some rows.
#[derive(Default)]
struct Notes {
    findings: Findings,
    /// The lines that get no outcome.
    unanswered: Vec<u32>,
    /// How many cells were kept from running as formulas.
    escaped: usize,
}

/// How outcomes are written.
struct Wording {
    yes: String,
    no: String,
    /// The unit of numbers, or nothing.
    unit: String,
}

impl<'a> Prediction<'a> {
    /// The rows of the table as CSV, each with its outcome; and remarks for the user. A table separated by semicolons
    /// or tabs stays so.
    pub fn csv(&self, sheet: (&str, &Shape)) -> Result<(String, Vec<Remark>), ReadError> {
        let mut table = self.whole(sheet)?;
        let csv = Csv::new(self, &table.layout, &table.columns);
        let mut notes = Notes::default();
        let mut text = csv.header(self.header(&table.layout, &table.columns), &mut notes);
        csv.write_rows(&mut text, &table.grid, &table.outcomes, &mut notes);
        table.remarks.extend(notes.remarks(self.rule)?);
        Ok((text, table.remarks))
    }

    fn whole<'s>(&self, sheet: (&'s str, &'s Shape)) -> Result<Predicted<'s>, ReadError> {
        let mut remarks = Vec::new();
        let mut layout = Layout::find(
            sheet,
            self.options,
            Purpose::Predict(self.rule),
            &mut remarks,
        )?;
        let mut columns = Columns::new(&layout);
        let mut grid = layout.grid(self.budget, &mut remarks)?;
        let needs = Needs::of(self.rule);
        let feeds = feeds(
            &needs,
            &Evidence::new(&layout, &columns, &grid, self.options),
            &mut remarks,
        )?;
        let feeds: Vec<Option<&Feed>> = feeds.iter().map(Option::as_ref).collect();
        let (outcomes, notes) = apply(&needs, &feeds, &grid);
        remarks.extend(notes.remarks(self.rule)?);
        let has_header = layout.names.iter().any(|name| !name.is_empty());
        for added in self.added {
            let name = added.name.clone();
            layout.names.push(if has_header {
                name.clone()
            } else {
                String::new()
            });
            let column = grid.columns.len();
            columns.present.push(Named { column, name });
            grid.columns.push(added.clone());
        }
        Ok(Predicted {
            layout,
            columns,
            grid,
            outcomes,
            remarks,
        })
    }

    /// The names of the columns and of the new one; none for a table without a header.
    fn header(&self, layout: &Layout<'_>, columns: &Columns) -> Vec<String> {
        if layout.names.iter().all(String::is_empty) {
            return Vec::new();
        }
        let schema = &self.rule.schema;
        let mut name = schema.name.clone();
        while !columns.named(&name).is_empty() {
            name = format!("predicted {name}");
        }
        let names = columns
            .present
            .iter()
            .map(|one| layout.names[one.column].clone());
        names.chain([name]).collect()
    }

    fn wording(&self) -> Wording {
        let record = self
            .rule
            .schema
            .outcome
            .as_ref()
            .filter(|_| self.in_own_words);
        let record = record.cloned().unwrap_or_default();
        let is_plain = self.rule.schema.name == record.column;
        let yes = match record.yes.as_slice() {
            [] => "true".into(),
            [first, ..] if is_plain => first.clone(),
            classes => classes.join(" or "),
        };
        let no = match record.no.as_slice() {
            [] => "false".into(),
            [first, others @ ..] if is_plain || others.is_empty() => first.clone(),
            _ => format!("not {yes}"),
        };
        let unit = record.notation.unit;
        Wording { yes, no, unit }
    }
}

impl Wording {
    /// A number with its unit, if it has one.
    fn amount(&self, number: &graybox_core::Decimal) -> String {
        let seconds = number
            .as_int()
            .and_then(|seconds| u64::try_from(seconds).ok());
        match (self.unit.as_str(), seconds) {
            (Notation::ELAPSED, Some(seconds)) => {
                format!(
                    "{}:{:02}:{:02}",
                    seconds / 3600,
                    seconds / 60 % 60,
                    seconds % 60
                )
            }
            ("" | Notation::ELAPSED, _) => number.to_string(),
            (Notation::PERCENT, _) => format!("{number}%"),
            ("$" | "£" | "¥", _) => format!("{}{number}", self.unit),
            (unit, _) => format!("{number} {unit}"),
        }
    }
}

fn feeds(
    needs: &Needs<'_>,
    evidence: &Evidence<'_>,
    remarks: &mut Vec<Remark>,
) -> Result<Vec<Option<Feed>>, Fault> {
    let label = label_column(evidence.columns, evidence.options, Some(needs), false)?;
    let weight = evidence.options.weight.as_deref();
    let weight = weight.and_then(|name| evidence.columns.resolve(name).ok());
    needs.feeds(
        evidence,
        &Vec::from_iter(label.into_iter().chain(weight)),
        remarks,
    )
}

/// The outcomes of some rows. They mean nothing if a cell does not fit.
fn apply(needs: &Needs<'_>, feeds: &[Option<&Feed>], grid: &Grid) -> (Outcomes, Notes) {
    let values = needs.load(feeds, grid);
    let mut notes = Notes {
        findings: values.findings,
        ..Notes::default()
    };
    if !notes.findings.misfits.is_empty() {
        return (Outcomes::Truths(vec![false; grid.lines.len()]), notes);
    }
    let outcomes = needs.rule.apply(&values.points);
    let is_unanswered = |&row: &usize| match &outcomes {
        Outcomes::Truths(_) => false,
        Outcomes::Classes { .. } => outcomes.class(row).is_none(),
        Outcomes::Numbers(numbers) => numbers[row].is_none(),
        Outcomes::Dates(keys) => keys[row].is_none(),
    };
    let unanswered = (0..grid.lines.len()).filter(is_unanswered);
    notes.unanswered = unanswered.map(|row| grid.lines[row]).collect();
    (outcomes, notes)
}

impl Notes {
    /// Adds those of later rows.
    fn add(&mut self, later: Self) {
        self.findings.add(later.findings);
        self.unanswered.extend(later.unanswered);
        self.escaped += later.escaped;
    }

    fn remarks(self, rule: &Rule) -> Result<Vec<Remark>, Fault> {
        let mut remarks = self.findings.remarks(rule)?;
        if !self.unanswered.is_empty() {
            remarks.push(Remark::Warning(format!(
                "no outcome where the rule computes with a blank, divides by zero or finds no row in a table: {}",
                lines(&self.unanswered)
            )));
        }
        if self.escaped > 0 {
            remarks.push(Remark::Note(format!(
                "{} cell(s) that a spreadsheet would run as a formula now open with `'`",
                self.escaped
            )));
        }
        Ok(remarks)
    }
}
