//! The interpreter: a stack machine with OCaml's order of evaluation and 63-bit arithmetic.
//!
//! Its stack is its own, so the depth of the user's recursion costs none of ours. It follows which values
//! depend on an oracle's answer, to tell a runaway loop from a slow specification.

mod calls;
mod code;
mod compile;
mod data;
mod exceptions;
mod run;
mod value;

pub(crate) use code::Code;
pub(crate) use compile::compile;
pub use exceptions::Fault;
pub use run::End;
pub(crate) use run::{MAX_STACK_WORDS, Machine, Run};
