//! A Horn-clause solver with checked certificates.

mod bugs;
mod check;
mod front;
mod ice;
mod linear;
mod options;
mod phases;
mod project;
mod qualifiers;
mod race;
mod regions;
mod rules;
mod sample;
mod schedule;
mod shrink;
mod simplify;
mod smt;
mod study;
mod system;
mod teacher;
mod term;
#[cfg(test)]
mod tests;
mod text;
mod verdict;

pub use check::check;
pub use front::{Dialect, InputError, Question, Request, Script};
pub use options::{Options, Part};
pub use schedule::{Outcome, solve};
pub use smt::{Solver, SolverError};
pub use system::{Application, Clause, Predicate, System};
pub use term::{Op, Sort, Term, div_mod, numeral};
pub use text::{Solution, SolveError, read, solve_text};
pub use verdict::{Derivation, Model, Run, Step, Verdict};
