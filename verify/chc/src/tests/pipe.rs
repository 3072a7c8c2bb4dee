//! A solver that misbehaves causes no verdict, no hang and no orphan.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use graybox_core::Budget;
use tempfile::TempDir;

use super::{patience, rules, solve};
use crate::{Options, Solver, Verdict};

/// A solver that is this shell script. `$0.state` is a file that it may use.
fn mock(script: &str) -> (Solver, TempDir) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("mock-z3");
    fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    // A child that another test has just forked may still hold the file open for writing.
    let attempts = (0..10_000).map(|_| Solver::find(Some(&path), &patience()));
    (attempts.flatten().next().expect("the script runs"), folder)
}

fn verdict(solver: &Solver, budget: &Budget) -> Verdict {
    let system = rules(
        "P (Int)",
        &["(P 0)", "(=> (P x) (P (+ x 2)))", "(not (P 7))"],
    );
    solve(
        &system,
        &Options {
            jobs: 1,
            ..Options::default()
        },
        solver,
        budget,
    )
    .verdict
}

#[test]
fn a_solver_that_dies_or_babbles_is_given_up() {
    for (script, reason) in [
        ("exit 1", "ended without an answer"),
        ("yes '(error \"no\")'", "replied"),
        ("yes", "replied"),
    ] {
        let verdict = verdict(&mock(script).0, &patience());
        assert!(
            matches!(&verdict, Verdict::Unknown(text) if text.contains(reason)),
            "{script}: {verdict:?}"
        );
    }
}

#[test]
fn a_solver_that_knows_nothing_ends_the_search() {
    let script = "while read -r line; do case $line in *check-sat*) echo unknown;; '(get-'*) echo unsupported;; esac; done";
    let budget = patience();
    assert!(matches!(verdict(&mock(script).0, &budget), Verdict::Unknown(_)) && !budget.is_spent());
}

#[test]
fn a_solver_that_reads_nothing_cannot_block_the_search() {
    let (solver, _folder) = mock("sleep 600");
    assert!(matches!(
        verdict(&solver, &patience().limited_to(Duration::from_millis(50))),
        Verdict::Unknown(_)
    ));
}
