//! Terms over integers and Booleans: building, deciding and projecting them.

mod linear;
pub mod pipe;
mod projection;
mod sort;
mod teacher;
mod term;
mod value;

pub use linear::{Linear, gcd};
pub use pipe::{Effort, Solver, SolverError};
pub use projection::project;
pub use sort::{ArraySort, Sort};
pub use teacher::Teacher;
pub use term::{Op, Term, div_mod, numeral};
pub use value::{Array, Value};
