//! `graybox check`: which examples does a saved formula get wrong?

use std::path::PathBuf;
use std::time::Duration;

use graybox_core::{Formula, Predicate};
use graybox_formats::{Definition, Fault, Saved, find_predicate, is_dat, read_definitions};
use serde_json::json;

use crate::console::{counted, inert};
use crate::context::{Context, RunFlags, json_report};
use crate::data::{Data, TableFlags, settle};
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
    /// SMT-LIB definitions, as `learn --format smt2` writes them; `-` is standard input
    formula: PathBuf,
    /// The examples: a table or a .dat file; `-` is standard input
    file: PathBuf,
    /// How to print the mistakes
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = Context::start(&args.run, &[&args.formula, &args.file])?;
    let judged = load(args, &context)?.and_then(|(data, formulas)| {
        let job = move || (data.examples.mistakes(&formulas), data);
        within(&context.budget, Duration::ZERO, job).transpose()
    });
    let Some((mistakes, data)) = judged.transpose()? else {
        context.note("stopped before the examples were checked");
        let report = json_report(json!({"status": "unknown"}));
        return context.finish(Status::Unanswered, if args.format == Format::Json { &report } else { "" });
    };
    let (soft, hard): (Vec<usize>, Vec<usize>) =
        mistakes.iter().partition(|&&index| data.examples.constraint(index).weight.is_some());
    // The list of mistakes is this command's result, so it goes to `--output` whatever the status.
    context.emit(&match args.format {
        Format::Text => {
            let line =
                |(number, text): (usize, String)| format!("{}:{number}: {}\n", data.input.name, inert(&text));
            data.excerpts(&mistakes).into_iter().map(line).collect()
        }
        Format::Json => json_report(json!({
            "status": if mistakes.is_empty() { "right" } else { "wrong" },
            "examples": data.count(),
            "mistakes": data.lines(&mistakes),
            "soft_mistakes": data.lines(&soft),
        })),
    })?;
    let all = counted(data.count(), data.noun());
    match (hard.len(), soft.len()) {
        (0, 0) => context.note(format_args!("no mistake in {all}")),
        (hard, 0) => context.note(format_args!("wrong on {hard} of {all}")),
        (hard, soft) => context.note(format_args!("wrong on {} of {all}, {soft} of them soft", hard + soft)),
    }
    Ok(if mistakes.is_empty() { Status::Answered } else { Status::Unanswered })
}

/// The examples, and a formula for each of their predicates. `None` if the budget ends first.
fn load(args: &Args, context: &Context) -> Result<Option<(Data, Vec<Formula>)>, Failure> {
    let Some(source) = context.read(&args.formula)? else { return Ok(None) };
    let Some(input) = context.read(&args.file)? else { return Ok(None) };
    let has_signature = is_dat(&input.text);
    let read = || read_definitions(&source.text, |_| has_signature, &context.budget);
    let Some(definitions) = settle(&source, context, read)? else { return Ok(None) };
    let saved = match definitions.as_slice() {
        [] => return Err(source.blame(Fault::new("no formula: expected a define-fun of sort Bool"))),
        _ if has_signature => None,
        [Definition { predicate, formula, .. }] => Some(Saved { predicate, formula }),
        [_, second, ..] => {
            return Err(
                source.fault(second.line as usize, "a table is checked against one formula, not several")
            );
        }
    };
    let Some(data) = Data::parse(input, &args.table.options(), saved, context)? else { return Ok(None) };
    let formulas = match saved {
        Some(saved) => vec![saved.formula.clone()],
        None => assign(&definitions, data.examples.predicates()).map_err(|fault| source.blame(fault))?,
    };
    Ok(Some((data, formulas)))
}

/// The one definition of each predicate. Definitions of other names are passed over.
fn assign(definitions: &[Definition], predicates: &[Predicate]) -> Result<Vec<Formula>, Fault> {
    let mut formulas = vec![None; predicates.len()];
    for definition in definitions {
        let is_only = definitions.len() == 1 && predicates.len() == 1;
        if (is_only || find_predicate(predicates, &definition.predicate.name).is_some())
            && formulas[definition.target(predicates)?].replace(definition.formula.clone()).is_some()
        {
            return Err(Fault::at(
                definition.line,
                format!("`{}` is defined twice", definition.predicate.name),
            ));
        }
    }
    let required = |(formula, predicate): (Option<Formula>, &Predicate)| {
        formula.ok_or_else(|| Fault::new(format!("no formula for the predicate `{}`", predicate.name)))
    };
    formulas.into_iter().zip(predicates).map(required).collect()
}
