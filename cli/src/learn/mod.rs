//! `graybox learn`: examples in, a formula out.

mod args;
mod explain;
mod json;
mod networks;
mod plot;
mod result;
mod summary;
mod training;

use std::path::Path;
use std::time::Duration;

use graybox_core::{Predicate, Qualifier};
use graybox_formats::{find_predicate, lines, read_definitions};
use graybox_learn::{Answer, Error, Options, Outcome, Progress};

pub(crate) use self::args::Args;
use self::args::Format;
use crate::console::{self, counted};
use crate::context::Context;
use crate::data::{Data, settle};
use crate::failure::{Failure, Status};
use crate::interrupt::within;
use crate::output;

/// The most conflicting lines whose text is shown.
const SHOWN_CONFLICTS: usize = 10;
/// How long `--explain` and `--plot` may go on after the budget has ended.
const OVERTIME: Duration = Duration::from_millis(250);

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let inputs: Vec<&Path> = [&args.file]
        .into_iter()
        .chain(&args.hints)
        .chain(&args.training.load_network)
        .map(|path| path.as_path())
        .collect();
    let context = Context::start(&args.run, &inputs)?;
    if args.qualifiers && args.format.language().is_some() {
        return Err(Failure::new("--qualifiers prints SMT-LIB or JSON, not code"));
    }
    for path in args.plot.iter().chain(&args.training.save_network) {
        // Training further from a stored network may well replace it.
        output::ensure_writable(path, &inputs[..=args.hints.len()])?;
    }
    let Some((data, hints)) = load(args, &context)? else {
        context.note(format_args!("no formula: {} while reading", summary::cause(&context)));
        let report = if args.format == Format::Json { json::unread(&context) } else { String::new() };
        return context.finish(Status::Unanswered, &report);
    };
    context.detail(format_args!(
        "read {} in {:.1?}",
        counted(data.count(), data.noun()),
        context.started.elapsed()
    ));
    let axes = plot::chosen_axes(&args.plot_axes, data.examples.predicates())?;

    let mut options = Options {
        seed: context.seed,
        jobs: context.jobs,
        tolerance: graybox_learn::Tolerance::Share(args.tolerance),
        hints,
        ..args.training.options()
    };
    if let Some(path) = &args.training.load_network
        && let Some(input) = context.read(path)?
    {
        let refuse = |cause| Failure::new(format_args!("{}: {cause}", input.name));
        options.training.start = networks::read(&input.text, data.examples.predicates()).map_err(refuse)?;
    }
    let spinner = context.spinner("learning");
    let mut show = |progress: Progress| {
        spinner.set(|| summary::progress(progress));
        context.detail(summary::progress(progress));
    };
    let outcome = graybox_learn::learn(&data.examples, &options, &context.budget, &mut show);
    drop(spinner);
    let outcome = outcome.map_err(|error| refusal(&error, &data, args.tolerance))?;

    let result = result::render(args, &data, &outcome, &context)?;
    let status = context
        .finish(if outcome.answer.is_some() { Status::Answered } else { Status::Unanswered }, &result)?;
    summary::report(&data, &outcome, &context);

    if let Some(path) = &args.training.save_network {
        if outcome.networks.is_empty() {
            context.note("no network was trained, so the saved file holds none");
        }
        output::to_file(path, &networks::write(data.examples.predicates(), &outcome.networks))?;
    }
    if args.explain || args.plot.is_some() {
        illustrate(args, data, outcome, axes, &context)?;
    }
    Ok(status)
}

/// `--explain` and `--plot`. Both go over all examples again, so they too must give way to the timeout.
fn illustrate(
    args: &Args,
    data: Data,
    outcome: Outcome,
    axes: Vec<Vec<usize>>,
    context: &Context,
) -> Result<(), Failure> {
    let (explains, plots) = (args.explain, args.plot.is_some());
    let job = move || {
        let draw = |answer: &Answer| plot::svg(&data.examples, &answer.formulas, &outcome.losses, &axes);
        (
            explains.then(|| explain::text(&data, &outcome)),
            outcome.answer.as_ref().filter(|_| plots).map(draw),
        )
    };
    let Some((explanation, picture)) = within(&context.budget, OVERTIME, job)? else {
        context.warn(format_args!("{} before --explain or --plot was done", summary::cause(context)));
        return Ok(());
    };
    explanation.into_iter().for_each(console::plain);
    args.plot.iter().zip(picture).try_for_each(|(path, picture)| output::to_file(path, &picture))
}

/// (predicate, qualifier).
type Hints = Vec<(usize, Qualifier)>;

/// `None` if the budget ends first.
fn load(args: &Args, context: &Context) -> Result<Option<(Data, Hints)>, Failure> {
    let Some(input) = context.read(&args.file)? else { return Ok(None) };
    let Some(data) = Data::parse(input, &args.table_options(), None, context)? else { return Ok(None) };
    let mut hints = Vec::new();
    for path in &args.hints {
        let Some(more) = read_hints(path, data.examples.predicates(), context)? else { return Ok(None) };
        hints.extend(more);
    }
    Ok(Some((data, hints)))
}

fn read_hints(path: &Path, predicates: &[Predicate], context: &Context) -> Result<Option<Hints>, Failure> {
    let Some(input) = context.read(path)? else { return Ok(None) };
    let read = || {
        let is_predicate = |name: &str| find_predicate(predicates, name).is_some();
        let mut hints = Vec::new();
        for definition in read_definitions(&input.text, is_predicate, &context.budget)? {
            let predicate = definition.target(predicates)?;
            hints.extend(
                definition.formula.qualifiers().into_iter().map(|qualifier| (predicate, qualifier.clone())),
            );
        }
        Ok(hints)
    };
    settle(&input, context, read)
}

fn refusal(error: &Error, data: &Data, tolerance: f64) -> Failure {
    let Error::Conflict { examples } = error else { return Failure::new(error) };
    let (name, numbers) = (&data.input.name, data.lines(examples));
    let cause = match numbers.len() {
        1 => "this example can never hold".into(),
        _ if data.is_table => format!("rows with the same inputs have different labels: {}", lines(&numbers)),
        _ => format!("these examples contradict each other: {}", lines(&numbers)),
    };
    let mut help = match (data.is_table, tolerance > 0.0) {
        (_, true) => "raise --tolerance: no formula gets few enough of them wrong",
        (true, false) => "allow a share of wrong rows with --tolerance, such as --tolerance 0.03",
        (false, false) => "remove one, make it soft with `W WEIGHT`, or allow mistakes with --tolerance",
    }
    .to_owned();
    if data.examples.predicates().iter().flat_map(|predicate| &predicate.params).any(|param| param.ignored) {
        help += "; columns that are left out do not tell rows apart";
    }
    let place = numbers.last().map_or(String::new(), |line| format!(":{line}"));
    let shown = data.excerpts(&examples[..examples.len().min(SHOWN_CONFLICTS)]);
    Failure::new(format_args!("{name}{place}: {cause}")).showing(shown).help(help)
}
