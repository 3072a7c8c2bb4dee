//! Terms over integers, Booleans and arrays: building, deciding and projecting them.
//!
//! A [`Session`] answers the many small queries of a search. [`decide()`] answers one that a verdict rests on, and
//! has its answer checked: a model by evaluation, and a refutation by the checker in [`proof`].

mod arithmetic;
mod context;
mod decide;
mod interpolate;
mod linear;
mod pipe;
mod projection;
pub mod proof;
mod query;
mod rewriter;
mod sat;
mod session;
mod solver;
mod sort;
mod term;
mod tuning;
mod value;

pub use decide::{Decision, Model, decide, refutation};
pub use interpolate::{farkas, interpolate};
pub use linear::{Linear, gcd};
pub use projection::{linear_implicant, project};
pub use query::{Satisfiability, Work};
pub use rewriter::Rewriter;
pub use session::Session;
pub use solver::{Solver, SolverError};
pub use sort::{ArraySort, Sort};
pub use term::{Op, Term, div_mod, numeral};
pub use value::{Array, Value};
