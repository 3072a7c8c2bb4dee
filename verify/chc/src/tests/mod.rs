//! Tests that span several modules. One needs `cvc5` on the PATH.

mod bugs;
mod engines;
mod exhaustive;
#[cfg(unix)]
mod pipe;
mod random;
mod sampling;
mod simplify;

use std::time::Duration;

use graybox_core::Budget;

use crate::scheduler::Task;
use crate::teacher::Teacher;
use crate::{Options, Outcome, Part, Solver, System, read};

const ENGINES: [Part; 7] = [
    Part::Houdini,
    Part::Phases,
    Part::Ice,
    Part::Pdr,
    Part::Bmc,
    Part::Accelerate,
    Part::Tabling,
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
    assert_eq!(outcome.rejected, []);
    outcome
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
