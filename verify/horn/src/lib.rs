//! Readers of constrained Horn clauses, and printers of checked answers.

mod front;
mod report;
#[cfg(test)]
mod tests;
mod types;

pub use front::{Dialect, InputError, Limits, Probe, Question, Request, Script, read};
use graybox_logic::{
    Application, Clause, Derivation, Op, Predicate, Run, Sort, Step, System, Term, Value, Verdict,
    numeral,
};
pub use report::{Certified, Fact, Report, Written};
