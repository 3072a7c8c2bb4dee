//! Some rows of the table, in random order, and what they show of each column.

use graybox_compose::Description;
use graybox_core::expr::{Constant, Expr, Program};
use graybox_core::{Decimal, Input, Kind, Outcomes, Points, Value};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::columns::{Columns, Source};
use crate::precision::Printing;
use crate::tuning::{FEWEST_ROWS, SAMPLE_ROWS};

/// The rows that the search sees. Its inputs are the table's columns, and then the same again for the row before.
pub(crate) struct Sample {
    pub(crate) sources: Vec<Source>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) points: Points,
    /// The positions of its rows in `points`.
    pub(crate) rows: Vec<u32>,
    /// [`Columns::floats`] for each input.
    pub(crate) cells: Vec<Vec<f64>>,
    /// One for each column of the table.
    pub(crate) profiles: Vec<Profile>,
    /// The columns that relations are sought among.
    pub(crate) active: Vec<usize>,
}

/// What the sample shows of one column.
pub(crate) struct Profile {
    pub(crate) outcomes: Outcomes,
    /// The rows in which it is not blank.
    pub(crate) filled: Vec<u32>,
    pub(crate) classes: Classes,
    pub(crate) printing: Printing,
    pub(crate) description: Description,
    pub(crate) is_counter: bool,
}

/// The distinct values among some floats.
pub(crate) struct Classes {
    /// Ascending.
    pub(crate) values: Vec<f64>,
    /// For each row, the position of its value; none for a blank.
    pub(crate) labels: Vec<Option<usize>>,
    /// How often each value stands.
    pub(crate) counts: Vec<usize>,
    /// A row that holds each.
    pub(crate) examples: Vec<usize>,
}

impl Classes {
    pub(crate) fn new(cells: &[f64]) -> Self {
        let mut values = sorted(cells.iter().copied());
        values.dedup();
        let mut counts = vec![0; values.len()];
        let mut examples = vec![0; values.len()];
        let mut labels = vec![None; cells.len()];
        for (row, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_nan()) {
            let label = values.partition_point(|value| value < cell);
            counts[label] += 1;
            examples[label] = row;
            labels[row] = Some(label);
        }
        Self {
            values,
            labels,
            counts,
            examples,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// How many rows do not hold the commonest value.
    pub(crate) fn uncommon(&self) -> usize {
        self.counts.iter().sum::<usize>() - self.counts.iter().max().unwrap_or(&0)
    }
}

impl Sample {
    pub(crate) fn new(columns: Columns<'_>, seed: u64) -> Self {
        let count = columns.points.len();
        let mut rng = SmallRng::seed_from_u64(seed);
        let drawn = rand::seq::index::sample(&mut rng, count, count.min(SAMPLE_ROWS));
        let drawn: Vec<u32> = drawn.iter().map(|row| row as u32).collect();
        let width = columns.inputs.len();
        let source = |input: usize| Source {
            column: input % width,
            is_previous: input >= width,
        };
        let sources: Vec<Source> = (0..2 * width).map(source).collect();
        let inputs: Vec<Input> = sources.iter().map(|&one| columns.input(one)).collect();
        let points = columns.gather(&sources, &drawn);

        let own = Columns {
            inputs: &inputs,
            points: &points,
            ..columns
        };
        let rows = own.rows();
        let cells = Vec::from_iter((0..2 * width).map(|input| own.floats(input, &rows)));
        let profile = |column: usize| Profile::new(own, column, &cells[column]);
        let profiles: Vec<Profile> = (0..width).map(profile).collect();
        let varies = |&column: &usize| {
            let profile = &profiles[column];
            profile.classes.len() > 1 && profile.filled.len() >= FEWEST_ROWS
        };
        Self {
            active: (0..width).filter(varies).collect(),
            sources,
            inputs,
            points,
            rows,
            cells,
            profiles,
        }
    }

    /// The input that holds a column's cell of the row before.
    pub(crate) fn previous(&self, column: usize) -> usize {
        self.profiles.len() + column
    }

    pub(crate) fn is_number(&self, column: usize) -> bool {
        matches!(self.inputs[column].kind, Kind::Int | Kind::Real)
    }

    pub(crate) fn is_date(&self, column: usize) -> bool {
        matches!(self.inputs[column].kind, Kind::Date(_))
    }

    pub(crate) fn is_moment(&self, column: usize) -> bool {
        self.is_date(column) || self.inputs[column].kind == Kind::Clock
    }

    /// The active columns of numbers.
    pub(crate) fn numbers(&self) -> Vec<usize> {
        let active = self.active.iter().copied();
        active.filter(|&column| self.is_number(column)).collect()
    }

    pub(crate) fn floats(&self, expr: &Expr) -> Vec<f64> {
        Program::from(expr.clone()).floats(&self.points, &self.rows)
    }

    /// One of a column's [`Classes`], as a rule writes it.
    pub(crate) fn class(&self, column: usize, label: usize) -> Constant {
        let row = self.profiles[column].classes.examples[label];
        constant(&self.points, &self.inputs[column], column, row)
    }
}

impl Profile {
    fn new(columns: Columns<'_>, column: usize, cells: &[f64]) -> Self {
        let is_ignored = columns.inputs[column].ignored;
        let outcomes = if is_ignored {
            Outcomes::Numbers(vec![None; cells.len()])
        } else {
            columns.outcomes(column, &columns.rows())
        };
        let mut filled = columns.rows();
        filled.retain(|&row| !is_ignored && !cells[row as usize].is_nan());
        let numbers = match &outcomes {
            Outcomes::Numbers(numbers) => numbers.as_slice(),
            _ => &[],
        };
        Self {
            classes: Classes::new(cells),
            printing: Printing::new(numbers),
            description: Description::new(&outcomes, &filled),
            is_counter: columns.counters.contains(&column),
            outcomes,
            filled,
        }
    }
}

/// One cell, as a rule writes it.
pub(crate) fn constant(points: &Points, input: &Input, column: usize, row: usize) -> Constant {
    match (points.columns()[column].value(row), input.kind) {
        (Value::Number(key), Kind::Date(_) | Kind::Clock) => Constant::Moment(key.to_f64() as i64),
        (Value::Number(number), _) => Constant::Number(number),
        (Value::Bool(truth), _) => Constant::Truth(truth),
        (Value::Text(text), _) => Constant::Text(text),
    }
}

/// Ascending, and without blanks.
pub(crate) fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// The value below which `share` of some sorted values lie; 0 if there are none.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let at = (sorted.len().saturating_sub(1) as f64 * share).round() as usize;
    sorted.get(at).copied().unwrap_or_default()
}

/// The shortest decimal that reads as this float; 0 if it is not finite.
pub(crate) fn decimal(float: f64) -> Decimal {
    float.to_string().parse().unwrap_or_default()
}

/// The number with the fewest digits between two floats.
pub(crate) fn roundest(low: f64, high: f64) -> Decimal {
    Decimal::roundest(&decimal(low.min(high)), &decimal(low.max(high)))
}

/// Its digits, without zeros at either end.
pub(crate) fn significant_digits(number: &Decimal) -> usize {
    let digits = number.abs().mantissa().to_string();
    digits.trim_end_matches('0').len()
}
