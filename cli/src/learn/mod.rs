//! `graybox learn`: examples in, a formula out.

use std::path::PathBuf;

use graybox_formats::print::{smt2, text};
use graybox_formats::{ReadError, read_dat};
use graybox_learn::Options;

use crate::context::{Context, RunFlags, json_report};
use crate::failure::{Failure, Status};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Smt2,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The examples; `-` is standard input
    file: PathBuf,
    /// How to print the formula
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = Context::start(&args.run, &[&args.file])?;
    let Some(input) = context.read(&args.file)? else { return Ok(Status::Unanswered) };
    let examples = match read_dat(&input.text, &context.budget) {
        Ok(examples) => examples,
        Err(ReadError::Fault(fault)) => return Err(input.blame(fault)),
        Err(ReadError::Stopped) => return Ok(Status::Unanswered),
    };
    let options = Options { seed: context.seed, jobs: context.jobs, ..Options::default() };
    let outcome =
        graybox_learn::learn(&examples, &options, &context.budget, &mut |_| {}).map_err(Failure::new)?;
    let Some(answer) = outcome.answer else { return Ok(Status::Unanswered) };
    let predicates = examples.predicates();
    let smt2 = smt2::definitions(predicates, &answer.formulas);
    let result = match args.format {
        Format::Text => {
            predicates.iter().zip(&answer.formulas).map(|(p, f)| text::definition(p, f)).collect()
        }
        Format::Json => {
            json_report(serde_json::json!({"smt2": smt2, "stats": {"steps": outcome.stats.steps}}))
        }
        Format::Smt2 => smt2,
    };
    context.finish(Status::Answered, &result)
}
