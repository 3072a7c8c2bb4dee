//! A solver that misbehaves causes no verdict, no hang and no orphan.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use graybox_core::Budget;
use tempfile::TempDir;

use super::{patience, rules, solve};
use crate::{Options, Solver};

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

/// Why a safe system was not solved.
fn reason(solver: &Solver, budget: &Budget) -> String {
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
    .answer
    .unwrap_err()
    .to_string()
}

#[test]
fn a_solver_that_dies_or_babbles_is_given_up() {
    for (script, expected) in [
        ("exit 1", "ended without an answer"),
        ("yes '(error \"no\")'", "replied"),
        ("yes", "replied"),
    ] {
        let reason = reason(&mock(script).0, &patience());
        assert!(reason.contains(expected), "{script}: {reason}");
    }
}

#[test]
fn a_solver_that_knows_nothing_ends_the_search() {
    let script = "while read -r line; do case $line in *check-sat*) echo unknown;; '(get-'*) echo unsupported;; esac; done";
    let budget = patience();
    assert_eq!(reason(&mock(script).0, &budget), "every engine gave up");
}

#[test]
fn a_solver_that_reads_nothing_cannot_block_the_search() {
    let (solver, _folder) = mock("sleep 600");
    let budget = patience().limited_to(Duration::from_millis(50));
    assert_eq!(reason(&solver, &budget), "the time ran out");
}

#[test]
fn a_solver_that_always_says_unsat_cannot_make_a_bug_safe() {
    let script = "while read -r line; do case $line in *check-sat*) echo unsat;; '(get-unsat'*) echo '()';; '(get-'*) echo unsupported;; esac; done";
    let (solver, _folder) = mock(script);
    let system = rules(
        "P (Int)",
        &[
            "(=> (> x 1000000) (P x))",
            "(=> (P x) (P (+ x 2)))",
            "(not (P 7000001))",
        ],
    );
    let options = Options {
        jobs: 1,
        work: Some(100_000),
        ..Options::default()
    };
    let outcome = crate::solve(&system, &options, &solver, &patience());
    assert!(
        !matches!(
            super::verdict_of(&outcome),
            Some(crate::scalar::Verdict::Safe(_))
        ),
        "{outcome:?}"
    );
    assert!(
        outcome
            .faults
            .iter()
            .any(|fault| matches!(fault, crate::Fault::Rejected { .. })),
        "{outcome:?}"
    );
}
