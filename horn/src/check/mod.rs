//! Validation of certificates against the original clauses.
//!
//! It shares the types and the pipe with the search, and nothing else: it evaluates and prints clauses by its
//! own code, and asks a solver that starts from nothing.

mod circuit;
mod derivation;
mod model;
mod prover;
mod relation;
mod run;

use graybox_core::Budget;

use self::prover::Prover;
use crate::{Solver, System, Verdict};

/// Proves that the certificate in `verdict` is right for `system`. The error says what is false or unproved.
pub fn check(system: &System, verdict: &Verdict, solver: &Solver, budget: &Budget) -> Result<(), String> {
    let mut prover = Prover::new(solver, budget);
    match verdict {
        Verdict::Safe(model) => model::check(system, model, &mut prover),
        Verdict::Unsafe(derivation) => derivation::check(system, derivation, &mut prover),
        Verdict::Unknown(_) => Ok(()),
    }
}
