//! The `graybox` binary, end to end.

mod check;
mod docs;
mod fill;
mod learn;
mod plot;
mod process;
mod run;
mod solve;
mod training;
