//! A Horn-clause solver with checked certificates.

mod check;
mod front;
mod linear;
mod options;
mod project;
mod race;
mod schedule;
mod smt;
mod system;
mod teacher;
mod term;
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
