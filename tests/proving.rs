//! The library's solver and filler.

use std::time::Duration;

use graybox::{Cancel, Error, Filler, SmtSolver, Solver, Status, Verdict};

/// Safe if no cycle of the Collatz map has a large start, which nobody knows.
const COLLATZ: &str = "
    (declare-fun reaches (Int Int) Bool)
    (define-fun next ((n Int)) Int (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1)))
    (assert (forall ((n Int)) (=> (> n 4) (reaches n (next n)))))
    (assert (forall ((n Int) (m Int)) (=> (reaches n m) (reaches n (next m)))))
    (assert (forall ((n Int)) (not (reaches n n))))";

#[test]
fn a_verdict_does_not_depend_on_the_dialect_but_its_text_does() {
    let rules =
        "(declare-rel p (Int)) (declare-rel bad ()) (rule (p 1)) (rule (=> (p 1) bad)) (query bad)";
    let solution = Solver::new().solve(rules).unwrap();
    assert_eq!(
        (solution.verdict(), solution.model(), solution.reason()),
        (Verdict::Unsafe, None, None)
    );
    assert_eq!(
        solution.to_string(),
        format!("sat\n{}", solution.derivation().unwrap())
    );
    assert!(
        solution
            .to_json()
            .starts_with(r#"{"format":1,"verdict":"unsafe""#)
    );
}

#[test]
fn a_timeout_or_a_cancellation_ends_the_search() {
    let late = Solver::new()
        .timeout(Duration::from_millis(50))
        .solve(COLLATZ)
        .unwrap();
    assert_eq!(
        (late.verdict(), late.reason()),
        (Verdict::Unknown, Some("the time ran out"))
    );

    let cancel = Cancel::new();
    let solver = Solver::new().cancel_with(&cancel);
    let run = std::thread::spawn(move || solver.solve(COLLATZ));
    std::thread::sleep(Duration::from_millis(50));
    cancel.cancel();
    assert_eq!(run.join().unwrap().unwrap().reason(), Some("cancelled"));
    let filling = Filler::new()
        .cancel_with(&cancel)
        .fill("let main x = assert (oracle x = (x > 2))")
        .unwrap();
    assert_eq!(
        (filling.status(), filling.reason().as_deref()),
        (Status::Unknown, Some("cancelled"))
    );
}

#[test]
fn ranges_bound_what_is_tested() {
    let sketch = "let main x = assert (oracle 0 = (x > 2))";
    let mut candidates = 0;
    assert_eq!(
        Filler::new().range(0..=5).fill(sketch).unwrap().status(),
        Status::Impossible
    );
    let filling = Filler::new()
        .range(3..=5)
        .fill_with_progress(sketch, |_| candidates += 1)
        .unwrap();
    assert_eq!(filling.status(), Status::Tested);
    assert!(candidates > 0 && filling.program().unwrap().contains(sketch));
    assert!(matches!(
        Filler::new().range(0..=5).range(0..=5).fill(sketch),
        Err(Error::Invalid(_))
    ));
}

#[test]
fn faults_have_their_line() {
    assert!(matches!(
        Solver::new().solve("; nothing"),
        Err(Error::Read { .. })
    ));
    assert!(matches!(
        Solver::new().solve("\n(assert (p 1))"),
        Err(Error::Read { line: Some(2), .. })
    ));
    assert!(matches!(
        Filler::new().fill("\n\nlet main x = x +"),
        Err(Error::Read { line: Some(3), .. })
    ));
    let absent = Solver::new().smt_solver(SmtSolver::Program("/no/such/solver".into()));
    assert!(matches!(absent.solve(COLLATZ), Err(Error::Invalid(_))));
}
