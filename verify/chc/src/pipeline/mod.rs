//! What lies beyond the engines, which know integers and Booleans: arrays, and division by zero.

mod arrays;
mod definitions;
#[cfg(test)]
mod tests;

use std::thread;

use graybox_core::Budget;

use crate::tuning::portfolio::STACK_BYTES;
use crate::{
    CheckError, Clause, Op, Options, Outcome, Rejection, Solver, System, Term, Value, Verdict,
    check, solve,
};

/// Decides whether `system`, which may have any sorts, has a model.
pub fn decide(
    system: &System,
    options: &Options,
    solver: &Solver,
    budget: &Budget,
) -> Outcome<Value> {
    // A model must allow for any value of a division by zero, so the search may choose one. If the bug that it finds
    // rests on that choice, there may be another on whose way no divisor is zero.
    let mut outcome = search(
        &with_clauses(system, Clause::with_total_division),
        system,
        options,
        solver,
        budget,
    );
    if outcome.engine.is_some() && matches!(outcome.verdict, Verdict::Unknown(_)) {
        let guarded = with_clauses(system, guarded);
        if guarded != *system {
            let again = search(
                &with_clauses(&guarded, Clause::with_total_division),
                system,
                options,
                solver,
                budget,
            );
            outcome = if matches!(again.verdict, Verdict::Unsafe(_)) {
                again
            } else {
                outcome
            };
        }
    }
    outcome
}

fn with_clauses(system: &System, change: impl Fn(&Clause) -> Clause) -> System {
    System {
        predicates: system.predicates.clone(),
        clauses: system.clauses.iter().map(change).collect(),
    }
}

/// The clause where none of its variable divisors is zero.
fn guarded(clause: &Clause) -> Clause {
    let divisions = clause
        .terms()
        .flat_map(Term::subterms)
        .filter(|term| matches!(term.op(), Op::Div | Op::Mod));
    let divisors = divisions
        .map(|division| &division.args()[1])
        .filter(|divisor| !divisor.is_ground());
    let guards = divisors.map(|divisor| !divisor.clone().equals(Term::int(0)));
    Clause {
        constraint: Term::and(guards.chain([clause.constraint.clone()])),
        ..clause.clone()
    }
}

/// The verdict on `system`, if its certificate holds for `original` too.
fn search(
    system: &System,
    original: &System,
    options: &Options,
    solver: &Solver,
    budget: &Budget,
) -> Outcome<Value> {
    let outcome = if system.has_arrays() {
        let found = thread::scope(|scope| {
            let search = || arrays::search(system, options, solver, budget);
            let thread = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, search)
                .ok()?;
            thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        let reason = if budget.is_spent() {
            "the time ran out"
        } else {
            "no view of the arrays yields a proof"
        };
        found.unwrap_or_else(|| Outcome::unknown(reason.to_owned()))
    } else {
        let outcome = solve(system, options, solver, budget);
        let verdict = match &outcome.verdict {
            Verdict::Safe(model) => Verdict::Safe(model.clone()),
            Verdict::Unsafe(derivation) => Verdict::Unsafe(
                derivation
                    .with_values(system)
                    .expect("a checked derivation fits its system"),
            ),
            Verdict::Unknown(reason) => Verdict::Unknown(reason.clone()),
        };
        let outcome = retold(outcome, verdict);
        if system == original {
            return outcome;
        }
        outcome
    };
    match check(original, &outcome.verdict, solver, budget) {
        Ok(()) => outcome,
        Err(CheckError::Undecided(reason)) => retold(outcome, Verdict::Unknown(reason)),
        Err(CheckError::Rejected(reason)) => {
            let rejection = Rejection {
                engine: outcome.engine.unwrap_or_default(),
                reason,
            };
            debug_assert!(false, "{rejection}");
            let verdict = Verdict::Unknown(rejection.to_string());
            Outcome {
                verdict,
                engine: None,
                rejected: [outcome.rejected, vec![rejection]].concat(),
            }
        }
    }
}

/// The outcome with another verdict.
fn retold<A>(outcome: Outcome<A>, verdict: Verdict<Value>) -> Outcome<Value> {
    Outcome {
        verdict,
        engine: outcome.engine,
        rejected: outcome.rejected,
    }
}
