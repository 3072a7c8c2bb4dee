//! An engine that panics costs nothing but its own answer.

use super::{ENGINES, patience, rules, solver, verdict_of};
use crate::pipeline::solve_with;
use crate::portfolio::Engine;
use crate::scalar::Verdict;
use crate::scheduler::Pace;
use crate::{Fault, Options, Outcome, Part, Sort, StopReason};

/// Solves a safe system beside an engine that panics at once.
fn beside_a_panic(jobs: usize, without: &[Part]) -> Outcome {
    let broken = Engine {
        name: "broken",
        parts: &[],
        takes: Sort::is_scalar,
        after: None,
        pace: Pace::FULL,
        run: |_, _| panic!("on purpose"),
    };
    let clauses = [
        "(P 0 0)",
        "(=> (P x y) (P (+ x 2) (+ y 3)))",
        "(not (P 200 301))",
    ];
    let options = Options {
        jobs,
        without: [without, &[Part::Pdr]].concat(),
        ..Options::default()
    };
    solve_with(
        &[broken],
        &rules("P (Int Int)", &clauses),
        &options,
        &solver(),
        &patience(),
    )
}

fn the_panic() -> Fault {
    Fault::Panicked {
        engine: "broken",
        message: "on purpose".to_owned(),
    }
}

#[test]
fn the_winners_answer_survives_a_panic_in_another_engine() {
    for jobs in [1, 4] {
        let outcome = beside_a_panic(jobs, &[]);
        assert!(
            matches!(verdict_of(&outcome), Some(Verdict::Safe(_))),
            "{outcome:?}"
        );
        assert_eq!(outcome.faults, [the_panic()]);
    }
}

#[test]
fn a_panic_is_the_reason_if_no_engine_answers() {
    assert_eq!(
        beside_a_panic(1, &ENGINES).answer,
        Err(StopReason::Fault(the_panic()))
    );
}
