//! Rows and their outcomes as an Excel workbook. Numbers, dates and truth values get their types, and text stays text:
//! no cell is a formula.

use graybox_core::calendar::{self, TIME_DIGITS};
use graybox_core::{Decimal, Notation, Outcomes};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::{Predicted, Prediction, Wording};
use crate::sheet::{Iso, is_padded};
use crate::table::reading::{Parsed, Reading};
use crate::table::{Evidence, Remark};
use crate::{Cell, Fault, ReadError, Shape};

/// The rows of a sheet.
const MOST_ROWS: usize = 1 << 20;
/// A spreadsheet keeps so many digits. A longer number is written as text, which loses none.
const MOST_DIGITS: usize = 15;
const FIRST_DATE: i64 = 19_000_301;

/// A cell to write.
pub(super) enum Typed {
    Blank,
    Truth(bool),
    /// With its unit.
    Number(Decimal, String),
    Moment(i64),
    Text(String),
}

impl Prediction<'_> {
    /// What [`Self::csv`] gives, as the bytes of an `.xlsx` file.
    pub fn workbook(&self, sheet: (&str, &Shape)) -> Result<(Vec<u8>, Vec<Remark>), ReadError> {
        let table = self.whole(sheet)?;
        let header = self.header(&table.layout, &table.columns);
        if table.grid.lines.len() + usize::from(!header.is_empty()) > MOST_ROWS {
            let cause = format!("more than the {MOST_ROWS} rows that a workbook holds");
            return Err(Fault::new(cause).help("write to a .csv file").into());
        }
        let bytes = self.write_book(&table, &header).map_err(|error| {
            Fault::new(format!("the table does not fit a workbook: {error}"))
                .help("write to a .csv file")
        })?;
        Ok((bytes.ok_or(ReadError::Stopped)?, table.remarks))
    }

    /// `None` if the budget ends first.
    fn write_book(
        &self,
        table: &Predicted<'_>,
        header: &[String],
    ) -> Result<Option<Vec<u8>>, XlsxError> {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        let bold = Format::new().set_bold();
        for (column, name) in (0..).zip(header) {
            sheet.write_string_with_format(0, column, name, &bold)?;
        }
        let top = u32::from(!header.is_empty());
        sheet.set_freeze_panes(top, 0)?;
        let evidence = Evidence::new(&table.layout, &table.columns, &table.grid, self.options);
        for (place, named) in (0..).zip(&table.columns.present) {
            let reading = sure_reading(&evidence, named.column);
            for (row, cell) in (top..).zip(table.grid.columns[named.column].cells()) {
                write(sheet, row, place, typed(cell, &reading))?;
            }
            if self.budget.is_spent() {
                return Ok(None);
            }
        }
        let wording = self.wording();
        let place = table.columns.present.len() as u16;
        for (row, at) in (top..).zip(0..table.grid.lines.len()) {
            write(sheet, row, place, outcome(&table.outcomes, at, &wording))?;
        }
        sheet.autofit();
        book.save_to_buffer().map(Some)
    }
}

/// How a column is read; as text if that is in doubt, or if it holds codes such as `01234`.
pub(super) fn sure_reading(evidence: &Evidence<'_>, column: usize) -> Reading {
    let source = evidence.columns.source(column, evidence.grid);
    let inference = evidence
        .conventions
        .infer(&evidence.surveys[column], source);
    let has_codes = source
        .cells
        .spellings()
        .any(|cell| is_padded(&cell.spelling()));
    match inference.reading {
        _ if inference.doubt.is_some() || has_codes => Reading::TEXT,
        // A workbook has no zones.
        Reading::Date { .. } if evidence.surveys[column].dates.zones.first.is_some() => {
            Reading::TEXT
        }
        reading => reading,
    }
}

pub(super) fn typed(cell: Cell<'_>, reading: &Reading) -> Typed {
    let parsed = reading.read(cell);
    match (reading, &parsed, parsed.number()) {
        _ if cell == Cell::Blank => Typed::Blank,
        (Reading::Number(amounts), _, Some(number)) => Typed::Number(number, amounts.unit.clone()),
        (Reading::Date { .. } | Reading::Clock, Parsed::Small(key), _) => {
            Typed::Moment(key.mantissa)
        }
        (Reading::Bool, Parsed::Small(bit), _) => Typed::Truth(bit.mantissa == 1),
        _ => Typed::Text(cell.spelling().into()),
    }
}

fn outcome(outcomes: &Outcomes, row: usize, wording: &Wording) -> Typed {
    let typed = match outcomes {
        Outcomes::Truths(truths) => {
            let word = if truths[row] {
                &wording.yes
            } else {
                &wording.no
            };
            Some(
                word.parse()
                    .map_or_else(|_| Typed::Text(word.clone()), Typed::Truth),
            )
        }
        Outcomes::Classes { .. } => outcomes.class(row).map(|class| Typed::Text(class.into())),
        Outcomes::Numbers(numbers) => numbers[row]
            .clone()
            .map(|number| Typed::Number(number, wording.unit.clone())),
        Outcomes::Dates(keys) => keys[row].map(Typed::Moment),
    };
    typed.unwrap_or(Typed::Blank)
}

fn write(sheet: &mut Worksheet, row: u32, column: u16, cell: Typed) -> Result<(), XlsxError> {
    write_as(sheet, row, column, cell, &Format::new())
}

pub(super) fn write_as(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: Typed,
    style: &Format,
) -> Result<(), XlsxError> {
    let shown_as = |code: &str| style.clone().set_num_format(code);
    let written = match cell {
        Typed::Blank => return Ok(()),
        Typed::Truth(truth) => sheet.write_boolean_with_format(row, column, truth, style),
        Typed::Text(text) => sheet.write_string_with_format(row, column, text, style),
        Typed::Number(number, unit)
            if number.abs().mantissa().to_string().len() > MOST_DIGITS || !fits_double(&number) =>
        {
            sheet.write_string_with_format(
                row,
                column,
                format!("{number} {unit}").trim_end(),
                style,
            )
        }
        Typed::Number(number, unit) if unit.is_empty() => {
            sheet.write_number_with_format(row, column, number.to_f64(), style)
        }
        Typed::Number(number, unit) => {
            let (value, code) = with_unit(&number, &unit);
            sheet.write_number_with_format(row, column, value, &shown_as(&code))
        }
        Typed::Moment(key) => match serial(key) {
            Some((days, code)) => {
                sheet.write_number_with_format(row, column, days, &shown_as(code))
            }
            None => sheet.write_string_with_format(row, column, Iso(key).to_string(), style),
        },
    };
    written.map(drop)
}

fn fits_double(number: &Decimal) -> bool {
    number.is_zero() || number.to_f64().is_normal()
}

/// What a workbook stores for an amount, and the format that shows it as it was written.
fn with_unit(number: &Decimal, unit: &str) -> (f64, String) {
    let digits = format!("{:.*}", number.scale() as usize, 0.0);
    match unit {
        Notation::PERCENT => ((number * &Decimal::new(1.into(), 2)).to_f64(), digits + "%"),
        Notation::ELAPSED => (number.to_f64() / 86_400.0, "[h]:mm:ss".into()),
        _ => (
            number.to_f64(),
            format!("{digits} \"{}\"", unit.replace('"', "")),
        ),
    }
}

/// A key as days since 1900, and the format that shows it. A workbook has no earlier dates.
fn serial(key: i64) -> Option<(f64, &'static str)> {
    let (date, time) = calendar::split(key);
    let seconds = time / 10_000 * 3600 + time / 100 % 100 * 60 + time % 100;
    let fraction = seconds as f64 / 86_400.0;
    if key < TIME_DIGITS {
        return Some((fraction, "hh:mm:ss"));
    } else if date < FIRST_DATE {
        return None;
    }
    let day = ExcelDateTime::from_ymd(
        (date / 10_000) as u16,
        (date / 100 % 100) as u8,
        (date % 100) as u8,
    );
    let code = if date == key {
        "yyyy-mm-dd"
    } else {
        "yyyy-mm-dd hh:mm:ss"
    };
    Some((day.ok()?.to_excel() + fraction, code))
}
