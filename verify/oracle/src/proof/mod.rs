//! Proof of a completed program: its Horn clauses are safe if no run fails.

mod shape;
mod summaries;

use graybox_chc::{Checked, Solver};
use graybox_core::Budget;
use graybox_logic::{Value, Verdict};

use crate::program::Program;
use crate::syntax::wrap;
use crate::tuning::PROOF_WORK;
use crate::{Integers, Options, Unproved};

pub(crate) enum Proof {
    Safe(Integers, Checked),
    /// The solver derives a failure from one of these inputs.
    Refuted(Vec<Vec<i64>>),
    Open(Unproved),
}

/// `program` has no holes.
pub(crate) fn prove(
    program: &Program,
    integers: Integers,
    options: &Options,
    solver: &Solver,
    budget: &Budget,
) -> Proof {
    let system = match summaries::translate(program, integers, budget) {
        Ok(system) => system,
        Err(obstacle) => return Proof::Open(Unproved::Untranslatable(obstacle)),
    };
    let options = graybox_chc::Options {
        seed: options.seed,
        jobs: options.jobs,
        work: Some(PROOF_WORK),
        ..Default::default()
    };
    let checked = match graybox_chc::solve(&system, &options, solver, budget).answer {
        Ok(checked) => checked,
        Err(reason) => return Proof::Open(Unproved::Undecided(reason.to_string())),
    };
    match checked.verdict() {
        Verdict::Safe(_) => Proof::Safe(integers, checked),
        Verdict::Unsafe(derivation) => {
            let starts = derivation
                .steps
                .iter()
                .filter(|step| step.predicate == Some(summaries::INPUT));
            let inputs = starts.filter_map(|step| step.args.iter().map(word).collect());
            Proof::Refuted(inputs.collect())
        }
    }
}

/// The value as the machine holds it, if it fits.
fn word(value: &Value) -> Option<i64> {
    let word = i64::try_from(value.to_scalar()?).ok()?;
    (wrap(word) == word).then_some(word)
}
