//! The parts of dates and times, and the spans between them.

use graybox_core::Kind;
use graybox_core::calendar::{MONTHS, WEEKDAYS};
use graybox_core::expr::{CalendarFunction, Constant, Expr};

use super::{Collector, Scale};
use crate::tuning::{features, words};

pub(super) const EARLIEST_DATE: i64 = 10000101;

/// The first date whose key is at least `key`, which may name a day or a month that does not exist.
pub(super) fn first_date_from(key: i64) -> i64 {
    let year = key / 10_000;
    let month = key / 100 % 100;
    let day = key % 100;
    let first_of_month = key - day + 1;
    match month {
        0 => year * 10_000 + 101,
        13.. => (year + 1) * 10_000 + 101,
        _ if CalendarFunction::EndOfMonth.apply(first_of_month, 0) < Some(key) => {
            first_date_from(first_of_month + 100)
        }
        _ => key.max(first_of_month),
    }
}

/// Weekdays and months are listed in the calendar's order.
pub(super) fn position(level: &Constant) -> Option<usize> {
    let Constant::Text(text) = level else {
        return None;
    };
    WEEKDAYS.iter().chain(&MONTHS).position(|name| name == text)
}

fn of(function: CalendarFunction, moment: &Expr) -> Expr {
    Expr::Calendar(function, vec![moment.clone()])
}

/// The date of an input, without its time.
pub(crate) fn date_of(input: usize, kind: Kind) -> Expr {
    let column = Expr::Input(input);
    if kind.has_time() {
        of(CalendarFunction::Date, &column)
    } else {
        column
    }
}

impl Collector<'_> {
    pub(super) fn moment(&mut self, input: usize) {
        let kind = self.problem.schema.inputs[input].kind;
        let column = Expr::Input(input);
        let part = 1.0 + words::PART;
        if kind.has_time() {
            self.quantity(of(CalendarFunction::Hour, &column), Scale::Number, part);
            let time = if kind == Kind::Clock {
                column.clone()
            } else {
                of(CalendarFunction::Time, &column)
            };
            self.quantity(time, Scale::Clock, part);
        }
        if kind == Kind::Clock {
            return;
        }
        let date = date_of(input, kind);
        self.quantity(date.clone(), Scale::Date, 1.0);
        self.category(of(CalendarFunction::Weekday, &column), part);
        self.category(of(CalendarFunction::Month, &column), part);
        for function in [
            CalendarFunction::Day,
            CalendarFunction::MonthNumber,
            CalendarFunction::Year,
        ] {
            self.quantity(of(function, &column), Scale::Number, part);
        }
        let last_day = of(
            CalendarFunction::Day,
            &of(CalendarFunction::EndOfMonth, &date),
        );
        self.quantity(last_day, Scale::Number, part + words::PART);
    }

    /// The spans between each two moments of a kind; among many, between neighbours.
    pub(super) fn durations(&mut self, usable: &[usize]) {
        let inputs = &self.problem.schema.inputs;
        for is_clock in [false, true] {
            let is_kin = |input: &usize| match inputs[*input].kind {
                Kind::Date(_) => !is_clock,
                Kind::Clock => is_clock,
                Kind::Int | Kind::Real | Kind::Bool | Kind::Text => false,
            };
            let moments: Vec<usize> = usable.iter().copied().filter(is_kin).collect();
            let reach = if moments.len() <= features::PAIRED_MOMENTS {
                moments.len()
            } else {
                1
            };
            for (at, &second) in moments.iter().enumerate() {
                for &first in &moments[at.saturating_sub(reach)..at] {
                    self.spans([first, second], is_clock);
                }
            }
        }
    }

    fn spans(&mut self, mut ends: [usize; 2], is_clock: bool) {
        let span =
            |function, ends: [usize; 2]| Expr::Calendar(function, ends.map(Expr::Input).to_vec());
        let seconds = self.floats(&span(CalendarFunction::Seconds, ends));
        let count =
            |is_counted: fn(f64) -> bool| seconds.iter().filter(|&&span| is_counted(span)).count();
        if count(|span| span < 0.0) > 2 * count(|span| span > 0.0) {
            ends.reverse();
        }
        let mut functions = Vec::new();
        if ends
            .iter()
            .any(|&end| self.problem.schema.inputs[end].kind.has_time())
        {
            let has_seconds = count(|span| (span % 60.0).abs() > 0.0) > 0;
            functions.push(if has_seconds {
                CalendarFunction::Seconds
            } else {
                CalendarFunction::Minutes
            });
        }
        if !is_clock {
            functions.extend([
                CalendarFunction::Days,
                CalendarFunction::Years,
                CalendarFunction::Months,
                CalendarFunction::BusinessDays,
            ]);
        }
        for function in functions {
            self.quantity(span(function, ends), Scale::Number, words::SPAN);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_key_becomes_a_date() {
        assert_eq!(first_date_from(20240000), 20240101);
        assert_eq!(first_date_from(20240700), 20240701);
        assert_eq!(first_date_from(20230229), 20230301);
        assert_eq!(first_date_from(20231250), 20240101);
        assert_eq!(first_date_from(20240229), 20240229);
    }
}
