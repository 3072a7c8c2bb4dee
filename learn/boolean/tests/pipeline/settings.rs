//! Options do what they say.

use graybox_core::{Budget, Comparison, Examples, Int, Qualifier, Relation, Term};
use graybox_learn::{
    Error, Hidden, Options, Preset, Source, Stop, Tolerance, Training, Use, learn,
};

use crate::plant::{assert_recovers, grid, labelled, run};

fn wedge(p: &[i64]) -> bool {
    2 * p[0] + p[1] > 3 && p[0] - 3 * p[1] > 5
}

fn paper(training: Training) -> Options {
    let hidden = Some(Hidden {
        first: 4,
        second: Some(4),
    });
    Options {
        preset: Preset::Paper,
        training: Training { hidden, ..training },
        ..Options::default()
    }
}

fn examples() -> Examples {
    labelled(&grid(10), wedge)
}

#[test]
fn the_outcome_does_not_depend_on_jobs() {
    let curved = labelled(&grid(10), |p| p[0] * p[1] > 7 || p[0] % 3 == 0);
    for options in [
        Options::default(),
        paper(Training {
            steps: Some(600),
            ..Training::default()
        }),
    ] {
        let with = |jobs| {
            run(
                &curved,
                &Options {
                    jobs,
                    seed: 5,
                    ..options.clone()
                },
            )
        };
        assert_eq!(with(1), with(4));
    }
}

#[test]
fn the_paper_preset_uses_only_what_it_read() {
    let outcome = run(&examples(), &paper(Training::default()));
    assert_recovers(&outcome.answer.unwrap().formulas[0], 2, &grid(30), wedge);
    let candidates = &outcome.findings[0].candidates;
    assert!(
        candidates.len() <= 4 * 3
            && candidates
                .iter()
                .all(|candidate| candidate.source == Source::Network)
    );
}

#[test]
fn a_threshold_of_zero_runs_every_step_and_a_failure_still_has_candidates() {
    let training = Training {
        steps: Some(30),
        retries: Some(2),
        loss_threshold: Some(0.0),
        ..Training::default()
    };
    let outcome = run(&examples(), &paper(training));
    assert_eq!(
        (outcome.stats.steps, outcome.stats.restarts, outcome.answer),
        (90, 3, None)
    );
    assert!(!outcome.findings[0].candidates.is_empty());
}

#[test]
fn a_saved_network_resumes_where_it_stopped() {
    let first = run(&examples(), &Options::default());
    let training = Training {
        start: first.networks,
        steps: Some(0),
        retries: Some(0),
        ..Training::default()
    };
    // Under the paper preset inputs are raw, so this also shows that the scaling was undone.
    let resumed = run(&examples(), &paper(training));
    assert!(resumed.losses[0].1 < 0.05, "{:?}", resumed.losses);
}

#[test]
fn a_hint_that_fits_needs_no_training() {
    let hint = Qualifier::Compare(Comparison::new(
        [
            (Term::Product(vec![0, 0, 0]), Int::ONE),
            (Term::Arg(1), 17.into()),
        ],
        Relation::Gt,
        4.into(),
    ));
    let examples = labelled(&grid(10), |p| p[0].pow(3) + 17 * p[1] > 4);
    let outcome = run(
        &examples,
        &Options {
            hints: vec![(0, hint.clone())],
            ..Options::default()
        },
    );
    assert_eq!(
        (outcome.answer.unwrap().formulas, outcome.stats.steps),
        (vec![hint.into()], 0)
    );
    assert_eq!(outcome.findings[0].candidates[0].source, Source::Hint);
}

#[test]
fn products_and_residues_can_be_forbidden_or_raised() {
    let examples = labelled(&grid(6), |p| p[0] * p[1] > 3 || p[0] % 4 == 0);
    let linear = run(
        &examples,
        &Options {
            polynomials: Use::Never,
            residues: Use::Never,
            ..Options::default()
        },
    );
    let is_linear = |q: &&Qualifier| matches!(q, Qualifier::Compare(c) if c.sum.iter().all(|(term, _)| matches!(term, Term::Arg(_))));
    assert!(
        linear.answer.unwrap().formulas[0]
            .qualifiers()
            .iter()
            .all(is_linear)
    );

    let cubic = |p: &[i64]| p[0].pow(3) - 60 * p[0] > 20 * p[1];
    let found = run(
        &labelled(&grid(15), cubic),
        &Options {
            degree: Some(3),
            ..Options::default()
        },
    );
    assert_recovers(&found.answer.unwrap().formulas[0], 1, &grid(15), cubic);
}

#[test]
fn cancelling_keeps_the_best_so_far() {
    let budget = Budget::default();
    let examples = labelled(&grid(10), |p| wedge(p) || p[1] > 7);
    let outcome = learn(&examples, &Options::default(), &budget, &mut |_| {
        budget.cancel()
    })
    .unwrap();
    assert_eq!(
        (
            outcome.stop,
            outcome.stats.restarts,
            outcome.answer.unwrap().mistakes
        ),
        (Stop::Cancelled, 1, vec![])
    );
}

#[test]
fn cancelling_before_any_formula_fits_still_gives_one() {
    let budget = Budget::default();
    let examples = labelled(&grid(6), |p| (p[0] * 31 + p[1] * p[1] * 17) % 7 < 3);
    let mut had_formula = None;
    let outcome = learn(&examples, &Options::default(), &budget, &mut |progress| {
        had_formula = progress.best;
        budget.cancel();
    });
    assert_eq!(
        (had_formula, outcome.unwrap().answer.unwrap().mistakes),
        (None, vec![])
    );
}

#[test]
fn options_out_of_range_are_refused() {
    let stray_hint = (
        0,
        Qualifier::Flag {
            arg: 9,
            value: true,
        },
    );
    let bad = [
        Options {
            tolerance: Tolerance::Share(f64::NAN),
            ..Options::default()
        },
        Options {
            degree: Some(0),
            ..Options::default()
        },
        Options {
            hints: vec![stray_hint],
            ..Options::default()
        },
        paper(Training {
            rate: Some(-1.0),
            ..Training::default()
        }),
    ];
    for options in bad {
        assert!(matches!(
            learn(&examples(), &options, &Budget::default(), &mut |_| {}),
            Err(Error::Options(_))
        ));
    }
}
