//! Planted functions come back: right on fresh rows, and hardly longer.

use graybox_core::{Budget, Decimal, Param, Sort, Value};
use graybox_learn::Tolerance;
use graybox_piecewise::{Fit, Options, Samples, fit};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// Three numbers from 1 to 60, 500 and 40, and a zone from 0 to 2.
type Row = [i64; 4];

fn row(rng: &mut SmallRng) -> (Row, Vec<Value>) {
    let row = [1..=60, 1..=500, 1..=40, 0..=2].map(|range| rng.random_range(range));
    (
        row,
        vec![
            row[0].into(),
            row[1].into(),
            row[2].into(),
            Value::Text(row[3].to_string()),
        ],
    )
}

/// `truth` gives hundredths.
fn samples(rows: usize, seed: u64, mut truth: impl FnMut(Row) -> i64) -> Samples {
    let params = [Sort::Int, Sort::Int, Sort::Int, Sort::Text].map(|sort| Param::new("x", sort));
    let mut samples = Samples::new(&params);
    let mut rng = SmallRng::seed_from_u64(seed);
    for (row, values) in (0..rows).map(|_| row(&mut rng)) {
        samples.push(&values, Decimal::new(truth(row).into(), 2));
    }
    samples
}

fn learn(rows: usize, options: &Options, truth: impl FnMut(Row) -> i64) -> Option<Fit> {
    fit(&samples(rows, 1, truth), options, &Budget::default())
}

#[track_caller]
fn assert_recovered(fit: &Fit, mentions: usize, truth: fn(Row) -> i64) {
    let wrong = samples(1000, 2, truth).mistakes(&fit.function).len();
    let program = fit.function.on_arguments(4);
    assert!(wrong <= 10, "{wrong} wrong: {program:?}");
    assert!(program.inputs().count() <= mentions, "{program:?}");
}

#[track_caller]
fn recovers(mentions: usize, truth: fn(Row) -> i64) {
    let fit = learn(900, &Options::default(), truth).expect("no function");
    assert_eq!(fit.mistakes, []);
    assert_recovered(&fit, mentions, truth);
}

#[test]
fn caps_and_surcharges() {
    recovers(2, |[a, _, _, zone]| {
        100 * (4 + 2 * a + if zone == 1 { 10 } else { 0 }).min(90)
    });
    recovers(4, |[a, b, c, _]| {
        100 * (a + 2 * c).max(b).max(90).max(3 * a)
    });
    recovers(4, |[a, b, c, zone]| {
        250 * a + i64::from(b > 300) * 700 + i64::from(c > 10) * 150 + i64::from(zone == 0) * 99
    });
}

#[test]
fn kinks() {
    recovers(4, |[a, b, _, _]| {
        20 * (b - a - 100).max(0) + 22 * (b - a - 300).max(0)
    });
    recovers(2, |[a, _, c, _]| 300 * (a - c).abs() + 500);
    recovers(3, |[a, b, c, _]| {
        100 * (a - 20).max(0) + 50 * (b - 200).max(0) + 700 * (c - 30).max(0)
    });
}

#[test]
fn products() {
    recovers(3, |[a, b, _, _]| a * b + if a >= 12 { 0 } else { 450 });
    recovers(5, |[a, b, _, _]| a * b * if a >= 20 { 90 } else { 100 });
    recovers(5, |[a, _, _, zone]| a * [120, 175, 260][zone as usize]);
}

#[test]
fn stairs() {
    recovers(1, |[_, b, _, _]| 300 * ((b + 29) / 30).min(9));
    recovers(2, |[a, b, _, _]| 250 * ((b + 44) / 60) + 7 * a);
    recovers(2, |[a, b, _, _]| 100 * a * ((b + 59) / 60));
}

#[test]
fn rounded_sums() {
    recovers(2, |[a, b, _, _]| (a * b * 1075 + 500) / 1000);
    recovers(2, |[a, b, _, _]| 100 * ((2 * a + b) / 7));
    recovers(3, |[a, b, c, _]| 100 * ((a * b * c + 4999) / 5000));
}

#[test]
fn a_rounded_rate_between_a_floor_and_a_cap() {
    recovers(2, |[a, b, _, _]| ((a * b * 15 + 500) / 1000).clamp(40, 250));
}

#[test]
fn roundings_do_not_imitate_a_short_plain_rule() {
    for limit in 6..12 {
        let truth = |[a, b, ..]: Row| (a % 20 + 1) * b + if a % 20 + 1 >= limit { 0 } else { 600 };
        let mut samples = Samples::new(&[Param::new("x", Sort::Int), Param::new("y", Sort::Int)]);
        let mut rng = SmallRng::seed_from_u64(4);
        for (row, _) in (0..600).map(|_| row(&mut rng)) {
            samples.push(
                &[(row[0] % 20 + 1).into(), row[1].into()],
                truth(row).into(),
            );
        }
        let function = fit(&samples, &Options::default(), &Budget::default())
            .unwrap()
            .function;
        assert_eq!(function.on_arguments(2).inputs().count(), 3, "{function:?}");
    }
}

#[test]
fn a_product_with_postage_is_not_cut_into_lines() {
    recovers(3, |[a, b, _, _]| a * b + if a < 30 { 300 } else { 0 });
    recovers(3, |[_, b, c, _]| b * c + if c <= 20 { 650 } else { 0 });
}

#[test]
fn cases() {
    recovers(8, |[a, _, _, zone]| {
        [[4, 7, 12], [5, 9, 15], [6, 11, 19]][zone as usize][(a as usize - 1) / 20] * 100
    });
    recovers(6, |[a, b, c, _]| {
        100 * if 2 * a > 3 * c + 5 { b - c } else { 3 * a + c }
    });
}

#[test]
fn wrong_rows_are_set_aside_under_a_tolerance_only() {
    let truth: fn(Row) -> i64 = |[a, _, c, _]| 100 * (a * c + 8 * (a - 40).max(0));
    let noisy = |row: Row| {
        truth(row)
            + if row[1] % 25 == 7 {
                row[1] * row[1] % 977 * 100 + 100
            } else {
                0
            }
    };
    assert_eq!(learn(900, &Options::default(), noisy), None);
    let mut options = Options::default();
    options.conditions.tolerance = Tolerance::Auto;
    assert_recovered(&learn(900, &options, noisy).unwrap(), 3, truth);
}

#[test]
fn a_rare_case_outside_the_sample_is_found() {
    let truth: fn(Row) -> i64 = |[a, b, _, _]| if b == 77 && a < 9 { 0 } else { 100 * (a + b) };
    let fit = learn(40_000, &Options::default(), truth).unwrap();
    assert_eq!(fit.mistakes, []);
    assert_recovered(&fit, 5, truth);
}

#[test]
fn few_rows_suffice_for_integers() {
    let truth: fn(Row) -> i64 = |[a, _, c, _]| 100 * a.max(c);
    assert_recovered(
        &learn(
            16,
            &Options {
                integral: true,
                ..Options::default()
            },
            truth,
        )
        .unwrap(),
        2,
        truth,
    );
}

#[test]
fn measurements_have_no_function() {
    let mut rng = SmallRng::seed_from_u64(3);
    assert_eq!(
        learn(900, &Options::default(), |[a, b, ..]| 300 * a
            + b
            + rng.random_range(0..200)),
        None
    );
}
