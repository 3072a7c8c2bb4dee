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
