//! gzip files and Excel workbooks. The limit on a file's size holds for what they unpack to.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};
use flate2::read::MultiGzDecoder;

use super::{Shape, Sheet};
use crate::error::quoted;
use crate::table::write_cell;
use crate::{Fault, Remark, limits};

fn too_large() -> Fault {
    Fault::new(format!(
        "larger than {} GiB once unpacked",
        limits::FILE_BYTES >> 30
    ))
}

/// Refuses sparse rows that stand for more cells than a file within the limit could spell out.
pub(super) fn admit_cells(rows: usize, columns: usize) -> Result<(), Fault> {
    // A cell costs us eight bytes at least.
    if rows as u64 * columns as u64 > limits::FILE_BYTES / 8 {
        Err(too_large())
    } else {
        Ok(())
    }
}

/// What a gzip file holds; any other bytes as they are.
pub(super) fn gunzipped(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut unpacked = Vec::new();
    let read = MultiGzDecoder::new(&bytes[..])
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut unpacked);
    match read.map_err(|error| Fault::new(format!("a damaged gzip file: {error}")))? {
        length if length as u64 > limits::FILE_BYTES => Err(too_large()),
        _ => Ok(unpacked),
    }
}

fn damaged(error: impl Display) -> Fault {
    Fault::new(format!(
        "an archive that is no .xlsx workbook, or a damaged one: {error}"
    ))
    .help("save the sheet as .xlsx or CSV")
}

/// The sizes that an archive states need not be true, so its parts are unpacked and counted.
fn admit_archive(bytes: &[u8]) -> Result<(), Fault> {
    let (mut archive, mut left) = (
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?,
        limits::FILE_BYTES,
    );
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(left + 1);
        left = left
            .checked_sub(io::copy(&mut part, &mut io::sink()).map_err(damaged)?)
            .ok_or_else(too_large)?;
    }
    Ok(())
}

/// One sheet of a workbook, as CSV: the one that is `wanted`, or the first that has cells.
pub(super) fn workbook(bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, Fault> {
    admit_archive(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let is_shown = |sheet: &&calamine::Sheet| {
        wanted.is_some() || sheet.visible == calamine::SheetVisible::Visible
    };
    let names: Vec<String> = sheets
        .filter(is_shown)
        .map(|sheet| sheet.name.clone())
        .collect();
    let listed = names
        .iter()
        .map(|name| quoted(name))
        .collect::<Vec<_>>()
        .join(", ");
    for name in names
        .iter()
        .filter(|name| wanted.is_none_or(|wanted| wanted.eq_ignore_ascii_case(name)))
    {
        let text = csv(&mut book, name)?;
        if !text.is_empty() || wanted.is_some() {
            let remark = Remark::Note(format!(
                "reading sheet {} of {listed}; --sheet names another",
                quoted(name)
            ));
            let remarks = Vec::from_iter((names.len() > 1 && wanted.is_none()).then_some(remark));
            return Ok(Sheet {
                text,
                shape: Shape::Workbook,
                guessed: false,
                remarks,
            });
        }
    }
    Err(Fault::new(wanted.map_or(
        "no examples: the workbook is empty".into(),
        |wanted| format!("no sheet {}; there are {listed}", quoted(wanted)),
    )))
}

fn csv(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<String, Fault> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    // (row, its text, the column of its last cell). Rows are padded once the widest is known.
    let (mut rows, mut size) = (Vec::<(u32, String, u32)>::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let ((row, column), text) = (cell.get_position(), written(cell.get_value()));
        if text.trim().is_empty() {
            continue;
        } else if column as usize >= limits::COLUMNS {
            return Err(Fault::at(
                row.saturating_add(1),
                format!("more than {} columns", limits::COLUMNS),
            ));
        }
        match rows.last() {
            Some((last, _, end)) if (*last, *end) >= (row, column) => {
                return Err(damaged("cells out of order"));
            }
            Some((last, ..)) if *last == row => {}
            _ => rows.push((row, String::new(), 0)),
        }
        let Some((_, line, end)) = rows.last_mut() else {
            continue;
        };
        line.extend((std::mem::replace(end, column)..column).map(|_| ','));
        // A line break within a cell would put lines and rows out of step.
        write_cell(
            line,
            &text.replace("\r\n", " ").replace(['\r', '\n', '\0'], " "),
            ',',
        );
        size += text.len() as u64;
        admit_cells(row as usize, column as usize + 1)?;
        if size > limits::FILE_BYTES {
            return Err(too_large());
        }
    }
    let (width, mut text, mut next) = (
        rows.iter().map(|(.., end)| *end).max().unwrap_or(0),
        String::new(),
        0,
    );
    admit_cells(rows.len(), width as usize)?;
    for (row, line, end) in rows {
        text.extend((std::mem::replace(&mut next, row)..row).map(|_| '\n'));
        text.extend(line.chars().chain((end..width).map(|_| ',')));
    }
    Ok(text)
}

fn written(cell: &DataRef<'_>) -> String {
    match cell {
        DataRef::Int(number) => number.to_string(),
        // Excel shows 15 digits; the others are noise from binary arithmetic.
        DataRef::Float(number) => format!("{number:.14e}")
            .parse()
            .unwrap_or(*number)
            .to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(moment) => moment_text(moment),
        DataRef::Error(_) => "#N/A".into(),
        DataRef::Empty => String::new(),
    }
}

fn moment_text(moment: &ExcelDateTime) -> String {
    // Days since 1900; the year 9999 ends before three million.
    let days = moment.as_f64();
    if !(0.0..2.9e6).contains(&days) {
        return days.to_string();
    }
    let seconds = (days * 86_400.0).round() as u64;
    let clock = |seconds: u64| {
        format!(
            "{:02}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        )
    };
    if moment.is_duration() || seconds < 86_400 {
        return clock(seconds);
    }
    // A moment a hair before midnight stays within its day.
    let (year, month, day, hour, ..) = moment.to_ymd_hms_milli();
    match seconds % 86_400 {
        0 if hour == 23 => format!("{year:04}-{month:02}-{day:02} 23:59:59"),
        0 => format!("{year:04}-{month:02}-{day:02}"),
        time => format!("{year:04}-{month:02}-{day:02} {}", clock(time)),
    }
}
