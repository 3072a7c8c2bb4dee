//! Excel workbooks.

mod format;

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{CellErrorType, DataRef, Reader, SheetType, SheetVisible, Xlsx};

use self::format::Format;
use super::{Cell, Form, GridColumn, Shape, Sheet, admit_cells, too_large};
use crate::error::quoted;
use crate::table::write_cell;
use crate::{Fault, Remark, Remedy, limits};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(error: impl Display) -> Fault {
    let cause = format!("an archive that is no .xlsx workbook, or a damaged one: {error}");
    Fault::new(cause).help("save the sheet as .xlsx or CSV")
}

/// The sizes that an archive states need not be true, so its parts are unpacked and counted.
fn admit_archive(bytes: &[u8]) -> Result<(), Fault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = limits::FILE_BYTES;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(left + 1);
        let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// One sheet of a workbook: the one that is `wanted`, or the first that has cells.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, Fault> {
    admit_archive(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    let listed: Vec<String> = names.iter().map(|name| quoted(name)).collect();
    let listed = listed.join(", ");
    let is_wanted = |name: &&String| wanted.is_none_or(|wanted| wanted.eq_ignore_ascii_case(name));
    for name in names.iter().filter(is_wanted) {
        let mut columns = values(&mut book, name)?;
        mark_uncalculated(
            &mut book,
            name,
            awaits_calculation(bytes) == Some(true),
            &mut columns,
        )?;
        if columns.is_empty() && wanted.is_none() {
            continue;
        }
        fill_merged(&mut book, name, &mut columns)?;
        let mut remarks = Vec::new();
        if names.len() > 1 && wanted.is_none() {
            let name = quoted(name);
            let note = format!("reading sheet {name} of {listed}");
            remarks.push(Remark::Note(note).advising([Remedy::ChooseSheet]));
        }
        return Ok(Sheet {
            text: as_text(&columns)?,
            shape: Shape::Workbook(columns),
            guessed: false,
            remarks,
        });
    }
    Err(Fault::new(match wanted {
        Some(wanted) => format!("no sheet {}; there are {listed}", quoted(wanted)),
        None => "no examples: the workbook is empty".into(),
    }))
}

fn put(
    columns: &mut Vec<GridColumn>,
    (row, column): (u32, u32),
    cell: Cell<'_>,
) -> Result<(), Fault> {
    let column = column as usize;
    if column >= limits::COLUMNS {
        return Err(Fault::at(row.saturating_add(1), limits::too_many_columns()));
    }
    columns.resize_with(columns.len().max(column + 1), GridColumn::default);
    admit_cells(row as usize + 1, column + 1)?;
    columns[column].set(row as usize, cell);
    Ok(())
}

/// The stored values of a sheet.
fn values(book: &mut Book<'_>, name: &str) -> Result<Vec<GridColumn>, Fault> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let format = |style: &calamine::Style| match &style.number_format {
        Some(format) => Format::new(&format.format_code),
        None => Format::Plain,
    };
    let formats: Vec<Format> = reader.styles().iter().map(format).collect();
    let mut columns = Vec::new();
    let mut spelling = String::new();
    // A shared string counts each time that it is used.
    let mut size = 0;
    while let Some((stored, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let format = formats.get(style).unwrap_or(&Format::Plain);
        let cell = typed(stored.get_value(), format, &mut spelling);
        if let Cell::Spelled(_, text) = cell {
            size += text.len() as u64;
        }
        if size > limits::FILE_BYTES {
            return Err(too_large());
        } else if cell != Cell::Blank {
            put(&mut columns, stored.get_position(), cell)?;
        }
    }
    Ok(columns)
}

/// `spelling` lends the cell room.
fn typed<'a>(stored: &DataRef<'_>, format: &Format, spelling: &'a mut String) -> Cell<'a> {
    match stored {
        DataRef::Empty => Cell::Blank,
        DataRef::Bool(truth) => Cell::Truth(*truth),
        DataRef::Int(number) => format.cell(*number as f64, spelling),
        DataRef::Float(number) => format.cell(*number, spelling),
        DataRef::DateTime(moment) => format::moment(moment, spelling),
        DataRef::SharedString(text) => string(text, spelling),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            string(text, spelling)
        }
        DataRef::Error(CellErrorType::NA) => Cell::written("#N/A"),
        DataRef::Error(error) => {
            *spelling = error.to_string();
            Cell::Spelled(Form::Error, spelling)
        }
    }
}

/// People paste numbers and dates into a sheet as text, so only a leading zero shows digits to be a code.
fn string<'a>(text: &str, spelling: &'a mut String) -> Cell<'a> {
    // A line break within a cell would put lines and rows out of step.
    *spelling = text.replace("\r\n", " ").replace(['\r', '\n', '\0'], " ");
    match spelling.trim() {
        code if super::is_padded(code) => Cell::Spelled(Form::Text, code),
        other => Cell::written(other),
    }
}

/// Whether a workbook asks to be calculated when it is opened. A spreadsheet drops that request when it saves.
fn awaits_calculation(bytes: &[u8]) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let settings = io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()?;
    Some(settings.contains("fullCalcOnLoad=\"1\""))
}

/// Programs that write formulas leave it to the spreadsheet to compute them. They store no value, or the same stand-in
/// for every one.
fn mark_uncalculated(
    book: &mut Book<'_>,
    name: &str,
    awaits_calculation: bool,
    columns: &mut Vec<GridColumn>,
) -> Result<(), Fault> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut valueless = Vec::new();
    let mut stand_ins = Vec::new();
    let mut has_results = !awaits_calculation;
    while let Some(stored) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        match stored.value {
            _ if stored.formula.is_none() => {}
            DataRef::Empty => valueless.push(stored.pos),
            DataRef::Float(0.0) => stand_ins.push(stored.pos),
            DataRef::String(text) if text.is_empty() => stand_ins.push(stored.pos),
            _ => has_results = true,
        }
    }
    if !has_results {
        valueless.append(&mut stand_ins);
    }
    let uncalculated = Cell::Spelled(Form::Formula, "(formula)");
    valueless
        .into_iter()
        .try_for_each(|place| put(columns, place, uncalculated))
}

/// A cell that is merged over several rows counts in each. One that is merged over columns is a title.
fn fill_merged(book: &mut Book<'_>, name: &str, columns: &mut [GridColumn]) -> Result<(), Fault> {
    let height = columns.iter().map(GridColumn::rows).max().unwrap_or(0);
    let mut filled = 0;
    for region in book.merge_cells_by_sheet_name(name).map_err(damaged)? {
        let (top, left) = region.start;
        let (bottom, right) = region.end;
        let Some(column) = columns.get_mut(left as usize).filter(|_| left == right) else {
            continue;
        };
        let rows = top as usize..height.min(bottom as usize + 1);
        filled += rows.len();
        admit_cells(filled, 1)?;
        column.fill_down(rows);
    }
    Ok(())
}

/// The sheet as CSV, with a line for each row.
fn as_text(columns: &[GridColumn]) -> Result<String, Fault> {
    let height = columns.iter().map(GridColumn::rows).max().unwrap_or(0);
    admit_cells(height, columns.len())?;
    let mut text = String::new();
    for row in 0..height {
        if columns.iter().any(|column| column.cell(row) != Cell::Blank) {
            for column in columns {
                write_cell(&mut text, &column.cell(row).spelling(), ',');
                text.push(',');
            }
            text.pop();
        }
        text.push('\n');
        if text.len() as u64 > limits::FILE_BYTES {
            return Err(too_large());
        }
    }
    Ok(text)
}
