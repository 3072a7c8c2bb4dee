//! An SMT solver at the other end of a pipe. This module moves text and knows nothing of terms.

mod process;
mod session;
mod solver;

pub use session::{Answer, Effort, Session};
pub use solver::{Solver, SolverError};
