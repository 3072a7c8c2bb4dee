//! The SMT solver as a child process: finding it, and leaving none behind.

use std::fs;
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::{EVENS, start};

fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let pause_and_try = |_| {
        attempt().or_else(|| {
            std::thread::sleep(Duration::from_millis(10));
            None
        })
    };
    (0..3000)
        .find_map(pause_and_try)
        .expect("it happens within half a minute")
}

/// A solver that starts a child, notes both ids in `PATH.ids`, and never answers.
fn stalling_solver(folder: &Path) -> PathBuf {
    let path = folder.join("stalling-z3");
    fs::write(
        &path,
        "#!/bin/sh\ntest $1 = probe && exit\nsleep 100 &\necho $$ $! >> \"$0.ids\"\nwait\n",
    )
    .unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    // A child that another test has just forked may still hold the file open for writing.
    eventually(|| Command::new(&path).arg("probe").status().ok());
    path
}

fn is_running(id: &str) -> bool {
    let state = Command::new("ps")
        .args(["-o", "stat=", "-p", id])
        .output()
        .expect("this test needs ps")
        .stdout;
    state
        .trim_ascii()
        .first()
        .is_some_and(|&letter| letter != b'Z')
}

#[test]
fn no_child_outlives_a_timeout_or_a_signal() {
    for (timeout, signal) in [("1", None), ("100", Some("INT")), ("100", Some("TERM"))] {
        let folder = tempfile::tempdir().unwrap();
        let solver = stalling_solver(folder.path());
        let mut child = start(&["--solver", solver.to_str().unwrap(), "--timeout", timeout]);
        write!(
            child.stdin.take().unwrap(),
            "{EVENS}(assert (not (p 7))) (check-sat)"
        )
        .unwrap();
        let ids = || {
            fs::read_to_string(solver.with_extension("ids"))
                .ok()
                .filter(|ids| ids.ends_with('\n'))
        };
        if let Some(signal) = signal {
            eventually(ids);
            Command::new("sh")
                .args(["-c", &format!("kill -s {signal} {}", child.id())])
                .status()
                .unwrap();
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stdout[..]),
            (Some(1), &b"unknown\n"[..]),
            "{signal:?}"
        );
        eventually(|| {
            (!ids().unwrap_or_default().split_whitespace().any(is_running)).then_some(())
        });
    }
}

#[test]
fn an_outside_solver_is_needed_only_if_one_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let solve = |flags: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_graybox"));
        command
            .args(["solve", "samples/solve/transfer.smt2"])
            .args(flags)
            .env("PATH", folder.path())
            .output()
            .unwrap()
    };
    assert_eq!(solve(&[]).stdout, b"sat\n");
    let output = solve(&["--solver", "prover"]);
    assert!(
        output.status.code() == Some(2)
            && String::from_utf8_lossy(&output.stderr).contains("`prover`")
    );

    let folders = std::env::var_os("PATH").unwrap();
    let cvc5 = std::env::split_paths(&folders)
        .map(|folder| folder.join("cvc5"))
        .find(|path| path.exists());
    let cvc5 = cvc5.expect("this test needs cvc5 on the PATH");
    ["cvc5", "prover"]
        .iter()
        .for_each(|name| symlink(&cvc5, folder.path().join(name)).unwrap());
    assert_eq!(solve(&["--solver", "cvc5"]).stdout, b"sat\n");
    assert_eq!(
        solve(&["--solver", "prover"]).stdout,
        b"sat\n",
        "its version tells which it is"
    );
}

#[test]
fn an_answer_that_rests_on_a_lying_solver_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let liar = folder.path().join("z3");
    let script = "#!/bin/sh\ntest $1 = probe && exit\nwhile read -r line; do case $line in *check-sat*) echo unsat;; '(get-'*) echo unsupported;; esac; done\n";
    fs::write(&liar, script).unwrap();
    fs::set_permissions(&liar, fs::Permissions::from_mode(0o755)).unwrap();
    eventually(|| Command::new(&liar).arg("probe").status().ok());
    // It is unsafe, since 33 is a sum of three cubes, but only of very large ones.
    let problem = folder.path().join("cubes.smt2");
    let text = "(assert (forall ((x Int) (y Int) (z Int)) (distinct (+ (* x x x) (* y y y) (* z z z)) 33)))";
    fs::write(&problem, text).unwrap();
    let printed = |format: &str| {
        let mut command = Command::new(crate::run::BINARY);
        command
            .arg("solve")
            .arg(&problem)
            .args(["-q", "--format", format])
            .env("PATH", folder.path());
        String::from_utf8(command.output().unwrap().stdout).unwrap()
    };
    let caveat = format!(
        "sat\n; this answer rests on the outside solver `{}`",
        liar.display()
    );
    assert!(printed("text").starts_with(&caveat));
    let report: serde_json::Value = serde_json::from_str(&printed("json")).unwrap();
    assert_eq!(report["outside_solver"], liar.to_str().unwrap());
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_address_space_is_enough() {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        "ulimit -v 600000 && exec \"$0\" solve --jobs 2 samples/solve/transfer.smt2",
        crate::run::BINARY,
    ]);
    assert_eq!(shell.output().unwrap().stdout, b"sat\n");
}
