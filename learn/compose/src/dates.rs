//! Dates as outcomes. Each is some date of its row, moved on by a number of days, business days or months. That number
//! is then an outcome like any other.

use std::collections::BTreeMap;

use graybox_core::Kind;
use graybox_core::calendar::day_number;
use graybox_core::expr::CalendarFunction::{AddBusinessDays, AddDays, AddMonths, EndOfMonth};
use graybox_core::expr::{CalendarFunction, Expr, Program};

use crate::Problem;
use crate::features::date_of;
use crate::tuning::dates;

/// One function in a chain that leads from a date to the outcome.
#[derive(Clone, Copy)]
enum Move {
    /// It takes the number that is to be learned.
    By(CalendarFunction),
    /// It takes this number.
    Fixed(CalendarFunction, i64),
    ToEndOfMonth,
}

/// A way from an input to the outcome, and the number that it takes in each of some rows.
pub(crate) struct Route {
    start: Expr,
    moves: Vec<Move>,
    pub(crate) rows: Vec<u32>,
    pub(crate) counts: Vec<i64>,
    /// The bits for each row that the numbers take to write down. Fewer promise a simpler rule.
    entropy: f64,
}

impl Route {
    pub(crate) fn express(&self, count: &Expr) -> Expr {
        self.moves
            .iter()
            .fold(self.start.clone(), |date, step| match *step {
                Move::By(_) if *count == Expr::number(0) => date,
                Move::By(function) => Expr::Calendar(function, vec![date, count.clone()]),
                Move::Fixed(function, count) => {
                    Expr::Calendar(function, vec![date, Expr::number(count)])
                }
                Move::ToEndOfMonth => Expr::Calendar(EndOfMonth, vec![date]),
            })
    }
}

/// The routes that reach nearly all outcomes, the most promising first.
pub(crate) fn routes(problem: &Problem<'_>, outcomes: &[Option<i64>], rows: &[u32]) -> Vec<Route> {
    let mut days = BTreeMap::<i64, usize>::new();
    for outcome in rows.iter().filter_map(|&row| outcomes[row as usize]) {
        *days.entry(outcome % 100).or_default() += 1;
    }
    let usual_day = days
        .into_iter()
        .max_by_key(|(_, count)| *count)
        .map_or(1, |(day, _)| day);
    let to_usual_day = Move::Fixed(AddDays, usual_day);
    let ways: [&[Move]; 10] = [
        &[Move::By(AddDays)],
        &[Move::By(AddMonths)],
        &[Move::By(AddBusinessDays)],
        &[Move::ToEndOfMonth, Move::By(AddDays)],
        &[Move::By(AddMonths), Move::Fixed(AddDays, -1)],
        &[Move::By(AddMonths), Move::ToEndOfMonth],
        &[Move::By(AddDays), Move::ToEndOfMonth],
        &[Move::By(AddMonths), Move::ToEndOfMonth, to_usual_day],
        &[Move::By(AddDays), Move::ToEndOfMonth, to_usual_day],
        // A weekend rolls on to Monday.
        &[
            Move::By(AddDays),
            Move::Fixed(AddDays, -1),
            Move::Fixed(AddBusinessDays, 1),
        ],
    ];
    let mut inputs: Vec<usize> = (0..problem.schema.inputs.len()).collect();
    inputs.retain(|&input| {
        !problem.schema.inputs[input].ignored
            && matches!(problem.schema.inputs[input].kind, Kind::Date(_))
    });
    inputs.sort_by_key(|&input| &problem.schema.inputs[input].name);
    let mut routes = Vec::new();
    for input in inputs {
        let start = date_of(input, problem.schema.inputs[input].kind);
        let starts = Program::from(start.clone()).floats(problem.points, rows);
        for moves in ways {
            let range = |(&row, &start): (&u32, &f64)| {
                Some((row, range(moves, start as i64, outcomes[row as usize]?)?))
            };
            let known = std::iter::zip(rows, &starts).filter(|(_, start)| start.is_finite());
            let ranges: Vec<(u32, [i64; 2])> = known.filter_map(range).collect();
            if ranges.len() as f64 >= dates::REACHED * rows.len() as f64 {
                let lost = (rows.len() - ranges.len()) as f64 / rows.len() as f64;
                let (rows, counts, entropy) = settled(&ranges);
                routes.push(Route {
                    start: start.clone(),
                    moves: moves.to_vec(),
                    rows,
                    counts,
                    entropy: entropy
                        + dates::LOST_BITS * lost
                        + dates::MOVE_BITS * moves.len() as f64,
                });
            }
        }
    }
    routes.retain(|route| !route.rows.is_empty());
    routes.sort_by(|a, b| a.entropy.total_cmp(&b.entropy));
    routes
}

/// The least and the greatest number with which the moves lead from `start` to `end`. They never lead to an earlier
/// date with a greater number, so bisection finds both.
fn range(moves: &[Move], start: i64, end: i64) -> Option<[i64; 2]> {
    let reached = |count: i64| {
        let date = moves.iter().try_fold(start, |date, step| match *step {
            Move::By(function) => function.apply(date, count),
            Move::Fixed(function, fixed) => function.apply(date, fixed),
            Move::ToEndOfMonth => EndOfMonth.apply(date, 0),
        });
        date.unwrap_or(count.signum() * i64::MAX)
    };
    let first_reaching = |date: i64| {
        let mut high = (day_number(end) - day_number(start)).abs() + dates::SLACK_DAYS;
        let mut low = -high;
        while low < high {
            let middle = (low + high).div_euclid(2);
            if reached(middle) < date {
                low = middle + 1
            } else {
                high = middle
            }
        }
        low
    };
    let least = first_reaching(end);
    (reached(least) == end).then(|| [least, first_reaching(end + 1) - 1])
}

/// Takes few numbers that meet all ranges, each time the one that meets the most. Returns the rows whose range holds
/// just one of them, that number for each, and the entropy of the choice.
fn settled(ranges: &[(u32, [i64; 2])]) -> (Vec<u32>, Vec<i64>, f64) {
    let mut open: Vec<[i64; 2]> = ranges.iter().map(|(_, range)| *range).collect();
    let mut numbers = Vec::new();
    let mut entropy = 0.0;
    while !open.is_empty() {
        let mut meetings = BTreeMap::<i64, usize>::new();
        for number in open.iter().flat_map(|&[least, greatest]| least..=greatest) {
            *meetings.entry(number).or_default() += 1;
        }
        let is_forced = open.iter().all(|[least, greatest]| least == greatest);
        let best = meetings
            .iter()
            .max_by_key(|(number, count)| (**count, *number % 10 == 0, *number % 5 == 0));
        let best = best.map(|(number, _)| *number);
        for (number, count) in meetings
            .into_iter()
            .filter(|(number, _)| is_forced || Some(*number) == best)
        {
            let share = count as f64 / ranges.len() as f64;
            entropy -= share * share.log2();
            numbers.push(number);
        }
        numbers.sort_unstable();
        open.retain(|&range| among(&numbers, range).is_empty());
        if numbers.len() > dates::MOST_CHOICES && !is_forced {
            return (Vec::new(), Vec::new(), f64::INFINITY);
        }
    }
    let only = |&(row, range): &(u32, [i64; 2])| match among(&numbers, range) {
        &[number] => Some((row, number)),
        _ => None,
    };
    let (rows, counts) = ranges.iter().filter_map(only).unzip();
    (rows, counts, entropy)
}

fn among(ascending: &[i64], [least, greatest]: [i64; 2]) -> &[i64] {
    let end = ascending.partition_point(|&number| number <= greatest);
    &ascending[ascending.partition_point(|&number| number < least)..end]
}
