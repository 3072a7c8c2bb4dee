//! Tests through the crate's interface. They need `ocaml` and `z3` on the PATH.

mod against_ocaml;
mod generator;
mod interpreter;
mod proofs;
mod search;
mod syntax;

use graybox_chc::Solver;
use graybox_core::Budget;
use graybox_oracle::{Options, Range, Sketch, Verdict, fill};

fn solver() -> Solver {
    Solver::find(None, &Budget::default()).expect("these tests need z3 on the PATH")
}

/// Fills a sketch, with `range` for all of its inputs.
fn verdict(text: &str, range: Option<&str>, solver: Option<&Solver>) -> Verdict {
    let sketch = Sketch::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let ranges = range.map(|range| vec![range.parse::<Range>().unwrap(); sketch.inputs().len()]);
    let options = Options { ranges, jobs: 1, ..Options::default() };
    fill(&sketch, &options, solver, &Budget::default(), &mut |_| {}).verdict
}
