//! Constrained Horn clauses: their readers and printers, certificates, and the checker of those.

mod check;
mod front;
mod report;
mod system;
#[cfg(test)]
mod tests;
mod types;
mod verdict;

pub use check::{CheckError, check};
pub use front::{Dialect, InputError, Question, Request, Script, read};
use graybox_smt::{Op, Solver, Sort, Term, Value, numeral};
pub use report::{Fact, Report, Written};
pub use system::{Application, Clause, Predicate, System};
pub use verdict::{Argument, Derivation, Model, Run, Step, Verdict};
