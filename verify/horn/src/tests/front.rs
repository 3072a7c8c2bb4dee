//! Reading: what terms mean, how assertions split into clauses, and what is refused.

use graybox_core::{Budget, Int};
use graybox_logic::sexpr::parse;

use super::{patience, system};
use crate::{Dialect, Question, Report, Request, Script, Term, Verdict, read};
use graybox_logic::Model;

const PREDICATES: &str =
    "(declare-fun p (Int) Bool) (declare-fun q (Int) Bool) (declare-const r Bool)\n";

/// The value of `term` where `x` is -7 and `y` is 2, after `definitions`.
fn value(definitions: &str, term: &str) -> Int {
    let text = format!(
        "(declare-fun v (Int Int Int) Bool) {definitions} (assert (forall ((x Int) (y Int)) (v x y {term})))"
    );
    system(&text).clauses[0].head.as_ref().unwrap().args[2]
        .value(&[Int::from(-7), Int::from(2)])
        .unwrap()
}

/// Each clause as `head <- premises`.
fn outlines(commands: &str) -> Vec<String> {
    let system = system(&format!("{PREDICATES}{commands}"));
    let name = |atom: &crate::Application| system.predicates[atom.predicate].name.clone();
    let outline = |clause: &crate::Clause| {
        let head: String = clause.head.iter().map(name).collect();
        format!(
            "{head}<-{}",
            clause.body.iter().map(name).collect::<String>()
        )
    };
    system.clauses.iter().map(outline).collect()
}

fn reported(question: &Question, verdict: Verdict) -> Report {
    let checked = graybox_check::check(&question.system, verdict, &super::solver(), &patience());
    question.report(&checked.unwrap())
}

#[test]
fn arithmetic_has_the_meaning_of_the_standard() {
    let cases = [
        ("(div x y)", -4),
        ("(mod x y)", 1),
        ("(div x (- y))", 4),
        ("(mod x -2)", 1),
        ("(div 100 y 5)", 10),
        ("(rem x (- y))", -1),
        ("(abs x)", 7),
        ("(- x y 1)", -10),
        ("(- x)", 7),
        ("(* x y 3)", -42),
        ("(+ x)", -7),
        ("(let ((x y) (y x)) (- x y))", 9),
        ("(+ (let ((x 1)) x) x)", -6),
        ("(! |x| :weight 3 :flag)", -7),
        ("(as y Int)", 2),
        ("(mod 340282366920938463463374607431768211457 (* y 8))", 1),
    ];
    for (term, expected) in cases {
        assert_eq!(value("", term), Int::from(expected), "{term}");
    }
}

#[test]
fn connectives_associate_and_chain_as_in_the_standard() {
    let cases = [
        ("(< x y 3)", true),
        ("(< x y 2)", false),
        ("(>= 2 y x)", true),
        ("(= y 2 y)", true),
        ("(= y 2 x)", false),
        ("(distinct x y 2)", false),
        ("(distinct x y 3)", true),
        ("(=> (> x 0) (> x 1) (> x 2))", true),
        ("(xor (< x 0) (< x 1) (< x 2))", true),
        ("(and)", true),
        ("(or)", false),
        ("((_ divisible 7) x)", true),
        ("(= (< x 0) (< y 0))", false),
    ];
    for (test, expected) in cases {
        assert_eq!(
            value("", &format!("(ite {test} 1 0)")),
            Int::from(expected),
            "{test}"
        );
    }
}

#[test]
fn definitions_capture_nothing() {
    let definitions = "(define-sort N () Int) (define-sort Same (T) T) (define-const c N 5)
        (define-fun abs ((x (Same N))) Int (+ x c)) (define-fun f ((y Int) (x Int)) Int (- (abs y) x))";
    assert_eq!(value(definitions, "(let ((c 100)) (f x y))"), Int::from(-4));
}

#[test]
fn sharing_is_never_copied_out() {
    let lets = "(let ((y (+ y y))) ".repeat(200) + "y" + &")".repeat(200);
    assert_eq!(value("", &lets), Int::ONE << 201);
    let doubling = (1..=200).map(|n| {
        format!(
            "(define-fun f{n} ((a Int)) Int (+ (f{0} a) (f{0} a)))",
            n - 1
        )
    });
    let definitions = "(define-fun f0 ((a Int)) Int a)".to_owned() + &doubling.collect::<String>();
    assert_eq!(value(&definitions, "(f200 y)"), Int::ONE << 201);
}

#[test]
fn nesting_needs_no_stack() {
    assert_eq!(
        value("", &("(+ 1 ".repeat(50_000) + "x" + &")".repeat(50_000))),
        Int::from(49_993)
    );
    let body = "(and (> x 0) ".repeat(50_000) + "(p x)" + &")".repeat(50_000);
    assert_eq!(
        outlines(&format!("(assert (forall ((x Int)) (=> {body} (q x))))")),
        ["q<-p"]
    );
}

#[test]
fn any_formula_that_is_horn_becomes_clauses() {
    let cases: [(&str, &[&str]); _] = [
        ("(forall () (r))", &["r<-"]),
        (
            "(not (exists ((x Int)) (and (p x) (exists ((y Int)) (q y)))))",
            &["<-pq"],
        ),
        (
            "(forall ((x Int)) (=> (or (p x) (> x 0) r (< x -5)) (q x)))",
            &["q<-p", "q<-r", "q<-"],
        ),
        (
            "(forall ((x Int)) (=> r (and (p x) (> x 0) (forall ((y Int)) (q y)))))",
            &["p<-r", "q<-r", "<-r"],
        ),
        (
            "(forall ((x Int)) (or (> x 0) (p x) (not (q x))))",
            &["p<-q"],
        ),
        ("(forall ((x Int)) (= (p x) (q x)))", &["q<-p", "p<-q"]),
        (
            "(forall ((x Int)) (=> (ite (> x 0) (p x) (q x)) r))",
            &["r<-p", "r<-q"],
        ),
        ("(forall ((x Int)) (=> (p x) (p x)))", &[]),
    ];
    for (formula, expected) in cases {
        assert_eq!(
            outlines(&format!("(assert {formula})")),
            expected,
            "{formula}"
        );
    }
    assert_eq!(
        outlines("(assert (=> (! (p 1) :named one) r)) (assert (not one))"),
        ["r<-p", "<-p"]
    );
}

#[test]
fn each_use_of_a_definition_gets_its_own_witness() {
    let text = "(define-fun even ((n Int)) Bool (exists ((k Int)) (= n (* 2 k)))) (assert (not (and (even 2) (even 4))))";
    assert_eq!(
        system(text).clauses[0]
            .constraint
            .holds(&[Int::ONE, Int::from(2)]),
        Some(true)
    );
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases = [
        ("(assert (p 1 2))", "`p` takes 1 argument, not 2"),
        (
            "(assert (p true))",
            "argument 1 of `p` must be Int, not Bool",
        ),
        ("(assert (+ 1 2))", "expected a term of sort Bool, not Int"),
        ("(assert (p z))", "unknown name `z`"),
        (
            "(assert (or (p 1) (q 1)))",
            "concludes one of several predicates",
        ),
        (
            "(assert (=> (not (p 1)) r))",
            "concludes one of several predicates",
        ),
        (
            "(assert (exists ((x Int)) (p x)))",
            "under a quantifier of the wrong kind",
        ),
        ("(assert (p (ite r 1 2)))", "in the argument of a predicate"),
        ("(assert (= 1 (ite r 1 2)))", "inside arithmetic"),
        (
            "(declare-const n Int) (assert (p n))",
            "`n` is an unknown that is no predicate",
        ),
        ("(declare-fun |p| () Bool)", "`p` is already declared"),
        ("(declare-fun s (Integer) Bool)", "unknown sort `Integer`"),
        ("(assert (let ((a 1) (a 2)) (p a)))", "binds `a` twice"),
        ("(define-fun f () Int true)", "expected a term of sort Int"),
        ("(assert (p 1) (p 2))", "expected `(assert TERM)`"),
        ("(push) (pop 2)", "`pop` without a `push`"),
        ("(get-value (r))", "not available"),
        (
            "(rule (p 1)) (assert (q 1)) (query r)",
            "cannot stand beside rules",
        ),
        (
            "(assert (not (p 1))) (query r)",
            "cannot be combined with `query`",
        ),
        (
            "(rule (=> (p 1) false)) (query r)",
            "the head of a rule must be a predicate",
        ),
        ("(assert (p (select 1 2)))", "must be an array"),
        ("(check-sad)", "unknown command `check-sad`"),
        ("sat", "expected a command"),
        ("(assert (p 1)", "never closed"),
    ];
    for (command, cause) in cases {
        let error = read(&format!("{PREDICATES}{command}"), &patience()).expect_err(command);
        assert!(
            error.at.line == 2 && error.message.contains(cause),
            "{command}: {error}"
        );
    }
}

#[test]
fn other_theories_are_an_obstacle_and_no_fault() {
    let squarings = "(let ((a (* a a))) ".repeat(60) + "a" + &")".repeat(60);
    let cases = [
        (
            "(declare-fun s (Real) Bool) (assert (s 0.5))",
            "line 2: reals",
        ),
        (
            "(define-fun half () Real 0.5) (assert (p (to_int half)))",
            "line 2: reals",
        ),
        (
            "(define-fun-rec f () Int f) (assert (p f))",
            "line 2: recursive definitions",
        ),
        (
            "(declare-datatypes ((L 0)) (((nil) (cons (tail L))))) (declare-fun s (L) Bool) (assert (s nil))",
            "line 2: recursive datatypes",
        ),
        (
            "(declare-var v (_ BitVec 5000)) (assert (= v v))",
            "line 2: bit-vectors",
        ),
        (
            "(assert (=> (forall ((x Int)) (> x 0)) r))",
            "line 2: quantifiers",
        ),
        (
            "(synth-inv i ((x Int)) ((B Bool (true))))",
            "line 2: grammars",
        ),
        (
            &format!("(assert (p (let ((a 3)) {squarings})))"),
            "too large",
        ),
        (
            &format!("(assert (forall ((a Int)) (p {squarings})))"),
            "degree above 100",
        ),
    ];
    for (commands, reason) in cases {
        let obstacle = read(&format!("{PREDICATES}{commands}"), &patience())
            .unwrap()
            .obstacle;
        assert!(
            obstacle
                .as_ref()
                .is_some_and(|obstacle| obstacle.contains(reason)),
            "{commands}: {obstacle:?}"
        );
    }
}

#[test]
fn what_nothing_uses_is_no_obstacle() {
    let text = "(declare-datatypes ((L 0)) (((nil) (cons (tail L))))) (declare-var x Real) (define-sort B () (_ FloatingPoint 8 24))
        (declare-fun s (L B Int) Bool) (define-fun half () Real 0.5) (declare-const c String)
        (assert (forall ((y Real)) true))";
    let question = read(text, &patience()).unwrap();
    let model = Verdict::Safe(Model {
        formulas: vec![Term::bool(true)],
    });
    assert_eq!(question.obstacle, None);
    let expected = "(define-fun s ((x0 L) (x1 B) (x2 Int)) Bool true)\n";
    assert_eq!(
        reported(&question, model).certificate(Dialect::Sygus),
        expected
    );
}

#[test]
fn a_chc_constraint_is_a_clause() {
    let constraints =
        "(chc-constraint ((x Int)) (and (p x) (> x 0)) (q x)) (chc-constraint () r false)";
    assert_eq!(outlines(constraints), ["q<-p", "<-r"]);
}

#[test]
fn each_question_sees_what_is_in_force() {
    let text = "(declare-fun p (Int) Bool) (rule (p 0))
        (push 3) (declare-rel q ()) (rule (=> (p 1) q) step) (query q) (check-sat)
        (assert (p 0.5)) (check-sat) (pop 1) (check-sat-assuming ((not (p 0)))) (pop 2) (declare-const q Bool)
        (check-sat) (reset) (check-sat)";
    let mut script = Script::default();
    let mut seen = Vec::new();
    for command in parse(text).unwrap() {
        if let Request::Solve(asked) = script.run(&command, &Budget::default()).unwrap() {
            seen.push((
                asked.dialect == Dialect::Rules,
                asked.system.predicates.len(),
                asked.system.clauses.len(),
                asked.obstacle.is_some(),
            ));
        }
    }
    let expected = [
        (true, 2, 3, false),
        (false, 2, 2, false),
        (false, 2, 2, true),
        (false, 1, 2, false),
        (false, 2, 1, false),
        (false, 0, 0, false),
    ];
    assert_eq!(seen, expected);
}

#[test]
fn both_versions_of_sygus_give_the_same_clauses() {
    let problem = |variables: &str, increment: &str| {
        let text = format!(
            "(set-logic LIA) (synth-inv |the inv| ((n Int))) {variables} (define-fun pre ((n Int)) Bool (= n 0))
             (define-fun trans ((n Int) (n! Int)) Bool (= n! {increment})) (define-fun post ((n Int)) Bool (>= n 0))
             (inv-constraint |the inv| pre trans post) (check-synth)"
        );
        read(&text, &patience()).unwrap()
    };
    let old = problem("(declare-primed-var n Int)", "(let ((m Int n)) (+ m 1))");
    let new = problem("", "(+ n 1)");
    assert_eq!(
        (&old.system, old.dialect, old.system.clauses.len()),
        (&new.system, Dialect::Sygus, 3)
    );
    let model = Model {
        formulas: vec![Term::int(0).le(Term::var(0, crate::Sort::Int))],
    };
    assert_eq!(
        reported(&new, Verdict::Safe(model)).certificate(new.dialect),
        "(define-fun |the inv| ((n Int)) Bool (<= 0 n))\n"
    );
}
