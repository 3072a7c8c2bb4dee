//! Formulas and rules as text and as SMT-LIB.

pub(crate) mod names;
pub mod smt2;
pub mod text;

pub(crate) use names::unaccented;
