//! `graybox check`: which examples does a saved formula get wrong?

use std::path::PathBuf;
use std::time::Duration;

use graybox_api::commands::{self, Definitions};
use graybox_api::{Evidence, TableOptions};

use crate::console::{self, inert};
use crate::context::{Context, RunFlags};
use crate::data::{Data, TableFlags};
use crate::exceptions::ExceptionsFlag;
use crate::failure::{Failure, Status};
use crate::interrupt::within;

const EXAMPLES: &str = "\
Examples:
  graybox learn cases.csv --format smt2 --output rule.smt2
  graybox check rule.smt2 more-cases.csv

Exit status: 0 if every example holds, 1 if not, 2 for bad input or usage.";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The rule: as `learn` prints it or you type it, or as `--format smt2` or `--format json` writes it; `-` is standard input
    formula: PathBuf,
    /// The examples: a table or a .dat file; `-` is standard input
    file: PathBuf,
    /// How to print the mistakes
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// By how much a number may be off and still count as right, such as 0.01
    #[arg(long, value_name = "DISTANCE", value_parser = crate::data::distance)]
    within: Option<f64>,
    /// Show the exceptions, branches and thresholds of a table's rule, on standard error
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    exceptions: ExceptionsFlag,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = Context::start(&args.run, &[&args.formula, &args.file])?;
    args.exceptions
        .ensure_writable(&[&args.formula, &args.file])?;
    let Some(Checked {
        data,
        mistakes,
        evidence,
    }) = check(args, &context)?
    else {
        context.note("stopped before the examples were checked");
        let report = match args.format {
            Format::Text => String::new(),
            Format::Json => commands::unchecked_report(),
        };
        return context.finish(Status::Unanswered, &report);
    };
    let shown = evidence.as_ref().filter(|_| args.explain);
    // The list of mistakes is this command's result, so it goes to `--output` whatever the status.
    context.emit(&match args.format {
        Format::Text => {
            let line = |(number, text): (usize, String)| {
                format!("{}:{number}: {}\n", data.input.name, inert(&text))
            };
            data.excerpts(&mistakes).into_iter().map(line).collect()
        }
        Format::Json => commands::check_report(&data.dataset, &mistakes, shown),
    })?;
    if let Some(evidence) = shown {
        console::plain(evidence);
    }
    if let Some(evidence) = &evidence {
        args.exceptions.write(&data.input, &[evidence], &[])?;
    }
    let all = data.counted();
    let wrong = mistakes.len();
    if wrong == 0 {
        context.note(format_args!("no mistake in {all}"));
        return Ok(Status::Answered);
    }
    match data.dataset.soft(&mistakes).len() {
        0 => context.note(format_args!("wrong on {wrong} of {all}")),
        soft => context.note(format_args!(
            "wrong on {wrong} of {all}, {soft} of them soft"
        )),
    }
    Ok(Status::Unanswered)
}

struct Checked {
    data: Data,
    /// The examples that the formula gets wrong.
    mistakes: Vec<usize>,
    /// For a table, if a flag asks for it.
    evidence: Option<Evidence>,
}

/// `None` if the budget ends first.
fn check(args: &Args, context: &Context) -> Result<Option<Checked>, Failure> {
    let Some(source) = context.read_formulas(&args.formula)? else {
        return Ok(None);
    };
    let options = args
        .within
        .into_iter()
        .fold(args.table.options(), TableOptions::within);
    let Some(file) = context.open(&args.file, options)? else {
        return Ok(None);
    };
    args.exceptions.ensure_table(&file)?;
    let read = |text: &String| Definitions::read(text, &file.content, &context.budget);
    let Some(mut definitions) = context.parse(&source, read)? else {
        return Ok(None);
    };
    let Some(data) = Data::parse(file, |document| definitions.dataset(document), context)? else {
        return Ok(None);
    };
    let job = move || {
        definitions
            .mistakes(&data.dataset)
            .map(|mistakes| (definitions, data, mistakes))
    };
    let checked = within(&context.budget, Duration::ZERO, job)?;
    let checked = checked.transpose().map_err(|error| source.blame(error))?;
    let Some((definitions, data, mistakes)) = checked else {
        return Ok(None);
    };
    let evidence = if args.explain || args.exceptions.is_given() {
        let gather = |document: &_| definitions.evidence(document, &data.dataset, &mistakes);
        context.parse(&data.input, gather)?.flatten()
    } else {
        None
    };
    Ok(Some(Checked {
        data,
        mistakes,
        evidence,
    }))
}
