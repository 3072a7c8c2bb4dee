//! `graybox audit`: the computed columns of a table, and the rows that break them.

use std::path::{Path, PathBuf};

use graybox_api::commands::{self, Document, counted, stop_cause};
use graybox_api::{Audit, Auditor, Cancel, Error, TableOptions};

use crate::console::inert;
use crate::context::{Context, RunFlags};
use crate::data::LayoutFlags;
use crate::exceptions::ExceptionsFlag;
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::learn::Dialect;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  graybox audit invoices.xlsx --exceptions marked.xlsx --save invoices.audit
  graybox audit next-month.csv --against invoices.audit
  graybox audit invoices.csv --format sql --dialect postgres --table invoices

Exit status: 0 if no row breaks a relation, 1 if one does or time ran out, 2 for bad input or usage.";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
    Sql,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The table; `-` is standard input
    file: PathBuf,
    /// What to print: a report as text or JSON, the exceptions as CSV, or SQL that selects them
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The database that --format sql is for [default: sqlite]
    #[arg(long, value_enum)]
    dialect: Option<Dialect>,
    /// The table that --format sql selects from [default: the file's name]
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    #[command(flatten)]
    exceptions: ExceptionsFlag,
    /// Save the relations, for --against
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Check the relations of a saved audit, and search for none
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Audit only these columns
    #[arg(long, value_name = "A,B,..", value_delimiter = ',')]
    columns: Vec<String>,
    /// Leave a column out; may be repeated
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
    /// Use a column that looks like an identifier; may be repeated
    #[arg(long, value_name = "COLUMN")]
    keep: Vec<String>,
    /// Read a column as categories; may be repeated
    #[arg(long, value_name = "COLUMN")]
    text: Vec<String>,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = start(args)?;
    let Some((input, audit)) = audit(args, &context)? else {
        context.note("stopped before the table was audited");
        let report = match args.format {
            Format::Json => commands::unchecked_report(),
            _ => String::new(),
        };
        return context.finish(Status::Unanswered, &report);
    };
    context.tell(&audit.messages);
    context.emit(&render(args, &audit, &context)?)?;
    let evidence = Vec::from_iter(audit.relations.iter().map(|one| &one.evidence));
    args.exceptions.write(&input, &evidence, &audit.suspects)?;
    if let Some(path) = &args.save {
        output::to_file(path, audit.save())?;
    }

    let exceptions = evidence.iter().flat_map(|one| &one.exceptions);
    let broken = std::collections::BTreeSet::from_iter(exceptions.map(|one| one.line));
    let relations = counted(audit.relations.len(), "relation");
    let rows = counted(audit.rows, "row");
    context.note(format_args!(
        "{relations}, broken on {} of {rows}",
        broken.len()
    ));
    if audit.was_cut_short {
        let cause = stop_cause(&context.budget);
        context.warn(format_args!("{cause}, so there may be more relations"));
    }
    Ok(if audit.holds() && !audit.was_cut_short {
        Status::Answered
    } else {
        Status::Unanswered
    })
}

/// Refuses what is sure to fail, before any work is done.
fn start(args: &Args) -> Result<Context, Failure> {
    let mut inputs: Vec<&Path> = vec![&args.file];
    inputs.extend(args.against.as_deref());
    if args.format != Format::Sql && (args.dialect.is_some() || args.table.is_some()) {
        return Err(Failure::new("--dialect and --table go with --format sql"));
    }
    args.exceptions.ensure_writable(&inputs)?;
    if let Some(path) = &args.save {
        output::ensure_writable(path, &inputs)?;
    }
    Context::start(&args.run, &inputs)
}

/// `None` if the budget ends first.
fn audit(args: &Args, context: &Context) -> Result<Option<(Input<Document>, Audit)>, Failure> {
    let Some(input) = open(args, context)? else {
        return Ok(None);
    };
    let table = &input.content.table;
    let result = if let Some(path) = &args.against {
        let Some(saved) = context.read(path)? else {
            return Ok(None);
        };
        match Audit::check(&saved.content, table) {
            Err(error @ Error::Invalid(_)) => return Err(saved.blame(error)),
            result => result,
        }
    } else {
        let spinner = context.spinner("reading");
        let show = |done: usize, all: usize| {
            let line = format!("auditing: step {} of {all}", done + 1);
            context.detail(&line);
            spinner.set(|| line);
        };
        let auditor = Auditor::new().seed(context.seed).jobs(context.jobs);
        auditor
            .cancel_with(&context.cancel())
            .audit_with(table, show)
    };
    match result {
        Ok(audit) => Ok(Some((input, audit))),
        Err(Error::Timeout | Error::Cancelled) => Ok(None),
        Err(error)
            if table
                .names()
                .is_ok_and(|names| names.len() > Auditor::MOST_COLUMNS) =>
        {
            Err(input
                .blame(error)
                .help("name the columns to audit, as in --columns qty,price,total"))
        }
        Err(error) => Err(input.blame(error)),
    }
}

fn open(args: &Args, context: &Context) -> Result<Option<Input<Document>>, Failure> {
    let mut options = args.layout.options();
    options = args.ignore.iter().fold(options, TableOptions::ignore);
    options = args.keep.iter().fold(options, TableOptions::keep);
    options = args.text.iter().fold(options, TableOptions::text);
    let Some(mut input) = context.open(&args.file, options.clone())? else {
        return Ok(None);
    };
    if input.content.is_dat() {
        let name = &input.name;
        return Err(Failure::new(format_args!(
            "{name} is a .dat file, but `audit` takes a table"
        )));
    }
    if !args.columns.is_empty() {
        let names = input
            .content
            .table
            .names()
            .map_err(|error| input.blame(error))?;
        if let Some(unknown) = args.columns.iter().find(|name| !names.contains(name)) {
            return Err(Failure::new(format_args!(
                "--columns: {} has no column `{unknown}`",
                input.name
            )));
        }
        let others = names.iter().filter(|name| !args.columns.contains(name));
        options = others.fold(options, TableOptions::ignore);
    }
    // What was found before a timeout is still to be reported, which reads the cells again.
    let table = input.content.table.with_options(context.completed(options));
    input.content.table = table.cancel_with(&Cancel::new());
    Ok(Some(input))
}

fn render(args: &Args, audit: &Audit, context: &Context) -> Result<String, Failure> {
    Ok(match args.format {
        Format::Text if context.destination() == Path::new("-") => inert(&audit.to_string()),
        Format::Text => inert(&format!("{audit:#}")),
        Format::Json => commands::audit_report(audit),
        Format::Csv => audit.exceptions_csv(),
        Format::Sql => {
            let stem = args.file.file_stem().unwrap_or_default().to_string_lossy();
            let name = args.table.as_deref().unwrap_or(&stem);
            let format = args.dialect.unwrap_or(Dialect::Sqlite).format();
            let (query, warnings) = audit.sql(format, name).map_err(Failure::new)?;
            context.tell(&warnings);
            query
        }
    })
}
