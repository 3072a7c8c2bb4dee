//! An SMT solver for integers, Booleans and arrays, with projection and interpolation.
//!
//! A [`Session`] answers the many small queries of a search, unchecked. For a query that a verdict rests on, a
//! [`Solver`] is a [`graybox_check::Prover`]: it hands the checker a model or a proof.

mod arithmetic;
mod context;
mod interpolate;
mod pipe;
mod projection;
mod prover;
mod query;
mod session;
mod solver;
mod tuning;

use graybox_logic::{Array, Assignment, Linear, Op, Sort, Term, Value, div_mod, gcd};
pub use interpolate::{farkas, interpolate};
pub use projection::{linear_implicant, project};
pub use prover::BoundedProver;
pub use query::{Satisfiability, Work};
pub use session::Session;
pub use solver::{Solver, SolverError};
