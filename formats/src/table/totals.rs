//! A last row of totals, told by its sums, so that it may be called anything or nothing.

use graybox_core::DecimalMark;

use super::tuning::{MANY_SUMMANDS, SOME_SUMMANDS};
use super::words::is_gap;
use super::{Remark, number};
use crate::error::quoted;
use crate::{Cell, Grid, GridColumn, parallel};

/// How far a sum in floating point may be off, as a share of it.
const SLACK: f64 = 1e-11;

/// The sums of each column.
#[derive(Default)]
pub(super) struct Sums(Vec<Sum>);

#[derive(Clone, Copy, Default)]
struct Sum {
    /// Under each decimal mark.
    values: [f64; 2],
    /// The numbers that are not 0.
    summands: usize,
    /// Those below 0.
    negatives: usize,
}

/// A cell's number under each decimal mark. Where only one can read it, both give that.
#[inline]
fn values(cell: Cell<'_>) -> Option<[f64; 2]> {
    const POWERS: [f64; 17] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    ];
    match cell {
        Cell::Number(digits) | Cell::Figure(digits, _) => {
            let mut values = [digits.mantissa as f64 / POWERS[digits.scale as usize]; 2];
            if let Cell::Figure(_, mark) = cell
                && digits.could_be_grouped()
            {
                values[mark.other() as usize] = digits.mantissa as f64;
            }
            Some(values)
        }
        Cell::Spelled(_, text) => {
            let read = |mark| {
                number::read(text, mark)
                    .ok()
                    .map(|(value, _)| value.to_f64())
            };
            let [point, comma] = DecimalMark::BOTH.map(read);
            Some([point.or(comma)?, comma.or(point)?])
        }
        Cell::Blank | Cell::Truth(_) | Cell::Moment(_) => None,
    }
}

impl Sum {
    fn of(column: &GridColumn) -> Self {
        let mut sum = Self::default();
        column.tally(|cell, _, count| {
            if let Some([point, comma]) = values(cell).filter(|values| values[0] != 0.0) {
                sum.add(Self {
                    values: [point * count as f64, comma * count as f64],
                    summands: count,
                    negatives: if point < 0.0 { count } else { 0 },
                });
            }
        });
        sum
    }

    fn add(&mut self, other: Self) {
        self.values[0] += other.values[0];
        self.values[1] += other.values[1];
        self.summands += other.summands;
        self.negatives += other.negatives;
    }

    /// Whether `last`, which is part of this sum, is the sum of the rest.
    fn ends_in_total(&self, last: [f64; 2]) -> bool {
        let is_half = |(all, last): (&f64, f64)| (all - 2.0 * last).abs() <= SLACK * all.abs();
        self.values.iter().zip(last).any(is_half)
    }
}

impl Sums {
    pub(super) fn of(grid: &Grid) -> Self {
        Self(parallel::map(&grid.columns, Sum::of))
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0.resize(other.0.len(), Sum::default());
        for (sum, more) in self.0.iter_mut().zip(&other.0) {
            sum.add(*more);
        }
    }
}

/// Takes a last row of totals off `grid`. `above` has the sums of any rows before it.
pub(super) fn remove(grid: &mut Grid, above: &Sums, remarks: &mut Vec<Remark>) {
    if let Some(&line) = grid.lines.last()
        && ends_in_totals(grid, above)
    {
        grid.pop();
        let note = format!("skipped as a row of totals, by its sums: line {line}");
        remarks.push(Remark::Note(note));
    }
}

fn ends_in_totals(grid: &Grid, above: &Sums) -> bool {
    let last = grid.lines.len() - 1;
    let mut numbers = Vec::new();
    // It has a word or a gap that no row above has.
    let mut stands_apart = false;
    for (at, column) in grid.columns.iter().enumerate() {
        let cell = column.cell(last);
        if let Some(values) = values(cell) {
            numbers.push((at, values));
            continue;
        }
        let recurs = column.cells().take(last).any(|other| other == cell);
        let is_data = recurs || matches!(cell, Cell::Moment(_) | Cell::Truth(_));
        if is_data && !is_gap(&cell.spelling()) {
            return false;
        }
        stands_apart |= !recurs;
    }
    numbers.retain(|(_, values)| values[0] != 0.0);
    let sums = parallel::map(&numbers, |&(at, values)| {
        let mut sum = Sum::of(&grid.columns[at]);
        sum.add(above.0.get(at).copied().unwrap_or_default());
        sum.ends_in_total(values).then_some(sum)
    });
    let totals = sums.iter().flatten().count();
    let are_all_totals = totals == sums.len();
    // Numbers of both signs may well add up to one of their own size.
    let has_one_sign =
        |sum: &&Sum| 10 * sum.negatives.min(sum.summands - sum.negatives) <= sum.summands;
    let telling = sums
        .iter()
        .flatten()
        .filter(|sum| has_one_sign(sum) || totals > 2);
    match telling.map(|sum| sum.summands - 1).max() {
        Some(MANY_SUMMANDS..) => stands_apart || (are_all_totals && totals > 1),
        Some(SOME_SUMMANDS..) => stands_apart && are_all_totals,
        _ => false,
    }
}

/// The text without a last row that opens with `Total`, whatever else that holds.
pub(super) fn without_named<'a>(
    text: &'a str,
    first_line: u32,
    remarks: &mut Vec<Remark>,
) -> &'a str {
    let is_padding = |c: char| c.is_whitespace() || ",;".contains(c);
    let Some((body, last)) = text.trim_end_matches(is_padding).rsplit_once('\n') else {
        return text;
    };
    let first_cell = last.split([',', ';', '\t', '|']).next().unwrap_or_default();
    let word = first_cell.trim_matches([' ', '"', ':']);
    let names = ["total", "totals", "sum", "grand total"];
    let is_named = names.iter().any(|name| name.eq_ignore_ascii_case(word));
    if !is_named || body.contains(&format!("\n{first_cell}")) {
        return text;
    }
    let line = first_line as usize + body.matches('\n').count() + 1;
    let word = quoted(word);
    let note = format!("skipped as a row of totals, by its {word}: line {line}");
    remarks.push(Remark::Note(note));
    body
}
