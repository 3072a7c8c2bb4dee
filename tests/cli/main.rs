//! The `graybox` binary, end to end.

mod audit;
mod check;
mod containers;
// The manual's commands are for a Unix shell.
#[cfg(unix)]
mod docs;
mod exports;
mod fill;
mod honesty;
mod learn;
mod plot;
mod predict;
mod process;
mod run;
mod solve;
mod tables;
mod training;
