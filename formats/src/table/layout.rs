//! Where the table is in its file, what its columns are called, and its cells.

use graybox_core::Budget;

use super::scan::{Cells, Scanner};
use super::separator::{self, Row, sample, usual_width};
use super::totals::{self, Sums};
use super::tuning::{BLOCK_BYTES, BLOCKS_PER_THREAD, SAMPLE_ROWS};
use super::words::folded;
use super::{Purpose, Remark, TableOptions, header};
use crate::error::lines;
use crate::{Cell, Fault, Grid, ReadError, Remedy, Shape, parallel};

/// A separator that no table has, for one with a single column.
const NO_SEPARATOR: u8 = 0x1f;
const TOO_NARROW: &str = "a table needs two or more columns: the inputs and a label";

/// The columns of a table, and where its rows start.
pub(super) struct Layout<'a> {
    /// A name for each column; empty where it has none.
    pub(super) names: Vec<String>,
    /// Whether each column is empty in the first rows.
    pub(super) blank: Vec<bool>,
    /// The data rows, if they are text.
    pub(super) body: Scanner<'a>,
    /// Cells past these are empty, and may be left off.
    needed: usize,
    shape: &'a Shape,
}

/// The rows in one stretch of text.
pub(super) struct Block {
    pub(super) grid: Grid,
    /// Each line is one row, and holds nothing but its cells and their separators.
    pub(super) is_bare: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn find(
        (text, shape): (&'a str, &'a Shape),
        options: &TableOptions,
        purpose: Purpose<'_>,
        remarks: &mut Vec<Remark>,
    ) -> Result<Self, Fault> {
        let takes_one_column = matches!(purpose, Purpose::Predict(_));
        if let Shape::Records(grid) = shape {
            return Self::of_records(grid, shape, takes_one_column);
        }
        let expected = expected_names(purpose);
        let start = start(text, shape, &expected, options);
        let rows = first_rows(start)?;
        let first = rows
            .first()
            .ok_or_else(|| Fault::new("no examples: the file is empty"))?;
        let width = match usual_width(&rows) {
            Some((width, _)) => width,
            None if takes_one_column => 1,
            None => {
                return Err(Fault::at(first.line, TOO_NARROW).advising([Remedy::ChooseSeparator]));
            }
        };
        let is_expected = |cell: &str| expected.contains(&folded(cell));
        let is_named = first.cells.iter().any(|cell| is_expected(cell));
        let top = match options.header {
            None if is_named && width == 1 => header::Top {
                header: Some(0),
                data: 1,
            },
            forced => header::find(&rows, width, forced.or(is_named.then_some(true)))?,
        };
        let data = rows.get(top.data..).unwrap_or_default();
        if data.is_empty() {
            let cause = "no examples: no row follows the header";
            return Err(Fault::at(first.line, cause));
        }
        let above = top.header.unwrap_or(top.data);
        note_skipped(&rows[..above], "a title", remarks);
        let below = rows.get(above + 1..top.data).unwrap_or_default();
        note_skipped(below, "part of the header", remarks);
        let names = match top.header {
            Some(header) => names(&rows[header], width, data)?,
            None => vec![String::new(); width],
        };
        let blank: Vec<bool> = (0..width).map(|column| is_blank(data, column)).collect();
        let last = (0..width).rfind(|&column| !names[column].is_empty() || !blank[column]);
        Ok(Self {
            names,
            blank,
            body: data[0].from,
            needed: last.map_or(0, |last| last + 1),
            shape,
        })
    }

    fn of_records(grid: &Grid, shape: &'a Shape, takes_one_column: bool) -> Result<Self, Fault> {
        let width = grid.columns.len();
        if grid.lines.is_empty() {
            return Err(Fault::new("no examples: there is no data row"));
        } else if width == 0 || (width == 1 && !takes_one_column) {
            return Err(Fault::new(TOO_NARROW));
        }
        Ok(Self {
            names: grid
                .columns
                .iter()
                .map(|column| column.name.clone())
                .collect(),
            blank: vec![false; width],
            body: Scanner::new("", b','),
            needed: width,
            shape,
        })
    }

    pub(super) fn separator(&self) -> u8 {
        self.body.separator
    }

    /// All data rows, with a column for each name.
    pub(super) fn grid(
        &self,
        budget: &Budget,
        remarks: &mut Vec<Remark>,
    ) -> Result<Grid, ReadError> {
        if let Shape::Records(grid) = self.shape {
            return Ok(grid.clone());
        }
        let mut rest = self.body;
        rest.rest = totals::without_named(rest.rest, rest.line, remarks);
        let mut grid = Grid::new(&self.names);
        let most_rows = rest.lines() as usize + 1;
        // A sparse file may have far more lines than rows, but no row has fewer bytes than cells.
        grid.reserve(most_rows.min(rest.rest.len() / self.needed.max(1) + 1));
        while !rest.rest.is_empty() {
            let wave = std::iter::from_fn(|| rest.next_block(BLOCK_BYTES));
            let wave = wave.take(BLOCKS_PER_THREAD * parallel::width());
            let blocks = parallel::map(wave, |scanner| self.block(scanner));
            let blocks: Vec<Block> = blocks.into_iter().collect::<Result<_, _>>()?;
            parallel::map(grid.columns.iter_mut().enumerate(), |(at, column)| {
                for block in &blocks {
                    column.append(&block.grid.columns[at]);
                }
            });
            grid.lines
                .extend(blocks.iter().flat_map(|block| &block.grid.lines));
            if !rest.rest.is_empty() && budget.is_spent() {
                return Err(ReadError::Stopped);
            }
        }
        totals::remove(&mut grid, &Sums::default(), remarks);
        Ok(grid)
    }

    /// The data rows that `scanner` reads.
    pub(super) fn block(&self, mut scanner: Scanner<'_>) -> Result<Block, Fault> {
        let mut grid = Grid::new(&self.names);
        let mut cells = Cells::new();
        let length = scanner.rest.len() + usize::from(!scanner.rest.ends_with('\n'));
        let mut bare_length = 0;
        let mut are_all_full = true;
        while let Some(line) = scanner.next(&mut cells)? {
            if !self.is_data(line, &cells)? {
                continue;
            }
            are_all_full &= cells.len() == self.names.len();
            cells.resize(self.names.len(), "".into());
            grid.lines.push(line);
            for (at, (column, text)) in grid.columns.iter_mut().zip(&cells).enumerate() {
                bare_length += text.len() + 1;
                column.push(self.cell(line, at, text));
            }
        }
        let is_bare = are_all_full && bare_length == length;
        Ok(Block { grid, is_bare })
    }

    #[inline]
    fn cell<'c>(&'c self, line: u32, column: usize, text: &'c str) -> Cell<'c> {
        match self.shape {
            Shape::Workbook(columns) if column < columns.len() => {
                columns[column].cell(line as usize - 1)
            }
            _ => Cell::written(text),
        }
    }

    /// False for a comment, and for a repeat of the header, which files have that were joined end to end.
    #[inline]
    fn is_data(&self, line: u32, cells: &Cells<'_>) -> Result<bool, Fault> {
        let surplus = cells.get(self.needed..);
        if surplus.is_some_and(|surplus| surplus.iter().all(|cell| cell.is_empty())) {
            return Ok(cells[..self.needed] != self.names[..self.needed]);
        } else if cells[0].starts_with('#') {
            return Ok(false);
        }
        let found = cells.len();
        let cause = format!(
            "the table has {} columns, but this row has {found}",
            self.needed
        );
        let quote = Remedy::ByHand("put quotes around a cell that holds the separator".into());
        Err(Fault::at(line, cause).advising([quote, Remedy::ChooseSeparator]))
    }
}

/// A scanner at the first line, with the table's separator.
fn start<'a>(
    text: &'a str,
    shape: &Shape,
    expected: &[String],
    options: &TableOptions,
) -> Scanner<'a> {
    let mut start = Scanner::new(text, b',');
    if matches!(shape, Shape::Workbook(_)) {
        return start;
    }
    let first_line = text.trim_start().lines().next().unwrap_or_default();
    let heads_one_column = expected.contains(&folded(first_line.trim_matches('"')));
    let mut declared = heads_one_column.then_some(NO_SEPARATOR);
    if let [b's', b'e', b'p', b'=', separator @ ..0x80, b'\n', ..] = *text.as_bytes() {
        start.rest = &text["sep=;\n".len()..];
        start.line = 2;
        declared = Some(separator);
    }
    let known = options.separator.or(declared);
    start.separator = known.or_else(|| separator::detect(start)).unwrap_or(b',');
    start
}

/// The rows from which the top of the table is told.
fn first_rows(start: Scanner<'_>) -> Result<Vec<Row<'_>>, Fault> {
    let mut rows = sample(start, SAMPLE_ROWS);
    if rows.len() < SAMPLE_ROWS {
        // A fault that cut the sample short explains more than whatever the stump looks like.
        let mut scanner = start;
        (0..=rows.len()).try_for_each(|_| scanner.next(&mut Cells::new()).map(drop))?;
        // A row of totals would pass for data, or make the data look like a header.
        if totals::without_named(start.rest, start.line, &mut Vec::new()).len() < start.rest.len()
            && scanner.rest.is_empty()
        {
            rows.pop();
        }
    }
    // NumPy and gnuplot write the header as a comment.
    if let [first, second, ..] = rows.as_mut_slice()
        && first.cells[0] == "#"
        && first.cells.len() == second.cells.len() + 1
    {
        first.cells.remove(0);
    }
    Ok(rows)
}

fn note_skipped(rows: &[Row<'_>], kind: &str, remarks: &mut Vec<Remark>) {
    if !rows.is_empty() {
        let skipped: Vec<u32> = rows.iter().map(|row| row.line).collect();
        let note = format!("skipped as {kind}: {}", lines(&skipped));
        remarks.push(Remark::Note(note));
    }
}

/// The names that show a header in a table without outcomes, where the usual signs are weaker.
fn expected_names(purpose: Purpose<'_>) -> Vec<String> {
    let Purpose::Predict(rule) = purpose else {
        return Vec::new();
    };
    // Nameless columns are called `x`, `y` and `z`, which may well be cells.
    let names = rule.schema.inputs.iter().map(|input| folded(&input.name));
    names
        .filter(|name| {
            !matches!(name.as_str(), "" | "x" | "y" | "z")
                && !name.starts_with(|c: char| c.is_ascii_digit())
        })
        .collect()
}

fn is_blank(data: &[Row<'_>], column: usize) -> bool {
    data.iter()
        .all(|row| row.cells.get(column).is_none_or(|cell| cell.is_empty()))
}

fn names(header: &Row<'_>, width: usize, data: &[Row<'_>]) -> Result<Vec<String>, Fault> {
    let mut names: Vec<String> = header.cells.iter().map(|cell| cell.to_string()).collect();
    while names.len() > width && names.pop_if(|name| name.is_empty()).is_some() {}
    let counts_rows = data
        .iter()
        .zip(1..)
        .all(|(row, number)| row.cells[0] == number.to_string());
    if (names.len()..width).all(|column| is_blank(data, column)) {
        names.resize(names.len().max(width), String::new());
    } else if names.len() + 1 == width && counts_rows {
        // R leaves its row numbers without a name.
        names.insert(0, String::new());
    }
    if names.len() != width {
        let cause = format!(
            "this header has {} names, but the rows have {width} cells",
            names.len()
        );
        return Err(
            Fault::at(header.line, cause).help("put quotes around a cell that holds the separator")
        );
    }
    Ok(names)
}
