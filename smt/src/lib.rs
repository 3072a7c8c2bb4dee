//! Terms over integers and Booleans: building, deciding and projecting them.

mod linear;
pub mod pipe;
mod projection;
mod teacher;
mod term;

pub use linear::{Linear, gcd};
pub use pipe::{Effort, Solver, SolverError};
pub use projection::project;
pub use teacher::Teacher;
pub use term::{Op, Sort, Term, div_mod, numeral};
