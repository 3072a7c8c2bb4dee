//! Each bug finder on its own, on the kinds of bug that it is for.

use graybox_core::Int;

use super::{check, patience, rules, solver, teacher};
use crate::System;
use crate::engines::accelerate::accelerate;
use crate::engines::bmc::bmc;
use crate::scalar::{Derivation, Verdict};
use crate::scheduler::Stop;

fn checked(system: &System, accelerated: bool) -> Derivation {
    let solver = solver();
    let mut teacher = teacher(&solver);
    teacher.task.allow(3_000_000);
    let found = if accelerated {
        accelerate(system, 0, &mut teacher)
    } else {
        bmc(system, &mut teacher)
    }
    .unwrap();
    assert_eq!(
        check(
            system,
            &Verdict::Unsafe(found.clone()),
            &solver,
            &patience()
        ),
        Ok(())
    );
    found
}

/// Asserts that acceleration finds a short derivation that stands for at least `uses` uses of clauses.
fn shortcuts(relations: &str, clauses: &[&str], uses: u64) {
    let steps = checked(&rules(relations, clauses), true).steps;
    let strides: Int = steps
        .iter()
        .flat_map(|step| &step.run)
        .map(|run| &run.repeat * run.cycle.len())
        .sum();
    assert!(
        steps.len() < 200 && strides + steps.len() >= uses.into(),
        "{steps:?}"
    );
}

#[test]
fn unrolling_finds_the_one_input_that_fails() {
    let clauses = [
        "(P n 0)",
        "(=> (P x k) (P (+ (* 3 x) 1) (+ k 1)))",
        "(not (P 2430121 5))",
    ];
    let steps = checked(&rules("P (Int Int)", &clauses), false).steps;
    assert_eq!((steps.len(), &steps[0].args[0]), (7, &Int::from(10_000)));
}

#[test]
fn unrolling_builds_trees() {
    let clauses = [
        "(P 1)",
        "(=> (and (P x) (P y) (<= x y)) (P (+ x y 1)))",
        "(=> (and (P 7) (P 5)) false)",
    ];
    assert!(
        checked(&rules("P (Int)", &clauses), false)
            .steps
            .iter()
            .any(|step| step.from.len() == 2)
    );
}

#[test]
fn unrolling_ends_where_no_deeper_derivation_exists() {
    let system = rules(
        "P (Int), Q (Int)",
        &["(P 1)", "(=> (P x) (Q (+ x 1)))", "(not (Q 3))"],
    );
    assert_eq!(bmc(&system, &mut teacher(&solver())), Err(Stop::GaveUp));
}

#[test]
fn acceleration_crosses_phases() {
    let step = "(=> (P x y) (P (+ x 1) (ite (< x 4000000000) (+ y 2) (- y 1))))";
    shortcuts(
        "P (Int Int)",
        &["(P 0 1)", step, "(not (P x 0))"],
        12_000_000_000,
    );
}

#[test]
fn acceleration_finds_cycles_of_several_strides() {
    let step = "(=> (P x y) (P (+ x 1) (ite (= (mod x 3) 0) (+ y 5) (- y 1))))";
    shortcuts(
        "P (Int Int)",
        &["(P 0 0)", step, "(not (P x 300000005))"],
        300_000_000,
    );
}

#[test]
fn acceleration_solves_for_the_start() {
    let clauses = [
        "(=> (> n 0) (P n 0 0))",
        "(=> (P n x y) (P n (+ x 1) (ite (< x n) y (+ y 3))))",
        "(not (P n 90000000 3003))",
    ];
    shortcuts("P (Int Int Int)", &clauses, 90_000_000);
}

#[test]
fn acceleration_solves_for_the_counts_of_choices() {
    let clauses = [
        "(P 0 0)",
        "(=> (P x y) (P (+ x 1) (ite e (+ y 2) y)))",
        "(not (P 7000001 5000002))",
    ];
    shortcuts("P (Int Int)", &clauses, 7_000_000);
}

#[test]
fn acceleration_holds_a_free_choice_still() {
    let step = "(=> (P x y z) (P (+ x 1) k (ite (> y x) (+ z 1) z)))";
    shortcuts(
        "P (Int Int Int)",
        &["(P 0 0 0)", step, "(not (P x y 1000000))"],
        1_000_000,
    );
}

#[test]
fn acceleration_goes_from_loop_to_loop() {
    let clauses = [
        "(P 0)",
        "(=> (P x) (P (+ x 3)))",
        "(=> (and (P x) (> x 60000000)) (Q x 0 true))",
        "(=> (and (Q x y e) (> x 0)) (Q (- x 1) (+ y 1) e))",
        "(not (Q 0 y true))",
    ];
    shortcuts("P (Int), Q (Int Int Bool)", &clauses, 80_000_000);
}

#[test]
fn acceleration_shortcuts_over_nested_loops() {
    let step = "(=> (P x y) (P (ite (< x 99) (+ x 1) 0) (ite (< x 99) y (+ y 1))))";
    shortcuts(
        "P (Int Int)",
        &["(P 0 0)", step, "(not (P 42 5000000))"],
        500_000_000,
    );
}

#[test]
fn a_walk_covers_what_has_no_constant_strides() {
    let system = rules(
        "P (Int Int)",
        &[
            "(P 0 0)",
            "(=> (P x y) (P (+ x 1) (+ y x)))",
            "(=> (P x y) (< y 8000000))",
        ],
    );
    assert_eq!(checked(&system, true).steps.len(), 4003);
}
