//! Exact search for one predicate's formula, among given directions and tests.
//!
//! A [`Cover`] is a disjunction of cubes, or the negation of one. `boolsynth` proposes its structure; a
//! [`Polisher`] then moves each boundary onto the points that it decides, adds tests where errors remain, and
//! takes out those that the others can do without.

mod columns;
mod cover;
mod grow;
mod polish;
mod pool;
mod refit;
mod residues;
mod shrink;
mod slot;
mod synthesise;
mod test;

pub(crate) use columns::{add_equations, basic_pool};
pub(crate) use cover::Cover;
pub(crate) use polish::Polisher;
pub(crate) use pool::Pool;
pub(crate) use residues::{all_residues, telling_residues};
pub(crate) use synthesise::Synthesis;
pub(crate) use test::{Cut, Direction, Side, Test};

/// The price of an error while a formula takes shape: a test must fix four or so to earn its place.
pub(crate) const LENIENT: f64 = 8.0;
/// The price of an error in a finished formula: more than any cube that fixes it.
pub(crate) const STRICT: f64 = 4096.0;
