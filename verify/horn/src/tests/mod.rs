//! Tests that span several modules.

mod checker;
mod front;

use std::time::Duration;

use graybox_core::Budget;

use graybox_smt::Solver;

use crate::{System, read};

/// Far more than any test needs: it only turns a hang into a failure.
fn patience() -> Budget {
    Budget::default().limited_to(Duration::from_secs(120))
}

fn solver() -> Solver {
    Solver::builtin()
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
