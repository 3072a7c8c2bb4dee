//! Rows and their outcomes as delimited text.

use graybox_core::{DecimalMark, Outcomes};

use super::{Notes, Prediction, Wording};
use crate::sheet::Iso;
use crate::table::columns::Columns;
use crate::table::layout::{Block, Layout};
use crate::table::number::is_number;
use crate::{Cell, Grid};

/// How a table is written out.
pub(super) struct Csv {
    separator: char,
    /// It is the separator of the table that was read, and every column of that is written.
    can_copy: bool,
    mark: DecimalMark,
    columns: Vec<usize>,
    wording: Wording,
}

/// Appends a cell, in quotes if it needs them.
pub(crate) fn write_cell(line: &mut String, cell: &str, separator: char) {
    if needs_quotes(cell, separator) {
        line.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        line.push_str(cell);
    }
}

fn needs_quotes(cell: &str, separator: char) -> bool {
    let is_special = |byte| matches!(byte, b'"' | b'\n' | b'\r') || char::from(byte) == separator;
    cell.bytes().any(is_special)
}

/// Whether a spreadsheet would run the cell as a formula. A number with a sign, or a sign alone, is none.
fn would_run(cell: &str) -> bool {
    let is_sign = || cell.bytes().all(|byte| matches!(byte, b'+' | b'-'));
    cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_sign() && !is_number(cell)
        || cell.starts_with(['\t', '\r'])
}

/// One line of comma-separated cells, none of which a spreadsheet would run.
pub fn csv_line(cells: &[String]) -> String {
    let mut line = String::new();
    for (at, cell) in cells.iter().enumerate() {
        line.extend((at > 0).then_some(','));
        let guard = if would_run(cell) { "'" } else { "" };
        write_cell(&mut line, &format!("{guard}{cell}"), ',');
    }
    line + "\n"
}

impl Csv {
    pub(super) fn new(prediction: &Prediction<'_>, layout: &Layout<'_>, columns: &Columns) -> Self {
        let (separator, usual_mark) = match layout.separator() {
            b';' => (b';', DecimalMark::Comma),
            b'\t' => (b'\t', DecimalMark::Point),
            _ => (b',', DecimalMark::Point),
        };
        Self {
            separator: separator.into(),
            can_copy: separator == layout.separator()
                && columns.present.len() == layout.names.len(),
            mark: prediction.options.decimal.unwrap_or(usual_mark),
            columns: columns.present.iter().map(|one| one.column).collect(),
            wording: prediction.wording(),
        }
    }

    pub(super) fn header(&self, names: Vec<String>, notes: &mut Notes) -> String {
        let mut text = String::new();
        for (at, name) in names.iter().enumerate() {
            self.write(&mut text, name, notes);
            text.push(if at + 1 < names.len() {
                self.separator
            } else {
                '\n'
            });
        }
        text
    }

    pub(super) fn write_rows(
        &self,
        text: &mut String,
        grid: &Grid,
        outcomes: &Outcomes,
        notes: &mut Notes,
    ) {
        for row in 0..grid.lines.len() {
            for &column in &self.columns {
                self.write(text, &grid.columns[column].cell(row).spelling(), notes);
                text.push(self.separator);
            }
            self.write_outcome(text, outcomes, row, notes);
        }
    }

    /// The rows of a block that was read from `source`. Most lines can be copied as they are.
    pub(super) fn block(
        &self,
        source: &str,
        block: &Block,
        outcomes: &Outcomes,
        notes: &mut Notes,
    ) -> String {
        let mut text = String::with_capacity(source.len() + 8 * block.grid.lines.len());
        let is_safe = |cell: Cell<'_>| {
            !needs_quotes(&cell.spelling(), self.separator) && !would_run(&cell.spelling())
        };
        let mut columns = block.grid.columns.iter();
        if !self.can_copy
            || !block.is_bare
            || !columns.all(|column| column.spellings().all(is_safe))
        {
            self.write_rows(&mut text, &block.grid, outcomes, notes);
            return text;
        }
        let ends = memchr::memchr_iter(b'\n', source.as_bytes()).chain([source.len()]);
        let mut start = 0;
        for (row, end) in ends.take(block.grid.lines.len()).enumerate() {
            text.push_str(&source[start..end]);
            text.push(self.separator);
            self.write_outcome(&mut text, outcomes, row, notes);
            start = end + 1;
        }
        text
    }

    /// Ends a line.
    fn write_outcome(&self, text: &mut String, outcomes: &Outcomes, row: usize, notes: &mut Notes) {
        match outcomes {
            Outcomes::Truths(truths) if truths[row] => self.write(text, &self.wording.yes, notes),
            Outcomes::Truths(_) => self.write(text, &self.wording.no, notes),
            Outcomes::Classes { .. } => {
                self.write(text, outcomes.class(row).unwrap_or_default(), notes)
            }
            Outcomes::Dates(keys) => text.extend(keys[row].map(|key| Iso(key).to_string())),
            Outcomes::Numbers(numbers) => {
                let amount = numbers[row]
                    .as_ref()
                    .map(|number| self.wording.amount(number));
                let amount = amount.unwrap_or_default();
                match self.mark {
                    DecimalMark::Point => self.write(text, &amount, notes),
                    DecimalMark::Comma => self.write(text, &amount.replace('.', ","), notes),
                }
            }
        }
        text.push('\n');
    }

    fn write(&self, text: &mut String, cell: &str, notes: &mut Notes) {
        let is_harmless = cell
            .as_bytes()
            .first()
            .is_none_or(u8::is_ascii_alphanumeric);
        if !is_harmless && would_run(cell) {
            notes.escaped += 1;
            write_cell(text, &format!("'{cell}"), self.separator);
        } else {
            write_cell(text, cell, self.separator);
        }
    }
}
