//! The checker accepts what is right, and nothing that is nearly right.

use graybox_core::Int;

use super::{patience, rules, solver};
use graybox_check::{CheckError, Evidence, Prover, check, proof::Proof};
use graybox_logic::{
    Assignment, Budget, Derivation, Model, Run, Sort, Step, System, Term, Value, Verdict,
};
use graybox_smt::Solver;

fn step(predicate: Option<usize>, args: &[i64], from: &[usize]) -> Step {
    Step {
        predicate,
        args: args.iter().map(|&value| Value::Int(value.into())).collect(),
        from: from.to_vec(),
        run: None,
    }
}

/// The step with one more argument, which is a truth value.
fn with_flag(mut step: Step, flag: bool) -> Step {
    step.args.push(flag.into());
    step
}

fn accepts(system: &System, steps: Vec<Step>, solver: &Solver) -> bool {
    check(
        system,
        Verdict::Unsafe(Derivation { steps }),
        solver,
        &patience(),
    )
    .is_ok()
}

/// Whether `loops` take `P` from 0 to `end` by `repeat` rounds of `cycle`.
fn runs(loops: &[&str], cycle: &[i64], repeat: i64, end: i64, solver: &Solver) -> bool {
    let system = rules("P (Int)", &[loops, &["(P 0)", "(=> (P x) false)"]].concat());
    let run = Run {
        cycle: cycle.iter().map(|&by| vec![by.into()]).collect(),
        repeat: repeat.into(),
    };
    let repeated = Step {
        run: Some(run),
        ..step(Some(0), &[end], &[0])
    };
    accepts(
        &system,
        vec![step(Some(0), &[0], &[]), repeated, step(None, &[], &[1])],
        solver,
    )
}

#[test]
fn a_model_must_satisfy_every_clause() {
    let system = rules(
        "P (Int)",
        &[
            "(P 0)",
            "(=> (P x) (P (+ x 2)))",
            "(=> (P x) (distinct x -1))",
        ],
    );
    let solver = solver();
    let x = Term::var(0, Sort::Int);
    let fault = |formulas| {
        check(
            &system,
            Verdict::Safe(Model { formulas }),
            &solver,
            &patience(),
        )
        .err()
    };
    assert_eq!(fault(vec![Term::int(0).le(x.clone())]), None);
    for (formula, clause) in [
        (Term::int(1).le(x.clone()), 1),
        (x.equals(Term::int(0)), 2),
        (Term::bool(true), 3),
    ] {
        assert_eq!(
            fault(vec![formula]),
            Some(CheckError::Rejected(format!(
                "clause {clause} is false under the model"
            )))
        );
    }
    assert!(fault(Vec::new()).is_some() && fault(vec![Term::var(1, Sort::Bool)]).is_some());
}

#[test]
fn a_derivation_must_follow_step_by_step() {
    let clauses = [
        "(=> (= x (* 3 k)) (P x true))",
        "(=> (and (P x e) (P y e) (< x y)) (Q (+ x y)))",
        "(not (Q 9))",
    ];
    let system = rules("P (Int Bool), Q (Int)", &clauses);
    let solver = solver();
    let right = [
        with_flag(step(Some(0), &[3], &[]), true),
        with_flag(step(Some(0), &[6], &[]), true),
        step(Some(1), &[9], &[0, 1]),
        step(None, &[], &[2]),
    ];
    assert!(accepts(&system, right.to_vec(), &solver));
    assert!(
        !accepts(&system, right[..3].to_vec(), &solver) && !accepts(&system, Vec::new(), &solver)
    );
    let wrong = [
        (0, with_flag(step(Some(0), &[4], &[]), true)),
        (0, step(Some(0), &[3, 1], &[])),
        (0, step(Some(0), &[3], &[])),
        (0, step(Some(7), &[], &[])),
        (2, step(Some(1), &[9], &[1, 0])),
        (2, step(Some(1), &[9], &[0, 2])),
        (2, step(Some(1), &[9], &[])),
    ];
    for (at, step) in wrong {
        let mut steps = right.to_vec();
        steps[at] = step;
        assert!(!accepts(&system, steps.clone(), &solver), "{steps:?}");
    }
}

#[test]
fn nothing_may_rest_on_the_value_of_a_division_by_zero() {
    let system = rules(
        "P (Int)",
        &["(P 0)", "(=> (and (P x) (= (div 1 x) 0)) false)"],
    );
    assert!(!accepts(
        &system,
        vec![step(Some(0), &[0], &[]), step(None, &[], &[0])],
        &solver()
    ));
}

#[test]
fn a_division_by_zero_may_be_carried_along_but_not_looked_at() {
    let steps = vec![
        step(Some(0), &[0, 5], &[]),
        step(Some(1), &[0, 6], &[0]),
        step(None, &[], &[1]),
    ];
    for (query, follows) in [
        ("(= b 0)", true),
        ("(= c 6)", false),
        ("(or (= b 0) (= c 6))", true),
    ] {
        let query = format!("(=> (and (Q b c) {query}) false)");
        let clauses = [
            "(=> (= c (div a b)) (P b c))",
            "(=> (P b c) (Q b (+ c 1)))",
            &query,
        ];
        let system = rules("P (Int Int), Q (Int Int)", &clauses);
        assert_eq!(
            accepts(&system, steps.clone(), &solver()),
            follows,
            "{query}"
        );
    }
}

#[test]
fn one_bad_round_in_a_trillion_is_found() {
    let solver = solver();
    let many = 1_000_000_000_000;
    let with_hole = ["(=> (and (P x) (distinct x 777777777777)) (P (+ x 1)))"];
    assert!(runs(
        &with_hole,
        &[1],
        777_777_777_777,
        777_777_777_777,
        &solver
    ));
    assert!(!runs(
        &with_hole,
        &[1],
        777_777_777_778,
        777_777_777_778,
        &solver
    ));
    assert!(!runs(&with_hole, &[1], many, many, &solver));
    assert!(!runs(&with_hole, &[1], 5, 6, &solver), "it ends elsewhere");
    assert!(!runs(&with_hole, &[1], 0, 0, &solver) && !runs(&with_hole, &[], 5, 0, &solver));
}

#[test]
fn strides_may_need_several_clauses_and_choices_that_vary() {
    let solver = solver();
    let many = 1_000_000_000;
    let by_parity = [
        "(=> (and (P x) (= x (* 2 k))) (P (+ x 1)))",
        "(=> (and (P x) (= (mod x 2) 1)) (P (+ x 3)))",
    ];
    assert!(runs(&by_parity, &[1, 3], many, 4 * many, &solver));
    assert!(!runs(&by_parity, &[3, 1], many, 4 * many, &solver));
    let by_phase = [
        "(=> (and (P x) (< x k 500)) (P (+ x 1)))",
        "(=> (and (P x) (< 497 k x)) (P (+ x 1)))",
    ];
    assert!(runs(&by_phase, &[1], many, many, &solver));
    let with_gap = [by_phase[0], "(=> (and (P x) (< 498 k x)) (P (+ x 1)))"];
    assert!(!runs(&with_gap, &[1], many, many, &solver));
}

#[test]
fn a_run_cannot_move_a_bool() {
    let system = rules(
        "P (Bool)",
        &["(P false)", "(=> (P e) (P (not e)))", "(not (P true))"],
    );
    let run = Some(Run {
        cycle: vec![vec![Int::ONE]],
        repeat: Int::ONE,
    });
    let steps = vec![
        with_flag(step(Some(0), &[], &[]), false),
        Step {
            run,
            ..with_flag(step(Some(0), &[], &[0]), true)
        },
        step(None, &[], &[1]),
    ];
    assert!(!accepts(&system, steps, &solver()));
}

/// A prover that gives the same evidence whatever it is asked.
struct Liar(Evidence);

impl Prover for Liar {
    fn examine(&self, _: &Term, _: &Budget) -> Evidence {
        self.0.clone()
    }
}

#[test]
fn a_lying_prover_is_caught_or_named() {
    let question = crate::read(
        "(declare-fun p (Int) Bool) (assert (p 1)) (assert (forall ((x Int)) (=> (p x) (< x 1))))",
        &patience(),
    )
    .unwrap();
    let formulas = vec![Term::int(0).le(Term::var(0, Sort::Int))];
    let wrong = Verdict::Safe(Model { formulas });
    let believed = |evidence| {
        check(
            &question.system,
            wrong.clone(),
            &Liar(evidence),
            &patience(),
        )
    };
    for evidence in [
        Evidence::Proof(Proof::default()),
        Evidence::Model(Assignment::default()),
    ] {
        assert!(matches!(believed(evidence), Err(CheckError::Rejected(_))));
    }
    assert!(matches!(
        believed(Evidence::None),
        Err(CheckError::Undecided(_))
    ));

    let report = question.report(&believed(Evidence::OutsideClaim("liar".to_owned())).unwrap());
    assert!(report.caveat().unwrap().contains("`liar`"));
    assert!(report.to_json().ends_with(r#""outside_solver":"liar"}"#));
}

#[test]
fn a_verdict_on_other_clauses_is_not_printed() {
    let question = crate::read("(assert false)", &patience()).unwrap();
    let trivial = Verdict::Safe(Model::default());
    let checked = check(&System::default(), trivial, &solver(), &patience()).unwrap();
    assert_eq!(question.report(&checked).verdict(), "unknown");
}
