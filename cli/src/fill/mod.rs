//! `graybox fill`: a sketch to a program.

mod underline;

use std::path::{Path, PathBuf};

use graybox_api::commands::counted;
use graybox_api::commands::fill::{self, Range, Refusal, Stats};
use graybox_api::{Filler, Filling, SmtSolver};

use self::underline::underlined;
use crate::context::{Context, RunFlags};
use crate::failure::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  graybox fill sketch.ml
  graybox fill sketch.ml --range 0..30 -o program.ml
  graybox fill sketch.ml --range 1..100 --range -5..5 --format json

Exit status: 0 if proved or tested, 1 if impossible or unknown, 2 for bad input or usage.";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The completed program
    Text,
    /// One object with the status, the definitions, the program and the inputs tested
    Json,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An OCaml program with a `main` that asserts, and holes whose names start with `oracle`; - for standard input
    file: PathBuf,
    /// The integers to test: once for all inputs of `main`, or once for each [default: those of the .spec file
    /// beside the sketch, else small ones and those around the program's constants]
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true)]
    range: Vec<Range>,
    /// How to write the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// An SMT solver to run for the proof [default: the built-in one]
    #[arg(long, value_name = "PATH")]
    solver: Option<PathBuf>,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let spec = args.file.with_extension("spec");
    let context = Context::start(&args.run, &[&args.file, &spec])?;
    let filling = complete(args, &spec, &context)?.unwrap_or_else(fill::stopped);
    let Stats {
        rounds,
        trainings,
        proofs,
        runs,
    } = *fill::stats(&filling);
    context.detail(format_args!(
        "{}, {runs} runs, {}, {} in {:.3} s",
        counted(rounds, "candidate"),
        counted(trainings, "training"),
        counted(proofs, "proof"),
        context.started.elapsed().as_secs_f64()
    ));
    let text = match args.format {
        Format::Text => filling.to_string(),
        Format::Json => filling.to_json() + "\n",
    };
    let status = if filling.program().is_some() {
        Status::Answered
    } else {
        Status::Unanswered
    };
    let status = context.finish(status, &text)?;
    for note in filling.notes().into_iter() {
        context.note(note);
    }
    Ok(status)
}

/// `None` if the budget ends while a file is read.
fn complete(args: &Args, spec: &Path, context: &Context) -> Result<Option<Filling>, Failure> {
    let Some(input) = context.read(&args.file)? else {
        return Ok(None);
    };
    let has_spec =
        args.range.is_empty() && args.file != Path::new("-") && spec != args.file && spec.is_file();
    let spec = if has_spec {
        let Some(spec) = context.read(spec)? else {
            return Ok(None);
        };
        context.detail(format_args!("inputs from {}", spec.name));
        Some(spec)
    } else {
        None
    };
    let spinner = context.spinner("exploring");
    let progress = |definitions: &str| {
        let line = definitions.lines().collect::<Vec<_>>().join("  ");
        context.detail(format_args!("testing {line}"));
        spinner.set(|| line);
    };
    let filler = Filler::new()
        .seed(context.seed)
        .jobs(context.jobs)
        .cancel_with(&context.cancel())
        .smt_solver(
            args.solver
                .clone()
                .map_or(SmtSolver::BuiltinThenPath, SmtSolver::Program),
        );
    let filler = args
        .range
        .iter()
        .map(|range| range.bounds())
        .fold(filler, |filler, (low, high)| filler.range(low..=high));
    let filler = spec
        .iter()
        .map(|spec| &spec.content)
        .fold(filler, Filler::spec);
    let filling = fill::fill(&filler, &input.content, progress);
    drop(spinner);
    let filling = filling
        .map_err(Failure::new)?
        .map_err(|error| match error {
            Refusal::Sketch(error) => underlined(&input, &error),
            Refusal::Spec(error) => underlined(spec.as_ref().unwrap_or(&input), &error),
            Refusal::Ranges { given, integers } => {
                let integers = counted(integers, "integer");
                Failure::new(format_args!(
                    "--range is given {given} times, but `main` takes {integers}"
                ))
                .help("give it once for all of them, or once for each")
            }
        })?;
    for warning in fill::warnings(&filling, &input.name) {
        context.warn(warning);
    }
    Ok(Some(filling))
}
