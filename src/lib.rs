//! Exact, small, readable formulas over integers, learned from examples.
//!
//! ```
//! use graybox::{Examples, Learner, Sort};
//!
//! let mut examples = Examples::new();
//! let inside = examples.declare("inside", [("x", Sort::Int), ("y", Sort::Int)])?;
//! for (x, y) in (-9..=9).flat_map(|x| (-9..=9).map(move |y| (x, y))) {
//!     examples.add(inside.at([x, y]), 2 * x + y > 3 && x - 3 * y > 5)?;
//! }
//! let model = Learner::new().learn(&examples)?;
//! assert_eq!(model[inside].to_string(), "x - 3*y > 5 && 2*x + y > 3");
//! assert!(model[inside].holds([100, 7])?);
//! # Ok::<(), graybox::Error>(())
//! ```
//!
//! A small network proposes the boundaries, and exact arithmetic decides: a [`Model`] has been checked against
//! every example. The network can also be used alone, through [`nn`].
//!
//! # Tables
//!
//! A [`Table`] may have blanks, dates and times, and its outcomes may be yes and no, classes or numbers.
//!
//! ```
//! use graybox::{Column, Learner, Outcome, Table, TableOptions};
//!
//! let kg = Column::integers("kg", 1..=20);
//! let fee = Column::integers("fee", (1..=20).map(|kg: i64| (4 + 2 * kg).min(30)));
//! let rule = Learner::new().learn_table(&Table::from_columns([kg, fee], TableOptions::new())?)?.rule;
//! assert_eq!(rule.to_string(), "fee(kg) := min(30, 4 + 2*kg)\n");
//! let parcels = Table::read("kg\n7\n90\n", TableOptions::new())?;
//! assert_eq!(rule.predict(&parcels)?, [18, 30].map(|fee| Outcome::Number(fee.into())));
//! # Ok::<(), graybox::Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default. With none, the library starts no thread and no process, and builds for WebAssembly.
//!
//! - `parallel`: restarts run on several threads. Results are the same without it.
//! - `containers`: tables in `.xlsx`, gzip, JSON and ARFF files.
//! - `solve`: `Solver`, which decides Horn clauses.
//! - `fill`: `Filler`, which completes OCaml programs with holes.
//! - `cli`: the `graybox` binary. `cli-learn` gives one with `learn`, `audit`, `check` and `predict` alone.

pub use graybox_api::{
    Atom, Audit, Auditor, Branch, Cancel, Column, DateOrder, Error, Evidence, Examples, Exception,
    Explanation, Fit, Format, Formula, Gap, Learner, Message, Model, Outcome, OutcomeKind,
    PictureOptions, Predicate, Progress, Relation, RelationKind, Remedy, Report, Rule, Score, Sort,
    Suspect, Table, TableOptions, Value,
};
#[cfg(feature = "fill")]
pub use graybox_api::{Filler, Filling, Status};
#[cfg(feature = "solve")]
pub use graybox_api::{SmtSolver, Solution, Solver, Verdict};

/// The command line, which the binary and the Python package share.
#[cfg(feature = "cli-learn")]
#[doc(hidden)]
pub mod cli {
    pub use graybox_cli::run;
}

/// The network on its own: train it on `ndarray` arrays, and look at its weights.
///
/// ```
/// use graybox::nn::{Clauses, Data, Literal, Network, Settings, Shape, Trainer, ndarray};
///
/// // The last input is the constant that stands in for the first layer's bias.
/// let points = ndarray::array![[-2.0, 1.0], [0.0, 1.0], [1.0, 1.0], [3.0, 1.0]];
/// let mut clauses = Clauses::default();
/// for (point, positive) in (0..).zip([false, false, true, true]) {
///     clauses.push(&[Literal { network: 0, point, positive }], 1.0);
/// }
/// let data = Data::new(&[points.view()], &clauses)?;
/// let network = Network::random(Shape::new(2, 4, None), 0);
/// let mut trainer = Trainer::new(vec![network], &Settings::default().rate(0.05));
/// trainer.run(&data, 300);
/// assert_eq!(trainer.evaluate(&data).unsatisfied, 0);
/// assert_eq!(trainer.networks()[0].first_layer().dim(), (4, 2));
/// # Ok::<(), graybox::nn::Error>(())
/// ```
pub mod nn {
    pub use graybox_api::nn::*;
}

/// Runs the README's Rust example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
