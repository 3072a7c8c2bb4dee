//! Validation of certificates against the original clauses.
//!
//! It shares terms and their evaluation with the search, and nothing else. Each query goes to a solver that starts
//! from nothing.

mod derivation;
mod model;
mod prover;
mod relation;
mod run;

use graybox_core::Budget;

use self::prover::Prover;
use crate::{Argument, Solver, System, Verdict};

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    /// It is false or ill-formed, so whatever made it has a bug.
    #[error("{0}")]
    Rejected(String),
    /// It may be right: a query was too hard, the time ran out, or it rests on an unspecified value.
    #[error("{0}")]
    Undecided(String),
}

/// Proves that the certificate in `verdict` is right for `system`.
pub fn check<A: Argument>(
    system: &System,
    verdict: &Verdict<A>,
    solver: &Solver,
    budget: &Budget,
) -> Result<(), CheckError> {
    let prover = Prover { solver, budget };
    match verdict {
        Verdict::Safe(model) => model::check(system, model, &prover),
        Verdict::Unsafe(derivation) => match derivation.with_values(system) {
            Some(derivation) => derivation::check(system, &derivation.steps, &prover),
            None => Err(CheckError::Rejected(
                "a step does not fit its predicate".to_owned(),
            )),
        },
        Verdict::Unknown(_) => Ok(()),
    }
}
