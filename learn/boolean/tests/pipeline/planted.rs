//! Planted formulas come back with no option set.

use graybox_core::{Budget, Qualifier};
use graybox_learn::{Options, Progress, Source, Tolerance, learn};
use proptest::prelude::*;

use crate::plant::{assert_recovers, config, formula, grid, labelled, run, scatter};

fn line() -> impl Strategy<Value = [i64; 3]> {
    (-4i64..=4, -4i64..=4, -9i64..=9).prop_map(|(a, b, c)| [a, b, c])
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn two_cubes_of_two_lines(lines in prop::array::uniform4(line())) {
        let rule = |p: &[i64]| lines.chunks(2).any(|cube| cube.iter().all(|[a, b, c]| a * p[0] + b * p[1] + c > 0));
        assert_recovers(&formula(&labelled(&grid(15), rule)), 4, &grid(15), rule);
    }
}

#[test]
fn a_curve_comes_from_the_network() {
    let rule = |p: &[i64]| 2 * p[0] * p[0] - p[0] * p[1] + 3 * p[1] * p[1] - 4 * p[0] < 150;
    let outcome = run(&labelled(&grid(15), rule), &Options::default());
    assert_recovers(&outcome.answer.unwrap().formulas[0], 1, &grid(30), rule);
    let first = &outcome.findings[0].candidates[0];
    assert!(
        first.used
            && first.qualifier.is_curved()
            && matches!(first.source, Source::Network | Source::Refined)
    );
}

#[test]
fn a_hyperbola_beats_the_four_lines_that_also_fit() {
    let rule = |p: &[i64]| p[0] * p[0] + p[0] * p[1] - p[1] > 2;
    assert_recovers(&formula(&labelled(&grid(15), rule)), 1, &grid(15), rule);
}

#[test]
fn two_curves_beat_the_patched_lines_that_a_first_search_may_end_on() {
    let rule = |p: &[i64]| {
        let x = p[0];
        let y = p[1];
        2 * x + y - 4 * x * x - 4 * x * y + 2 * y * y < 5 || 2 * x + 2 * x * x + 3 * x * y < -8
    };
    assert_recovers(&formula(&labelled(&grid(20), rule)), 2, &grid(20), rule);
}

#[test]
fn residues_of_a_column_and_of_a_difference() {
    let column = |p: &[i64]| p[0].rem_euclid(5) == 2 && p[0] + 2 * p[1] > 3;
    assert_recovers(&formula(&labelled(&grid(20), column)), 2, &grid(60), column);
    let difference = |p: &[i64]| (p[0] - p[1]).rem_euclid(10) != 7;
    assert_recovers(
        &formula(&labelled(&grid(20), difference)),
        1,
        &grid(60),
        difference,
    );
}

#[test]
fn a_thin_slab_is_one_equation() {
    let rule = |p: &[i64]| 2 * p[0] - 3 * p[1] + 5 * p[2] + 7 == p[3];
    let near = |seed| -> Vec<Vec<i64>> {
        let lifted = |(p, at): (Vec<i64>, i64)| {
            vec![
                p[0],
                p[1],
                p[2],
                2 * p[0] - 3 * p[1] + 5 * p[2] + 7 + at % 2 * (at % 19 - 9),
            ]
        };
        scatter(3, 800, seed)
            .into_iter()
            .zip(0..)
            .map(lifted)
            .collect()
    };
    assert_recovers(&formula(&labelled(&near(0), rule)), 1, &near(1), rule);
}

#[test]
fn points_far_from_the_origin() {
    let far = |seed| -> Vec<Vec<i64>> {
        scatter(2, 2000, seed)
            .iter()
            .map(|p| vec![p[0] + (1 << 58), p[1] - 777_000])
            .collect()
    };
    let rule = |p: &[i64]| 7 * (p[0] - (1 << 58)) - 5 * (p[1] + 777_000) > 30;
    assert_recovers(&formula(&labelled(&far(0), rule)), 1, &far(1), rule);
}

#[test]
fn a_few_of_many_columns_on_more_rows_than_one_sample() {
    let rule =
        |p: &[i64]| (2 * p[3] - 3 * p[31] > 4 && p[8] + p[20] > -10) || p[3] + 4 * p[17] < -90;
    let found = formula(&labelled(&scatter(40, 14_000, 0), rule));
    assert_recovers(&found, 3, &scatter(40, 2000, 1), rule);
    assert!(
        found
            .qualifiers()
            .into_iter()
            .flat_map(Qualifier::args)
            .all(|arg| [3, 8, 17, 20, 31].contains(&arg))
    );
}

#[test]
fn noise_within_the_tolerance_is_left_out_of_the_formula() {
    for radius in [15, 60] {
        let rule = |p: &[i64]| p[0] + 2 * p[1] > 3 && 3 * p[0] - p[1] < 20;
        let mut row = 0;
        let noisy = labelled(&grid(radius), |p| {
            row += 1;
            rule(p) != (row % 47 == 0)
        });
        let answer = run(
            &noisy,
            &Options {
                tolerance: Tolerance::Share(0.023),
                ..Options::default()
            },
        )
        .answer
        .unwrap();
        assert!(answer.mistakes.len() * 1000 <= 23 * row);
        assert_recovers(&answer.formulas[0], 2, &grid(radius), rule);
    }
}

#[test]
fn a_short_sum_that_just_keeps_the_tolerance_is_found() {
    // Refitting alone stops at size 36 on both.
    for (seed, size) in [(8, 34), (39, 32)] {
        // The columns rise together, so many sums come near the rule.
        let together = |p: &Vec<i64>| p[1..].iter().map(|own| p[0] + own / 2).collect();
        let points: Vec<Vec<i64>> = scatter(13, 128, seed).iter().map(together).collect();
        let rule = |p: &[i64]| p.iter().sum::<i64>() > 0;
        let errors = |x: usize, y: usize, bound: i64| {
            points
                .iter()
                .filter(|p| (p[x] + 3 * p[y] > bound) != rule(p))
                .count()
        };
        let pairs = (0..12).flat_map(|y| (0..12).filter(move |&x| x != y).map(move |x| (x, y)));
        let fewest = pairs
            .flat_map(|(x, y)| (-15..=15).map(move |bound| errors(x, y, bound)))
            .min()
            .unwrap();
        let options = Options {
            tolerance: Tolerance::Share((fewest as f64 + 0.5) / 128.0),
            ..Options::default()
        };
        let answer = run(&labelled(&points, rule), &options).answer.unwrap();
        assert!(answer.mistakes.len() <= fewest);
        assert!(
            answer.formulas[0].size() <= size,
            "{seed}: {:?}",
            answer.formulas[0]
        );
    }
}

#[test]
fn progress_ends_on_the_answer() {
    // The tests around the lone point decide one row each, which leaves the search in doubt.
    let rule =
        |p: &[i64]| (p[0] + 2 * p[1] > 3 && 3 * p[0] - p[1] < 8 && p[1] < 12) || p == [7, -9];
    let examples = labelled(&grid(15), rule);
    let mut sizes = Vec::new();
    let mut watch = |progress: Progress| sizes.extend(progress.best.map(|(_, size)| size));
    let answer = learn(
        &examples,
        &Options::default(),
        &Budget::default(),
        &mut watch,
    )
    .unwrap()
    .answer
    .unwrap();
    assert_eq!(examples.mistakes(&answer.formulas), [0; 0]);
    assert!(sizes.first() >= sizes.last(), "{sizes:?}");
    assert_eq!(sizes.last(), Some(&answer.formulas[0].size()));
}
