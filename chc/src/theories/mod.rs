//! What lies beyond the engines, which know integers and Booleans: arrays, and division by zero.

use graybox_core::Budget;

use crate::{Clause, Options, Outcome, Solver, System, Value, Verdict, check, solve};

/// Decides whether `system`, which may have any sorts, has a model.
pub fn decide(system: &System, options: &Options, solver: &Solver, budget: &Budget) -> Outcome<Value> {
    if system.has_arrays() {
        return Outcome::unknown("arrays are not supported".to_owned());
    }
    let total = System {
        clauses: system.clauses.iter().map(Clause::with_total_division).collect(),
        ..system.clone()
    };
    let outcome = solve(&total, options, solver, budget);
    let verdict = match outcome.verdict {
        Verdict::Safe(model) => Verdict::Safe(model),
        Verdict::Unsafe(derivation) => {
            Verdict::Unsafe(derivation.with_values(system).expect("it was checked"))
        }
        Verdict::Unknown(reason) => Verdict::Unknown(reason),
    };
    let verdict = match (total == *system, &verdict) {
        (false, Verdict::Unsafe(_)) => check(system, &verdict, solver, budget)
            .map_or_else(|error| Verdict::Unknown(error.to_string()), |()| verdict.clone()),
        _ => verdict,
    };
    Outcome { verdict, engine: outcome.engine, rejected: outcome.rejected }
}
