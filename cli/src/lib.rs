//! The command line: flags, messages and reports. Each subcommand is a module with `Args` and `run`.
//!
//! It is a client of `graybox-api`: files, signals and the terminal are handled here, and all else is done there.

#![allow(rustdoc::all, reason = "the comments on flags are help text")]

mod audit;
mod check;
mod console;
mod context;
mod data;
mod exceptions;
mod failure;
#[cfg(feature = "full")]
mod fill;
mod input;
mod interrupt;
mod learn;
#[cfg(feature = "full")]
mod manual;
mod output;
mod pipe;
mod predict;
mod progress;
#[cfg(feature = "full")]
mod solve;

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use self::failure::{Failure, Status};

const LEARNING: &str = "\
Examples:
  graybox audit ledger.xlsx
  graybox learn points.dat
  graybox learn cases.csv --label outcome --positive approved --format python
  graybox check rule.smt2 more-cases.csv
  graybox predict rule.smt2 new-cases.csv
";
const PROVING: &str = if cfg!(feature = "full") {
    "  graybox solve loop.smt2 --model\n  graybox fill sketch.ml\n"
} else {
    ""
};
/// `scripts/notices` writes it.
const NOTICES: &str = include_str!("../NOTICES");
const STATUSES: &str = "Exit status: 0 with an answer, 1 without one, 2 for bad input or usage.";

/// Exact, small, readable formulas, learned from examples
#[derive(Parser)]
#[command(name = "graybox", version, after_help = format!("{LEARNING}{PROVING}\n{STATUSES}"))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Learn a formula or a rule from examples
    Learn(Box<learn::Args>),
    /// Find the computed columns of a table, and the rows that break them
    Audit(Box<audit::Args>),
    /// List the examples that a saved formula gets wrong
    Check(Box<check::Args>),
    /// Add a saved rule's outcomes to a table
    Predict(Box<predict::Args>),
    /// Decide whether Horn clauses have a model
    #[cfg(feature = "full")]
    Solve(solve::Args),
    /// Fill the holes of an OCaml sketch
    #[cfg(feature = "full")]
    Fill(fill::Args),
    /// Print a completion script for a shell
    #[cfg(feature = "full")]
    Completions(manual::CompletionsArgs),
    /// Print the manual page
    #[cfg(feature = "full")]
    Man(manual::ManArgs),
    /// Print the licences of the code that this program includes
    Notices,
}

/// Runs a command line, whose first word is the program, and returns its exit code. It takes over the process: it
/// prints, handles signals, and may exit.
pub fn run(words: &[OsString]) -> u8 {
    #[cfg(feature = "full")]
    if let Some(code) = solve::links::run(words) {
        return code;
    }
    let result: Result<Status, Failure> = match Cli::parse_from(words).command {
        Command::Learn(args) => learn::run(&args),
        Command::Audit(args) => audit::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Predict(args) => predict::run(&args),
        #[cfg(feature = "full")]
        Command::Solve(args) => solve::run(&args),
        #[cfg(feature = "full")]
        Command::Fill(args) => fill::run(&args),
        #[cfg(feature = "full")]
        Command::Completions(args) => manual::completions(&args),
        #[cfg(feature = "full")]
        Command::Man(args) => manual::man(&args),
        Command::Notices => output::to_stdout(NOTICES).map(|()| Status::Answered),
    };
    match result {
        Ok(Status::Answered) => 0,
        Ok(Status::Unanswered) => 1,
        Err(failure) => {
            failure.report();
            2
        }
    }
}
