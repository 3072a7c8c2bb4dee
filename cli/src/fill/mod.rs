//! `graybox fill`: a sketch to a program.

mod underline;

use std::path::{Path, PathBuf};

use graybox_chc::Solver;
use graybox_oracle::{Error, Options, Outcome, Range, Stats, Unknown, Verdict, fill};

use self::underline::underlined;
use crate::console::counted;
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
    let solver = Solver::find(args.solver.as_deref(), &context.budget).map_err(Failure::new)?;
    let outcome = complete(args, &spec, &solver, &context)?.unwrap_or_else(|| Outcome {
        verdict: Verdict::Unknown(Unknown::Stopped),
        warnings: Vec::new(),
        stats: Stats::default(),
    });
    let Stats { rounds, trainings, proofs, runs } = outcome.stats;
    context.detail(format_args!(
        "{}, {runs} runs, {}, {} in {:.3} s",
        counted(rounds, "candidate"),
        counted(trainings, "training"),
        counted(proofs, "proof"),
        context.started.elapsed().as_secs_f64()
    ));
    let text = match args.format {
        Format::Text => outcome.text(),
        Format::Json => format!("{}\n", outcome.json()),
    };
    let status = if outcome.completion().is_some() { Status::Answered } else { Status::Unanswered };
    let status = context.finish(status, &text)?;
    outcome.notes().into_iter().for_each(|note| context.note(note));
    Ok(status)
}

/// `None` if the budget ends while a file is read.
fn complete(
    args: &Args,
    spec: &Path,
    solver: &Solver,
    context: &Context,
) -> Result<Option<Outcome>, Failure> {
    let Some(input) = context.read(&args.file)? else { return Ok(None) };
    let has_spec =
        args.range.is_empty() && args.file != Path::new("-") && spec != args.file && spec.is_file();
    let spec = if has_spec {
        let Some(spec) = context.read(spec)? else { return Ok(None) };
        context.detail(format_args!("inputs from {}", spec.name));
        Some(spec)
    } else {
        None
    };
    let spinner = context.spinner("exploring");
    let mut progress = |definitions: &str| {
        let line = definitions.lines().collect::<Vec<_>>().join("  ");
        context.detail(format_args!("testing {line}"));
        spinner.set(|| line);
    };
    let (ranges, spec_text) = (args.range.clone(), spec.as_ref().map(|spec| spec.text.clone()));
    let options = Options { seed: context.seed, jobs: context.jobs, ranges, spec: spec_text };
    let outcome = fill(&input.text, &options, solver, &context.budget, &mut progress);
    drop(spinner);
    let outcome = outcome.map_err(|error| match error {
        Error::Sketch(error) => underlined(&input, &error),
        Error::Spec(error) => underlined(spec.as_ref().unwrap_or(&input), &error),
        Error::Ranges { given, integers } => {
            let integers = counted(integers, "integer");
            Failure::new(format_args!("--range is given {given} times, but `main` takes {integers}"))
                .help("give it once for all of them, or once for each")
        }
    })?;
    outcome.warnings.iter().for_each(|warning| context.warn(format_args!("{} {warning}", input.name)));
    Ok(Some(outcome))
}
