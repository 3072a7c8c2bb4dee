//! The binary under the names of other solvers, alone on the PATH.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::EVENS;
use crate::run::{BINARY, Run};

/// No solver can decide this one, short of the Collatz conjecture.
const OPEN: &str = "(declare-fun c (Int Int) Bool) (define-fun next ((n Int)) Int (ite (= (mod n 2) 1) (+ n n n 1) (div n 2)))
    (assert (forall ((n Int)) (=> (> n 4) (c n (next n))))) (assert (forall ((n Int)) (not (c n n))))
    (assert (forall ((n Int) (m Int)) (=> (c n m) (c n (next m)))))";

/// A folder with a link of this name.
pub fn link(name: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(BINARY, folder.path().join(name)).unwrap();
    folder
}

fn start(folder: &TempDir, words: &[&str]) -> Child {
    let mut command = Command::new(folder.path().join(words[0]));
    command
        .args(&words[1..])
        .current_dir(folder)
        .env("PATH", folder.path());
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Runs a command line, with `text` both on standard input and in the file `p.smt2`.
fn call(line: &str, text: &str) -> (i32, String) {
    let words: Vec<_> = line.split(' ').collect();
    let folder = link(words[0]);
    std::fs::write(folder.path().join("p.smt2"), text).unwrap();
    let mut child = start(&folder, &words);
    let _ = child.stdin.take().unwrap().write_all(text.as_bytes());
    let run = Run::of(child);
    (run.code, run.out)
}

const SAFE: &str = "(declare-fun p (Bool) Bool) (assert (p true)) (check-sat)";
const MODEL: &str = "\n  (define-fun p ((x0 Bool)) Bool true)\n)\n";

#[test]
fn z3_takes_its_flags_and_parameters() {
    let buggy = format!("{EVENS}(assert (not (p 8))) (check-sat)");
    assert_eq!(
        call(
            "z3 -smt2 rlimit=2000000 fp.spacer.mbqi=false -v:0 p.smt2",
            &buggy
        ),
        (0, "unsat\n".to_owned())
    );
    assert_eq!(call("z3 -model -in", SAFE), (0, format!("sat\n({MODEL}")));
    assert_eq!(
        call("z3 -in", EVENS),
        (0, String::new()),
        "nothing was asked"
    );
    assert_eq!(
        call(
            "z3 -in",
            "(declare-const n Int) (assert (> n 0)) (check-sat)"
        ),
        (0, "unknown\n".to_owned())
    );
    assert!(call("z3 -version", "").1.starts_with("Z3 version 4."));
    assert_eq!(
        [
            call("z3 -dimacs p.smt2", SAFE).0,
            call("z3 missing.smt2", SAFE).0
        ],
        [109, 108]
    );
}

#[test]
fn a_limit_on_a_question_spares_the_next_and_one_on_the_run_does_not() {
    let twice = format!("(push) {OPEN} (check-sat) (pop) (set-option :timeout 100000) (check-sat)");
    assert_eq!(
        call("z3 -t:100 p.smt2", &twice),
        (0, "unknown\nsat\n".to_owned())
    );
    assert_eq!(
        call("z3 p.smt2", &format!("(set-option :timeout 100) {twice}")).1,
        "unknown\nsat\n"
    );
    assert_eq!(call("z3 -T:1 p.smt2", &twice), (0, "timeout\n".to_owned()));
}

#[test]
fn each_command_on_a_pipe_gets_its_reply() {
    let folder = link("z3");
    let mut child = start(&folder, &["z3", "-smt2", "-in"]);
    let mut input = child.stdin.take().unwrap();
    let output = child.stdout.take().unwrap();
    let mut lines = BufReader::new(output).lines();
    let model = format!("({MODEL}");
    let dialogue = [
        ("(get-model)", "(error \"line 1: model is not available\")"),
        (
            "(assert (|\"| 1))",
            "(error \"line 2 column 9: unknown name `\"\"`\")",
        ),
        (
            "(assert (and 1x (2y)))",
            "(error \"line 3 column 14: `1x` is neither a number nor a symbol\")",
        ),
        ("(reset)", ""),
        (SAFE, "sat"),
        ("(get-model)", &model),
        ("(get-model)", &model),
        ("(get-proof)", "(error \"line 8: proof is not available\")"),
        ("(set-option :print-success true)", "success"),
        ("(reset)", "success"),
        ("(get-option :print-success)", "true"),
        ("(exit)", "success"),
    ];
    for (command, reply) in dialogue {
        writeln!(input, "{command}").unwrap();
        reply
            .lines()
            .for_each(|line| assert_eq!(lines.next().unwrap().unwrap(), line, "{command}"));
    }
    assert_eq!(
        child.wait().unwrap().code(),
        Some(1),
        "as in Z3 after an error"
    );
}

#[test]
fn eldarica_prints_what_its_flags_ask_for() {
    assert_eq!(
        call("eld -horn -t:100 p.smt2", &format!("{SAFE} (get-model)")),
        (0, "sat\n".to_owned())
    );
    assert_eq!(
        call("eld -hsmt -in -ssol", SAFE).1,
        format!("sat\n({MODEL}")
    );
    let buggy = "(declare-fun p (Int Bool) Bool) (assert (p -1 true)) (assert (not (p -1 true)))";
    assert_eq!(
        call("eld -cex p.smt2", buggy).1,
        "unsat\n\n0: FALSE -> 1\n1: p(-1, true)\n"
    );
    assert_eq!(
        call("eld -scex p.smt2", buggy).1,
        "unsat\n\n0: false -> 1\n1: (p (- 1) true)\n"
    );
    assert_eq!(call("eld -t:1 p.smt2", OPEN), (0, "unknown\n".to_owned()));
    assert!(call("eld p.smt2", "(assert 1)").1.starts_with("(error "));
}

#[test]
fn hoice_names_its_model() {
    let asked = format!("{SAFE} (get-model)");
    for line in ["hoice", "hoice -q --z3 z3 --timeout 100 --split=off p.smt2"] {
        assert_eq!(
            call(line, &asked),
            (0, format!("sat\n(model{MODEL}")),
            "{line}"
        );
    }
}

/// What the link named `z3` prints for a script, with each error shortened to `error`.
fn z3(text: &str) -> String {
    let out = call("z3 p.smt2", text).1;
    let lines = out.lines().map(|line| {
        if line.starts_with("(error") {
            "error"
        } else {
            line
        }
    });
    lines.collect::<Vec<_>>().join(" ")
}

const ONE: &str = "(declare-fun p (Int) Bool) (assert (p 1))";

#[test]
fn what_z3_accepts_is_read_as_z3_reads_it() {
    for (commands, replies) in [
        ("(assert (=> (p 1) (= (+ true 0) 0))) (check-sat)", "unsat"),
        (
            "(assert (=> (p 1) (not (distinct 0)))) (check-sat)",
            "unsat",
        ),
        (
            "(declare-fun p (Int Int) Bool) (assert (not (p 1 1))) (check-sat) (assert (p 1 1)) (check-sat)",
            "sat unsat",
        ),
        (
            "(reset-assertions) (assert (not (p 1))) (check-sat) (assert (p 1)) (check-sat)",
            "sat unsat",
        ),
        ("(reset) (declare-rel e ()) (rule e r 3) (query e)", "sat"),
        (
            "(declare-var x Int) (assert (> x 0)) (check-sat)",
            "unknown",
        ),
        ("(frobnicate 1) (check-sat)", "unsupported sat"),
    ] {
        assert_eq!(z3(&format!("{ONE} {commands}")), replies, "{commands}");
    }
}

#[test]
fn no_model_counts_while_an_assertion_is_missing() {
    for (commands, replies) in [
        (
            "(assert (q 1)) (check-sat) (get-model)",
            "error unknown error",
        ),
        ("(assert (p 1x)) (check-sat)", "error unknown"),
        ("(assert-not (p 1)) (check-sat)", "unsupported unknown"),
        (
            "(assert (q 1)) (assert (not (p 1))) (check-sat)",
            "error unsat",
        ),
        ("(push) (assert (q 1)) (pop) (check-sat)", "error sat"),
    ] {
        assert_eq!(z3(&format!("{ONE} {commands}")), replies, "{commands}");
    }
}

#[test]
fn z3_shows_values_and_models_on_request() {
    let script = format!(
        "{ONE} (assert (not (p 2))) (eval 1) (check-sat) (get-value ((p 1) (p 2))) (eval (- 1 4))"
    );
    assert_eq!(z3(&script), "error sat (((p 1) true)  ((p 2) false)) (- 3)");
    for option in [":dump_models", ":fp.print_certificate"] {
        assert_eq!(
            call("z3 p.smt2", &format!("(set-option {option} true) {SAFE}")).1,
            format!("sat\n({MODEL}")
        );
    }
    assert_eq!(
        call("z3 p.smt2 missing.smt2", SAFE),
        (0, "sat\n".to_owned())
    );
}

#[test]
fn each_limit_ends_a_question_and_is_named() {
    let work = "max. resource limit exceeded";
    let mut cases = vec![
        ("z3 rlimit=50000 p.smt2", "(check-sat)", work),
        ("z3 p.smt2", "(set-option :rlimit 50000) (check-sat)", work),
        (
            "z3 p.smt2",
            "(check-sat-using (try-for horn 50))",
            "timeout",
        ),
    ];
    if cfg!(target_os = "linux") {
        cases.push(("z3 -memory:1 p.smt2", "(check-sat)", "max. memory exceeded"));
        cases.push((
            "z3 memory_max_size=1 p.smt2",
            "(check-sat)",
            "max. memory exceeded",
        ));
    }
    for (line, question, reason) in cases {
        let out = call(
            line,
            &format!("{OPEN} {question} (get-info :reason-unknown)"),
        )
        .1;
        assert_eq!(
            out,
            format!("unknown\n(:reason-unknown \"{reason}\")\n"),
            "{line} {question}"
        );
    }
}
