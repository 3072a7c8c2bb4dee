//! `graybox solve`: Horn clauses in, a verdict out for each question that the script asks.

mod commands;
mod dialogue;
pub(crate) mod links;
mod replies;
mod watchdog;

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use graybox_api::commands::solve::{Part, Protocol};

use self::commands::Commands;
use self::dialogue::Dialogue;
use crate::context::{Context, RunFlags};
use crate::failure::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  graybox solve loop.smt2 --model
  graybox solve bug.smt2 --derivation --timeout 10
  verifier --horn program.c | graybox solve -

Through a link named z3, eld or hoice, graybox takes that solver's command line.
`sat` means safe and `unsat` unsafe; after `(query ...)` it is the other way round, as in Z3.
Exit status: 0 with an answer, 1 for `unknown`, 2 for bad input or usage.";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The problem: SMT-LIB HORN, Z3's rules and queries, or SyGuS; `-` is standard input
    file: PathBuf,
    /// Print the invariants of a safe system
    #[arg(long)]
    model: bool,
    /// Print how an unsafe system derives false
    #[arg(long)]
    derivation: bool,
    /// How to print the answer; JSON always holds the model or the derivation
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// An SMT solver to use in place of the built-in one: Z3 or cvc5
    #[arg(long, value_name = "PATH")]
    solver: Option<PathBuf>,
    /// Switch off sources of qualifiers or engines, to measure what they add
    #[arg(long, value_name = "PARTS", value_delimiter = ',', value_parser = part())]
    without: Vec<Part>,
    #[command(flatten)]
    run: RunFlags,
    #[arg(skip)]
    protocol: Protocol,
    #[arg(skip)]
    question_timeout: Option<Duration>,
}

fn part() -> impl TypedValueParser<Value = Part> {
    let named = |name: String| Part::named(&name).ok_or("no such part");
    PossibleValuesParser::new(
        Part::ALL.map(|part| PossibleValue::new(part.name()).aliases(part.alias())),
    )
    .try_map(named)
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = Context::start(&args.run, &[&args.file])?;
    let dialogue = Dialogue::new(args, &context);
    dialogue.hold(Commands::open(args, &context)?)
}
