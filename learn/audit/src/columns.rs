//! The columns of a table, and copies of some of them.

use graybox_core::expr::{Expr, Program};
use graybox_core::{Column, Input, Outcomes, Points};

/// A table in which no column is singled out.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    /// What each holds. No relation uses one that is ignored.
    pub inputs: &'a [Input],
    /// Their values.
    pub points: &'a Points,
    /// Those that go up by one from row to row.
    pub counters: &'a [usize],
}

/// Where a relation takes a value from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Source {
    /// The column.
    pub column: usize,
    /// Whether it is the cell of the row before.
    pub is_previous: bool,
}

impl Source {
    /// What stands before a column's name, to name its cell in the row before.
    pub const PREVIOUS: &str = "previous ";

    /// The cell of the same row.
    pub fn of(column: usize) -> Self {
        Self {
            column,
            is_previous: false,
        }
    }
}

impl Columns<'_> {
    /// The positions of all rows.
    pub fn rows(&self) -> Vec<u32> {
        (0..self.points.len() as u32).collect()
    }

    /// The input that stands for a source.
    pub fn input(&self, source: Source) -> Input {
        let mut input = self.inputs[source.column].clone();
        if source.is_previous {
            input.name.insert_str(0, Source::PREVIOUS);
            input.has_blanks = true;
        }
        input
    }

    /// The values of some sources in some rows.
    pub fn gather(&self, sources: &[Source], rows: &[u32]) -> Points {
        let column = |source: &Source| {
            let back = usize::from(source.is_previous);
            let origin = |&row: &u32| (row as usize).saturating_sub(back);
            let origins: Vec<usize> = rows.iter().map(origin).collect();
            let is_blank = |(&row, &origin): (&u32, &usize)| {
                (row as usize) < back || self.points.is_blank(source.column, origin)
            };
            let mut blanks: Vec<bool> = rows.iter().zip(&origins).map(is_blank).collect();
            if !blanks.contains(&true) {
                blanks.clear();
            }
            let values = &self.points.columns()[source.column];
            (picked(values, &origins), blanks)
        };
        Points::from_columns(rows.len(), sources.iter().map(column))
    }

    /// The cells of one column in some rows.
    pub fn outcomes(&self, column: usize, rows: &[u32]) -> Outcomes {
        Program::from(Expr::Input(column)).outcomes(self.inputs, self.points, rows)
    }

    /// The same as floats: NaN for a blank, its code for a category, and its key for a date.
    pub(crate) fn floats(&self, column: usize, rows: &[u32]) -> Vec<f64> {
        let mut floats = match &self.points.columns()[column] {
            Column::Ignored => return vec![f64::NAN; rows.len()],
            Column::Text { codes, .. } => {
                let code = |&row: &u32| f64::from(codes[row as usize]);
                rows.iter().map(code).collect()
            }
            _ => Program::from(Expr::Input(column)).floats(self.points, rows),
        };
        for (float, &row) in floats.iter_mut().zip(rows) {
            if !float.is_finite() || self.points.is_blank(column, row as usize) {
                *float = f64::NAN;
            }
        }
        floats
    }
}

fn picked(column: &Column, rows: &[usize]) -> Column {
    fn pick<T: Clone>(values: &[T], rows: &[usize]) -> Vec<T> {
        rows.iter().map(|&row| values[row].clone()).collect()
    }
    match column {
        Column::Small { mantissas, scale } => Column::Small {
            mantissas: pick(mantissas, rows),
            scale: *scale,
        },
        Column::Big(numbers) => Column::Big(pick(numbers, rows)),
        Column::Bool(truths) => Column::Bool(pick(truths, rows)),
        Column::Text {
            codes,
            names,
            index,
        } => Column::Text {
            codes: pick(codes, rows),
            names: names.clone(),
            index: index.clone(),
        },
        Column::Ignored => Column::Ignored,
    }
}
