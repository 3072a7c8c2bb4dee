//! A column of few values, as bands of one quantity or as the comparison of two.

use graybox_core::expr::{Axis, Case, Constant, Expr, Lookup};
use graybox_core::{Decimal, Relation};

use crate::candidate::Candidate;
use crate::sample::{Sample, decimal, quantile, sorted};
use crate::tuning::{MOST_BROKEN_TESTS, NEAR_SHARE, TRIAL_ROWS};

pub(super) fn candidates(sample: &Sample, target: usize) -> Vec<Candidate> {
    let mut keys = sample.active.clone();
    keys.retain(|&key| key != target && (sample.is_number(key) || sample.is_moment(key)));
    let mut formulas = Vec::new();
    for (at, &key) in keys.iter().enumerate() {
        formulas.extend(bands(sample, target, key));
        for &earlier in &keys[..at] {
            if super::have_one_type(sample, earlier, key) {
                formulas.extend(comparison(sample, target, [earlier, key]));
            }
        }
    }
    let weigh = |formula| Candidate::weigh(sample, target, formula, 0.0);
    let found = formulas.into_iter().filter_map(weigh);
    found
        .filter(|one| one.broken <= MOST_BROKEN_TESTS)
        .collect()
}

/// The position of the largest count, the first of several; none if all are 0.
pub(crate) fn majority(counts: &[usize]) -> Option<usize> {
    let largest = (0..counts.len()).rev().max_by_key(|&at| counts[at]);
    largest.filter(|&at| counts[at] > 0)
}

/// (quantity, class), ascending.
type Points = Vec<(f64, usize)>;

fn points(
    sample: &Sample,
    target: usize,
    quantity: impl Fn(usize) -> f64,
) -> impl Iterator<Item = (f64, usize)> {
    let labels = sample.profiles[target].classes.labels.iter().enumerate();
    let points = labels.filter_map(move |(row, label)| Some((quantity(row), (*label)?)));
    points.filter(|(quantity, _)| !quantity.is_nan())
}

fn ascending(points: impl Iterator<Item = (f64, usize)>) -> Points {
    let mut points: Points = points.collect();
    points.sort_by(|one, other| one.0.total_cmp(&other.0));
    points
}

/// One class where the first column is less than the second, one where they are equal, and one where it is more.
fn comparison(sample: &Sample, target: usize, [left, right]: [usize; 2]) -> Option<Expr> {
    let difference = |row: usize| sample.cells[left][row] - sample.cells[right][row];
    let side = |difference: f64| usize::from(difference >= 0.0) + usize::from(difference > 0.0);
    let mut counts = [(); 3].map(|()| vec![0; sample.profiles[target].classes.len()]);
    for (seen, (difference, label)) in points(sample, target, difference).enumerate() {
        counts[side(difference)][label] += 1;
        if seen == TRIAL_ROWS {
            let right: usize = counts.iter().filter_map(|side| side.iter().max()).sum();
            if 5 * right < 4 * seen {
                return None;
            }
        }
    }
    let less = majority(&counts[0])?;
    let more = majority(&counts[2]).filter(|&more| more != less)?;
    let equal = majority(&counts[1]).unwrap_or(less);
    let points = ascending(points(sample, target, difference));
    let cuts = [0, 1].map(|last| points.partition_point(|point| side(point.0) <= last));
    if !is_sharp(&points, &cuts, &[less, equal, more]) {
        return None;
    }

    let class = |label: usize| Expr::Constant(sample.class(target, label));
    let test = |relation| Expr::compare(Expr::Input(left), relation, Expr::Input(right));
    Some(if equal == less {
        either(
            test(Relation::Gt),
            test(Relation::Le),
            class(more),
            class(less),
        )
    } else if equal == more {
        either(
            test(Relation::Lt),
            test(Relation::Ge),
            class(less),
            class(more),
        )
    } else {
        let rest = Expr::choice(test(Relation::Lt), class(less), class(equal));
        Expr::choice(test(Relation::Gt), class(more), rest)
    })
}

/// A choice by a test. Between truth values, it is the test itself or its `opposite`.
fn either(test: Expr, opposite: Expr, then: Expr, otherwise: Expr) -> Expr {
    match then {
        Expr::Constant(Constant::Truth(true)) => test,
        Expr::Constant(Constant::Truth(false)) => opposite,
        _ => Expr::choice(test, then, otherwise),
    }
}

/// One band of `key` for each class, in the order of their medians.
fn bands(sample: &Sample, target: usize, key: usize) -> Option<Expr> {
    let classes = sample.profiles[target].classes.len();
    let profile = &sample.profiles[key];
    // With so few keys it is a look-up. A table that is sorted by its classes has them in bands of its row numbers.
    if profile.classes.len() < 2 * classes || profile.is_counter || !sample.is_number(key) {
        return None;
    }
    let points = ascending(points(sample, target, |row| sample.cells[key][row]));
    let mut medians = Vec::new();
    for label in 0..classes {
        let own = sorted(
            points
                .iter()
                .filter(|point| point.1 == label)
                .map(|point| point.0),
        );
        // A class of one row may be a slip.
        if own.len() > 1 {
            medians.push((quantile(&own, 0.5), label));
        }
    }
    let order = Vec::from_iter(ascending(medians.into_iter()).iter().map(|median| median.1));
    let cut = |pair: &[usize]| best_cut(&points, pair[0], pair[1]);
    let cuts: Vec<usize> = order.windows(2).map(cut).collect::<Option<_>>()?;
    if cuts.is_empty() || !cuts.is_sorted_by(|a, b| a < b) || !is_sharp(&points, &cuts, &order) {
        return None;
    }

    let mut cases = Vec::from_iter(
        cuts.iter()
            .map(|&cut| band_end(points[cut - 1].0, points[cut].0)),
    );
    let class = |&label: &usize| Expr::Constant(sample.class(target, label));
    let key = Expr::Input(key);
    if let [case] = &cases[..] {
        let limit = Expr::Constant(case.constants()[0].clone());
        let above = if matches!(case, Case::Below(_)) {
            Relation::Ge
        } else {
            Relation::Gt
        };
        let test = Expr::compare(key.clone(), above, limit);
        return Some(either(
            test,
            case.test(&key),
            class(&order[1]),
            class(&order[0]),
        ));
    }
    cases.push(Case::Otherwise);
    Some(Expr::Lookup(Box::new(Lookup {
        rows: Axis { key, cases },
        columns: None,
        cells: order.iter().map(class).collect(),
    })))
}

/// How many points lie below the cut that best parts two classes.
fn best_cut(points: &Points, lower: usize, upper: usize) -> Option<usize> {
    let mut lead = 0;
    let mut best = None;
    for (at, pair) in points.windows(2).enumerate() {
        lead += i64::from(pair[0].1 == lower) - i64::from(pair[0].1 == upper);
        if pair[0].0 < pair[1].0 && best.is_none_or(|(most, _)| lead > most) {
            best = Some((lead, at + 1));
        }
    }
    best.map(|(_, cut)| cut)
}

/// The roundest end of a band that holds `last` and not `next`.
fn band_end(last: f64, next: f64) -> Case {
    let last = decimal(last);
    let limit = Decimal::roundest(&last, &decimal(next));
    if limit == last {
        Case::UpTo(Constant::Number(limit))
    } else {
        Case::Below(Constant::Number(limit))
    }
}

/// Whether the points between the cuts have these labels, but for slips. Slips fall anywhere, while the classes of
/// measurements overlap at the cuts.
fn is_sharp(points: &Points, cuts: &[usize], labels: &[usize]) -> bool {
    let count = points.len() as f64;
    let reach = (NEAR_SHARE * count).min(count / (6 * cuts.len()) as f64);
    let is_wrong = |&at: &usize| points[at].1 != labels[cuts.partition_point(|&cut| cut <= at)];
    let is_near = |&&at: &&usize| cuts.iter().any(|&cut| cut.abs_diff(at) as f64 <= reach);
    let wrong: Vec<usize> = (0..points.len()).filter(is_wrong).collect();
    let near = wrong.iter().filter(is_near).count();
    wrong.len() as f64 <= MOST_BROKEN_TESTS * count && (near < 2 || 3 * near < 2 * wrong.len())
}
