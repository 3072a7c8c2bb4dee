//! A Horn-clause solver. [`solve`] is the one way in, and what it answers has been checked.
//!
//! From the top down, each part imports only later ones:
//!
//! | part | its job |
//! |---|---|
//! | `pipeline` | transforms the problem until the engines take it, and sends their answer back to the checker |
//! | `portfolio` | simplifies a system, and runs the engines on it against each other |
//! | `engines` | the searches |
//! | `knowledge`, `qualifiers`, `sample`, `exchange` | what the engines know, and tell each other |
//! | `simplify`, `normalised`, `tidy` | other forms of a system |
//! | `teacher`, `scheduler` | an engine's SMT solver, and its account of work |

mod engines;
mod exchange;
mod knowledge;
mod normalised;
mod options;
mod outcome;
mod pipeline;
mod portfolio;
mod qualifiers;
mod sample;
mod scalar;
mod scheduler;
mod shrink;
mod simplify;
mod teacher;
#[cfg(test)]
mod tests;
mod tidy;
mod tuning;

pub use graybox_check::Checked;
pub use graybox_horn::{
    Dialect, Fact, InputError, Limits, Probe, Question, Report, Request, Script, Written, read,
};
use graybox_logic::{Application, Clause, Model, Op, Predicate, Run, Value, div_mod};
pub use graybox_logic::{Sort, System, Term};
pub use graybox_smt::{Solver, SolverError};
pub use options::{Options, Part};
pub use outcome::{Fault, Outcome, StopReason};
pub use pipeline::solve;
pub use scheduler::Progress;
