//! Which of the first rows are titles, which names the columns, and where the data starts.

use rustc_hash::FxHashSet;

use super::date::{Written, clock};
use super::number::{is_number, small_integer};
use super::separator::Row;
use super::words::{boolean, is_gap, truth};
use crate::Fault;

/// Indices into the sample. Other rows before `data` are skipped.
pub(super) struct Top {
    pub(super) header: Option<usize>,
    pub(super) data: usize,
}

fn is_value(cell: &str) -> bool {
    is_number(cell)
        || boolean(cell).is_some()
        || Written::parse(cell).is_some()
        || clock(cell).is_some()
}

fn cell<'r>(row: &'r Row<'_>, column: usize) -> &'r str {
    row.cells.get(column).map_or("", |cell| cell)
}

fn filled(row: &Row<'_>) -> usize {
    row.cells.iter().filter(|cell| !cell.is_empty()).count()
}

struct Sample<'r, 'a> {
    rows: &'r [Row<'a>],
    width: usize,
    /// The columns that hold anything in the lower half of the sample.
    live: Vec<usize>,
    /// Those of them that hold mostly numbers, dates or truth values.
    typed: Vec<usize>,
}

impl Sample<'_, '_> {
    /// How many typed columns hold (a value, a word) in this row.
    fn census(&self, row: usize) -> (usize, usize) {
        let cells = self
            .typed
            .iter()
            .map(|&column| cell(&self.rows[row], column))
            .filter(|cell| !is_gap(cell));
        let values = cells.clone().filter(|cell| is_value(cell)).count();
        (values, cells.count() - values)
    }

    fn recurs(&self, row: usize, column: usize) -> bool {
        self.rows[row + 1..]
            .iter()
            .any(|below| cell(below, column) == cell(&self.rows[row], column))
    }

    /// A title fills few cells, though a spreadsheet pads it with empty ones. So does a note like `Exported,today`.
    fn is_title(&self, row: usize) -> bool {
        let this = &self.rows[row];
        let Some(&last) = self.live.last() else {
            return false;
        };
        let is_data = this.cells.iter().all(|cell| is_gap(cell) || is_value(cell))
            && filled(this) > 1
            || self
                .live
                .iter()
                .any(|&column| !cell(this, column).is_empty() && self.recurs(row, column));
        let is_remark = this.cells[0].starts_with('#') && this.cells.len() != self.width;
        let is_sparse = filled(this) == 1 || this.cells.len() <= last || self.is_names(row + 1);
        is_remark || cell(this, last).is_empty() && !is_data && is_sparse
    }

    /// Whether a row has words where the data has values, and no value there.
    fn is_names(&self, row: usize) -> bool {
        row < self.rows.len()
            && match self.census(row) {
                _ if self.typed.is_empty() => {
                    self.live.iter().all(|&column| !self.recurs(row, column))
                }
                (values, words) => values == 0 && words > 0,
            }
    }

    /// Whether a row is a header; `None` where the signs disagree.
    fn is_header(&self, row: usize) -> Option<bool> {
        let last = *self.live.last()?;
        let (label, is_new) = (cell(&self.rows[row], last), !self.recurs(row, last));
        let counts_columns = |from| {
            self.rows[row]
                .cells
                .iter()
                .zip(from..)
                .all(|(cell, n)| small_integer(cell) == Some(n))
        };
        let recurring = self
            .live
            .iter()
            .filter(|&&column| self.recurs(row, column))
            .count();
        let is_answer = |cell: &str| truth(cell).is_some() || is_gap(cell);
        let names_answers = !is_answer(label)
            && !is_value(label)
            && self.rows[row + 1..]
                .iter()
                .all(|below| is_answer(cell(below, last)));
        match self.census(row) {
            _ if self.is_names(row) => Some(true),
            _ if self.typed.is_empty() => {
                (!is_new && 2 * recurring >= self.live.len()).then_some(false)
            }
            // Columns may be named by years, or by their numbers.
            (_, 1..) => (is_new && !is_value(label)).then_some(true),
            _ if names_answers && row + 1 < self.rows.len() => Some(true),
            _ if is_new
                && self.rows.len() > 10
                && (!is_value(label) || counts_columns(0) && last > 1) =>
            {
                None
            }
            _ => Some(false),
        }
    }
}

/// `rows` is not empty, and most have `width` cells. `forced` is the user's word on whether there is a header.
pub(super) fn find(rows: &[Row<'_>], width: usize, forced: Option<bool>) -> Result<Top, Fault> {
    let lower = &rows[rows.len() / 2..];
    let known = |column| {
        lower
            .iter()
            .map(move |row| cell(row, column))
            .filter(|cell| !is_gap(cell))
    };
    let live: Vec<usize> = (0..width)
        .filter(|&c| lower.iter().any(|row| !cell(row, c).is_empty()))
        .collect();
    let is_typed = |&column: &usize| {
        2 * known(column).take(20).filter(|cell| is_value(cell)).count()
            > known(column).take(20).count()
    };
    let sample = Sample {
        rows,
        width,
        typed: live.iter().copied().filter(is_typed).collect(),
        live,
    };

    // Above a header, anything may stand; a title with commas in it can look like any row.
    let is_full =
        |row: usize| filled(&rows[row]) + 1 >= sample.live.len() && rows[row].cells.len() == width;
    let mut first = (0..rows.len() - 1)
        .take_while(|&row| sample.is_title(row))
        .count();
    if let Some(regular) = (first..rows.len()).find(|&row| rows[row].cells.len() == width)
        && is_full(regular)
        && sample.is_names(regular)
        && !sample.typed.is_empty()
    {
        first = regular;
    }
    // A title can have as many words as the table has columns. It then holds a number, or stands apart.
    if sample.is_names(first + 1) && filled(&rows[first + 1]) == width && sample.census(first).1 > 0
    {
        let has_number = rows[first].cells.iter().any(|cell| is_value(cell));
        first += usize::from(has_number || rows[first + 1].line > rows[first].line + 1);
    }
    let has_header = forced.or_else(|| sample.is_header(first)).ok_or_else(|| {
        Fault::at(rows[first].line, "this row could be a header or data")
            .help("say which: --header yes, or --header no")
    })?;
    if !has_header {
        // One name too few is no title: it is a header that does not fit.
        let above = first.checked_sub(1).filter(|&above| {
            let row = &rows[above];
            forced.is_none()
                && filled(row) > 1
                && row.line + 1 == rows[first].line
                && row.from.separator != b' '
        });
        return Ok(Top {
            header: above,
            data: first,
        });
    }
    // Groups may stand above the names and units below. Of such rows, the names are the most varied.
    let is_dashes = |row: usize| {
        rows[row]
            .cells
            .iter()
            .all(|cell| matches!(&**cell, "-" | "--" | "–" | "—" | ""))
    };
    let is_heading =
        |&row: &usize| !sample.typed.is_empty() && (sample.is_names(row) || is_dashes(row));
    let data = first
        + 1
        + (first + 1..rows.len() - 1)
            .take(2)
            .take_while(is_heading)
            .count();
    let variety = |&row: &usize| {
        rows[row]
            .cells
            .iter()
            .filter(|cell| !cell.is_empty())
            .collect::<FxHashSet<_>>()
            .len()
    };
    Ok(Top {
        header: (first..data).rev().max_by_key(variety),
        data,
    })
}
