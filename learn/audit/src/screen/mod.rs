//! The common relations, by enumeration.

mod classes;
mod dates;
mod operands;
mod scaled;
mod shapes;
mod sums;

use graybox_core::expr::{Expr, Type};

pub(crate) use self::classes::majority;
pub(crate) use self::operands::Operands;
pub(crate) use self::sums::weighted_sums;
use crate::candidate::Candidate;
use crate::columns::Columns;
use crate::sample::Sample;
use crate::tuning::MOST_CLASSES;

/// The relations that give one column.
pub(crate) fn candidates(sample: &Sample, operands: &Operands, target: usize) -> Vec<Candidate> {
    let mut found = Vec::new();
    if sample.is_number(target) {
        found.extend(scaled::candidates(sample, operands, target));
    } else {
        let others = sample.active.iter().filter(|&&other| other != target);
        let copies = others.filter(|&&other| have_one_type(sample, other, target));
        found.extend(copies.filter_map(|&other| copy(sample, target, other)));
    }
    if sample.profiles[target].classes.len() <= MOST_CLASSES {
        found.extend(classes::candidates(sample, target));
    }
    found.extend(dates::candidates(sample, target));
    found
}

/// The columns that repeat an earlier one in every row. They would only double each relation of that one.
pub(crate) fn duplicates(sample: &Sample, columns: Columns<'_>) -> Vec<Candidate> {
    let rows = columns.rows();
    let are_equal = |one: usize, other: usize| {
        let outcomes = |column: usize| &sample.profiles[column].outcomes;
        outcomes(one) == outcomes(other)
            && columns.points.blanks(one) == columns.points.blanks(other)
            && columns.outcomes(one, &rows) == columns.outcomes(other, &rows)
    };
    let duplicate = |(at, &target): (usize, &usize)| {
        let mut earlier = sample.active[..at].iter();
        let original = earlier.find(|&&other| are_equal(other, target))?;
        copy(sample, target, *original)
    };
    sample
        .active
        .iter()
        .enumerate()
        .filter_map(duplicate)
        .collect()
}

fn copy(sample: &Sample, target: usize, original: usize) -> Option<Candidate> {
    Candidate::weigh(sample, target, Expr::Input(original), 0.0)
}

fn have_one_type(sample: &Sample, one: usize, other: usize) -> bool {
    let type_of = |column: usize| Type::from(sample.inputs[column].kind);
    type_of(one) == type_of(other) || (sample.is_number(one) && sample.is_number(other))
}
