//! Tests that need no network: on one flag, category or column, and equations that hold on a class.

use std::sync::Arc;

use graybox_boolsynth::{Bits, Labels};
use graybox_core::{Column, Qualifier, Sort};

use super::{Cut, Direction, Pool, Side, Test};
use crate::Source;
use crate::order::by_score;
use crate::problem::Space;

/// A category's most frequent values get a test each.
const SINGLE_VALUES: usize = 24;
/// Equations are sought among at most this many features.
const EQUATION_FEATURES: usize = 48;

/// The caller's hints, a test for each flag and frequent value, and a direction for each column.
pub(crate) fn basic_pool(space: &Space, labels: &Labels, hints: &[&Qualifier]) -> Pool {
    let mut pool = Pool::default();
    hints.iter().for_each(|&hint| pool.add(&Test::of(space, hint.clone(), Source::Hint)));
    for arg in space.args(&[Sort::Bool]) {
        pool.add(&Test::of(space, Qualifier::Flag { arg, value: true }, Source::Column));
    }
    for arg in space.args(&[Sort::Text]) {
        let mut values = census(space, arg, &Labels::total(Bits::all(space.rows())));
        by_score(&mut values, |value| -f64::from(value.positives));
        values
            .iter()
            .take(SINGLE_VALUES)
            .for_each(|value| pool.add(&member(space, arg, [value].into_iter(), true)));
        pool.extend(&category_tests(space, arg, labels));
    }
    for arg in space.args(&[Sort::Int, Sort::Real, Sort::Date]) {
        let feature = space.find(&graybox_core::Term::Arg(arg));
        if let Some(direction) =
            feature.and_then(|feature| Direction::new(space, [(feature, 1)], Source::Column))
        {
            pool.add_direction(&direction);
        }
    }
    pool
}

/// How often one value of a category occurs in each class.
struct Count<'a> {
    name: &'a String,
    positives: u32,
    negatives: u32,
}

fn census<'a>(space: &Space<'a>, arg: usize, labels: &Labels) -> Vec<Count<'a>> {
    let Column::Text { codes, names, .. } = &space.points.columns()[arg] else { return Vec::new() };
    let mut counts: Vec<Count> =
        names.iter().map(|name| Count { name, positives: 0, negatives: 0 }).collect();
    let code = |row: usize| codes[space.row_points[row] as usize] as usize;
    labels.positive.ones().for_each(|row| counts[code(row)].positives += 1);
    labels.negative.ones().for_each(|row| counts[code(row)].negatives += 1);
    counts.retain(|count| count.positives + count.negatives > 0);
    counts
}

fn member<'c>(
    space: &Space,
    arg: usize,
    values: impl Iterator<Item = &'c Count<'c>>,
    inside: bool,
) -> Arc<Test> {
    let mut values: Vec<String> = values.map(|count| count.name.clone()).collect();
    values.sort_unstable();
    Test::of(space, Qualifier::Member { arg, values, inside }, Source::Column)
}

/// Sets of a category's values that suit `labels`: by majority, and those that make no error of one kind.
pub(super) fn category_tests(space: &Space, arg: usize, labels: &Labels) -> Vec<Arc<Test>> {
    let counts = census(space, arg, labels);
    let rules: [fn(&Count) -> bool; 3] =
        [|c| c.positives > c.negatives, |c| c.positives > 0, |c| c.negatives == 0];
    let mut tests = Vec::new();
    for rule in rules {
        let (accepted, rejected): (Vec<&Count>, Vec<&Count>) = counts.iter().partition(|count| rule(count));
        if !accepted.is_empty() && !rejected.is_empty() {
            let inside = accepted.len() <= rejected.len();
            tests.push(member(space, arg, if inside { accepted } else { rejected }.into_iter(), inside));
        }
    }
    tests
}

/// Adds the equations that hold on all of `rows`, where there are enough of them for that to mean something.
pub(crate) fn add_equations(pool: &mut Pool, space: &Space, rows: &Bits, products: bool) {
    let features = space.continuous(products);
    let Some(first) = rows.ones().next().filter(|_| features.len() <= EQUATION_FEATURES) else { return };
    let finest = features.iter().map(|&index| space.features[index].unit()).fold(1.0, f64::max);
    let coordinate = |index: usize, row: usize| {
        (space.features[index].values[row] * (finest / space.features[index].unit()).round()) as i64
    };
    // Neighbouring rows often lie on one line. A stride reaches full rank, and so the end, much sooner.
    let rows: Vec<usize> = rows.ones().collect();
    let scattered = (0..7).flat_map(|start| rows.iter().skip(start).step_by(7));
    let probes = (0..2 * features.len()).map(|probe| &rows[(probe * 7919 + probe * probe * 31) % rows.len()]);
    let points = probes
        .chain(scattered.take(4096))
        .map(|&row| features.iter().map(|&index| coordinate(index, row)).collect());
    for equation in graybox_extract::equations(features.len(), points) {
        let terms = equation.iter().filter(|&&coefficient| coefficient != 0).count();
        let direction = Direction::new(space, features.iter().copied().zip(equation), Source::Equality);
        if let Some(direction) = direction.filter(|_| rows.len() > terms) {
            let level = direction.values[first];
            pool.add(&Test::cut(space, &direction, Cut { side: Side::At, low: level, high: level }));
        }
    }
}

impl Pool {
    /// Adds cuts along each column at up to `count` quantiles, and one at each value where there are that few.
    pub(crate) fn add_column_cuts(&mut self, space: &Space, count: usize) {
        let columns: Vec<_> =
            self.directions.iter().filter(|direction| direction.source == Source::Column).cloned().collect();
        columns.iter().for_each(|direction| self.add_cuts(space, direction, count));
    }

    pub(crate) fn add_cuts(&mut self, space: &Space, direction: &Arc<Direction>, count: usize) {
        let mut levels: Vec<f64> = direction.values.iter().copied().step_by(space.rows() / 512 + 1).collect();
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();
        let stride = levels.len().div_ceil(count + 1).max(1);
        for gap in levels.windows(2).skip(stride - 1).step_by(stride) {
            self.add(&Test::cut(space, direction, Cut { side: Side::Above, low: gap[0], high: gap[1] }));
        }
        for &level in levels.iter().filter(|_| stride == 1) {
            self.add(&Test::cut(space, direction, Cut { side: Side::At, low: level, high: level }));
        }
    }
}
