//! Proof of a completed program: its Horn clauses are safe if no run fails.

mod shape;
mod summaries;

use graybox_chc::{Solver, Verdict};
use graybox_core::Budget;

use crate::program::Program;
use crate::syntax::wrap;
use crate::tuning::PROOF_WORK;
use crate::{Integers, Options, Unproved};

pub(crate) enum Proof {
    Safe(Integers),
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
    match graybox_chc::solve(&system, &options, solver, budget).verdict {
        Verdict::Safe(_) => Proof::Safe(integers),
        Verdict::Unknown(reason) => Proof::Open(Unproved::Undecided(reason)),
        Verdict::Unsafe(derivation) => {
            let starts = derivation
                .steps
                .iter()
                .filter(|step| step.predicate == Some(summaries::INPUT));
            let words =
                starts.filter_map(|step| step.args.iter().map(|arg| arg.try_into().ok()).collect());
            Proof::Refuted(
                words
                    .filter(|input: &Vec<i64>| input.iter().all(|&v| wrap(v) == v))
                    .collect(),
            )
        }
    }
}
