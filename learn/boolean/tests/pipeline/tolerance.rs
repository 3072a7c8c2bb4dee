//! Size against mistakes: the automatic tolerance, a cap on tests, and weights.

use graybox_core::{Budget, Examples};
use graybox_learn::{Error, Options, Tolerance, learn};

use crate::plant::{assert_recovers, grid, labelled, run, scatter};

fn auto() -> Options {
    Options {
        tolerance: Tolerance::Auto,
        ..Options::default()
    }
}

fn corner(p: &[i64]) -> bool {
    p[0] > 30 || (p[0] > -10 && p[2] > 20)
}

/// With the label of every `period`th row flipped.
fn noisy(points: &[Vec<i64>], rule: fn(&[i64]) -> bool, period: usize) -> Examples {
    let mut row = 0;
    labelled(points, |p| {
        row += 1;
        rule(p) != (row % period == 0)
    })
}

#[test]
fn auto_leaves_the_noise_and_only_the_noise() {
    for (rows, period) in [(1500, usize::MAX), (1500, 25), (6000, 8), (14_000, 200)] {
        let answer = run(&noisy(&scatter(4, rows, 0), corner, period), &auto())
            .answer
            .unwrap();
        assert!(
            answer.mistakes.len() <= rows / period,
            "{period}: {answer:?}"
        );
        assert_recovers(&answer.formulas[0], 3, &scatter(4, 1000, 1), corner);
    }
}

#[test]
fn auto_keeps_a_rare_class_and_gives_up_on_chance() {
    let rare = |p: &[i64]| p[0] > 40 && p[1] > 38;
    let answer = run(&noisy(&scatter(3, 4000, 0), rare, 400), &auto())
        .answer
        .unwrap();
    assert_recovers(&answer.formulas[0], 2, &scatter(3, 2000, 1), rare);
    let stray = run(&noisy(&scatter(3, 1000, 0), |_| false, 100), &auto())
        .answer
        .unwrap();
    assert_eq!(stray.formulas[0].as_constant(), Some(false));
}

#[test]
fn auto_does_not_cut_a_small_corner_with_a_slanted_line() {
    let corner = |p: &[i64]| p[0] > 40 && p[1] > 10;
    let answer = run(&noisy(&scatter(2, 500, 0), corner, 100), &auto())
        .answer
        .unwrap();
    let mentions = Vec::from_iter(
        answer.formulas[0]
            .qualifiers()
            .iter()
            .map(|test| test.args().len()),
    );
    assert_eq!(mentions, [1, 1], "{:?}", answer.formulas);
}

#[test]
fn auto_outvotes_a_conflict() {
    let points = [grid(6), vec![vec![5, 5]], vec![vec![5, 5]]].concat();
    let answer = run(&noisy(&points, |p| p[0] > 1, points.len()), &auto())
        .answer
        .unwrap();
    assert_eq!(answer.mistakes, [points.len() - 1]);
}

#[test]
fn a_cap_gives_the_best_short_rule_or_none() {
    let examples = labelled(&scatter(4, 800, 0), corner);
    let mistakes = [0, 1, 2, 3].map(|cap| {
        let answer = run(
            &examples,
            &Options {
                max_tests: Some(cap),
                ..auto()
            },
        )
        .answer
        .unwrap();
        assert_eq!(answer.formulas[0].qualifiers().len(), cap);
        answer.mistakes.len()
    });
    assert!(
        mistakes.is_sorted_by(|a, b| a > b) && mistakes[3] == 0,
        "{mistakes:?}"
    );
    assert_eq!(
        run(
            &examples,
            &Options {
                max_tests: Some(1),
                ..Options::default()
            }
        )
        .answer,
        None
    );
}

#[test]
fn the_heavier_rows_decide() {
    // Each point from 0 to 4 comes with both labels.
    let points = Vec::from_iter((-20..5).chain(0..20).map(|x| vec![x]));
    let mut row = 0;
    let examples = labelled(&points, |_| {
        row += 1;
        row > 25
    });
    for (disputed, tolerance) in [
        ([3.0, 1.0], Tolerance::Share(0.1)),
        ([0.3, 1.7], Tolerance::Auto),
        ([0.0, 1.0], Tolerance::Share(0.0)),
    ] {
        let weight = |row: usize| {
            if (20..30).contains(&row) {
                disputed[usize::from(row >= 25)]
            } else {
                1.0
            }
        };
        let options = Options {
            tolerance,
            weights: (0..45).map(weight).collect(),
            ..Options::default()
        };
        let from = if disputed[0] > disputed[1] { 5 } else { 0 };
        assert_recovers(
            &run(&examples, &options).answer.unwrap().formulas[0],
            1,
            &points,
            |p| p[0] >= from,
        );
    }
    let options = Options {
        tolerance: Tolerance::Share(0.1),
        weights: vec![2.0; 45],
        ..Options::default()
    };
    assert!(matches!(
        learn(&examples, &options, &Budget::default(), &mut |_| {}),
        Err(Error::Conflict { .. })
    ));
}
