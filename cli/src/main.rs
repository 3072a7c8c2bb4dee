//! The command line: flags, messages and reports. Each subcommand is a module with `Args` and `run`.

mod check;
mod console;
mod context;
mod data;
mod failure;
mod fill;
mod input;
mod interrupt;
mod learn;
mod manual;
mod output;
mod predict;
mod progress;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  graybox learn points.dat
  graybox learn cases.csv --label outcome --positive approved --format python
  graybox check rule.smt2 more-cases.csv
  graybox predict rule.smt2 new-cases.csv
  graybox solve loop.smt2 --model
  graybox fill sketch.ml

Exit status: 0 with an answer, 1 without one, 2 for bad input or usage.";

/// Exact, small, readable formulas, learned from examples
#[derive(Parser)]
#[command(name = "graybox", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Learn a formula or a rule from examples
    Learn(Box<learn::Args>),
    /// List the examples that a saved formula gets wrong
    Check(Box<check::Args>),
    /// Add a saved rule's outcomes to a table
    Predict(Box<predict::Args>),
    /// Decide whether Horn clauses have a model
    Solve(solve::Args),
    /// Fill the holes of an OCaml sketch
    Fill(fill::Args),
    /// Print a completion script for a shell
    Completions(manual::CompletionsArgs),
    /// Print the manual page
    Man(manual::ManArgs),
}

fn main() -> ExitCode {
    if let Some(code) = solve::links::run() {
        return code;
    }
    let result: Result<Status, Failure> = match Cli::parse().command {
        Command::Learn(args) => learn::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Predict(args) => predict::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Fill(args) => fill::run(&args),
        Command::Completions(args) => manual::completions(&args),
        Command::Man(args) => manual::man(&args),
    };
    match result {
        Ok(Status::Answered) => ExitCode::SUCCESS,
        Ok(Status::Unanswered) => ExitCode::from(1),
        Err(failure) => {
            failure.report();
            ExitCode::from(2)
        }
    }
}
