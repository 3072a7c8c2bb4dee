//! `graybox check`: which examples does a saved formula get wrong?

use std::path::PathBuf;
use std::time::Duration;

use graybox_core::{Formula, Predicate, Rule};
use graybox_formats::{Definition, Fault, Purpose, find_predicate, is_dat, read_definitions};
use serde_json::json;

use crate::console::{counted, inert};
use crate::context::{Context, RunFlags, json_report};
use crate::data::{Content, Data, TableFlags, read_rule, settle};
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
    /// SMT-LIB definitions, as `learn --format smt2` or `--format json` writes them; `-` is standard input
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
    let judged = load(args, &context)?.and_then(|(data, judge)| {
        let job = move || (judge.mistakes(&data), data);
        within(&context.budget, Duration::ZERO, job).transpose()
    });
    let Some((mistakes, data)) = judged.transpose()? else {
        context.note("stopped before the examples were checked");
        let report = json_report(json!({"status": "unknown"}));
        return context.finish(
            Status::Unanswered,
            if args.format == Format::Json {
                &report
            } else {
                ""
            },
        );
    };
    let is_soft = |&&index: &&usize| matches!(&data.content, Content::Examples(all) if all.constraint(index).weight.is_some());
    let (soft, hard): (Vec<usize>, Vec<usize>) = mistakes.iter().partition(is_soft);
    // The list of mistakes is this command's result, so it goes to `--output` whatever the status.
    context.emit(&match args.format {
        Format::Text => {
            let line = |(number, text): (usize, String)| {
                format!("{}:{number}: {}\n", data.input.name, inert(&text))
            };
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
        (hard, soft) => context.note(format_args!(
            "wrong on {} of {all}, {soft} of them soft",
            hard + soft
        )),
    }
    Ok(if mistakes.is_empty() {
        Status::Answered
    } else {
        Status::Unanswered
    })
}

/// What finds the mistakes in the examples that were read for it.
enum Judge {
    /// One for each predicate of a `.dat` file.
    Formulas(Vec<Formula>),
    Rule(Rule),
}

impl Judge {
    fn mistakes(&self, data: &Data) -> Vec<usize> {
        match (self, &data.content) {
            (Self::Formulas(formulas), Content::Examples(examples)) => examples.mistakes(formulas),
            (Self::Rule(rule), Content::Table(frame)) => graybox_tables::mistakes(frame, rule),
            _ => (0..data.count()).collect(),
        }
    }
}

/// `None` if the budget ends first.
fn load(args: &Args, context: &Context) -> Result<Option<(Data, Judge)>, Failure> {
    let Some(source) = context.read_formulas(&args.formula)? else {
        return Ok(None);
    };
    let Some(file) = context.open(&args.file, args.table.layout.sheet.as_deref())? else {
        return Ok(None);
    };
    if !is_dat(&file.0.text) {
        let Some(rule) = read_rule(&source, context)? else {
            return Ok(None);
        };
        let data = Data::parse(file, &args.table.options(), Purpose::Check(&rule), context)?;
        return Ok(data.map(|data| (data, Judge::Rule(rule))));
    }
    let read = || read_definitions(&source.text, |_| true, &context.budget);
    let Some(definitions) = settle(&source, context, read)? else {
        return Ok(None);
    };
    if definitions.is_empty() {
        return Err(source.blame(Fault::new("no formula: expected a define-fun of sort Bool")));
    }
    let Some(data) = Data::parse(file, &args.table.options(), Purpose::Learn, context)? else {
        return Ok(None);
    };
    let Content::Examples(examples) = &data.content else {
        return Ok(None);
    };
    let formulas =
        assign(&definitions, examples.predicates()).map_err(|fault| source.blame(fault))?;
    Ok(Some((data, Judge::Formulas(formulas))))
}

/// The one definition of each predicate. Definitions of other names are passed over.
fn assign(definitions: &[Definition], predicates: &[Predicate]) -> Result<Vec<Formula>, Fault> {
    let mut formulas = vec![None; predicates.len()];
    for definition in definitions {
        let is_only = definitions.len() == 1 && predicates.len() == 1;
        if (is_only || find_predicate(predicates, &definition.predicate.name).is_some())
            && formulas[definition.target(predicates)?]
                .replace(definition.formula.clone())
                .is_some()
        {
            return Err(Fault::at(
                definition.line,
                format!("`{}` is defined twice", definition.predicate.name),
            ));
        }
    }
    let required = |(formula, predicate): (Option<Formula>, &Predicate)| {
        formula
            .ok_or_else(|| Fault::new(format!("no formula for the predicate `{}`", predicate.name)))
    };
    formulas.into_iter().zip(predicates).map(required).collect()
}
