//! `graybox predict`: a table with a saved rule's outcomes in one more column.

use std::path::PathBuf;

use graybox_api::commands::{Document, read_rule};

use crate::context::{Context, RunFlags};
use crate::data::LayoutFlags;
use crate::failure::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  graybox learn cases.csv --format smt2 --output rule.smt2
  graybox predict rule.smt2 new-cases.xlsx --output decided.csv

Exit status: 0 with the table, 1 if time ran out first, 2 for bad input or usage.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The rule, as `learn --format smt2` or `--format json` writes it; `-` is standard input
    rule: PathBuf,
    /// A table with the columns that the rule uses; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = Context::start(&args.run, &[&args.rule, &args.file])?;
    match table(args, &context)? {
        Some(text) => context.finish(Status::Answered, &text),
        None => {
            context.note("stopped before the table was read");
            Ok(Status::Unanswered)
        }
    }
}

/// `None` if the budget ends first.
fn table(args: &Args, context: &Context) -> Result<Option<String>, Failure> {
    let Some(source) = context.read_formulas(&args.rule)? else {
        return Ok(None);
    };
    let Some(rule) = context.parse(&source, |text| read_rule(text, &context.budget))? else {
        return Ok(None);
    };
    let Some(input) = context.open(&args.file, args.layout.options())? else {
        return Ok(None);
    };
    if input.content.is_dat() {
        return Err(Failure::new(format_args!(
            "{} is a .dat file, but `predict` takes a table",
            input.name
        )));
    }
    let write = |document: &Document| rule.predict_csv(&document.table);
    let Some((text, messages)) = context.parse(&input, write)? else {
        return Ok(None);
    };
    context.tell(&messages);
    Ok(Some(text))
}
