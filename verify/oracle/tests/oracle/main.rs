//! Tests through the crate's interface. They need `ocaml` on the PATH.

mod against_ocaml;
mod generator;
mod interpreter;
mod numbers;
mod proofs;
mod search;
mod syntax;

use graybox_chc::Solver;
use graybox_core::Budget;
use graybox_oracle::{Completion, Options, Verdict, fill};

/// Fills a sketch, with `range` for all of its inputs.
fn verdict(text: &str, range: Option<&str>) -> Verdict {
    let ranges = range.iter().map(|range| range.parse().unwrap()).collect();
    let options = Options {
        ranges,
        jobs: 1,
        ..Options::default()
    };
    let outcome = fill(
        text,
        &options,
        &Solver::builtin(),
        &Budget::default(),
        &mut |_| {},
    );
    outcome
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
        .verdict
}

fn completed(text: &str, range: Option<&str>) -> Completion {
    match verdict(text, range) {
        Verdict::Proved(completion, ..) | Verdict::Tested(completion, _) => completion,
        other => panic!("{other:?}\n{text}"),
    }
}

/// The definitions of a sketch that is proved.
fn proved(text: &str) -> String {
    match verdict(text, None) {
        Verdict::Proved(completion, ..) => completion.definitions,
        other => panic!("{other:?}\n{text}"),
    }
}

fn blocked(text: &str) -> Vec<String> {
    match verdict(text, None) {
        Verdict::Impossible(blocked, _) => blocked.into_iter().map(|input| input.input).collect(),
        other => panic!("{other:?}\n{text}"),
    }
}
