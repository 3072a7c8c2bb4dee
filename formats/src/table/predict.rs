//! A table written out again, with a rule's outcomes in one more column.

use graybox_core::{Budget, Outcomes, Rule};

use super::columns::Columns;
use super::layout::Layout;
use super::number::is_number;
use super::{Purpose, Remark, TableOptions, read_frame};
use crate::error::{Pace, lines};
use crate::print::text;
use crate::{ReadError, Shape};

/// Appends a cell, in quotes if it needs them.
pub(crate) fn write_cell(line: &mut String, cell: &str, separator: char) {
    if cell.contains([separator, '"', '\n', '\r']) {
        line.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        line.push_str(cell);
    }
}

/// Whether a spreadsheet would run the cell as a formula. A number with a sign, or a sign alone, is none.
fn would_run(cell: &str) -> bool {
    let is_sign = cell.bytes().all(|byte| matches!(byte, b'+' | b'-'));
    cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_sign && !is_number(cell)
        || cell.starts_with(['\t', '\r'])
}

/// The rows of the table as CSV, each with the outcome that `rule` gives it; and remarks for the user. A table
/// separated by semicolons or tabs stays so.
pub fn predict(
    sheet: (&str, &Shape),
    options: &TableOptions,
    rule: &Rule,
    budget: &Budget,
) -> Result<(String, Vec<Remark>), ReadError> {
    let frame = read_frame(sheet, options, Purpose::Predict(rule), budget)?;
    let (outcomes, mut remarks) = (rule.apply(&frame.points), frame.remarks);
    let layout = Layout::find(sheet, options, Purpose::Predict(rule), &mut Vec::new())?;
    let columns = Columns::new(&layout.names, |column| layout.blank[column]);
    let separator = if matches!(layout.separator(), b';' | b'\t') {
        char::from(layout.separator())
    } else {
        ','
    };
    let has_commas = options
        .decimal
        .map_or(separator == ';', |mark| mark.symbol() == ',');

    let (mut text, mut escaped, mut unknown) = (String::new(), 0, Vec::new());
    let mut write_row = |cells: &mut dyn Iterator<Item = &str>| {
        for (at, cell) in cells.enumerate() {
            text.extend((at > 0).then_some(separator));
            if would_run(cell) {
                escaped += 1;
                write_cell(&mut text, &format!("'{cell}"), separator);
            } else {
                write_cell(&mut text, cell, separator);
            }
        }
        text.push('\n');
    };
    let mut name = rule.schema.name.clone();
    while !columns.named(&name).is_empty() {
        name = format!("predicted {name}");
    }
    if layout.names.iter().any(|name| !name.is_empty()) {
        write_row(
            &mut columns
                .present
                .iter()
                .map(|(column, _)| layout.names[*column].as_str())
                .chain([name.as_str()]),
        );
    }
    let mut row = 0;
    layout.rows(&mut Pace::new(budget), |line, cells| {
        let outcome = match &outcomes {
            Outcomes::Truths(truths) => truths[row].to_string(),
            Outcomes::Classes { .. } => {
                unknown.extend(outcomes.class(row).is_none().then_some(line));
                outcomes.class(row).unwrap_or_default().into()
            }
            Outcomes::Dates(keys) => {
                unknown.extend(keys[row].is_none().then_some(line));
                keys[row].map(text::moment).unwrap_or_default()
            }
            Outcomes::Numbers(numbers) => {
                unknown.extend(numbers[row].is_none().then_some(line));
                let number = numbers[row]
                    .as_ref()
                    .map(ToString::to_string)
                    .unwrap_or_default();
                if has_commas {
                    number.replace('.', ",")
                } else {
                    number
                }
            }
        };
        write_row(
            &mut columns
                .present
                .iter()
                .map(|(column, _)| &*cells[*column])
                .chain([outcome.as_str()]),
        );
        row += 1;
        Ok(())
    })?;
    if !unknown.is_empty() {
        remarks.push(Remark::Warning(format!(
            "no outcome where the rule computes with a blank, divides by zero or finds no row in a table: {}",
            lines(&unknown)
        )));
    }
    if escaped > 0 {
        remarks.push(Remark::Note(format!(
            "{escaped} cell(s) that a spreadsheet would run as a formula now open with `'`"
        )));
    }
    Ok((text, remarks))
}
