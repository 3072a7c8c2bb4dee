//! A table as a workbook in which some cells are marked, with a second sheet that says why.

use graybox_core::Budget;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::workbook::{Typed, sure_reading, typed, write_as};
use crate::table::columns::Columns;
use crate::table::layout::Layout;
use crate::table::{Evidence, Purpose, TableOptions};
use crate::{Fault, Grid, ReadError, Shape};

/// The fill and the ink that spreadsheets give to a bad cell.
const MARK_FILL: u32 = 0xFF_C7_CE;
const MARK_INK: u32 = 0x9C_00_06;

/// The bytes of an `.xlsx` file. Each of the `marks` is a line and the name of a column. The `list` becomes the first
/// sheet, and the table the second.
pub fn marked_workbook(
    sheet: (&str, &Shape),
    options: &TableOptions,
    marks: &[(u32, &str)],
    list: &[Vec<String>],
    budget: &Budget,
) -> Result<Vec<u8>, ReadError> {
    let layout = Layout::find(sheet, options, Purpose::Audit, &mut Vec::new())?;
    let columns = Columns::new(&layout);
    let grid = layout.grid(budget, &mut Vec::new())?;
    let evidence = Evidence::new(&layout, &columns, &grid, options);
    let write = || {
        let mut book = Workbook::new();
        write_list(book.add_worksheet().set_name("Exceptions")?, list)?;
        let sheet = book.add_worksheet().set_name("Table")?;
        write_table(sheet, &evidence, &grid, marks)?;
        book.save_to_buffer()
    };
    let unfit = |error| Fault::new(format!("the table does not fit a workbook: {error}"));
    Ok(write().map_err(unfit)?)
}

fn write_list(sheet: &mut Worksheet, list: &[Vec<String>]) -> Result<(), XlsxError> {
    let plain = Format::new();
    let bold = Format::new().set_bold();
    for (row, cells) in (0..).zip(list) {
        for (column, cell) in (0..).zip(cells).filter(|(_, cell)| !cell.is_empty()) {
            // A key such as 007 is no number.
            let number = cell.parse::<graybox_core::Decimal>().ok();
            let typed = match number.filter(|number| number.to_string() == *cell) {
                Some(number) => Typed::Number(number, String::new()),
                None => Typed::Text(cell.clone()),
            };
            write_as(
                sheet,
                row,
                column,
                typed,
                if row == 0 { &bold } else { &plain },
            )?;
        }
    }
    sheet.set_freeze_panes(1, 0)?.autofit();
    Ok(())
}

fn write_table(
    sheet: &mut Worksheet,
    evidence: &Evidence<'_>,
    grid: &Grid,
    marks: &[(u32, &str)],
) -> Result<(), XlsxError> {
    let plain = Format::new();
    let bold = Format::new().set_bold();
    let marked = Format::new()
        .set_background_color(MARK_FILL)
        .set_font_color(MARK_INK);
    // Each row stays on its line, so that the list points into this sheet as well as into the file.
    let first = grid.lines.first().copied().unwrap_or(2);
    let ascends = grid.lines.is_sorted_by(|one, next| one < next);
    let keeps_lines = first >= 2 && ascends;
    let top = if keeps_lines { first - 2 } else { 0 };
    for (place, named) in (0..).zip(&evidence.columns.inputs(&[]).present) {
        sheet.write_string_with_format(top, place, &named.name, &bold)?;
        let own = marks.iter().filter(|(_, column)| *column == named.name);
        let mut lines: Vec<u32> = own.map(|(line, _)| *line).collect();
        lines.sort_unstable();
        let reading = sure_reading(evidence, named.column);
        let cells = grid.columns[named.column].cells();
        for ((next, cell), line) in (1..).zip(cells).zip(&grid.lines) {
            let row = if keeps_lines { line - 1 } else { next };
            let is_marked = lines.binary_search(line).is_ok();
            let style = if is_marked { &marked } else { &plain };
            write_as(sheet, row, place, typed(cell, &reading), style)?;
        }
    }
    sheet.set_freeze_panes(top + 1, 0)?.autofit();
    Ok(())
}
