//! Composed rules: a rate by category, times a factor by band, capped, and rounded twice.
//!
//! The formula itself is the network. Its constants are weights, and the search for numbers (`numbers`) goes like this:
//!
//! 1. `features` lists what a formula can be made of, and a `graph` is a formula over them.
//! 2. `train` fits its weights by Levenberg and Marquardt's method, under a loss with heavy tails.
//! 3. `grow` adds nodes where the adjoints promise most, and `numbers::prune` takes away those that earn nothing.
//!    A `numbers::descent` repeats that, and each `numbers::restart` runs descents on other rows, from scratch or from a good formula.
//! 4. `read_off` cuts the weights to short decimals, and finds the form that a person would write.
//!
//! Classes and truth values have a search of their own (`decisions`), and `dates` are reduced to numbers.
//!
//! All of that runs in floating point on some of the rows, and only proposes. [`Findings`] checks each rule exactly on
//! all of them, and weighs it by its [`Description`] length.

mod cut;
mod dates;
mod decisions;
mod digits;
mod features;
mod findings;
mod graph;
mod grow;
mod length;
mod levels;
mod numbers;
mod options;
mod parallel;
mod problem;
mod read_off;
mod search;
mod steps;
mod tables;
mod train;
mod tuning;

pub use crate::findings::{Findings, Found};
pub use crate::length::Description;
pub use crate::options::{Options, Part};
pub use crate::problem::Problem;
