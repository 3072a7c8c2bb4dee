//! An SMT solver at the other end of a pipe.

mod dialogue;
mod process;
mod program;
mod search_path;
mod terms;
#[cfg(all(test, unix))]
mod tests;

pub(crate) use program::Program;
pub(crate) use terms::Outside;
