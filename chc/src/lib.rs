//! A Horn-clause solver with checked certificates.

mod options;
mod smt;
mod system;
mod term;
mod verdict;

pub use options::{Options, Part};
pub use smt::{Solver, SolverError};
pub use system::{Application, Clause, Predicate, System};
pub use term::{Op, Sort, Term, div_mod, numeral};
pub use verdict::{Derivation, Model, Run, Step, Verdict};
