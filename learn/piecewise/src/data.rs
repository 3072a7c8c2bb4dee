//! A sample of the rows in floating point.

use graybox_core::{Column, Decimal, Formula, Function, Rounding, Sort, Value};

use crate::Samples;

/// Far above the error of a few operations on doubles, and far below a quotient's distance from an integer.
const NUDGE: f64 = 1e-9;

/// Rows are named by their position in the sample.
pub(crate) struct Data<'a> {
    pub(crate) samples: &'a Samples,
    /// For each row, its position among all samples.
    pub(crate) origins: Vec<u32>,
    /// For each argument, its values. Categories and truth values are numbered.
    pub(crate) columns: Vec<Vec<f64>>,
    /// The arguments that may be used and are not constant.
    pub(crate) args: Vec<usize>,
    pub(crate) outcomes: Vec<f64>,
    /// A value this near to an outcome is that outcome, but for the rounding of doubles.
    pub(crate) epsilon: f64,
}

impl<'a> Data<'a> {
    /// `None` without rows, or with numbers that doubles cannot hold.
    pub(crate) fn new(samples: &'a Samples, rows: &[usize]) -> Option<Self> {
        let number = |column: &Column, row: usize| match column {
            Column::Text { codes, .. } => codes[row].into(),
            _ => match column.value(row) {
                Value::Number(number) => number.to_f64().clamp(-1e60, 1e60),
                other => f64::from(other == Value::Bool(true)),
            },
        };
        let values = |column| rows.iter().map(|&row| number(column, row)).collect();
        let columns: Vec<Vec<f64>> = samples.points.columns().iter().map(values).collect();
        let args = (0..columns.len())
            .filter(|&arg| columns[arg].iter().any(|&x| x != columns[arg][0]))
            .collect();
        let outcomes: Vec<f64> = rows
            .iter()
            .map(|&row| samples.outcomes[row].to_f64())
            .collect();
        let largest = outcomes
            .iter()
            .map(|outcome| outcome.abs())
            .reduce(f64::max)
            .filter(|&y| y < 1e100)?;
        let scale = rows
            .iter()
            .map(|&row| samples.outcomes[row].scale())
            .max()?;
        let epsilon = (1e-5 * 0.1f64.powi(scale as i32)).max(largest * 2e-14);
        let origins = rows.iter().map(|&row| row as u32).collect();
        Some(Self {
            samples,
            origins,
            columns,
            args,
            outcomes,
            epsilon,
        })
    }

    pub(crate) fn all(&self) -> Vec<usize> {
        (0..self.origins.len()).collect()
    }

    pub(crate) fn sort(&self, arg: usize) -> Sort {
        self.samples.params[arg].sort
    }

    pub(crate) fn is_category(&self, arg: usize) -> bool {
        matches!(self.sort(arg), Sort::Text | Sort::Bool)
    }

    pub(crate) fn column(&self, arg: usize) -> &Column {
        &self.samples.points.columns()[arg]
    }

    pub(crate) fn exact(&self, arg: usize, row: usize) -> Value {
        self.column(arg).value(self.origins[row] as usize)
    }

    pub(crate) fn outcome(&self, row: usize) -> &Decimal {
        &self.samples.outcomes[self.origins[row] as usize]
    }

    pub(crate) fn outcomes_in(&self, rows: &[usize]) -> Vec<f64> {
        rows.iter().map(|&row| self.outcomes[row]).collect()
    }

    pub(crate) fn truth(&self, formula: &Formula, rows: &[usize]) -> Vec<bool> {
        formula.truth_in(
            &self.samples.points,
            &rows
                .iter()
                .map(|&row| self.origins[row])
                .collect::<Vec<_>>(),
        )
    }

    pub(crate) fn values(&self, function: &Function, rows: &[usize]) -> Vec<f64> {
        let fold = |start: f64, join: &dyn Fn(usize, f64, f64) -> f64| {
            let mut totals = vec![start; rows.len()];
            for (index, part) in function.parts().into_iter().enumerate() {
                totals
                    .iter_mut()
                    .zip(self.values(part, rows))
                    .for_each(|(total, x)| *total = join(index, *total, x));
            }
            totals
        };
        match function {
            Function::Arg(arg) => rows.iter().map(|&row| self.columns[*arg][row]).collect(),
            Function::Sum { terms, constant } => {
                let coefficients: Vec<f64> = terms
                    .iter()
                    .map(|(coefficient, _)| coefficient.to_f64())
                    .collect();
                fold(constant.to_f64(), &|index, total, x| {
                    total + coefficients[index] * x
                })
            }
            Function::Product(_) => fold(1.0, &|_, total, x| total * x),
            Function::Min(_) => fold(f64::INFINITY, &|_, total, x| total.min(x)),
            Function::Max(_) => fold(f64::NEG_INFINITY, &|_, total, x| total.max(x)),
            Function::Abs(_) => fold(0.0, &|_, _, x| x.abs()),
            Function::Quotient {
                dividend,
                divisor,
                rounding,
            } => {
                let (mut values, divisor) = (self.values(dividend, rows), divisor.to_f64());
                let (sign, shift) = match rounding {
                    Rounding::Down => (1.0, NUDGE),
                    Rounding::Up => (-1.0, NUDGE),
                    Rounding::Nearest => (1.0, 0.5 + NUDGE),
                };
                values
                    .iter_mut()
                    .for_each(|x| *x = sign * (sign * *x / divisor + shift).floor());
                values
            }
            Function::If {
                condition,
                then,
                otherwise,
            } => {
                let both = self
                    .values(then, rows)
                    .into_iter()
                    .zip(self.values(otherwise, rows));
                both.zip(self.truth(condition, rows))
                    .map(|((a, b), holds)| if holds { a } else { b })
                    .collect()
            }
        }
    }

    /// By how much `function` exceeds the outcome in each of `rows`; exactly 0 where it gives the outcome.
    pub(crate) fn errors(&self, function: &Function, rows: &[usize]) -> Vec<f64> {
        let errors = self
            .values(function, rows)
            .into_iter()
            .zip(rows)
            .map(|(value, &row)| value - self.outcomes[row]);
        errors
            .map(|error| {
                if error.abs() <= self.epsilon {
                    0.0
                } else {
                    error
                }
            })
            .collect()
    }

    pub(crate) fn misses(&self, function: &Function, rows: &[usize]) -> usize {
        self.errors(function, rows)
            .into_iter()
            .filter(|&error| error != 0.0)
            .count()
    }
}

/// The greatest less the least.
pub(crate) fn spread(values: &[f64]) -> f64 {
    let [low, high] =
        [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
    high - low
}
