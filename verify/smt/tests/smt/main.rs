//! The solver against Z3, and the proof checker against damaged proofs. They need `z3` on the PATH.

mod cases;
mod differential;
mod proofs;
mod random;

use std::time::Duration;

use graybox_check::Decision;
use graybox_core::Budget;
use graybox_logic::Term;
use graybox_smt::{BoundedProver, Solver, Work};

/// A fifth of a second.
const EFFORT: Work = 200_000;

/// Far more than any query needs: it only turns a hang into a failure.
fn patience() -> Budget {
    Budget::default().limited_to(Duration::from_secs(120))
}

fn decide(formula: &Term, solver: &Solver, work: Work, budget: &Budget) -> Decision {
    graybox_check::decide(formula, &BoundedProver { solver, work }, budget)
}
