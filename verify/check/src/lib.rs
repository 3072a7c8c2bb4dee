//! The checker: the only source of a [`Checked`] verdict or a [`Refutation`], which is what the printers take.
//!
//! It cannot import a solver. It turns a certificate into queries, hands each to a [`Prover`] that it does not trust,
//! and examines what comes back: a model by evaluation, and a [proof] step by step.

mod decide;
mod derivation;
mod error;
mod model;
pub mod proof;
mod queries;
mod relation;
mod run;

use graybox_logic::{Budget, System, Verdict};

pub use self::decide::{Decision, Evidence, Prover, Refutation, caveat, decide};
pub use self::error::CheckError;
use self::queries::Queries;

/// A verdict whose certificate holds for a system. Only [`check`] makes one.
///
/// ```compile_fail
/// fn forge(system: graybox_logic::System, verdict: graybox_logic::Verdict) -> graybox_check::Checked {
///     graybox_check::Checked { system, verdict, outside_solver: None }
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checked {
    system: System,
    verdict: Verdict,
    outside_solver: Option<String>,
}

impl Checked {
    /// The clauses that it was checked against.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The verdict, with its certificate.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The program whose word was taken for some query, if there is one. Whoever shows the verdict must name it.
    pub fn outside_solver(&self) -> Option<&str> {
        self.outside_solver.as_deref()
    }
}

/// Proves that the certificate in `verdict` is right for `system`.
pub fn check(
    system: &System,
    verdict: Verdict,
    prover: &dyn Prover,
    budget: &Budget,
) -> Result<Checked, CheckError> {
    let queries = Queries::new(prover, budget);
    match &verdict {
        Verdict::Safe(model) => model::check(system, model, &queries)?,
        Verdict::Unsafe(derivation) => derivation::check(system, &derivation.steps, &queries)?,
    }
    Ok(Checked {
        system: system.clone(),
        verdict,
        outside_solver: queries.into_outside_solver(),
    })
}
