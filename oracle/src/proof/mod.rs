//! Proof of a completed program: its Horn clauses are safe if no run fails, with integers unbounded.

mod evaluate;
mod summaries;
mod symbol;

use graybox_chc::{Solver, Verdict};
use graybox_core::Budget;

use crate::program::Program;
use crate::{Options, Unproved};

/// The solver's work for one proof, in its units of about a microsecond.
const WORK: u64 = 2_000_000;

pub(crate) enum Proof {
    Safe,
    /// The solver derives a failure from one of these inputs.
    Refuted(Vec<Vec<i64>>),
    Open(Unproved),
}

/// `program` has no holes.
pub(crate) fn prove(program: &Program, options: &Options, solver: &Solver, budget: &Budget) -> Proof {
    let system = match summaries::translate(program, budget) {
        Ok(system) => system,
        Err(reason) => return Proof::Open(reason),
    };
    let options = graybox_chc::Options {
        seed: options.seed,
        jobs: options.jobs,
        work: Some(WORK),
        ..Default::default()
    };
    match graybox_chc::solve(&system, &options, solver, budget).verdict {
        Verdict::Safe(_) => Proof::Safe,
        Verdict::Unknown(reason) => Proof::Open(Unproved::Undecided(reason)),
        Verdict::Unsafe(derivation) => {
            let starts = derivation.steps.iter().filter(|step| step.predicate == Some(summaries::INPUT));
            let words = starts.filter_map(|step| step.args.iter().map(|arg| arg.try_into().ok()).collect());
            Proof::Refuted(
                words.filter(|input: &Vec<i64>| input.iter().all(|&v| crate::syntax::wrap(v) == v)).collect(),
            )
        }
    }
}
