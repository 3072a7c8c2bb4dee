//! Each engine and each source of qualifiers on its own, on the kinds of invariant that it is for.

use super::{ENGINES, patience, rules, solve, solver, verdict_of};
use crate::scalar::Verdict;
use crate::{Options, Outcome, Part, System};

/// Solves with no other engine than `engine`, and without `sources`. The certificate is checked.
fn solve_by(engine: Part, sources: &[Part], system: &System, work: u64) -> Outcome {
    let without = ENGINES
        .into_iter()
        .filter(|&part| part != engine)
        .chain(sources.iter().copied())
        .collect();
    solve(
        system,
        &Options {
            jobs: 1,
            work: Some(work),
            without,
            ..Options::default()
        },
        &solver(),
        &patience(),
    )
}

/// The model of the first predicate, which `engine` must find.
fn model_by(engine: Part, sources: &[Part], system: &System) -> String {
    let outcome = solve_by(engine, sources, system, 6_000_000);
    match verdict_of(&outcome) {
        Some(Verdict::Safe(model)) if outcome.engine == Some(engine.name()) => {
            model.formulas[0].to_string()
        }
        _ => panic!("{outcome:?}"),
    }
}

fn defeats(engine: Part, sources: &[Part], system: &System) -> bool {
    solve_by(engine, sources, system, 900_000).answer.is_err()
}

/// Fills a tank for three billion steps, and then drains it three times as fast.
fn tank() -> System {
    let step = "(=> (P t v) (P (+ t 1) (ite (< t 3000000000) (+ v 1) (- v 3))))";
    rules(
        "P (Int Int)",
        &["(P 0 0)", step, "(=> (P 4000000000 v) (= v 0))"],
    )
}

/// A recursive function that computes `a + 3b`, and its inverse. No clause has an atom like the invariant.
fn scaling() -> System {
    let step = "(=> (and (F a b r) (>= b 0)) (F a (+ b 1) (+ r 3)))";
    let back = "(=> (and (F a b r) (<= b 0)) (F a (- b 1) (- r 3)))";
    rules(
        "F (Int Int Int)",
        &[
            "(F a 0 a)",
            step,
            back,
            "(=> (and (F a b r) (F r (- b) s)) (= s a))",
        ],
    )
}

#[test]
fn houdini_finds_an_equality_and_prints_nothing_else() {
    assert_eq!(
        model_by(Part::Houdini, &[], &scaling()),
        "(= (+ x0 (* 3 x1)) x2)"
    );
}

#[test]
fn houdini_finds_a_congruence() {
    let system = rules(
        "P (Int)",
        &[
            "(P 3)",
            "(=> (P x) (P (+ x 8)))",
            "(=> (P x) (P (- x 12)))",
            "(not (P 1001))",
        ],
    );
    assert_eq!(model_by(Part::Houdini, &[], &system), "(= (mod x0 4) 3)");
}

#[test]
fn a_larger_modulus_is_written_with_a_quotient() {
    let system = rules(
        "P (Int)",
        &[
            "(P 7)",
            "(=> (P x) (P (+ x 10)))",
            "(=> (P x) (= (mod x 10) 7))",
        ],
    );
    assert_eq!(
        model_by(Part::Houdini, &[], &system),
        "(= x0 (+ (* 10 (div x0 10)) 7))"
    );
}

#[test]
fn houdini_bounds_the_sides_of_the_samples() {
    let steps = [
        "(=> (P x y) (P (+ x 2) (+ y 5)))",
        "(=> (P x y) (P (+ x 1) (+ y 1)))",
        "(=> (P x y) (P (+ x 1) y))",
    ];
    let system = rules(
        "P (Int Int)",
        &[&steps[..], &["(P 0 0)", "(=> (P 2000 y) (<= y 5000))"]].concat(),
    );
    assert_eq!(
        model_by(Part::Houdini, &[Part::Net], &system),
        "(<= (* 2 x1) (* 5 x0))"
    );
}

#[test]
fn a_bound_is_carried_from_a_later_loop_to_an_earlier_one() {
    let clauses = [
        "(=> (>= y (+ (* 17 x) (* 23 z))) (P x y z))",
        "(=> (P x y z) (P (+ x 1) (+ y 17) z))",
        "(=> (P x y z) (Q x y z))",
        "(=> (Q x y z) (Q x (+ y 24) (+ z 1)))",
        "(=> (Q x y z) (>= y (+ (* 17 x) (* 23 z))))",
    ];
    let system = rules("P (Int Int Int), Q (Int Int Int)", &clauses);
    let model = model_by(Part::Houdini, &[Part::Net, Part::Equalities], &system);
    assert_eq!(model, "(<= (+ (* 17 x0) (* 23 x2)) x1)");
    assert!(defeats(
        Part::Houdini,
        &[Part::Net, Part::Equalities, Part::Clauses],
        &system
    ));
}

#[test]
fn phases_that_no_run_reaches_are_found_by_the_teacher() {
    assert!(model_by(Part::Phases, &[], &tank()).contains("(= (+ (* 3 x0) x1) 12000000000)"));
    assert!(defeats(Part::Houdini, &[], &tank()));
}

#[test]
fn a_phase_that_no_guard_names_is_read_from_the_data() {
    let start = ["(=> (>= n 0) (P 0 n n))", "(=> (>= n 0) (P 0 (- n) (- n)))"];
    let step = "(=> (P k x n) (P (+ k 1) (+ x (ite (> n 0) 2 (- 2))) n))";
    let system = rules(
        "P (Int Int Int)",
        &[
            start[0],
            start[1],
            step,
            "(=> (P 500 x n) (= (abs (- x n)) 1000))",
        ],
    );
    assert!(model_by(Part::Phases, &[Part::Clauses, Part::Net], &system).contains("(* 2 x0)"));
}

#[test]
fn a_short_curved_phase_is_listed() {
    let step = "(=> (and (P k x) (< k 30)) (P (+ k 1) (mod (+ (* 7 x) k) 1009)))";
    let system = rules("P (Int Int)", &["(P 0 1)", step, "(not (P 30 0))"]);
    assert!(model_by(Part::Phases, &[], &system).contains("(= x0 29)"));
}

#[test]
fn phases_find_polynomial_equalities() {
    let step = "(=> (P k s) (P (+ k 1) (+ s (* 2 k) 1)))";
    let system = rules(
        "P (Int Int)",
        &[
            "(P 0 0)",
            step,
            "(=> (and (P k s) (P (+ k 2) t)) (= t (+ s (* 4 k) 4)))",
        ],
    );
    assert!(model_by(Part::Phases, &[], &system).contains("(* x0 x0)"));
}

#[test]
fn houdini_bounds_a_quadratic_that_the_loop_conserves() {
    let step = "(=> (P x y) (P (- x 2) (+ y x)))";
    let system = rules(
        "P (Int Int)",
        &[
            "(=> (<= y 0) (P 2000 y))",
            step,
            "(=> (P 0 y) (<= y 1001000))",
        ],
    );
    assert!(model_by(Part::Houdini, &[], &system).contains("(* x0 x0)"));
}

#[test]
fn the_tree_learns_a_disjunction_from_implications() {
    let step = "(=> (P x y) (P (+ x (abs y)) (+ y 1)))";
    let system = rules(
        "P (Int Int)",
        &["(=> (or (> x 5) (> y 7)) (P x y))", step, "(not (P 2 3))"],
    );
    assert!(model_by(Part::Ice, &[Part::Net], &system).starts_with("(or"));
}

#[test]
fn the_network_finds_a_direction_that_no_other_source_has() {
    for engine in [Part::Houdini, Part::Ice] {
        assert!(model_by(engine, &[Part::Equalities], &scaling()).contains("(* 3 x1)"));
        assert!(defeats(engine, &[Part::Equalities, Part::Net], &scaling()));
    }
}

#[test]
fn regions_prove_a_recursion_with_two_premises() {
    let clauses = [
        "(=> (> n 20) (F n (- n 5)))",
        "(=> (and (<= n 20) (F (+ n 6) m) (F m r)) (F n r))",
        "(=> (F n r) (>= r 16))",
    ];
    assert_eq!(
        model_by(Part::Pdr, &[], &rules("F (Int Int)", &clauses)),
        "(<= 16 x1)"
    );
}

#[test]
fn regions_add_inequalities_up_to_relate_counters() {
    let step = "(=> (P x y) (P (+ x 1) (+ y 2)))";
    let system = rules(
        "P (Int Int)",
        &[
            "(P 0 0)",
            step,
            "(=> (and (P x y) (>= x 1000)) (>= y 2000))",
        ],
    );
    assert_eq!(model_by(Part::Pdr, &[], &system), "(<= (* 2 x0) x1)");
}

#[test]
fn regions_and_the_tree_derive_false_where_runs_do_not_guess_the_input() {
    let clauses = ["(P n 0)", "(=> (and (P x k) (< k 2)) (P (+ x 7) (+ k 1)))"];
    let goal = "(not (and (P x 2) (P y 1) (> x 123456) (< y (- 654321))))";
    let system = rules("P (Int Int)", &[clauses[0], clauses[1], goal]);
    for engine in [Part::Pdr, Part::Ice] {
        let outcome = solve_by(engine, &[Part::Net], &system, 6_000_000);
        assert!(
            matches!(verdict_of(&outcome), Some(Verdict::Unsafe(_)))
                && outcome.engine == Some(engine.name()),
            "{outcome:?}"
        );
    }
}

#[test]
fn regions_close_a_family_of_lemmas_that_differ_in_constants() {
    let steps = [
        "(=> (P x y) (P (+ x 11) (+ y 13)))",
        "(=> (P x y) (P x (+ y 1)))",
    ];
    let goal = "(not (and (P x y) (= x 11000000) (< y 13000000)))";
    let system = rules("P (Int Int)", &["(P 0 0)", steps[0], steps[1], goal]);
    assert!(model_by(Part::Pdr, &[Part::Net], &system).contains("(<= (* 13 x0) "));
}

/// Takeuchi's function, with `claim` about its value at (10, 5, 0), which is 10.
fn tarai(claim: &str) -> System {
    let calls = "(T (- x 1) y z a) (T (- y 1) z x b) (T (- z 1) x y c) (T a b c r)";
    let clauses = [
        "(=> (<= x y) (T x y z y))",
        &format!("(=> (and (> x y) {calls}) (T x y z r))"),
        &format!("(=> (T 10 5 0 r) {claim})"),
    ];
    rules("T (Int Int Int Int)", &clauses)
}

#[test]
fn tabling_decides_a_recursive_function_at_given_inputs() {
    assert!(model_by(Part::Tabling, &[], &tarai("(= r 10)")).contains("(= x0 10)"));
    let outcome = solve_by(Part::Tabling, &[], &tarai("(= r 5)"), 6_000_000);
    assert!(
        matches!(verdict_of(&outcome), Some(Verdict::Unsafe(_))),
        "{outcome:?}"
    );
}

/// Counts up by twos and then down by ones, with the program counter in `pc`, which has the sorts `sorts`.
fn two_loops(sorts: &str, pc: [&str; 3]) -> System {
    let [up, down, done] = pc;
    let clauses = [
        format!("(=> (>= n 0) (P {up} 0 0 n))"),
        format!("(=> (and (P {up} x y n) (< x n)) (P {up} (+ x 1) (+ y 2) n))"),
        format!("(=> (and (P {up} x y n) (>= x n)) (P {down} x y n))"),
        format!("(=> (and (P {down} x y n) (> x 0)) (P {down} (- x 1) (- y 1) n))"),
        format!("(=> (and (P {down} x y n) (<= x 0)) (P {done} x y n))"),
        format!("(=> (P {done} x y n) (= y n))"),
    ];
    rules(
        &format!("P ({sorts} Int Int Int)"),
        &clauses.each_ref().map(String::as_str),
    )
}

#[test]
fn splitting_shows_houdini_the_loops_however_control_is_encoded() {
    for system in [
        two_loops("Bool Bool", ["false false", "false true", "true true"]),
        two_loops("Int", ["4", "9", "2"]),
    ] {
        let has_linear_model = |without: &[Part]| {
            let verdict = verdict_of(&solve_by(Part::Houdini, without, &system, 300_000));
            matches!(verdict, Some(Verdict::Safe(model)) if model.formulas[0].is_linear())
        };
        assert!(has_linear_model(&[]) && !has_linear_model(&[Part::Split]));
    }
}

#[test]
fn the_answer_does_not_depend_on_the_number_of_threads() {
    for (system, without) in [
        (tank(), vec![]),
        (scaling(), vec![Part::Houdini, Part::Equalities]),
    ] {
        let options = |jobs| Options {
            jobs,
            without: without.clone(),
            work: Some(6_000_000),
            ..Options::default()
        };
        let solve_with = |jobs| solve(&system, &options(jobs), &solver(), &patience());
        let alone = solve_with(1);
        assert!(matches!(verdict_of(&alone), Some(Verdict::Safe(_))));
        assert_eq!(solve_with(4), alone);
    }
}

#[test]
fn quotients_by_large_constants_are_decided() {
    // A year has 366 days exactly if it is a leap year, with division that rounds towards zero.
    let text = "(define-fun q ((a Int) (b Int)) Int (ite (< a 0) (- (div (- a) b)) (div a b)))
        (define-fun leaps ((n Int)) Int (+ (q n 4) (- (q n 100)) (q n 400)))
        (define-fun divides ((b Int) (a Int)) Bool (= a (* b (q a b))))
        (assert (forall ((n Int)) (=> (> n 0) (= (- (leaps n) (leaps (- n 1)))
            (ite (or (divides 400 n) (and (divides 4 n) (not (divides 100 n)))) 1 0)))))";
    let outcome = solve_by(Part::Pdr, &[], &super::system(text), 900_000);
    assert!(
        matches!(verdict_of(&outcome), Some(Verdict::Safe(_))),
        "{outcome:?}"
    );
}

#[test]
fn repeated_squaring_ends_without_filling_the_memory() {
    let clauses = [
        "(P 0 3)",
        "(=> (P n x) (P (+ n 1) (* x x)))",
        "(=> (P n x) (< n 5000))",
    ];
    for engine in [Part::Bmc, Part::Accelerate] {
        assert!(defeats(
            engine,
            &[Part::Arguments],
            &rules("P (Int Int)", &clauses)
        ));
    }
}

#[test]
fn a_share_of_an_amount_is_at_most_the_amount() {
    let text = "(define-fun word ((n Int)) Bool (<= 0 n 340282366920938463463374607431768211455))
        (assert (forall ((amount Int) (part Int) (whole Int))
            (=> (and (word amount) (word part) (word whole) (<= part whole) (> whole 0))
                (<= (div (* amount part) whole) amount))))";
    let outcome = solve_by(Part::Pdr, &[], &super::system(text), 900_000);
    assert!(
        matches!(verdict_of(&outcome), Some(Verdict::Safe(_))),
        "{outcome:?}"
    );
}
