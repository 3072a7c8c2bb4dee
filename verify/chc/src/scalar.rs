//! Certificates as the engines hold them: each argument is an integer, with 0 and 1 for false and true.
//! They become values on leaving the portfolio.

use graybox_logic::{self as logic, Int, System, Value};

pub(crate) type Step = logic::Step<Int>;
pub(crate) type Derivation = logic::Derivation<Int>;
pub(crate) type Verdict = logic::Verdict<Int>;

/// The same verdict on `system`, with values of its sorts.
pub(crate) fn with_values(verdict: Verdict, system: &System) -> logic::Verdict {
    let step = |step: Step| {
        let sorts = step
            .predicate
            .iter()
            .flat_map(|&predicate| &system.predicates[predicate].sorts);
        let args = step
            .args
            .iter()
            .zip(sorts)
            .map(|(scalar, &sort)| Value::from_scalar(scalar, sort));
        logic::Step {
            predicate: step.predicate,
            args: args.collect(),
            from: step.from,
            run: step.run,
        }
    };
    match verdict {
        Verdict::Safe(model) => logic::Verdict::Safe(model),
        Verdict::Unsafe(derivation) => logic::Verdict::Unsafe(logic::Derivation {
            steps: derivation.steps.into_iter().map(step).collect(),
        }),
    }
}
