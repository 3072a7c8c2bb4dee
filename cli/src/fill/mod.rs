//! `graybox fill`: a sketch to a program.

mod report;
mod underline;

use std::path::{Path, PathBuf};

use graybox_chc::Solver;
use graybox_core::Sort;
use graybox_oracle::{Options, Outcome, Range, Sketch, Stats, Unknown, Verdict, fill};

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
    /// The SMT solver for the proof [default: z3, else cvc5; without either the program is only tested]
    #[arg(long, value_name = "PATH")]
    solver: Option<PathBuf>,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let spec = args.file.with_extension("spec");
    let context = Context::start(&args.run, &[&args.file, &spec])?;
    let solver = match Solver::find(args.solver.as_deref(), &context.budget) {
        Ok(solver) => Some(solver),
        Err(error) => return Err(Failure::new(error)),
    };
    let stopped = || Outcome { verdict: Verdict::Unknown(Unknown::Stopped), stats: Stats::default() };
    let outcome = complete(args, &spec, solver.as_ref(), &context)?.unwrap_or_else(stopped);
    let Stats { rounds, trainings, proofs, runs } = outcome.stats;
    context.detail(format_args!(
        "{}, {runs} runs, {}, {} in {:.3} s",
        counted(rounds, "candidate"),
        counted(trainings, "training"),
        counted(proofs, "proof"),
        context.started.elapsed().as_secs_f64()
    ));
    let (status, text) = report::result(&outcome, args.format);
    let status = context.finish(status, &text)?;
    report::notes(&outcome.verdict).into_iter().for_each(|note| context.note(note));
    Ok(status)
}

/// `None` if the budget ends while a file is read.
fn complete(
    args: &Args,
    spec: &Path,
    solver: Option<&Solver>,
    context: &Context,
) -> Result<Option<Outcome>, Failure> {
    let Some(input) = context.read(&args.file)? else { return Ok(None) };
    let sketch = Sketch::parse(&input.text).map_err(|error| underlined(&input, &error))?;
    if sketch.hole_names().is_empty() {
        context.warn(format_args!("{} has no hole, so it is only checked", input.name));
    }
    if !sketch.has_assertion() {
        context.warn(format_args!("{} asserts nothing, and the result of `main` is ignored", input.name));
    }
    let ranges = if !args.range.is_empty() {
        Some(spread(&args.range, &sketch.inputs())?)
    } else if args.file != Path::new("-") && spec != args.file && spec.is_file() {
        let Some(spec) = context.read(spec)? else { return Ok(None) };
        context.detail(format_args!("inputs from {}", spec.name));
        Some(sketch.read_spec(&spec.text).map_err(|error| underlined(&spec, &error))?)
    } else {
        None
    };
    let spinner = context.spinner("exploring");
    let mut progress = |definitions: &str| {
        let line = definitions.lines().collect::<Vec<_>>().join("  ");
        context.detail(format_args!("testing {line}"));
        spinner.set(|| line);
    };
    let options = Options { seed: context.seed, jobs: context.jobs, ranges };
    Ok(Some(fill(&sketch, &options, solver, &context.budget, &mut progress)))
}

/// A range for each input, from the one or several that were given for the integers.
fn spread(given: &[Range], inputs: &[Sort]) -> Result<Vec<Range>, Failure> {
    let integers = inputs.iter().filter(|sort| **sort == Sort::Int).count();
    if given.len() > 1 && given.len() != integers {
        let (flags, inputs) = (given.len(), counted(integers, "integer"));
        let failure = Failure::new(format_args!("--range is given {flags} times, but `main` takes {inputs}"));
        return Err(failure.help("give it once for all of them, or once for each"));
    }
    let mut given = given.iter().copied().cycle();
    Ok(inputs
        .iter()
        .filter_map(|sort| if *sort == Sort::Int { given.next() } else { Some(Range::BOOL) })
        .collect())
}
