//! Tables as people save them. Reading one takes four steps:
//!
//! 1. `layout` finds the table in its file, and gives its typed [`Cell`](crate::Cell)s. Text is read in blocks, side by side.
//! 2. `survey` sums up what the cells of each column look like.
//! 3. `infer` settles from that what each column holds and how it is written. For a rule, `recorded` goes by what that
//!    has on record instead.
//! 4. `reading` turns the cells into values, and finds those that do not fit.
//!
//! `load` leads through them, and `predict` writes a table out again.

mod columns;
mod date;
mod frame;
mod header;
mod infer;
mod inputs;
mod label;
mod layout;
mod load;
mod misfits;
mod noise;
mod number;
mod omissions;
mod options;
mod outcome;
mod plain;
mod predict;
mod reading;
mod recorded;
mod scan;
mod separator;
mod survey;
mod totals;
mod tuning;
mod words;

use crate::Remark;
pub use graybox_core::DecimalMark;
pub use graybox_core::calendar::{DateOrder, DateStyle};
use graybox_core::{Budget, Rule};

use self::columns::Columns;
pub use self::frame::Frame;
use self::layout::Layout;
use self::load::Evidence;
pub use self::load::read_frame;
pub use self::options::{Missing, OutcomeKind, TableOptions};
pub use self::plain::{Table, read_table};
#[cfg(feature = "containers")]
pub use self::predict::marked_workbook;
pub use self::predict::{Prediction, STREAM_HEAD_BYTES, StreamError, csv_line};
#[cfg(feature = "containers")]
pub(crate) use self::{date::full_year, noise::denoised, predict::write_cell};
use crate::{Fault, ReadError, Shape};

/// What a table is read for. A rule says which columns it needs, and what they must hold.
#[derive(Clone, Copy, Debug)]
pub enum Purpose<'a> {
    /// To learn a rule for its outcomes.
    Learn,
    /// To compare its outcomes with a rule's.
    Check(&'a Rule),
    /// To apply a rule. Every row stays, and outcomes are not read.
    Predict(&'a Rule),
    /// To find the relations among its columns. Every row stays, and every column is an input.
    Audit,
}

impl<'a> Purpose<'a> {
    fn rule(self) -> Option<&'a Rule> {
        match self {
            Self::Learn | Self::Audit => None,
            Self::Check(rule) | Self::Predict(rule) => Some(rule),
        }
    }
}

/// The names of a table's columns, as options and rules call them.
pub fn column_names(sheet: (&str, &Shape), options: &TableOptions) -> Result<Vec<String>, Fault> {
    let layout = Layout::find(sheet, options, Purpose::Learn, &mut Vec::new())?;
    let columns = Columns::new(&layout).present;
    Ok(columns.into_iter().map(|one| one.name).collect())
}

/// The line of each data row, and its cell in the column at one position; by default, in the first.
pub fn column_cells(
    sheet: (&str, &Shape),
    options: &TableOptions,
    position: Option<usize>,
    budget: &Budget,
) -> Result<Vec<(u32, String)>, ReadError> {
    let layout = Layout::find(sheet, options, Purpose::Audit, &mut Vec::new())?;
    let first = Columns::new(&layout).present.first().map(|one| one.column);
    let grid = layout.grid(budget, &mut Vec::new())?;
    let column = position.or(first).and_then(|at| grid.columns.get(at));
    let cells = column.into_iter().flat_map(|column| column.cells());
    let cells = cells.map(|cell| cell.spelling().into_owned());
    Ok(grid.lines.iter().copied().zip(cells).collect())
}

/// The line of each data row, and its cells under [`column_names`].
pub fn rows(
    sheet: (&str, &Shape),
    options: &TableOptions,
    budget: &Budget,
) -> Result<Vec<(u32, Vec<String>)>, ReadError> {
    let layout = Layout::find(sheet, options, Purpose::Learn, &mut Vec::new())?;
    let columns = Columns::new(&layout).present;
    let grid = layout.grid(budget, &mut Vec::new())?;
    let cells = |row: usize| {
        let cells = columns.iter().map(|one| grid.columns[one.column].cell(row));
        cells.map(|cell| cell.spelling().into_owned()).collect()
    };
    Ok(grid.lines.iter().copied().zip((0..).map(cells)).collect())
}
