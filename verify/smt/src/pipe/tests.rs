//! A solver that misbehaves causes no verdict, no hang and no orphan.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::Duration;

use graybox_core::Budget;
use tempfile::TempDir;

use super::Program;
use super::dialogue::{Dialogue, Resources};
use crate::Satisfiability::{Sat, Unknown, Unsat};
use crate::{Solver, SolverError};

const EFFORT: Resources = Resources(100_000);

/// Far more than any test needs: it only turns a hang into a failure.
fn patience() -> Budget {
    Budget::default().limited_to(Duration::from_secs(120))
}

fn solver() -> Program {
    Program::at(Path::new("z3"), &patience())
        .expect("these tests need z3")
        .unwrap()
}

/// A solver that is this shell script. `$0.state` is a file that it may use.
fn mock(script: &str) -> (Program, TempDir) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("mock-z3");
    fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    // A child that another test has just forked may still hold the file open for writing.
    let attempts = (0..10_000).map(|_| Program::at(&path, &patience()));
    (
        attempts
            .flatten()
            .flatten()
            .next()
            .expect("the script runs"),
        folder,
    )
}

#[test]
fn a_missing_program_is_a_typed_error() {
    let found = Solver::find(Some(Path::new("/no/such/solver")), &patience());
    assert!(matches!(found, Err(SolverError::CannotRun { .. })));
}

#[test]
fn a_solver_that_reads_nothing_cannot_block_us() {
    let (solver, _folder) = mock("sleep 600");
    let mut session = Dialogue::new(&solver);
    session.send(&"(assert true)".repeat(100_000));
    assert_eq!(
        session.check(
            "",
            EFFORT,
            &patience().limited_to(Duration::from_millis(50))
        ),
        Unknown
    );
}

#[test]
fn a_new_process_is_told_all_that_is_in_force() {
    let (solver, _folder) = mock(r#"test -e "$0.state" && exec z3 "$@"; touch "$0.state""#);
    let mut session = Dialogue::new(&solver);
    session.send("(declare-const x Int) (assert (> x 0))");
    session.push();
    session.send("(assert (< x 0))");
    assert_eq!(
        [(); 2].map(|()| session.check("", EFFORT, &patience())),
        [Unknown, Unsat]
    );
    session.pop();
    assert_eq!(session.check("", EFFORT, &patience()), Sat);
}

#[test]
fn a_process_that_is_handed_on_remembers_nothing() {
    for name in ["z3", "cvc5"] {
        let solver = Program::at(Path::new(name), &patience())
            .expect("this test needs z3 and cvc5")
            .unwrap();
        for (formula, answer) in [("(distinct x x)", Unsat), ("(> x 0)", Sat)] {
            let mut session = Dialogue::new(&solver);
            session.send(&format!("(declare-const x Int) (assert {formula})"));
            assert_eq!(session.check("", EFFORT, &patience()), answer, "{name}");
        }
    }
}

#[test]
fn an_error_is_never_followed_by_an_answer() {
    let mut session = Dialogue::new(&solver());
    session.send("(assert (undeclared 1))");
    assert_eq!(
        [(); 2].map(|()| session.check("", EFFORT, &patience())),
        [Unknown; 2]
    );
}

#[test]
fn the_limit_of_one_query_does_not_bind_a_later_scope() {
    let mut session = Dialogue::new(&solver());
    session.send("(declare-const x Int)");
    assert_eq!(session.check("", Resources(2000), &patience()), Sat);
    session.push();
    session.send(&format!(
        "(assert (< {}x{} x))",
        "(+ 1 ".repeat(10_000),
        ")".repeat(10_000)
    ));
    assert_eq!(session.check("", Resources(20_000_000), &patience()), Unsat);
}

#[test]
fn a_search_that_was_broken_off_taints_no_later_answer() {
    // Like Z3 4.8, it answers wrongly from its `unknown` until it is reset and given the assertions again.
    let script = r#"next=unknown
        while read -r line; do case $next:$line in
            'unsat:(reset)') next=empty;;
            'empty:'*'(assert'*) next=sat;;
            unknown:*check-sat*) echo unknown; next=unsat;;
            *check-sat*) echo $next;;
        esac; done"#;
    let (solver, _folder) = mock(script);
    let mut session = Dialogue::new(&solver);
    session.send("(declare-const x Int) (assert (> x 0))");
    assert_eq!(
        [(); 2].map(|()| session.check("", EFFORT, &patience())),
        [Unknown, Sat]
    );
}

#[test]
fn this_program_is_never_the_outside_solver() {
    let folder = TempDir::new().unwrap();
    let link = folder.path().join("z3");
    std::os::unix::fs::symlink(std::env::current_exe().unwrap(), &link).unwrap();
    assert!(Program::at(&link, &patience()).unwrap().is_none());
}
