//! Where the table is in the text, and what its columns are called.

use super::cell::folded;
use super::scan::{Cells, Scanner};
use super::separator::{self, Row, sample, usual_width};
use super::{Purpose, Remark, TableOptions, header};
use crate::error::{Pace, lines, quoted};
use crate::{Declared, Fault, Grid, ReadError, Shape};

const SAMPLE_ROWS: usize = 200;
/// A separator that no table has, for one with a single column.
const NO_SEPARATOR: u8 = 0x1f;

/// A table whose rows can be visited any number of times.
pub(super) struct Layout<'a> {
    /// A name for each column; empty where it has none.
    pub(super) names: Vec<String>,
    /// Whether each column is empty in the first rows.
    pub(super) blank: Vec<bool>,
    /// The first data row.
    start: Scanner<'a>,
    /// Cells past these are empty, and may be left off.
    needed: usize,
    /// The cells, if they are not in the text.
    grid: Option<&'a Grid>,
    pub(super) is_workbook: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn find(
        (text, shape): (&'a str, &'a Shape),
        options: &TableOptions,
        purpose: Purpose<'_>,
        remarks: &mut Vec<Remark>,
    ) -> Result<Self, Fault> {
        if let Shape::Records(grid) = shape {
            return Self::of(grid, purpose);
        }
        let mut start = Scanner {
            rest: without_total(text, remarks),
            line: 1,
            separator: b',',
        };
        let (is_workbook, expected) = (matches!(shape, Shape::Workbook), expected_names(purpose));
        let heads_one_column = expected.contains(&folded(
            text.trim_start()
                .lines()
                .next()
                .unwrap_or_default()
                .trim_matches('"'),
        ));
        let mut declared = is_workbook
            .then_some(b',')
            .or(heads_one_column.then_some(NO_SEPARATOR));
        if let [b's', b'e', b'p', b'=', separator @ ..0x80, b'\n', ..] = *text.as_bytes() {
            (start.rest, start.line, declared) =
                (start.rest.get(6..).unwrap_or_default(), 2, Some(separator));
        }
        start.separator = options
            .separator
            .or(declared)
            .or_else(|| separator::detect(start))
            .unwrap_or(b',');
        let mut rows = sample(start, SAMPLE_ROWS);
        if rows.len() < SAMPLE_ROWS {
            // A fault that cut the sample short explains more than whatever the stump looks like.
            let mut scanner = start;
            (0..=rows.len()).try_for_each(|_| scanner.next(&mut Cells::new()).map(drop))?;
        }
        // NumPy and gnuplot write the header as a comment.
        if let [first, second, ..] = rows.as_mut_slice()
            && first.cells[0] == "#"
            && first.cells.len() == second.cells.len() + 1
        {
            first.cells.remove(0);
        }
        let first = rows
            .first()
            .ok_or_else(|| Fault::new("no examples: the file is empty"))?;
        let single = matches!(purpose, Purpose::Predict(_)).then_some((1, 0));
        let (width, _) = usual_width(&rows).or(single).ok_or_else(|| {
            Fault::at(
                first.line,
                "a table needs two or more columns: the inputs and a label",
            )
            .help("name an unusual separator with --separator; a .dat file opens with `Signature:`")
        })?;
        let is_named = first
            .cells
            .iter()
            .any(|cell| expected.contains(&folded(cell)));
        let top = match options.header {
            None if is_named && width == 1 => header::Top {
                header: Some(0),
                data: 1,
            },
            forced => header::find(&rows, width, forced.or(is_named.then_some(true)))?,
        };
        let no_rows = || Fault::at(first.line, "no examples: no row follows the header");
        let data = rows
            .get(top.data..)
            .filter(|data| !data.is_empty())
            .ok_or_else(no_rows)?;
        let above = top.header.unwrap_or(top.data);
        for (skipped, kind) in [
            (0..above, "a title"),
            (above + 1..top.data, "part of the header"),
        ] {
            let skipped: Vec<u32> = skipped.map(|row| rows[row].line).collect();
            if !skipped.is_empty() {
                remarks.push(Remark::Note(format!(
                    "skipped as {kind}: {}",
                    lines(&skipped)
                )));
            }
        }
        let names = match top.header {
            Some(header) => names(&rows[header], width, data)?,
            None => vec![String::new(); width],
        };
        let blank: Vec<bool> = (0..width).map(|column| is_blank(data, column)).collect();
        let needed = (0..width)
            .rfind(|&c| !names[c].is_empty() || !blank[c])
            .map_or(0, |last| last + 1);
        Ok(Self {
            names,
            blank,
            start: data[0].from,
            needed,
            grid: None,
            is_workbook,
        })
    }

    fn of(grid: &'a Grid, purpose: Purpose<'_>) -> Result<Self, Fault> {
        let (names, needed) = (
            Vec::from_iter(grid.columns.iter().map(|column| column.name.clone())),
            grid.columns.len(),
        );
        if grid.lines.is_empty() {
            return Err(Fault::new("no examples: there is no data row"));
        } else if needed
            < if matches!(purpose, Purpose::Predict(_)) {
                1
            } else {
                2
            }
        {
            return Err(Fault::new(
                "a table needs two or more columns: the inputs and a label",
            ));
        }
        let start = Scanner {
            rest: "",
            line: 1,
            separator: b',',
        };
        Ok(Self {
            names,
            blank: vec![false; needed],
            start,
            needed,
            grid: Some(grid),
            is_workbook: false,
        })
    }

    /// What each column is known to hold.
    pub(super) fn declared(&self) -> impl Iterator<Item = Declared> {
        (0..self.names.len()).map(|column| {
            self.grid
                .map_or(Declared::Unknown, |grid| grid.columns[column].declared)
        })
    }

    pub(super) fn separator(&self) -> u8 {
        self.start.separator
    }

    /// Calls `visit` with the line and the cells of each data row; there is a cell for each name.
    pub(super) fn rows(
        &self,
        pace: &mut Pace<'_>,
        mut visit: impl FnMut(u32, &Cells<'a>) -> Result<(), Fault>,
    ) -> Result<(), ReadError> {
        let (mut scanner, mut cells, width) = (self.start, Cells::new(), self.names.len());
        for (row, &line) in self.grid.iter().flat_map(|grid| &grid.lines).enumerate() {
            pace.advance(8 * width)?;
            cells.clear();
            cells.extend(
                self.grid
                    .iter()
                    .flat_map(|grid| &grid.columns)
                    .map(|column| column.cell(row).into()),
            );
            visit(line, &cells)?;
        }
        let mut left = scanner.rest.len();
        while let Some(line) = scanner.next(&mut cells)? {
            pace.advance(std::mem::replace(&mut left, scanner.rest.len()) - scanner.rest.len())?;
            if cells.len() < self.needed
                || cells.iter().skip(self.needed).any(|cell| !cell.is_empty())
            {
                if cells[0].starts_with('#') {
                    continue;
                }
                let fault = Fault::at(
                    line,
                    format!(
                        "the table has {} columns, but this row has {}",
                        self.needed,
                        cells.len()
                    ),
                );
                return Err(fault
                    .help("put quotes around a cell that holds the separator, or name that with --separator")
                    .into());
            }
            cells.resize(width, "".into());
            // Files joined end to end repeat their header.
            if !cells.iter().eq(&self.names) {
                visit(line, &cells)?;
            }
        }
        Ok(())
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
        .filter(|name| name.chars().count() > 1 && !name.starts_with(|c: char| c.is_ascii_digit()))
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

/// The text without a last row of totals.
fn without_total<'a>(text: &'a str, remarks: &mut Vec<Remark>) -> &'a str {
    let Some((body, last)) = text
        .trim_end_matches(|c: char| c.is_whitespace() || ",;".contains(c))
        .rsplit_once('\n')
    else {
        return text;
    };
    let first_cell = last.split([',', ';', '\t', '|']).next().unwrap_or_default();
    let word = first_cell.trim_matches([' ', '"', ':']);
    let is_total = ["total", "totals", "sum", "grand total"]
        .iter()
        .any(|total| total.eq_ignore_ascii_case(word));
    if !is_total || body.contains(&format!("\n{first_cell}")) {
        return text;
    }
    let line = body.matches('\n').count() + 2;
    remarks.push(Remark::Note(format!(
        "skipped as a row of totals, by its {}: line {line}",
        quoted(word)
    )));
    body
}
