//! Each transformation does its job, and has its way back.

use super::{check, decided, patience, rules, solver, teacher};
use crate::engines::accelerate::accelerate;
use crate::scalar::Verdict;
use crate::simplify::Simplified;
use crate::tidy::tidy;
use crate::{Model, Options, Part, Sort, System, Term};

/// The names and arities that are left, and the verdict as restored and checked.
fn simplified(system: &System, without: &[Part]) -> (String, Verdict) {
    let options = Options {
        without: without.to_vec(),
        ..Options::default()
    };
    let solver = solver();
    let simple = Simplified::new(system, &options, &patience()).narrowed(&options, &solver);
    let plain = Options {
        jobs: 1,
        without: vec![Part::Simplify],
        ..Options::default()
    };
    let verdict = decided(&simple.system, &plain, &solver);
    let verdict = simple.restore(verdict, &mut teacher(&solver)).unwrap();
    assert_eq!(check(system, &verdict, &solver, &patience()), Ok(()));
    let left = simple
        .system
        .predicates
        .iter()
        .map(|predicate| format!("{}{}", predicate.name, predicate.sorts.len()));
    (left.collect(), verdict)
}

#[test]
fn tidying_leaves_only_the_arguments_of_premises() {
    let cases = [
        (
            "(and (P x) (= k (+ x 1)) (= y (* 2 k)) (= e (< k 9)) e)",
            "(<= x0 7)",
            "(+ (* 2 x0) 2)",
        ),
        (
            "(and (P x) (= (not (= 0 k)) (> x 3)) (not (= 0 k)) (= y x))",
            "(<= 4 x0)",
            "x0",
        ),
        (
            "(and (P (+ y 1)) (< y z) (<= 0 y) (<= y 0))",
            "(= x0 1)",
            "(+ x0 (- 1))",
        ),
        (
            "(and (P x) (> x 5) (> x 2) (= y (ite (< x 0) 1 2)))",
            "(<= 6 x0)",
            "2",
        ),
    ];
    for (body, constraint, result) in cases {
        let clause = tidy(
            &rules("P (Int)", &[&format!("(=> {body} (P y))")]).clauses[0],
            &patience(),
        );
        let found = (
            clause.vars.len(),
            clause.constraint.to_string(),
            clause.head.unwrap().args[0].to_string(),
        );
        assert_eq!(found, (1, constraint.to_owned(), result.to_owned()));
    }
}

#[test]
fn what_is_underivable_or_leads_to_no_query_is_dropped() {
    let clauses = [
        "(P 0)",
        "(=> (P x) (P (+ x 1)))",
        "(=> (Dead x) (Dead (+ x 1)))",
        "(=> (Dead x) (P x))",
        "(=> (P x) (Aside x))",
        "(=> (Aside x) (Aside (- x 1)))",
        "(=> (P x) (>= x 0))",
    ];
    let (left, verdict) = simplified(
        &rules("P (Int), Dead (Int), Aside (Int)", &clauses),
        &[Part::Inline],
    );
    assert!(
        left == "P1" && matches!(verdict, Verdict::Safe(_)),
        "{left}"
    );
}

#[test]
fn an_inlined_predicate_is_restored_though_the_model_squares_what_it_hides() {
    let clauses = [
        "(Square 0 0)",
        "(=> (Square n s) (Square (+ n 1) (+ s n n 1)))",
        "(=> (Square n s) (Exit s))",
        "(Count 0)",
        "(=> (Count k) (Count (+ k 1)))",
        "(=> (and (Exit s) (Count k)) (>= (+ s k) 0))",
    ];
    let system = rules("Square (Int Int), Count (Int), Exit (Int)", &clauses);
    let solver = solver();
    let simple = Simplified::new(&system, &Options::default(), &patience());
    assert_eq!(simple.system.predicates.len(), 2);
    let [x, y] = [0, 1].map(|index| Term::var(index, Sort::Int));
    let model = Model {
        formulas: vec![y.equals(x.clone() * x.clone()), Term::int(0).le(x)],
    };
    let verdict = simple
        .restore(Verdict::Safe(model), &mut teacher(&solver))
        .unwrap();
    assert_eq!(check(&system, &verdict, &solver, &patience()), Ok(()));
}

/// A loop through three predicates, entered at a multiple of 4 and left by a join of two facts.
fn blocks(query: &str) -> System {
    let clauses = [
        "(=> (> k 0) (Entry (* 4 k)))",
        "(=> (Entry x) (Head x))",
        "(=> (and (Head x) (< x 900)) (Body x))",
        "(=> (and (Body x) (< 0 k 3)) (Tail x (* 2 k)))",
        "(=> (Tail x y) (Head (+ x y)))",
        "(=> (and (Head x) (Entry y)) (Exit (- x y)))",
        query,
    ];
    rules(
        "Entry (Int), Head (Int), Body (Int), Tail (Int Int), Exit (Int)",
        &clauses,
    )
}

#[test]
fn inlining_leaves_one_predicate_on_a_loop() {
    let (left, verdict) = simplified(&blocks("(not (Exit 7))"), &[]);
    assert!(
        left == "Head1" && matches!(verdict, Verdict::Safe(_)),
        "{left}"
    );
    assert!(matches!(
        simplified(&blocks("(not (Exit 6))"), &[]).1,
        Verdict::Unsafe(_)
    ));
    assert_eq!(
        simplified(&blocks("(not (Exit 6))"), &[Part::Inline]).0,
        "Entry1Head1Body1Tail2Exit1"
    );
}

#[test]
fn constant_copied_and_idle_arguments_are_dropped() {
    let with = |query| {
        let step = "(=> (P x y z k e) (P (+ x z) (+ y 3) z (+ (* 2 k) x) (not e)))";
        rules(
            "P (Int Int Int Int Bool)",
            &["(=> (> x 0) (P x (+ x 1) 3 k true))", step, query],
        )
    };
    let (left, verdict) = simplified(&with("(=> (P x y z k e) (> (+ y z) 4))"), &[]);
    assert!(
        left == "P1" && matches!(verdict, Verdict::Safe(_)),
        "{left}"
    );
    let deep = rules(
        "P (Int Int)",
        &[
            "(P 0 1)",
            "(=> (P x y) (P (+ x 1) (* 2 y)))",
            "(not (P 70 y))",
        ],
    );
    let (left, Verdict::Unsafe(derivation)) = simplified(&deep, &[]) else {
        panic!("it is unsafe")
    };
    assert_eq!(
        (&left[..], &derivation.steps[70].args[1]),
        ("P1", &(graybox_core::Int::ONE << 70))
    );
    assert_eq!(simplified(&deep, &[Part::Arguments]).0, "P2");
}

#[test]
fn a_run_through_an_inlined_predicate_is_written_out() {
    let system = rules(
        "P (Int), Q (Int)",
        &[
            "(P 0)",
            "(=> (P x) (Q (+ x 1)))",
            "(=> (Q x) (P x))",
            "(not (P 3000))",
        ],
    );
    let solver = solver();
    let simple = Simplified::new(&system, &Options::default(), &patience());
    let mut teacher = teacher(&solver);
    let found = Verdict::Unsafe(accelerate(&simple.system, 0, &mut teacher).unwrap());
    let restored = simple.restore(found, &mut teacher).unwrap();
    assert_eq!(check(&system, &restored, &solver, &patience()), Ok(()));
    assert!(matches!(restored, Verdict::Unsafe(derivation) if derivation.steps.len() == 6002));
}

#[test]
fn a_run_of_an_inner_loop_stays_one_step() {
    let clauses = [
        "(Outer 0)",
        "(=> (Outer x) (Inner x 0))",
        "(=> (and (Inner x y) (< y 5000000)) (Inner x (+ y 1)))",
        "(=> (Inner x 5000000) (Outer (+ x 1)))",
        "(not (Outer 3))",
    ];
    let system = rules("Outer (Int), Inner (Int Int)", &clauses);
    let verdict = decided(&system, &Options::default(), &solver());
    assert!(matches!(verdict, Verdict::Unsafe(derivation) if derivation.steps.len() < 50));
}

#[test]
fn a_derivation_that_is_a_huge_tree_stays_a_small_graph() {
    let relations: Vec<_> = (0..=50).map(|level| format!("P{level} (Int)")).collect();
    let doubling = (0..50).map(|level| {
        format!(
            "(=> (and (P{level} x) (P{level} y)) (P{} (+ x y)))",
            level + 1
        )
    });
    let clauses: Vec<_> = doubling
        .chain(["(P0 1)", "(not (P50 x))"].map(String::from))
        .collect();
    let system = rules(
        &relations.join(", "),
        &clauses.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    assert!(
        matches!(simplified(&system, &[]).1, Verdict::Unsafe(derivation) if derivation.steps.len() == 52)
    );
}
