//! Datatypes, arrays, products and unspecified values, from the text to certificates that Z3 accepts.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::json_of;

const SORTS: &str = "
    (declare-datatypes ((Pair 0) (Light 0)) (((pair (x0 Int) (snd Int))) ((red) (amber) (green))))
    (declare-datatypes ((Option 1)) ((par (T) ((none) (some (val T))))))
    (declare-datatypes () ((Shape dot (line (length Int)) (box (size Pair) (lit Bool)))))
    (declare-sort Key 0) (define-sort Map (V) (Array Int V))";

/// A problem about one predicate `p`. Each clause is an implication over the variables, and `i`, `j` and `n`.
struct Problem<'a> {
    sorts: &'a str,
    variables: &'a str,
    clauses: &'a [&'a str],
}

impl Problem<'_> {
    fn formula(&self) -> String {
        let closed = |clause| {
            format!(
                "(forall ((i Int) (j Int) (n Int) {}) (=> {clause}))",
                self.variables
            )
        };
        format!(
            "(and {})",
            self.clauses.iter().map(closed).collect::<String>()
        )
    }

    fn answer(&self) -> Value {
        json_of(&format!(
            "{SORTS} (declare-fun p ({}) Bool) (assert {})",
            self.sorts,
            self.formula()
        ))
    }

    /// The model, once Z3 has proved it.
    fn model(&self) -> String {
        let answer = self.answer();
        let model = answer["model"]
            .as_str()
            .unwrap_or_else(|| panic!("{:?}: {answer}", self.clauses));
        assert_eq!(
            z3(&format!(
                "{SORTS} {model} (assert (not {})) (check-sat)",
                self.formula()
            )),
            "unsat\n",
            "{model}"
        );
        model.to_owned()
    }

    /// The arguments of the fact that leads to false.
    fn last_fact(&self) -> Value {
        let answer = self.answer();
        let steps = answer["derivation"]
            .as_array()
            .unwrap_or_else(|| panic!("{:?}: {answer}", self.clauses));
        steps[steps.len() - 2]["args"].clone()
    }
}

fn problem<'a>(sorts: &'a str, variables: &'a str, clauses: &'a [&'a str]) -> Problem<'a> {
    Problem {
        sorts,
        variables,
        clauses,
    }
}

fn z3(script: &str) -> String {
    let mut z3 = Command::new("z3");
    let mut child = z3
        .args(["-in", "-T:60"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("this test needs z3");
    child
        .stdin
        .take()
        .unwrap()
        .write_all(script.as_bytes())
        .unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn models_speak_of_fields_and_constructors() {
    let step = "(p r) (p ((_ update-field snd) (pair (+ (x0 r) 1) 0) (+ (snd r) 1)))";
    let model = problem(
        "Pair",
        "(r Pair)",
        &["true (p (pair 0 0))", step, "(p r) (= (x0 r) (snd r))"],
    )
    .model();
    assert!(
        model.starts_with("(define-fun p ((x0_ Pair))") && model.contains("(x0 x0_)"),
        "{model}"
    );
    let cycle = "(p l) (p (match l ((red green) (green red) (other other))))";
    problem(
        "Light",
        "(l Light)",
        &["true (p red)", cycle, "(p l) (not (is-amber l))"],
    )
    .model();
    problem(
        "Light",
        "(l Light)",
        &["true (p l)", "(p l) (or (= l red) (= l amber) (= l green))"],
    )
    .model();
    let count = "(p o) (p (some (ite ((_ is some) o) (+ (val o) 1) 3)))";
    let clauses = [
        "true (p (as none (Option Int)))",
        count,
        "(p (some i)) (> i 2)",
    ];
    // Z3 cannot tell which instance a tester of a parametric datatype is for.
    assert_eq!(
        problem("(Option Int)", "(o (Option Int))", &clauses).answer()["verdict"],
        "safe"
    );
    let grow =
        "(p s) (p (match s ((dot (line 1)) ((line k) (box (pair k k) true)) ((box r e) dot))))";
    problem(
        "Shape",
        "(s Shape) (b Bool)",
        &[
            "true (p dot)",
            grow,
            "(p (box (pair i j) b)) (and b (= i j 1))",
        ],
    )
    .model();
}

#[test]
fn derivations_put_values_back_together() {
    let value = "(box (pair 1 (- 2)) true)";
    let clauses = [&format!("true (p {value} (some amber))"), "(p s o) false"];
    let fact = problem(
        "Shape (Option Light)",
        "(s Shape) (o (Option Light))",
        &clauses,
    )
    .last_fact();
    assert_eq!(fact, json!([value, "((as some (Option Light)) amber)"]));
    let table = "(store ((as const (Array Pair Light)) red) (pair 1 2) green)";
    let fact = problem(
        "(Array Pair Light)",
        "(a (Array Pair Light))",
        &[&format!("true (p {table})"), "(p a) false"],
    )
    .last_fact();
    assert_eq!(fact, json!([table]));
    let walk = [
        "true (p (pair 0 7))",
        "(p (pair i j)) (p (pair (+ i 1) j))",
        "(p (pair i j)) (< i 5000)",
    ];
    assert_eq!(
        problem("Pair", "", &walk).last_fact(),
        json!(["(pair 5000 7)"]),
        "a stride cannot move a field"
    );
}

#[test]
fn an_uninterpreted_sort_is_an_infinite_set() {
    let keys = "(a Key) (b Key) (c Key)";
    problem(
        "Key Key",
        keys,
        &["(distinct a b) (p a b)", "(p a b) (p b a)", "(p a a) false"],
    )
    .model();
    let fact = problem(
        "Key Key Key",
        keys,
        &["(distinct a b) (p a b a)", "(p a b c) false"],
    )
    .last_fact();
    assert_eq!(fact, json!(["(as @0 Key)", "(as @1 Key)", "(as @0 Key)"]));
}

#[test]
fn no_answer_rests_on_an_unspecified_value() {
    let verdict =
        |clauses: &[&str]| problem("Int Int", "(s Shape)", clauses).answer()["verdict"].clone();
    assert_eq!(
        verdict(&["true (p j (div i j))", "(p j n) (distinct j 0)"]),
        "unsafe"
    );
    assert_eq!(
        verdict(&["true (p 0 (div 1 0))", "(p j n) (= n 0)"]),
        "unknown"
    );
    assert_eq!(
        verdict(&["(>= j 0) (p j (div 7 j))", "(p j n) (distinct n 3)"]),
        "unsafe"
    );
    assert_eq!(
        verdict(&["true (p 0 (length dot))", "(p j n) (= n 0)"]),
        "unknown"
    );
    assert_eq!(
        verdict(&["true (p 0 (length dot))", "(p j n) (= j 0)"]),
        "safe"
    );
    assert_eq!(
        verdict(&["true (p 0 (length s))", "(p j n) (= j 1)"]),
        "unsafe"
    );
}

#[test]
fn ambiguous_arrays_are_never_told_apart() {
    let variables = "(a (Map Light)) (b (Map Light))";
    let reason =
        problem("", variables, &["(distinct a b) p", "p false"]).answer()["reason"].clone();
    assert!(
        reason
            .as_str()
            .unwrap()
            .contains("disequalities between arrays"),
        "{reason}"
    );
    problem(
        "(Map Light)",
        variables,
        &["(= b (store a 1 red)) (p b)", "(p a) (is-red (select a 1))"],
    )
    .model();
}

#[test]
fn reads_and_equations_of_arrays_enter_models() {
    let sorts = "(Map Int) Int Int";
    let variables = "(a (Map Int)) (b (Map Int))";
    let count = [
        "true (p (store a j 0) j 0)",
        "(p a j n) (p (store a j (+ (select a j) 1)) j (+ n 1))",
        "(p a j n) (= (select a j) n)",
    ];
    assert!(!problem(sorts, variables, &count).model().contains("forall"));
    let twins = [
        "true (p a a)",
        "(p a b) (p (store a i (select a j)) (store b i (select b j)))",
        "(p a b) (= a b)",
    ];
    problem("(Map Int) (Map Int)", variables, &twins).model();
    let nested = [
        "true (p (store m i (store (select m i) 2 (pair 5 6))) i)",
        "(p m i) (= (snd (select (select m i) 2)) 6)",
    ];
    problem("(Map (Map Pair)) Int", "(m (Map (Map Pair)))", &nested).model();
}

#[test]
fn a_model_may_speak_of_all_indices() {
    let clauses = [
        "true (p a 0)",
        "(p a i) (p (store a i 7) (+ i 1))",
        "(and (p a i) (<= 0 j) (< j i)) (= (select a j) 7)",
    ];
    assert!(
        problem("(Map Int) Int", "(a (Map Int))", &clauses)
            .model()
            .contains("forall")
    );
}

#[test]
fn a_bug_behind_arrays_comes_with_their_contents() {
    let start = "true (p ((as const (Map Int)) 0) 0)";
    let clauses = [
        start,
        "(p a i) (p (store a i (+ (select a (- i 1)) 2)) (+ i 1))",
        "(p a i) (distinct (select a 1) 4)",
    ];
    let fact = problem("(Map Int) Int", "(a (Map Int))", &clauses).last_fact();
    assert_eq!(
        fact,
        json!(["(store (store ((as const (Array Int Int)) 0) 0 2) 1 4)", 2])
    );
}

#[test]
fn a_long_run_may_carry_an_array_along() {
    let clauses = [
        "true (p ((as const (Map Int)) 1) 0)",
        "(p a i) (p a (+ i 1))",
        "(p a i) (< i (* 1000000 (select a 0)))",
    ];
    let fact = problem("(Map Int) Int", "(a (Map Int))", &clauses).last_fact();
    assert!(
        fact[0] == "((as const (Array Int Int)) 1)" && fact[1].as_u64() >= Some(1_000_000),
        "{fact}"
    );
}

#[test]
fn an_enumeration_may_index_an_array() {
    let sorts = "(Array Light Int) Int";
    let variables = "(a (Array Light Int)) (l Light)";
    let start = "true (p ((as const (Array Light Int)) 1) 3)";
    let count = "(p a n) (p (store a l (+ (select a l) 1)) (+ n 1))";
    problem(
        sorts,
        variables,
        &[
            start,
            count,
            "(p a n) (= n (+ (select a red) (select a amber) (select a green)))",
        ],
    )
    .model();
    problem(
        sorts,
        variables,
        &[start, count, "(p a n) (> (select a l) 0)"],
    )
    .model();
    let all =
        "true (p (store (store (store ((as const (Array Light Int)) 2) red 1) amber 1) green 1) 0)";
    let fact = problem(
        sorts,
        variables,
        &[all, "(p ((as const (Array Light Int)) 1) n) false"],
    )
    .last_fact();
    assert_eq!(
        fact[0],
        "(store (store (store ((as const (Array Light Int)) 0) red 1) amber 1) green 1)"
    );
}

#[test]
fn a_bound_on_a_sum_may_need_a_product() {
    let step = "(and (p n j i s) (< i n) (<= 0 d j)) (p n j (+ i 1) (+ s d))";
    let clauses = [
        "(and (>= n 0) (>= j 0)) (p n j 0 0)",
        step,
        "(p n j i s) (<= s (* n j))",
    ];
    problem("Int Int Int Int", "(s Int) (d Int)", &clauses).model();
}

#[test]
fn a_polynomial_law_is_one_equality() {
    let cubes = [
        "true (p 0 0)",
        "(p i n) (p (+ i 1) (+ n (* i i i)))",
        "(and (p i n) (= i (+ j 1))) (= (* 4 n) (* i i j j))",
    ];
    let model = problem("Int Int", "", &cubes).model();
    assert!(
        model.contains("Bool (= ") && !model.contains("and"),
        "{model}"
    );
    let division = [
        "(and (>= n 0) (> j 0)) (p n j 0 n)",
        "(and (p n j i r) (>= r j)) (p n j (+ i 1) (- r j))",
        "(and (p n j i r) (< r j)) (= i (div n j))",
    ];
    // Older versions of Z3 cannot confirm a model that divides by a variable.
    let answer = problem("Int Int Int Int", "(r Int)", &division).answer();
    assert!(
        answer["model"]
            .as_str()
            .unwrap()
            .contains("(= x0 (+ x3 (* x1 x2)))"),
        "{answer}"
    );
}
