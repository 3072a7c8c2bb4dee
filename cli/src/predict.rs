//! `graybox predict`: a table with a saved rule's outcomes in one more column.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use graybox_api::commands::{Broken, Document, Stream, explained_prediction, read_rule};
use graybox_api::{Error, Message, Rule, TableOptions};

use crate::context::{Context, RunFlags};
use crate::data::LayoutFlags;
use crate::failure::{Failure, Status};
use crate::input::{self, Input};
use crate::output::{self, Sink};
use crate::pipe;

const EXAMPLES: &str = "\
Examples:
  graybox learn cases.csv --format smt2 --output rule.smt2
  graybox predict rule.smt2 new-cases.xlsx --output decided.xlsx --own-words

Exit status: 0 with the table, 1 if time ran out first, 2 for bad input or usage.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The rule: as `learn` prints it or you type it, or as `--format smt2` or `--format json` writes it; `-` is standard input
    rule: PathBuf,
    /// A table with the columns that the rule uses; `-` is standard input
    file: PathBuf,
    /// Write outcomes as the rule's own table did, such as yes and no [default: true and false]
    #[arg(long)]
    own_words: bool,
    /// Add the branch that decided each row, and what is unusual about the row
    #[arg(long)]
    explain: bool,
    /// The table that the rule was learned from, so that --explain can mark values out of its range or inside a gap
    #[arg(long, value_name = "FILE", requires = "explain")]
    seen: Option<PathBuf>,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten)]
    run: RunFlags,
}

/// The rows with their outcomes as the bytes of a file, and what was noted on the way.
type Render = fn(&Rule, &Document) -> Result<(Vec<u8>, Vec<Message>), Error>;

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let mut inputs: Vec<&Path> = vec![&args.rule, &args.file];
    inputs.extend(args.seen.as_deref());
    let context = Context::start(&args.run, &inputs)?;
    let Some(messages) = predict(args, &context)? else {
        context.note("stopped before the table was read");
        return Ok(Status::Unanswered);
    };
    context.tell(&messages);
    Ok(Status::Answered)
}

/// Writes the table. `None` if the budget ends first.
fn predict(args: &Args, context: &Context) -> Result<Option<Vec<Message>>, Failure> {
    let special = renderer(context.destination())?;
    let Some(source) = context.read_formulas(&args.rule)? else {
        return Ok(None);
    };
    let Some(rule) = context.parse(&source, |text| read_rule(text, &context.budget))? else {
        return Ok(None);
    };
    let options = context.completed(args.layout.options().own_words(args.own_words));
    if args.explain {
        return write_explained(args, &rule, options, special.is_some(), context);
    }
    let stream = Stream {
        rule: &rule,
        options: &options,
        budget: &context.budget,
    };
    let mut head = Vec::new();
    let opened = pipe::open(&args.file, &context.budget).and_then(|mut file| {
        file.by_ref()
            .take(Stream::HEAD_BYTES as u64)
            .read_to_end(&mut head)?;
        Ok(file)
    });
    let rest = match opened {
        Ok(rest) => rest,
        Err(error) => return failure(&args.file, input::unreadable(error), context),
    };
    let streams = special.is_none() && stream.takes(&head);
    let mut file = Cursor::new(head).chain(rest);
    if streams {
        return write_stream(&stream, &args.file, &mut file, context);
    }
    match context.open_from(&args.file, file, options)? {
        Some(input) => write_whole(&rule, &input, special.unwrap_or(csv), context),
        None => Ok(None),
    }
}

fn csv(rule: &Rule, document: &Document) -> Result<(Vec<u8>, Vec<Message>), Error> {
    let (text, messages) = rule.predict_csv(&document.table)?;
    Ok((text.into_bytes(), messages))
}

/// What writes a file of this name, if that is not delimited text. A name that would lie is refused.
fn renderer(path: &Path) -> Result<Option<Render>, Failure> {
    let ending = path.extension().unwrap_or_default().to_string_lossy();
    match ending.to_lowercase().as_str() {
        #[cfg(feature = "containers")]
        "xlsx" => Ok(Some(|rule, document| {
            rule.predict_workbook(&document.table)
        })),
        other
            if [
                "xlsx", "xls", "xlsm", "xlsb", "ods", "json", "jsonl", "arff", "parquet", "gz",
                "zip",
            ]
            .contains(&other) =>
        {
            let cause = format_args!(
                "{}: `predict` cannot write a .{ending} file",
                path.display()
            );
            let help = if cfg!(feature = "containers") {
                "name a .csv or an .xlsx file"
            } else {
                "name a .csv file"
            };
            Err(Failure::new(cause).help(help))
        }
        _ => Ok(None),
    }
}

fn write_whole(
    rule: &Rule,
    input: &Input<Document>,
    render: Render,
    context: &Context,
) -> Result<Option<Vec<Message>>, Failure> {
    if input.content.is_dat() {
        let cause = format_args!("{} is a .dat file, but `predict` takes a table", input.name);
        return Err(Failure::new(cause));
    }
    let Some((bytes, messages)) = context.parse(input, |document| render(rule, document))? else {
        return Ok(None);
    };
    output::to_file(context.destination(), bytes)?;
    Ok(Some(messages))
}

fn write_explained(
    args: &Args,
    rule: &Rule,
    options: TableOptions,
    as_workbook: bool,
    context: &Context,
) -> Result<Option<Vec<Message>>, Failure> {
    let mut seen = None;
    if let Some(path) = &args.seen {
        let Some(input) = context.open(path, options.clone())? else {
            return Ok(None);
        };
        // Its own faults are to be blamed on it, and not on the other table.
        context.parse(&input, |document| rule.check(&document.table))?;
        seen = Some(input.content.table);
    }
    let Some(input) = context.open(&args.file, options)? else {
        return Ok(None);
    };
    let render = |document: &Document| {
        explained_prediction(rule, &document.table, seen.as_ref(), as_workbook)
    };
    let Some((bytes, messages)) = context.parse(&input, render)? else {
        return Ok(None);
    };
    output::to_file(context.destination(), bytes)?;
    Ok(Some(messages))
}

fn write_stream(
    stream: &Stream<'_>,
    path: &Path,
    file: &mut (dyn Read + Send),
    context: &Context,
) -> Result<Option<Vec<Message>>, Failure> {
    let mut sink = Sink::open(context.destination())?;
    let spinner = context.spinner("predicting");
    let streamed = stream.run(file, sink.writer());
    drop(spinner);
    match streamed {
        Ok(messages) => sink.close(Ok(())).map(|()| Some(messages)),
        Err(Broken::Output(error)) => sink.close(Err(error)).map(|()| Some(Vec::new())),
        Err(Broken::Input(error)) => failure(path, error, context),
    }
}

/// An error of the table at `path`, unless the end of the budget is its cause.
fn failure<T>(path: &Path, error: Error, context: &Context) -> Result<Option<T>, Failure> {
    if context.budget.is_spent() {
        return Ok(None);
    }
    let name = input::name_of(path);
    Err(Input { name, content: "" }.blame(error))
}
