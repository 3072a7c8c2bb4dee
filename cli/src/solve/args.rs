//! The flags of `graybox solve`.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use graybox_api::commands::solve::{Limits, Part, Protocol};

use crate::context::RunFlags;

const EXAMPLES: &str = "\
Examples:
  graybox solve loop.smt2 --model
  graybox solve bug.smt2 --derivation --timeout 10
  verifier --horn program.c | graybox solve -

Through a link named z3, eld or hoice, graybox takes that solver's command line.
`sat` means safe and `unsat` unsafe; after `(query ...)` it is the other way round, as in Z3.
Exit status: 0 with an answer, 1 for `unknown`, 2 for bad input or usage.";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The problem: SMT-LIB HORN, Z3's rules and queries, or SyGuS; `-` is standard input
    pub(super) file: PathBuf,
    /// Print the invariants of a safe system
    #[arg(long)]
    pub(super) model: bool,
    /// Print how an unsafe system derives false
    #[arg(long)]
    pub(super) derivation: bool,
    /// How to print the answer; JSON always holds the model or the derivation
    #[arg(long, value_enum, default_value = "text")]
    pub(super) format: Format,
    /// An SMT solver to use in place of the built-in one: Z3 or cvc5
    #[arg(long, value_name = "PATH")]
    pub(super) solver: Option<PathBuf>,
    /// Switch off sources of qualifiers or engines, to measure what they add
    #[arg(long, value_name = "PARTS", value_delimiter = ',', value_parser = part())]
    pub(super) without: Vec<Part>,
    #[command(flatten)]
    pub(super) run: RunFlags,
    #[arg(skip)]
    pub(super) protocol: Protocol,
    #[arg(skip)]
    pub(super) limits: Limits,
}

fn part() -> impl TypedValueParser<Value = Part> {
    let named = |name: String| Part::named(&name).ok_or("no such part");
    PossibleValuesParser::new(
        Part::ALL.map(|part| PossibleValue::new(part.name()).aliases(part.alias())),
    )
    .try_map(named)
}
