//! Linear forms as dense rows over a predicate's numeric columns.

use dashu_int::ops::Gcd;
use graybox_core::Int;

use crate::sample::Code;
use crate::tuning::qualifiers::{MAX_COLUMNS, MAX_PAIRED};
use crate::{Sort, Term};
use graybox_logic::Linear;

/// A coefficient for each column.
pub(crate) type Row = Vec<i128>;

/// Keeps a row's value at any point of 64-bit integers far inside 128 bits.
const MAX_COEFFICIENT: i128 = 1 << 32;

/// The row divided by the greatest common divisor of its entries, and that divisor; 0 for a row of zeros.
pub(crate) fn primitive(mut row: Row) -> (Row, i128) {
    let mut common = 0;
    for entry in row
        .iter()
        .map(|entry| entry.saturating_abs().unsigned_abs())
        .filter(|&entry| entry != 0)
    {
        common = entry.gcd(common);
        if common == 1 {
            break;
        }
    }
    let common = common as i128;
    if common > 1 {
        row.iter_mut().for_each(|entry| *entry /= common);
    }
    (row, common)
}

pub(crate) fn negated(row: &[i128]) -> Row {
    row.iter().map(|entry| -entry).collect()
}

pub(crate) fn value_at(row: &[i128], values: &[i64]) -> i128 {
    row.iter()
        .zip(values)
        .map(|(&coefficient, &value)| i128::from(coefficient as i64) * i128::from(value))
        .sum()
}

/// The numbers that describe a point: its integer arguments, and perhaps their products.
#[derive(Clone)]
pub(crate) struct Columns {
    pub(crate) terms: Vec<Term>,
    /// How many of them, at the front, are arguments.
    pub(crate) arguments: usize,
    codes: Vec<Code>,
}

impl Columns {
    /// With the products of up to `degree` arguments, as far as there is room.
    pub(crate) fn new(sorts: &[Sort], degree: usize) -> Self {
        let vars: Vec<_> = Term::vars(0, sorts)
            .into_iter()
            .filter(|var| var.sort() == Sort::Int)
            .collect();
        let mut terms = vars.clone();
        let mut layer = Vec::from_iter(vars.iter().cloned().enumerate());
        for _ in 1..degree {
            let times = |(last, product): (usize, Term)| {
                vars.iter()
                    .enumerate()
                    .skip(last)
                    .map(move |(at, var)| (at, product.clone() * var.clone()))
            };
            layer = layer
                .into_iter()
                .flat_map(times)
                .take(MAX_COLUMNS + 1)
                .collect();
            if terms.len() + layer.len() > MAX_COLUMNS {
                break;
            }
            terms.extend(layer.iter().map(|(_, product)| product.clone()));
        }
        Self {
            codes: terms.iter().map(Code::of).collect(),
            terms,
            arguments: vars.len(),
        }
    }

    pub(crate) fn values(&self, point: &[i64]) -> Option<Vec<i64>> {
        self.codes.iter().map(|code| code.value(point)).collect()
    }

    /// `point` with these values for its integer arguments.
    pub(crate) fn placed(&self, values: &[i64], point: &[i64]) -> Vec<i64> {
        let mut point = point.to_vec();
        self.terms
            .iter()
            .filter_map(Term::as_var)
            .zip(values)
            .for_each(|(arg, &value)| point[arg] = value);
        point
    }

    /// An inequality over the columns as `row . x <= bound`.
    pub(crate) fn inequality(&self, literal: &Term) -> Option<(Row, i128)> {
        let form = Linear::of_inequality(literal)?.tightened();
        let mut row = vec![0; self.terms.len()];
        for (leaf, coefficient) in &form.terms {
            let column = self.terms.iter().position(|term| term == leaf)?;
            row[column] = i128::try_from(coefficient)
                .ok()
                .filter(|entry| entry.unsigned_abs() < MAX_COEFFICIENT as u128)?;
        }
        Some((row, -i128::from(i64::try_from(&form.constant).ok()?)))
    }

    /// `row . x <= bound`.
    pub(crate) fn at_most(&self, row: &[i128], bound: i128) -> Term {
        Linear::new(
            self.terms
                .iter()
                .cloned()
                .zip(row.iter().map(|&entry| entry.into())),
            -Int::from(bound),
        )
        .at_most_zero()
    }

    /// Each argument, and if `pairs` the sum and the difference of each two; one of each pair of opposites.
    pub(crate) fn octagon(&self, pairs: bool) -> Vec<Row> {
        let row = |entries: &[(usize, i128)]| {
            let mut row = vec![0; self.terms.len()];
            entries
                .iter()
                .for_each(|&(column, entry)| row[column] = entry);
            row
        };
        let mut rows: Vec<_> = (0..self.arguments)
            .map(|column| row(&[(column, 1)]))
            .collect();
        for first in 0..if pairs {
            self.arguments.min(MAX_PAIRED)
        } else {
            0
        } {
            rows.extend(
                (0..first)
                    .flat_map(|second| [-1, 1].map(|sign| row(&[(second, 1), (first, sign)]))),
            );
        }
        rows
    }
}
