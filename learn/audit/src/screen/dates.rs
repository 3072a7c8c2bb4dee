//! A column of dates that follows from another.

use graybox_core::calendar::day_number;
use graybox_core::expr::{CalendarFunction, Expr};

use crate::candidate::Candidate;
use crate::sample::{Sample, quantile, sorted};

/// A fixed time after another date, the end of its month, or the date of a moment.
pub(super) fn candidates(sample: &Sample, target: usize) -> Vec<Candidate> {
    use CalendarFunction::{AddDays, AddMonths, Date, EndOfMonth};
    const DAYS_A_MONTH: f64 = 365.25 / 12.0;

    if !sample.is_date(target) || sample.inputs[target].kind.has_time() {
        return Vec::new();
    }
    let mut formulas = Vec::new();
    let others = sample.active.iter().filter(|&&other| other != target);
    for &other in others.filter(|&&other| sample.is_date(other)) {
        let start = Expr::Input(other);
        if sample.inputs[other].kind.has_time() {
            formulas.push(Expr::Calendar(Date, vec![start]));
            continue;
        }
        let pairs = sample.cells[target].iter().zip(&sample.cells[other]);
        let pairs = pairs.filter(|(end, start)| !end.is_nan() && !start.is_nan());
        let spans = pairs.map(|(&end, &start)| day_number(end as i64) - day_number(start as i64));
        let days = quantile(&sorted(spans.map(|days| days as f64)), 0.5);
        for (function, count) in [(AddDays, days), (AddMonths, (days / DAYS_A_MONTH).round())] {
            if count > 0.0 {
                let arguments = vec![start.clone(), Expr::number(count as i64)];
                formulas.push(Expr::Calendar(function, arguments));
            }
        }
        formulas.push(Expr::Calendar(EndOfMonth, vec![start]));
    }
    let weigh = |formula| Candidate::weigh(sample, target, formula, 0.0);
    formulas.into_iter().filter_map(weigh).collect()
}
