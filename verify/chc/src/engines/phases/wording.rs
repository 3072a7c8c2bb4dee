//! Writes a phase's facts without the bounds that plainly follow from others. Most do, and each one would
//! slow every query down.

use rustc_hash::FxHashMap;

use crate::Term;
use crate::qualifiers::{Columns, Law, Row, primitive};
use crate::tuning::phases::MAX_COMPARED;

/// `row . x <= bound`.
type Inequality = (Row, i128);

/// The conjunction of `laws`, `literals` and `bounds`.
pub(super) fn conjunction(
    columns: &Columns,
    laws: &[Law],
    literals: impl Iterator<Item = Term>,
    bounds: impl Iterator<Item = Inequality>,
) -> Term {
    let mut parts: Vec<_> = laws.iter().map(|law| law.to_term(&columns.terms)).collect();
    let mut stated = Vec::from_iter(bounds);
    for literal in literals {
        match columns.inequality(&literal) {
            Some(inequality) => stated.push(inequality),
            None => parts.push(literal),
        }
    }
    stated.sort_by_key(|(row, _)| {
        row.iter()
            .map(|entry| entry.abs() + entry.signum().abs())
            .sum::<i128>()
    });
    // The tightest bound in each direction that the equations leave, and the first way of stating it.
    let equations: Vec<_> = laws.iter().filter_map(equation).collect();
    let mut tightest = FxHashMap::<Row, (i128, usize)>::default();
    let mut order = Vec::new();
    for (at, inequality) in stated.iter().enumerate() {
        let (row, bound) = reduced(inequality, &equations).unwrap_or_else(|| inequality.clone());
        if row.iter().any(|&entry| entry != 0) {
            let best = tightest.entry(row.clone()).or_insert_with(|| {
                order.push(row);
                (bound, at)
            });
            *best = (bound, at).min(*best);
        }
    }
    for row in order.iter().rev() {
        if let Some(own) = tightest.remove(row) {
            let mut others = order
                .iter()
                .take(MAX_COMPARED)
                .filter_map(|other| Some((other, tightest.get(other)?.0)));
            if !others.any(|other| follows((row, own.0), other, &tightest)) {
                tightest.insert(row.clone(), own);
            }
        }
    }
    let needed = order
        .iter()
        .filter_map(|row| tightest.get(row))
        .map(|&(_, at)| &stated[at]);
    Term::and(
        parts
            .into_iter()
            .chain(needed.map(|(row, bound)| columns.at_most(row, *bound))),
    )
}

/// An equality as `row . x = value`.
fn equation(law: &Law) -> Option<Inequality> {
    let row = law
        .coefficients
        .iter()
        .map(|entry| i64::try_from(entry).ok().map(i128::from))
        .collect::<Option<_>>()?;
    Some((row, -i128::from(i64::try_from(&law.constant).ok()?))).filter(|_| law.modulus.is_zero())
}

/// `p * a - q * b` for a positive `p`.
fn difference(p: i128, a: (&Row, i128), q: i128, b: (&Row, i128)) -> Option<Inequality> {
    let entry = |a: i128, b: i128| p.checked_mul(a)?.checked_sub(q.checked_mul(b)?);
    Some((
        a.0.iter()
            .zip(b.0)
            .map(|(&a, &b)| entry(a, b))
            .collect::<Option<_>>()?,
        entry(a.1, b.1)?,
    ))
}

fn tightened((row, bound): Inequality) -> Inequality {
    let (row, common) = primitive(row);
    (row, bound.div_euclid(common.max(1)))
}

/// The inequality without the last column of each equation, whose coefficient there is positive.
fn reduced(inequality: &Inequality, equations: &[Inequality]) -> Option<Inequality> {
    let mut result = inequality.clone();
    for (row, value) in equations {
        let column = row.iter().rposition(|&entry| entry != 0)?;
        if result.0[column] != 0 {
            result = difference(
                row[column],
                (&result.0, result.1),
                result.0[column],
                (row, *value),
            )?;
        }
    }
    Some(tightened(result))
}

/// Whether `goal` is a positive combination of `other` and one more of the `known` bounds.
fn follows(goal: (&Row, i128), other: (&Row, i128), known: &FxHashMap<Row, (i128, usize)>) -> bool {
    let mut shared = goal
        .0
        .iter()
        .zip(other.0)
        .filter(|(a, b)| **a != 0 && a.signum() == b.signum());
    let mut ratios = Vec::new();
    shared.any(|(a, b)| {
        let is_new = !ratios.contains(&(a.abs(), b.abs()));
        ratios.push((a.abs(), b.abs()));
        is_new
            && difference(b.abs(), goal, a.abs(), other).is_some_and(|(row, slack)| {
                let (row, common) = primitive(row);
                known
                    .get(&row)
                    .and_then(|(bound, _)| bound.checked_mul(common))
                    .is_some_and(|bound| bound <= slack)
            })
    })
}
