//! Random incremental sessions, replayed in Z3.

use std::fmt::Write;
use std::ops::Range;
use std::process::Command;

use crate::decide;
use graybox_check::Decision;
use graybox_logic::Term;
use graybox_smt::{Satisfiability, Session, Solver};
use rand::Rng;

use crate::random::{Generator, Kind};
use crate::{EFFORT, patience};

const QUERIES_PER_SESSION: usize = 20;

/// Runs a session, checks its models, cores and proofs, and appends its commands to `script`.
fn run(kind: Kind, seed: u64, script: &mut String) -> Vec<Satisfiability> {
    let mut random = Generator::new(kind, seed);
    let solver = Solver::builtin();
    let budget = patience();
    let mut session = Session::new(&solver);
    script.push_str("(push)");
    for var in Term::vars(0, &random.sorts()) {
        writeln!(script, "(declare-const {var} {})", var.sort()).unwrap();
    }
    let mut scopes = vec![Vec::new()];
    let mut assumptions = Vec::new();
    let mut answers = Vec::new();
    while answers.len() < QUERIES_PER_SESSION {
        match random.rng.random_range(0..8) {
            0 => {
                session.push();
                scopes.push(Vec::new());
                script.push_str("(push)");
            }
            1 | 2 if scopes.len() > 1 => {
                session.pop();
                scopes.pop();
                script.push_str("(pop)");
            }
            3 | 4 if scopes.concat().len() < 2 * scopes.len().min(3) => {
                let formula = random.formula(2);
                session.assert(&formula);
                writeln!(script, "(assert {formula})").unwrap();
                scopes.last_mut().unwrap().push(formula);
            }
            _ => {
                assumptions.truncate(random.rng.random_range(0..4));
                assumptions.extend((0..random.rng.random_range(0..4)).map(|_| random.formula(1)));
                writeln!(
                    script,
                    "(push)(assert {})(check-sat)(pop)",
                    Term::and(assumptions.clone())
                )
                .unwrap();
                let answer = session.check(&assumptions, EFFORT, &budget);
                let is_used =
                    |at: &usize| answer != Satisfiability::Unsat || session.core().contains(at);
                let used = (0..assumptions.len())
                    .filter(is_used)
                    .map(|at| assumptions[at].clone());
                let whole = Term::and(scopes.concat().into_iter().chain(used));
                assert!(
                    answer != Satisfiability::Sat || session.bool(&whole),
                    "{kind:?} {seed}: {whole}"
                );
                match (answer, decide(&whole, &solver, EFFORT, &budget)) {
                    (Satisfiability::Sat, wrong @ Decision::Unsat(_))
                    | (Satisfiability::Unsat, wrong @ Decision::Sat(_))
                    | (_, wrong @ Decision::Rejected(_)) => {
                        panic!("{kind:?} {seed}: {answer:?} and {wrong:?}: {whole}")
                    }
                    (Satisfiability::Unknown, _) | (_, Decision::Unknown) => {
                        eprintln!("{kind:?} {seed}: {answer:?} {whole}")
                    }
                    _ => {}
                }
                answers.push(answer);
            }
        }
    }
    writeln!(script, "(pop {})", scopes.len()).unwrap();
    answers
}

/// Returns how many answers were satisfiable, unsatisfiable and unknown, and how many Z3 left open.
fn compare(kind: Kind, seeds: Range<u64>) -> [usize; 4] {
    let mut script = "(set-option :timeout 250)".to_owned();
    let answers: Vec<_> = seeds
        .clone()
        .flat_map(|seed| run(kind, seed, &mut script))
        .collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let output = Command::new("z3")
        .arg("-smt2")
        .arg(file.path())
        .output()
        .expect("this test needs z3");
    let output = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.lines().count(), answers.len(), "{output}");
    let mut counts = [0; 4];
    for (at, (answer, reference)) in answers.into_iter().zip(output.lines()).enumerate() {
        let is_open = answer == Satisfiability::Unknown || reference == "unknown";
        let seed = seeds.start + (at / QUERIES_PER_SESSION) as u64;
        assert!(
            is_open || format!("{answer:?}").to_lowercase() == reference,
            "{kind:?} {seed}: {answer:?}, not {reference}"
        );
        counts[answer as usize] += 1;
        counts[3] += usize::from(reference == "unknown");
    }
    counts
}

fn agrees(kind: Kind, sessions: u64, most_unknown: usize) {
    let [sat, unsat, unknown, _] = compare(kind, 0..sessions);
    assert!(
        sat > 5 * sessions as usize && unsat > sessions as usize,
        "{sat} and {unsat} are no mix"
    );
    assert!(
        unknown <= most_unknown,
        "{unknown} of {} unknown",
        sat + unsat + unknown
    );
}

#[test]
fn mixed_formulas() {
    agrees(Kind::Mixed, 100, 0);
}

#[test]
fn huge_coefficients() {
    agrees(Kind::Huge, 20, 4);
}

#[test]
fn unbounded_slabs() {
    agrees(Kind::Unbounded, 30, 0);
}

#[test]
fn parity() {
    agrees(Kind::Parity, 30, 0);
}

#[test]
fn arrays() {
    agrees(Kind::Arrays, 60, 2);
}

#[test]
fn products() {
    agrees(Kind::Products, 15, 15);
}

#[test]
#[ignore = "a million queries take many minutes"]
fn a_million_queries() {
    use Kind::{Arrays, Huge, Mixed, Parity, Products, Unbounded};
    for (kind, batches) in [
        (Mixed, 380),
        (Arrays, 100),
        (Parity, 10),
        (Unbounded, 6),
        (Huge, 3),
        (Products, 1),
    ] {
        let each = (10..10 + batches).map(|batch| compare(kind, 100 * batch..100 * (batch + 1)));
        let total = each.fold([0; 4], |total, counts| {
            std::array::from_fn(|at| total[at] + counts[at])
        });
        println!("{kind:?}: sat, unsat, unknown, unknown to Z3: {total:?}");
    }
}
