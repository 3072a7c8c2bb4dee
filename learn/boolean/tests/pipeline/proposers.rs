//! Each proposer finds its kind of test, says so, and can be switched off.

use graybox_core::Examples;
use graybox_learn::{Options, Outcome, Part, Source};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::plant::{assert_recovers, formula, grid, labelled, run, scatter};

fn without(examples: &Examples, parts: &[Part]) -> Outcome {
    run(
        examples,
        &Options {
            without: parts.to_vec(),
            ..Options::default()
        },
    )
}

fn sources(outcome: &Outcome) -> Vec<Source> {
    let used = outcome.findings[0]
        .candidates
        .iter()
        .filter(|candidate| candidate.used);
    let mut sources: Vec<Source> = used.map(|candidate| candidate.source).collect();
    sources.dedup();
    sources
}

#[test]
fn each_test_names_its_proposer() {
    let source_of = |rule: fn(&[i64]) -> bool, parts: &[Part]| {
        sources(&without(&labelled(&grid(12), rule), parts))
    };
    assert_eq!(source_of(|p| p[0] > 3, &[]), [Source::Column]);
    assert_eq!(source_of(|p| p[0] == 2 * p[1] + 1, &[]), [Source::Equality]);
    assert_eq!(
        source_of(|p| (p[0] + p[1]) % 3 == 0, &[]),
        [Source::Remainder]
    );
    assert!(matches!(
        source_of(|p| p[0] > 2 * p[1], &[])[..],
        [Source::Network | Source::Refined]
    ));
    assert_eq!(source_of(|p| p[0] > 2 * p[1], &[Part::Net]), [Source::Sum]);
    let all_but_trees = [
        Part::Columns,
        Part::Equations,
        Part::Remainders,
        Part::Sums,
        Part::Net,
    ];
    assert_eq!(
        source_of(|p| p[0] > 3 && p[1] > 5, &all_but_trees),
        [Source::Tree]
    );
}

#[test]
fn with_every_proposer_off_there_is_no_answer() {
    let all = [
        Part::Columns,
        Part::Equations,
        Part::Remainders,
        Part::Sums,
        Part::Net,
        Part::Trees,
    ];
    let outcome = without(&labelled(&grid(5), |p| p[0] > 1), &all);
    assert_eq!((outcome.answer, outcome.stats.steps), (None, 0));
}

#[test]
fn the_units_shown_are_those_behind_the_formula() {
    // Refitting turns these boundaries away from the ratios that were read.
    let rule = |p: &[i64]| {
        37 * p[0] - 53 * p[1] + 11 * p[2] > 40 && 19 * p[0] + 7 * p[1] - 45 * p[2] < 300
    };
    let outcome = run(&labelled(&scatter(3, 3000, 0), rule), &Options::default());
    assert!(
        outcome.findings[0]
            .units
            .iter()
            .filter(|unit| unit.used)
            .count()
            >= 2,
        "{:?}",
        outcome.findings
    );
}

/// Ten digits, of which the last makes the weighted sum a multiple of `modulus` in about half of the rows.
fn account_numbers(weights: &[i64], modulus: i64, seed: u64) -> Vec<Vec<i64>> {
    let mut rng = SmallRng::seed_from_u64(seed);
    let number = |_| {
        let mut digits: Vec<i64> = (0..9).map(|_| rng.random_range(0..10)).collect();
        let due = -digits
            .iter()
            .zip(weights)
            .map(|(digit, weight)| digit * weight)
            .sum::<i64>();
        digits.push(if rng.random() {
            due.rem_euclid(modulus)
        } else {
            rng.random_range(0..modulus)
        });
        digits
    };
    (0..600).map(number).collect()
}

#[test]
fn a_check_digit_is_one_remainder_and_needs_no_training() {
    for (weights, modulus) in [
        ([7, 3, 1, 7, 3, 1, 0, 0, 9, 1], 10),
        ([81, 76, 27, 90, 9, 30, 3, 10, 49, 1], 97),
    ] {
        let rule = |p: &[i64]| {
            p.iter()
                .zip(weights)
                .map(|(digit, weight)| digit * weight)
                .sum::<i64>()
                % modulus
                == 0
        };
        let outcome = run(
            &labelled(&account_numbers(&weights, modulus, 0), rule),
            &Options::default(),
        );
        assert_eq!(outcome.stats.steps, 0);
        assert_recovers(
            &outcome.answer.unwrap().formulas[0],
            1,
            &account_numbers(&weights, modulus, 1),
            rule,
        );
    }
}

#[test]
fn leap_years_need_moduli_that_only_the_errors_show() {
    let years = |seed| -> Vec<Vec<i64>> {
        let mut rng = SmallRng::seed_from_u64(seed);
        (0..700)
            .map(|at| {
                vec![if at % 4 == 0 {
                    100 * rng.random_range(10..80)
                } else {
                    rng.random_range(1000..8000)
                }]
            })
            .collect()
    };
    let rule = |p: &[i64]| p[0] % 4 == 0 && (p[0] % 100 != 0 || p[0] % 400 == 0);
    assert_recovers(&formula(&labelled(&years(0), rule)), 3, &years(1), rule);
}
