//! What all commands share: output files, pipes, the timeout, signals and the manual.

use std::io::{BufRead, BufReader, Write};
use std::process::Command;

use crate::run::{Run, graybox, spawn, with_stdin};

const TABLE: &str = "x,ok\n1,1\n2,1\n";

#[test]
fn only_a_successful_run_replaces_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rule");
    let name = path.to_str().unwrap();
    let content = || std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, TABLE).unwrap();
    assert_eq!(
        with_stdin(&["learn", "-", "--output", name], "x,ok\n1,1\n1,0\n").code,
        2
    );
    assert!(
        graybox(&["learn", name, "--output", name])
            .err
            .contains("an input of this run")
    );
    assert_eq!(content(), TABLE);
    assert_eq!(
        with_stdin(&["learn", "-", "-q", "--output", name], TABLE),
        Run {
            code: 0,
            out: "".into(),
            err: "".into()
        }
    );
    assert_eq!(content(), "ok(x) := true\n");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = spawn(&["learn", "-", "-q"]);
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all(TABLE.as_bytes())
        .unwrap();
    assert_eq!(
        Run::of(child),
        Run {
            code: 0,
            out: "".into(),
            err: "".into()
        }
    );
}

#[test]
fn the_timeout_ends_a_stalled_input() {
    let mut child = spawn(&["learn", "-", "--timeout", "0.1", "--format", "json"]);
    let _open = child.stdin.take();
    let run = Run::of(child);
    assert_eq!(
        (run.code, run.json()["stop"].as_str()),
        (1, Some("timeout"))
    );
}

#[test]
fn ctrl_c_prints_the_best_formula_so_far() {
    // Labels without a pattern keep the search going long after its first formula.
    let noise = |n: u64| {
        n.wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(29)
            .wrapping_mul(0xbf58_476d_1ce4_e5b9)
            >> 63
    };
    let rows: String = (0..1500)
        .map(|n| format!("{},{},{}\n", n % 40, n / 40, noise(n)))
        .collect();
    let mut child = spawn(&["learn", "-", "-v", "--format", "json"]);
    child
        .stdin
        .take()
        .unwrap()
        .write_all(rows.as_bytes())
        .unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(progress.any(|line| line.contains("best so far")));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let run = Run::of(child);
    assert_eq!(
        (run.code, run.json()["stop"].as_str()),
        (0, Some("interrupted"))
    );
    assert!(progress.any(|line| line.contains("only memorises")));
}

#[test]
fn completions_and_manual_pages_know_the_flags() {
    assert!(
        graybox(&["completions", "bash"])
            .out
            .contains("--tolerance")
    );
    assert!(graybox(&["man"]).out.contains("graybox\\-learn"));
    assert!(graybox(&["man", "learn"]).out.contains("\\-\\-tolerance"));
}
