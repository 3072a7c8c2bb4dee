//! A Horn-clause solver with checked certificates.

mod engines;
mod exchange;
mod knowledge;
mod normalised;
mod options;
mod portfolio;
mod qualifiers;
mod sample;
mod scheduler;
mod shrink;
mod simplify;
mod teacher;
#[cfg(test)]
mod tests;
mod text;
mod theories;
mod tidy;
mod tuning;

pub use graybox_horn::{
    Application, CheckError, Clause, Derivation, Dialect, Fact, InputError, Model, Predicate,
    Question, Report, Request, Run, Script, Step, System, Verdict, Written, check, read,
};
pub use graybox_smt::{Op, Solver, SolverError, Sort, Term, Value, div_mod, numeral};
pub use options::{Options, Part};
pub use portfolio::{Outcome, Rejection, solve};
pub use scheduler::Progress;
pub use text::{Solution, SolveError, solve_text};
pub use theories::decide;
