//! Which of the first rows are titles, which names the columns, and where the data starts.

use rustc_hash::FxHashSet;

use super::date::{Written, clock};
use super::number::is_number;
use super::separator::Row;
use super::tuning::{EXTRA_HEADINGS, TYPED_CELLS};
use super::words::{boolean, is_gap, truth};
use crate::{Fault, Remedy};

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

/// What the typed columns hold in one row.
struct Census {
    values: usize,
    words: usize,
}

impl Sample<'_, '_> {
    fn census(&self, row: usize) -> Census {
        let cells = self
            .typed
            .iter()
            .map(|&column| cell(&self.rows[row], column))
            .filter(|cell| !is_gap(cell));
        let values = cells.clone().filter(|cell| is_value(cell)).count();
        let words = cells.count() - values;
        Census { values, words }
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
                Census { values, words } => values == 0 && words > 0,
            }
    }

    /// Whether a row is a header; `None` where the signs disagree.
    fn is_header(&self, row: usize) -> Option<bool> {
        let last = *self.live.last()?;
        let label = cell(&self.rows[row], last);
        let is_new = !self.recurs(row, last);
        let mut places = self.rows[row].cells.iter().enumerate();
        let counts_columns = places.all(|(place, cell)| cell.parse() == Ok(place));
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
            Census { words: 1.., .. } => (is_new && !is_value(label)).then_some(true),
            _ if names_answers && row + 1 < self.rows.len() => Some(true),
            _ if is_new
                && self.rows.len() > 10
                && (!is_value(label) || counts_columns && last > 1) =>
            {
                None
            }
            _ => Some(false),
        }
    }
}

impl<'r, 'a> Sample<'r, 'a> {
    fn new(rows: &'r [Row<'a>], width: usize) -> Self {
        let lower = &rows[rows.len() / 2..];
        let cells = |column| lower.iter().map(move |row| cell(row, column));
        let is_live = |&column: &usize| cells(column).any(|cell| !cell.is_empty());
        let is_typed = |&column: &usize| {
            let known = cells(column).filter(|cell| !is_gap(cell)).take(TYPED_CELLS);
            2 * known.clone().filter(|cell| is_value(cell)).count() > known.count()
        };
        let live: Vec<usize> = (0..width).filter(is_live).collect();
        Self {
            rows,
            width,
            typed: live.iter().copied().filter(is_typed).collect(),
            live,
        }
    }

    /// The first row that is no title.
    fn below_titles(&self) -> usize {
        let rows = self.rows;
        let mut first = (0..rows.len() - 1)
            .take_while(|&row| self.is_title(row))
            .count();
        // Above a header, anything may stand; a title with commas in it can look like any row.
        if let Some(regular) = (first..rows.len()).find(|&row| rows[row].cells.len() == self.width)
            && filled(&rows[regular]) + 1 >= self.live.len()
            && self.is_names(regular)
            && !self.typed.is_empty()
        {
            first = regular;
        }
        // A title can have as many words as the table has columns. It then holds a number, or stands apart.
        if self.is_names(first + 1)
            && filled(&rows[first + 1]) == self.width
            && self.census(first).words > 0
        {
            let has_number = rows[first].cells.iter().any(|cell| is_value(cell));
            let stands_apart = rows[first + 1].line > rows[first].line + 1;
            first += usize::from(has_number || stands_apart);
        }
        first
    }

    /// Groups may stand above the names, and units below. Of such rows, the names are the most varied.
    fn headed_from(&self, first: usize) -> Top {
        let is_dash = |cell: &str| matches!(cell, "-" | "--" | "–" | "—" | "");
        let is_heading = |&row: &usize| {
            let is_dashes = self.rows[row].cells.iter().all(|cell| is_dash(cell));
            !self.typed.is_empty() && (self.is_names(row) || is_dashes)
        };
        let below = (first + 1..self.rows.len() - 1).take(EXTRA_HEADINGS);
        let data = first + 1 + below.take_while(is_heading).count();
        let variety = |&row: &usize| {
            let names = self.rows[row].cells.iter().filter(|cell| !cell.is_empty());
            names.collect::<FxHashSet<_>>().len()
        };
        let header = (first..data).rev().max_by_key(variety);
        Top { header, data }
    }
}

/// `rows` is not empty, and most have `width` cells. `forced` is the user's word on whether there is a header.
pub(super) fn find(rows: &[Row<'_>], width: usize, forced: Option<bool>) -> Result<Top, Fault> {
    let sample = Sample::new(rows, width);
    let first = sample.below_titles();
    let has_header = forced.or_else(|| sample.is_header(first)).ok_or_else(|| {
        Fault::at(rows[first].line, "this row could be a header or data")
            .advising([Remedy::ChooseHeader])
    })?;
    if has_header {
        return Ok(sample.headed_from(first));
    }
    // One name too few is no title: it is a header that does not fit.
    let is_short_header = |&above: &usize| {
        let row = &rows[above];
        let is_adjacent = row.line + 1 == rows[first].line;
        forced.is_none() && filled(row) > 1 && is_adjacent && row.from.separator != b' '
    };
    Ok(Top {
        header: first.checked_sub(1).filter(is_short_header),
        data: first,
    })
}
