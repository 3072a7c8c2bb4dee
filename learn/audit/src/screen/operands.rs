//! The numbers that a shape can be made of.

use graybox_core::expr::{CalendarFunction, Expr, Program};

use crate::sample::Sample;

/// A column, or a number that is read off one or two.
pub(super) struct Operand {
    pub(super) expr: Expr,
    /// The column whose printing it has, or that it is read off.
    pub(super) column: usize,
    /// One for each row of the sample.
    pub(super) values: Vec<f64>,
}

/// The operands of a table.
pub(crate) struct Operands {
    /// Each column of numbers.
    pub(super) plain: Vec<Operand>,
    /// The same in the row before.
    pub(super) previous: Vec<Operand>,
    /// Those with blanks, with 0 in their place, as a spreadsheet adds them.
    pub(super) zeroed: Vec<Operand>,
    /// The parts of dates, and the time between two.
    pub(super) calendar: Vec<Operand>,
}

impl Operands {
    pub(crate) fn new(sample: &Sample) -> Self {
        let operand = |column: usize, expr: Expr| Operand {
            values: sample.floats(&expr),
            expr,
            column,
        };
        let plain = |&column: &usize| operand(column, Expr::Input(column));
        let previous = |&column: &usize| operand(column, Expr::Input(sample.previous(column)));
        let zeroed = |&column: &usize| {
            let is_blank = Expr::IsBlank(Expr::Input(column).into());
            operand(
                column,
                Expr::choice(is_blank, Expr::number(0), Expr::Input(column)),
            )
        };
        let has_blanks =
            |&&column: &&usize| sample.profiles[column].filled.len() < sample.rows.len();
        let numbers = sample.numbers();
        let calendar = calendar_numbers(sample).into_iter();
        Self {
            plain: numbers.iter().map(plain).collect(),
            previous: numbers.iter().map(previous).collect(),
            zeroed: numbers.iter().filter(has_blanks).map(zeroed).collect(),
            calendar: calendar
                .map(|(column, expr)| operand(column, expr))
                .collect(),
        }
    }
}

fn calendar_numbers(sample: &Sample) -> Vec<(usize, Expr)> {
    use CalendarFunction::{
        BusinessDays, Day, Days, Hour, Minutes, MonthNumber, Months, Quarter, Seconds, Year, Years,
    };

    let mut moments = sample.active.clone();
    moments.retain(|&column| sample.is_moment(column));
    let mut numbers = Vec::new();
    for &later in &moments {
        for part in [Year, Quarter, MonthNumber, Day, Hour] {
            numbers.push((later, Expr::Calendar(part, vec![Expr::Input(later)])));
        }
        for &earlier in moments.iter().filter(|&&earlier| earlier != later) {
            let pairs = sample.cells[later].iter().zip(&sample.cells[earlier]);
            let lead: f64 = pairs
                .filter_map(|(a, b)| a.partial_cmp(b))
                .map(|order| f64::from(order as i8))
                .sum();
            if lead < 0.0 {
                continue;
            }
            let has_time = sample.inputs[later].kind.has_time();
            let spans = [Days, BusinessDays, Months, Years].into_iter();
            for span in spans.chain([Minutes, Seconds].into_iter().filter(|_| has_time)) {
                let ends = vec![Expr::Input(later), Expr::Input(earlier)];
                numbers.push((later, Expr::Calendar(span, ends)));
            }
        }
    }
    numbers.retain(|(_, expr)| Program::from(expr.clone()).check(&sample.inputs).is_ok());
    numbers
}
