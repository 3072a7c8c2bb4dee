//! Tests that span several modules. One needs `cvc5` on the PATH.

mod bugs;
mod engines;
mod exhaustive;
mod faults;
#[cfg(unix)]
mod pipe;
mod random;
mod sampling;
mod simplify;

use std::time::Duration;

use graybox_check::CheckError;
use graybox_core::Budget;

use crate::scalar::{Derivation, Step, Verdict, with_values};
use crate::scheduler::Task;
use crate::teacher::Teacher;
use crate::{Options, Outcome, Part, Solver, System, read};

const ENGINES: [Part; 8] = [
    Part::Houdini,
    Part::Phases,
    Part::Ice,
    Part::Pdr,
    Part::Bmc,
    Part::Accelerate,
    Part::Tabling,
    Part::Polynomials,
];

/// Far more than any test needs: it only turns a hang into a failure.
fn patience() -> Budget {
    Budget::default().limited_to(Duration::from_secs(120))
}

fn solver() -> Solver {
    Solver::builtin()
}

/// [`crate::solve`], which must not meet a wrong certificate on the way.
fn solve(system: &System, options: &Options, solver: &Solver, budget: &Budget) -> Outcome {
    let outcome = crate::solve(system, options, solver, budget);
    assert_eq!(outcome.faults, []);
    outcome
}

/// The verdict on a system of integers and Booleans, as the engines hold it.
fn verdict_of(outcome: &Outcome) -> Option<Verdict> {
    let step = |step: &graybox_logic::Step| Step {
        predicate: step.predicate,
        args: step
            .args
            .iter()
            .map(|arg| arg.to_scalar().unwrap())
            .collect(),
        from: step.from.clone(),
        run: step.run.clone(),
    };
    Some(match outcome.answer.as_ref().ok()?.verdict() {
        graybox_logic::Verdict::Safe(model) => Verdict::Safe(model.clone()),
        graybox_logic::Verdict::Unsafe(derivation) => Verdict::Unsafe(Derivation {
            steps: derivation.steps.iter().map(step).collect(),
        }),
    })
}

/// The verdict on a system that must be solved.
fn decided(system: &System, options: &Options, solver: &Solver) -> Verdict {
    let outcome = solve(system, options, solver, &patience());
    verdict_of(&outcome).unwrap_or_else(|| panic!("{outcome:?}\n{options:?}\n{system:?}"))
}

/// Checks a verdict that an engine made.
fn check(
    system: &System,
    verdict: &Verdict,
    solver: &Solver,
    budget: &Budget,
) -> Result<(), CheckError> {
    graybox_check::check(system, with_values(verdict.clone(), system), solver, budget).map(drop)
}

fn teacher(solver: &Solver) -> Teacher {
    Teacher::new(solver, Task::alone(&patience()))
}

fn system(text: &str) -> System {
    let question = read(text, &patience()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(question.obstacle, None);
    question.system
}

/// A system of `rule` commands, in which `a`, `b`, `c` and `k` to `z` are Int variables and `e`, `f`, `g` Bool.
/// `relations` is like `"P (Int Int), Q ()"`.
fn rules(relations: &str, rules: &[&str]) -> System {
    let declare = |sort| move |name| format!("(declare-var {name} {sort})");
    let vars = ('a'..='c')
        .chain('k'..='z')
        .map(declare("Int"))
        .chain(('e'..='g').map(declare("Bool")));
    let relations = relations
        .split(", ")
        .map(|relation| format!("(declare-rel {relation})"));
    system(
        &vars
            .chain(relations)
            .chain(rules.iter().map(|rule| format!("(rule {rule})")))
            .collect::<String>(),
    )
}
