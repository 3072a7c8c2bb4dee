//! A sample of the rows in floating point.

use graybox_core::{Column, Decimal, Formula, Sort, Value};

use crate::Samples;
use crate::function::{Function, Rounding};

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
    /// What the last digit of the finest outcome is worth.
    pub(crate) unit: f64,
    /// A value this near to an outcome is that outcome, but for the rounding of doubles.
    pub(crate) epsilon: f64,
}

/// A cell as a double. The clamp keeps products and squares finite.
fn number(column: &Column, row: usize) -> f64 {
    if let Column::Text { codes, .. } = column {
        return codes[row].into();
    }
    match column.value(row) {
        Value::Number(number) => number.to_f64().clamp(-1e60, 1e60),
        other => f64::from(other == Value::Bool(true)),
    }
}

impl<'a> Data<'a> {
    /// `None` without rows, or with outcomes whose squares doubles cannot hold.
    pub(crate) fn new(samples: &'a Samples, rows: &[usize]) -> Option<Self> {
        let values = |column| rows.iter().map(|&row| number(column, row)).collect();
        let columns: Vec<Vec<f64>> = samples.points.columns().iter().map(values).collect();
        let varies = |&arg: &usize| spread(&columns[arg]) > 0.0;
        let exact_outcomes = rows.iter().map(|&row| &samples.outcomes[row]);
        let scale = exact_outcomes.clone().map(Decimal::scale).max()?;
        let unit = 0.1f64.powi(scale as i32);
        let outcomes: Vec<f64> = exact_outcomes.map(Decimal::to_f64).collect();
        let largest = outcomes.iter().map(|y| y.abs()).fold(0.0, f64::max);
        let args = (0..columns.len()).filter(varies).collect();
        (largest < 1e100).then(|| Self {
            samples,
            origins: rows.iter().map(|&row| row as u32).collect(),
            columns,
            args,
            outcomes,
            unit,
            epsilon: (1e-5 * unit).max(2e-14 * largest),
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.origins.len()
    }

    pub(crate) fn all(&self) -> Vec<usize> {
        (0..self.len()).collect()
    }

    /// The arguments that may be computed with.
    pub(crate) fn numbers(&self) -> Vec<usize> {
        let is_number = |&arg: &usize| matches!(self.sort(arg), Sort::Int | Sort::Real);
        self.args.iter().copied().filter(is_number).collect()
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

    /// The exact arguments of a row.
    pub(crate) fn point(&self, row: usize) -> Vec<Value> {
        self.samples.points.row(self.origins[row] as usize)
    }

    pub(crate) fn outcome(&self, row: usize) -> &Decimal {
        &self.samples.outcomes[self.origins[row] as usize]
    }

    pub(crate) fn outcomes_in(&self, rows: &[usize]) -> Vec<f64> {
        rows.iter().map(|&row| self.outcomes[row]).collect()
    }

    /// One of `rows` that has their commonest outcome.
    pub(crate) fn commonest(&self, rows: &[usize]) -> Option<usize> {
        let mut rows = rows.to_vec();
        rows.sort_unstable_by(|&a, &b| self.outcomes[a].total_cmp(&self.outcomes[b]));
        let runs = rows.chunk_by(|&a, &b| self.outcomes[a] == self.outcomes[b]);
        Some(runs.max_by_key(|run| run.len())?[0])
    }

    /// `function` and the constant with which it gives the outcome in `row`.
    pub(crate) fn through(&self, function: &Function, row: usize) -> Function {
        let constant = self.outcome(row) - &function.value(&self.point(row));
        function.plus(1, &Function::constant(constant))
    }

    pub(crate) fn truth(&self, formula: &Formula, rows: &[usize]) -> Vec<bool> {
        let origins: Vec<u32> = rows.iter().map(|&row| self.origins[row]).collect();
        formula.truth_in(&self.samples.points, &origins)
    }

    pub(crate) fn values(&self, function: &Function, rows: &[usize]) -> Vec<f64> {
        match function {
            Function::Arg(arg) => rows.iter().map(|&row| self.columns[*arg][row]).collect(),
            Function::Sum { terms, constant } => {
                let mut totals = vec![constant.to_f64(); rows.len()];
                for (coefficient, term) in terms {
                    let coefficient = coefficient.to_f64();
                    for (total, x) in totals.iter_mut().zip(self.values(term, rows)) {
                        *total += coefficient * x;
                    }
                }
                totals
            }
            Function::Product(parts) => self.folded(parts, rows, 1.0, |a, b| a * b),
            Function::Min(parts) => self.folded(parts, rows, f64::INFINITY, f64::min),
            Function::Max(parts) => self.folded(parts, rows, f64::NEG_INFINITY, f64::max),
            Function::Abs(part) => self.values(part, rows).into_iter().map(f64::abs).collect(),
            Function::Quotient {
                dividend,
                divisor,
                rounding,
            } => {
                let divisor = divisor.to_f64();
                let rounded = |dividend: f64| match rounding {
                    Rounding::Down => (dividend / divisor + NUDGE).floor(),
                    Rounding::Up => (dividend / divisor - NUDGE).ceil(),
                    Rounding::Nearest => (dividend / divisor + (0.5 + NUDGE)).floor(),
                };
                let dividends = self.values(dividend, rows);
                dividends.into_iter().map(rounded).collect()
            }
            Function::If {
                condition,
                then,
                otherwise,
            } => {
                let truth = self.truth(condition, rows);
                let mut values = self.values(otherwise, rows);
                for (at, value) in self.values(then, rows).into_iter().enumerate() {
                    if truth[at] {
                        values[at] = value;
                    }
                }
                values
            }
        }
    }

    fn folded(
        &self,
        parts: &[Function],
        rows: &[usize],
        start: f64,
        join: impl Fn(f64, f64) -> f64,
    ) -> Vec<f64> {
        let mut totals = vec![start; rows.len()];
        for part in parts {
            for (total, x) in totals.iter_mut().zip(self.values(part, rows)) {
                *total = join(*total, x);
            }
        }
        totals
    }

    /// By how much `function` exceeds the outcome in each of `rows`; exactly 0 where it gives the outcome.
    pub(crate) fn errors(&self, function: &Function, rows: &[usize]) -> Vec<f64> {
        let mut errors = self.values(function, rows);
        for (error, &row) in errors.iter_mut().zip(rows) {
            *error -= self.outcomes[row];
            if error.abs() <= self.epsilon {
                *error = 0.0;
            }
        }
        errors
    }

    pub(crate) fn misses(&self, function: &Function, rows: &[usize]) -> usize {
        let errors = self.errors(function, rows);
        errors.into_iter().filter(|&error| error != 0.0).count()
    }
}

/// The greatest less the least.
pub(crate) fn spread(values: &[f64]) -> f64 {
    let low = values.iter().copied().reduce(f64::min);
    let high = values.iter().copied().reduce(f64::max);
    high.unwrap_or(0.0) - low.unwrap_or(0.0)
}
