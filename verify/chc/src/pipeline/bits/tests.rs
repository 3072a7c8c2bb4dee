//! Bit-vectors from text to checked certificate. One test needs `z3` on the PATH.

use std::io::Write;
use std::process::{Command, Stdio};

use graybox_check::{CheckError, check};
use graybox_core::Budget;
use graybox_logic::{BitOp, Signedness, Value, Verdict};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::{Dialect, Model, Options, Outcome, Question, Solver, Sort, Term, read, solve};

fn solved(text: &str) -> (Question, Outcome) {
    let budget = Budget::default();
    let question = read(text, &budget).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(question.obstacle, None, "{text}");
    let options = Options {
        jobs: 1,
        work: Some(5_000_000),
        ..Options::default()
    };
    let outcome = solve(&question.system, &options, &Solver::builtin(), &budget);
    assert_eq!(outcome.faults, [], "{text}");
    (question, outcome)
}

fn verdict(text: &str) -> &'static str {
    let (question, outcome) = solved(text);
    outcome.report(&question).verdict()
}

/// What Z3 simplifies each term to.
fn values_by_z3(terms: &[String]) -> Vec<String> {
    let mut command = Command::new("z3");
    command
        .arg("-in")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut z3 = command.spawn().expect("this test needs z3");
    let script: String = terms
        .iter()
        .map(|term| format!("(simplify {term})\n"))
        .collect();
    z3.stdin
        .take()
        .unwrap()
        .write_all(script.as_bytes())
        .unwrap();
    let output = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    output.lines().map(str::to_owned).collect()
}

#[test]
fn every_function_agrees_with_z3() {
    let binary = "bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor bvcomp bvudiv bvsdiv bvurem bvsrem bvsmod \
        bvshl bvlshr bvashr bvule bvuge bvult bvugt bvsle bvsge bvslt bvsgt concat";
    let unary = "bvnot,bvneg,bvredor,bvredand,bv2nat,(_ extract 3 1),(_ zero_extend 2),(_ sign_extend 3),(_ repeat 2),\
        (_ rotate_left 7),(_ rotate_right 1)";
    let mut calls: Vec<_> = binary
        .split(' ')
        .map(|name| format!("({name} x y)"))
        .collect();
    calls.extend(unary.split(',').map(|name| format!("({name} x)")));
    calls.push("((_ int2bv 5) (- (bv2int x) 40))".to_owned());
    let mut rng = SmallRng::seed_from_u64(1);
    for call in calls {
        let mut points = vec![[0, 0], [16, 31], [21, 0], [31, 5], [9, 2], [23, 2]];
        points.extend((0..6).map(|_| [rng.random_range(0..32), rng.random_range(0..32)]));
        let at = |[x, y]: &[u8; 2]| format!("(let ((x (_ bv{x} 5)) (y #b{y:05b})) {call})");
        let terms: Vec<_> = points.iter().map(at).collect();
        let values = values_by_z3(&terms);
        assert_eq!(values.len(), terms.len(), "{call}");
        // The first claim goes through evaluation, and the second through integers.
        let claim = |(([x, y], term), value): ((&[u8; 2], &String), &String)| {
            format!(
                "(assert (= {term} {value})) (assert (forall ((x (_ BitVec 5)) (y (_ BitVec 5)))
                    (=> (and (= x (_ bv{x} 5)) (= y (_ bv{y} 5))) (= {call} {value}))))"
            )
        };
        let claims: String = points.iter().zip(&terms).zip(&values).map(claim).collect();
        assert_eq!(verdict(&claims), "safe", "{claims}");
    }
}

#[test]
fn overflow_tests_have_the_meaning_of_the_standard() {
    let claims = "(bvuaddo #xf #x1) (not (bvuaddo #xe #x1)) (bvsaddo #x7 #x1) (not (bvsaddo #xf #x1)) (bvusubo #x0 #x1)
        (bvssubo #x8 #x1) (bvumulo #x4 #x4) (not (bvsmulo #xe #x4)) (bvsdivo #x8 #xf) (bvnego #x8) (= (sbv_to_int #xe) (- 2))";
    assert_eq!(verdict(&format!("(assert (and {claims}))")), "safe");
}

/// A byte that starts at `start` and goes to `next`, and of which `property` is claimed.
fn counter(start: &str, next: &str, property: &str) -> String {
    format!(
        "(declare-fun p ((_ BitVec 8)) Bool) (assert (p {start}))
         (assert (forall ((x (_ BitVec 8))) (=> (p x) (p {next}))))
         (assert (forall ((x (_ BitVec 8))) (=> (p x) {property})))"
    )
}

#[test]
fn a_model_is_written_in_words() {
    for text in [
        counter("#x00", "(bvand (bvadd x #x03) #x1f)", "(bvult x #x20)"),
        counter("#x01", "(bvadd x #x06)", "(distinct x #x80)"),
        counter(
            "#xfb",
            "(ite (bvslt x #x05) (bvadd x #x01) x)",
            "(bvsge x #xfb)",
        ),
    ] {
        let (question, outcome) = solved(&text);
        let report = outcome.report(&question);
        let model = report.certificate(Dialect::Horn);
        assert!(
            report.verdict() == "safe" && !model.contains("bv2nat"),
            "{text}\n{model}"
        );
    }
}

#[test]
fn a_bug_by_overflow_is_derived_in_words() {
    let (question, outcome) = solved(&counter("#x00", "(bvadd x #x01)", "(bvsge x #x00)"));
    let derivation = outcome.report(&question).certificate(Dialect::Horn);
    assert!(
        derivation.contains("(step 128 (p #x80) :from (127))"),
        "{derivation}"
    );
}

#[test]
fn words_may_be_fields_indices_and_elements() {
    let text = |claimed: &str| {
        format!(
            "(define-sort W () (_ BitVec 32)) (declare-datatype Box ((box (held W)))) (declare-fun p ((Array W W) Box) Bool)
             (assert (forall ((a (Array W W)) (i W)) (p (store a i #x00000007) (box i))))
             (assert (forall ((a (Array W W)) (b Box)) (=> (p a b) (= (select a (held b)) {claimed}))))"
        )
    };
    assert_eq!(verdict(&text("#x00000007")), "safe");
    assert_eq!(verdict(&text("#x00000008")), "unsafe");
}

#[test]
fn a_corrupted_certificate_is_rejected() {
    let byte = |value: u8| Term::constant(&value.into(), Sort::BitVec(8));
    let is_rejected = |question: &Question, verdict| {
        let checked = check(
            &question.system,
            verdict,
            &Solver::builtin(),
            &Budget::default(),
        );
        matches!(checked, Err(CheckError::Rejected(_)))
    };
    // Over the integers, "at least 0" would be inductive.
    let (question, outcome) = solved(&counter("#x7e", "(bvadd x #x01)", "(bvsge x #x00)"));
    let operands = [byte(0), Term::var(0, Sort::BitVec(8))];
    let formulas = vec![Term::bits(
        BitOp::Le(Signedness::Signed),
        &operands,
        Sort::Bool,
    )];
    assert!(is_rejected(&question, Verdict::Safe(Model { formulas })));

    let Verdict::Unsafe(derivation) = outcome.answer.unwrap().verdict().clone() else {
        panic!("the counter overflows")
    };
    for wrong in [
        Value::zero(Sort::BitVec(8)),
        Value::Int(127.into()),
        Value::from_scalar(&127.into(), Sort::BitVec(9)),
    ] {
        let mut corrupted = derivation.clone();
        corrupted.steps[1].args = vec![wrong];
        assert!(is_rejected(&question, Verdict::Unsafe(corrupted)));
    }
}
