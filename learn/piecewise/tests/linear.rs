//! Linear pieces of many columns over a small range, where most agreements between a piece and a row are chance.

use graybox_core::{Budget, Param, Sort, Value};
use graybox_piecewise::{Fit, Options, Samples, Vocabulary, fit};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

const ROWS: usize = 1500;

/// Gives the outcome of a row of random numbers, which it may first rearrange.
type Truth = fn(&mut [i64]) -> i64;

fn samples(columns: usize, seed: u64, truth: Truth) -> Samples {
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut samples = Samples::new(&vec![Param::new("x", Sort::Int); columns]);
    for _ in 0..ROWS {
        let mut cells = Vec::from_iter((0..columns).map(|_| rng.random_range(-15..=15)));
        let outcome = truth(&mut cells);
        let point = Vec::from_iter(cells.into_iter().map(Value::from));
        samples.push(&point, outcome.into());
    }
    samples
}

fn learn(columns: usize, truth: Truth) -> Option<Fit> {
    let options = Options {
        vocabulary: Vocabulary::Linear,
        ..Options::default()
    };
    fit(&samples(columns, 1, truth), &options, &Budget::default())
}

/// It is right on all fresh rows but a few, and mentions columns at most so often.
#[track_caller]
fn recovers(columns: usize, mentions: usize, truth: Truth) -> Fit {
    let fit = learn(columns, truth).expect("no function");
    let wrong = samples(columns, 2, truth).mistakes(&fit.function);
    assert!(wrong.len() <= 3, "{} wrong: {fit:?}", wrong.len());
    let program = fit.function.on_arguments(columns);
    assert!(program.inputs().count() <= mentions, "{fit:?}");
    fit
}

fn sorted(cells: &[i64]) -> Vec<i64> {
    let mut sorted = cells.to_vec();
    sorted.sort_unstable();
    sorted
}

#[test]
fn the_greatest_of_many_is_no_list_of_its_likeliest_values() {
    assert!(recovers(16, 16, |x| sorted(x)[15]).is_settled);
}

#[test]
fn ranks_are_maxima_of_minima() {
    recovers(3, 5, |x| sorted(x)[1]);
    recovers(5, 19, |x| sorted(x)[2]);
    recovers(6, 20, |x| sorted(x)[1]);
}

#[test]
fn a_search_in_a_sorted_list_takes_one_test_for_each_place() {
    let fit = recovers(14, 26, |x| {
        x[1..].sort_unstable();
        x[1..].partition_point(|&cell| cell < x[0]) as i64
    });
    assert!(fit.is_settled);
}

#[test]
fn a_default_that_is_the_least_outcome_is_no_bound() {
    recovers(8, 28, |x| {
        let mut sums = x.windows(2).map(|pair| pair[0] + pair[1]);
        sums.find(|&sum| sum > 7).unwrap_or(0)
    });
}

#[test]
fn places_are_constants_though_columns_agree_with_them() {
    let fit = recovers(4, 12, |x| {
        let greatest = sorted(x)[3];
        x.iter().take_while(|&&cell| cell < greatest).count() as i64
    });
    assert!(fit.is_settled);
}

#[test]
fn a_learned_test_splits_a_tree_at_its_root() {
    recovers(4, 14, |x| match 5 * x[0] > 3 * x[1] + 1 {
        true if 4 * x[2] > 7 * x[3] => x[0] + 6 * x[1],
        true => 3 * x[2] - x[3],
        false if x[0] + x[3] > 2 => 2 * x[1] + 5 * x[3],
        false => x[0] - 4 * x[2],
    });
}

#[test]
fn what_is_not_linear_is_not_settled() {
    assert_eq!(learn(6, |x| x[0] * x[1] + x[2] * x[3]), None);
    assert_eq!(learn(4, |x| x[0] * x[1] / 20), None);
    let stair = learn(2, |x| x[0].div_euclid(4)).expect("no function");
    assert!(!stair.is_settled);
}
