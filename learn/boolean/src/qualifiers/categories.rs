//! Tests on a column of text.

use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels};
use graybox_core::{Column, Qualifier};

use super::tabulated::Tabulated;
use crate::Source;
use crate::order::by_score;
use crate::problem::Space;
use crate::tuning;

/// How often one value of a category occurs in each class.
struct Count<'a> {
    name: &'a String,
    positives: u32,
    negatives: u32,
}

/// A test for each of the most frequent values.
pub(crate) fn frequent_values(space: &Space, arg: usize) -> Vec<Arc<Tabulated>> {
    let mut values = count_values(space, arg, &Labels::total(Bits::all(space.rows())));
    by_score(&mut values, |value| -f64::from(value.positives));
    values
        .iter()
        .take(tuning::SINGLE_VALUES)
        .map(|value| member(space, arg, vec![value], true))
        .collect()
}

/// Sets of values that suit `labels`: by majority, and those that make no error of one kind.
pub(crate) fn category_sets(space: &Space, arg: usize, labels: &Labels) -> Vec<Arc<Tabulated>> {
    let counts = count_values(space, arg, labels);
    let rules: [fn(&Count) -> bool; 3] = [
        |c| c.positives > c.negatives,
        |c| c.positives > 0,
        |c| c.negatives == 0,
    ];
    let set = |rule: fn(&Count) -> bool| {
        let (accepted, rejected): (Vec<&Count>, Vec<&Count>) =
            counts.iter().partition(|count| rule(count));
        let inside = accepted.len() <= rejected.len();
        let values = if inside { accepted } else { rejected };
        (!values.is_empty()).then(|| member(space, arg, values, inside))
    };
    rules.into_iter().filter_map(set).collect()
}

fn count_values<'a>(space: &Space<'a>, arg: usize, labels: &Labels) -> Vec<Count<'a>> {
    let Column::Text { codes, names, .. } = &space.points.columns()[arg] else {
        return Vec::new();
    };
    let mut counts: Vec<Count> = names
        .iter()
        .map(|name| Count {
            name,
            positives: 0,
            negatives: 0,
        })
        .collect();
    let code = |row: usize| codes[space.row_points[row] as usize] as usize;
    for row in labels.positive.ones() {
        counts[code(row)].positives += 1;
    }
    for row in labels.negative.ones() {
        counts[code(row)].negatives += 1;
    }
    counts.retain(|count| count.positives + count.negatives > 0);
    counts
}

fn member(space: &Space, arg: usize, values: Vec<&Count>, inside: bool) -> Arc<Tabulated> {
    let mut values: Vec<String> = values.iter().map(|count| count.name.clone()).collect();
    values.sort_unstable();
    Tabulated::of(
        space,
        Qualifier::Member {
            arg,
            values,
            inside,
        },
        Source::Column,
    )
}
