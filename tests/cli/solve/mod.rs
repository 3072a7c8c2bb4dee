//! `graybox solve` as a verifier's script sees it.

#[cfg(unix)]
mod children;
#[cfg(unix)]
mod links;
#[cfg(unix)]
mod solc;
mod theories;

use std::io::{BufRead, BufReader, Write};
use std::process::Child;

use serde_json::{Value, json};

use crate::run::{graybox, spawn, with_stdin};

/// The even numbers from 0, with no query yet.
const EVENS: &str = "(declare-fun p (Int) Bool) (assert (p 0)) (assert (forall ((x Int)) (=> (p x) (p (+ x 2)))))\n";

fn solve(flags: &[&str], text: &str) -> (i32, String) {
    let run = with_stdin(&[&["solve", "-"], flags].concat(), text);
    (run.code, run.out)
}

fn json_of(text: &str) -> Value {
    serde_json::from_str(&solve(&["--format", "json", "--timeout", "100"], text).1).unwrap()
}

/// `graybox solve -`, with its pipes held open.
fn start(flags: &[&str]) -> Child {
    spawn(&[&["solve", "-"], flags].concat())
}

#[test]
fn each_dialect_gets_the_answer_that_it_expects() {
    let rules = "(declare-rel p (Int)) (rule (p 1))";
    let sygus = |post| {
        format!(
            "(synth-inv i ((n Int))) (constraint (i 1)) (declare-var n Int) (constraint (=> (i n) {post}))"
        )
    };
    let cases = [
        (format!("{EVENS}(assert (not (p 7))) (check-sat)"), "sat\n"),
        (format!("{EVENS}(assert (not (p 8)))"), "unsat\n"),
        (
            format!("{EVENS}(assert (not (p 8))) (exit) (nonsense"),
            "unsat\n",
        ),
        (format!("{rules} (query (p 2)) (query p)"), "unsat\nsat\n"),
        (rules.to_owned(), "unsat\n"),
        (
            sygus("true") + "(check-synth)",
            "(define-fun i ((n Int)) Bool true)\n",
        ),
        (sygus("(> n 1)"), "infeasible\n"),
    ];
    for (text, expected) in cases {
        assert_eq!(solve(&[], &text), (0, expected.to_owned()), "{text}");
    }
}

#[test]
fn a_certificate_is_printed_once_and_only_where_there_is_one() {
    let safe = "(declare-fun |a b| (Bool) Bool) (assert (|a b| true)) (check-sat) (get-model)";
    assert_eq!(
        solve(&["--model"], safe),
        (
            0,
            "sat\n(\n  (define-fun |a b| ((x0 Bool)) Bool true)\n)\n".to_owned()
        )
    );
    let not_safe = "(declare-fun p (Int Bool) Bool) (assert (p -1 true)) (assert (not (p -1 true))) (check-sat) (get-model)";
    assert_eq!(solve(&["--model"], not_safe), (0, "unsat\n".to_owned()));
    assert_eq!(
        solve(&[], not_safe),
        (
            0,
            "unsat\n(error \"line 1: model is not available\")\n".to_owned()
        )
    );
    let derivation = "unsat\n(\n  (step 0 (p (- 1) true))\n  (step 1 false :from (0))\n)\n";
    assert_eq!(
        solve(&["--derivation", "--model"], not_safe),
        (0, derivation.to_owned())
    );
}

#[test]
fn json_keeps_large_numbers_exact() {
    let fact = "(|\"p\"| 9007199254740992 (- 9007199254740993) false)";
    let answer = json_of(&format!(
        "(declare-fun |\"p\"| (Int Int Bool) Bool) (assert {fact}) (assert (not {fact})) (echo \"hi\")"
    ));
    let steps = json!([
        {"predicate": "\"p\"", "args": [9_007_199_254_740_992_u64, "-9007199254740993", false], "from": []},
        {"predicate": null, "args": [], "from": [0]},
    ]);
    assert_eq!(
        answer,
        json!({"format": 1, "verdict": "unsafe", "derivation": steps})
    );
}

#[test]
fn json_writes_a_long_run_as_one_step() {
    let answer = json_of(&format!("{EVENS}(assert (not (p 200000000000000000000)))"));
    let run = answer["derivation"]
        .as_array()
        .unwrap()
        .iter()
        .rfind(|step| step["cycle"] == json!([[2]]))
        .unwrap();
    assert!(run["repeat"].is_string(), "{run}");
}

#[test]
fn other_theories_are_unknown_with_a_reason() {
    let run = with_stdin(
        &["solve", "-"],
        b"(declare-fun p (Real) Bool)\n(assert (p 0.5)) (check-sat)",
    );
    assert_eq!((run.code, &run.out[..]), (1, "unknown\n"));
    assert!(
        run.err.contains("line 2: reals are not supported"),
        "{}",
        run.err
    );
    assert_eq!(json_of("(assert (= 0.5 0.25))")["verdict"], "unknown");
}

#[test]
fn bad_input_is_refused_with_its_line() {
    for (text, message) in [
        (
            &format!("{EVENS}(assert (p true))")[..],
            "<stdin>:2: argument 1",
        ),
        ("; nothing", "no commands"),
    ] {
        let run = with_stdin(&["solve", "-"], text);
        assert!(
            run.code == 2 && run.out.starts_with("(error ") && run.err.contains(message),
            "{}",
            run.err
        );
    }
    assert_eq!(
        solve(
            &[],
            &format!("{EVENS}(check-sat) (assert (p 1)) (get-model)")
        ),
        (
            2,
            "sat\n(error \"line 2: the problem has changed since the last answer\")\n".to_owned()
        )
    );
    assert_eq!(
        graybox(&["solve", "samples/solve/lock.smt2", "--without", "luck"]).code,
        2
    );
}

#[test]
fn no_command_is_skipped_silently() {
    let text = "(set-option :fp.engine spacer) (set-option :print-success true) (echo \"a\"\"b\") (get-info :name) (check-sat) (assert false)";
    let run = with_stdin(&["solve", "-"], text);
    assert_eq!(
        run.out,
        "success\na\"b\n(:name \"graybox\")\nsat\nsuccess\n"
    );
    assert!(
        run.err.contains("`:fp.engine` has no effect")
            && run.err.contains("after the last question"),
        "{}",
        run.err
    );
}

#[test]
fn a_pipe_is_answered_as_it_goes() {
    let mut child = start(&["--timeout", "100"]);
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let dialogue = [
        (EVENS, "sat"),
        ("(push) (assert (not (p 4)))", "unsat"),
        ("(pop) (assert (not (p 3)))", "sat"),
        ("(reset) (assert false)", "unsat"),
    ];
    for (commands, answer) in dialogue {
        write!(input, "{commands}(check-sat)").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    write!(input, "(exit)").unwrap();
    assert!(child.wait().unwrap().success() && output.next().is_none());
}

#[test]
fn a_silent_pipe_times_out() {
    let mut child = start(&["--timeout", "0.1"]);
    let _held_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stdout[..]),
        (Some(1), &b"unknown\n"[..])
    );
}

#[test]
fn a_stream_that_never_ends_times_out() {
    let mut child = start(&["--timeout", "0.1"]);
    let mut input = child.stdin.take().unwrap();
    while input
        .write_all(b"(assert (not ((_ divisible 2) 3)))")
        .is_ok()
    {}
    assert_eq!(child.wait_with_output().unwrap().stdout, b"unknown\n");
}

#[test]
fn all_answers_go_to_the_output_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answers");
    let flags = ["--output", path.to_str().unwrap()];
    assert_eq!(
        solve(&flags, "(check-sat) (assert false) (check-sat)"),
        (0, String::new())
    );
    assert_eq!(
        solve(&flags, "(assert (> 0.5 0))"),
        (1, "unknown\n".to_owned())
    );
    assert_eq!(std::fs::read_to_string(path).unwrap(), "sat\nunsat\n");
}

#[test]
fn the_samples_have_one_answer_for_any_jobs_and_one_verdict_for_any_solver() {
    for (name, verdict) in [
        ("transfer.smt2", "safe"),
        ("overflow.smt2", "unsafe"),
        ("lock.smt2", "safe"),
        ("countdown.sl", "safe"),
    ] {
        let path = format!("samples/solve/{name}");
        let with = |flag, value| graybox(&["solve", &path, "--format", "json", flag, value]);
        assert_eq!(with("--jobs", "1").out, with("--jobs", "4").out, "{name}");
        for solver in ["z3", "cvc5"] {
            let run = with("--solver", solver);
            assert!(
                run.out.contains(&format!("\"verdict\":\"{verdict}\"")),
                "{name}: {}",
                run.err
            );
        }
    }
}
