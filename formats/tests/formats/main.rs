//! Readers against known values, and printers against the exact evaluator.

mod dat;
mod definitions;
mod exports;
mod pictures;
mod random;
mod rules;
mod tables;
mod text;
