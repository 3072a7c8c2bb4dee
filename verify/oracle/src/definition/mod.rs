//! The bodies of holes: their values in machine words, and their text.

mod condition;
mod rough;
mod term;

pub(crate) use condition::condition_text;
pub(crate) use rough::{Rough, RoughSum};
pub(crate) use term::{Function, Term};
