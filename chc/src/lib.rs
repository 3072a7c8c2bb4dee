//! A Horn-clause solver with checked certificates.

mod bugs;
mod ice;
mod options;
mod phases;
mod qualifiers;
mod race;
mod regions;
mod rules;
mod sample;
mod schedule;
mod shrink;
mod simplify;
mod study;
mod teacher;
#[cfg(test)]
mod tests;
mod text;

pub use graybox_horn::{
    Application, Clause, Derivation, Dialect, InputError, Model, Predicate, Question, Request, Run, Script,
    Step, System, Verdict, check, read,
};
pub use graybox_smt::{Op, Solver, SolverError, Sort, Term, div_mod, numeral};
pub use options::{Options, Part};
pub use schedule::{Outcome, solve};
pub use text::{Solution, SolveError, solve_text};
