//! Proof of a completed program: its Horn clauses are safe if no run fails, with integers unbounded.

mod evaluate;
mod summaries;
mod symbol;

use graybox_chc::{Solver, System, Verdict};
use graybox_core::Budget;

use crate::program::Program;
use crate::{Options, Unproved};

/// The solver's work for one proof, in its units of about a microsecond.
const WORK: u64 = 1_500_000;
/// The same, where the proof is likely to need an invariant that is not linear: see [`is_long_shot`].
const LONG_SHOT_WORK: u64 = 600_000;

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
    let work = if is_long_shot(&system) { LONG_SHOT_WORK } else { WORK };
    let options = graybox_chc::Options {
        seed: options.seed,
        jobs: options.jobs,
        work: Some(work),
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

/// Whether a recursion meets products of variables, or another recursion, as when a loop is checked against its
/// definition. Such proofs are found quickly or not at all.
fn is_long_shot(system: &System) -> bool {
    let recursions =
        system.predicates.iter().filter(|predicate| predicate.name.starts_with("called")).count();
    recursions > usize::from(system.has_linear_arithmetic())
}
