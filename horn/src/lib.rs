//! Constrained Horn clauses: their readers and printers, certificates, and the checker of those.

mod check;
mod front;
mod system;
#[cfg(test)]
mod tests;
mod verdict;

pub use check::check;
pub use front::{Dialect, InputError, Question, Request, Script, read};
use graybox_smt::{Op, Solver, Sort, Term, numeral};
pub use system::{Application, Clause, Predicate, System};
pub use verdict::{Derivation, Model, Run, Step, Verdict};
