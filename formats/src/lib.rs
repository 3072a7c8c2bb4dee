//! Readers and printers for examples and formulas.

pub mod sexpr;
