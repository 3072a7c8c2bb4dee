//! `graybox learn`: examples in, a formula or a rule out.

mod args;
mod coverage;
mod explain;
mod json;
mod networks;
mod result;
mod run;
mod summary;
mod training;

use std::path::Path;
use std::time::Duration;

use graybox_core::{Qualifier, Schema};
use graybox_formats::{Purpose, Remark, find_predicate, lines, plot, read_definitions};
use graybox_learn::{Error, Options, Progress, Tolerance};

pub(crate) use self::args::Args;
use self::args::Format;
use self::run::Run;
use crate::console::{self, counted};
use crate::context::Context;
use crate::data::{Content, Data, settle};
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
        return Err(Failure::new(
            "--qualifiers prints SMT-LIB or JSON, not code",
        ));
    }
    for path in args.plot.iter().chain(&args.training.save_network) {
        // Training further from a stored network may well replace it.
        output::ensure_writable(path, &inputs[..=args.hints.len()])?;
    }
    let Some((data, hints)) = load(args, &context)? else {
        context.note(format_args!(
            "no formula: {} while reading",
            summary::cause(&context)
        ));
        let report = if args.format == Format::Json {
            json::unread(&context)
        } else {
            String::new()
        };
        return context.finish(Status::Unanswered, &report);
    };
    context.detail(format_args!(
        "read {} in {:.1?}",
        counted(data.count(), data.noun()),
        context.started.elapsed()
    ));
    let axes = chosen_axes(&args.plot_axes, &data.schemas())?;

    let mut options = Options {
        seed: context.seed,
        jobs: context.jobs,
        tolerance: args.tolerance(),
        max_tests: args.max_tests,
        hints,
        ..args.training.options()
    };
    if let Some(path) = &args.training.load_network
        && let Some(input) = context.read(path)?
    {
        let refuse = |cause| Failure::new(format_args!("{}: {cause}", input.name));
        options.training.start = networks::read(&input.text, &data.predicates()).map_err(refuse)?;
    }
    let spinner = context.spinner("learning");
    let mut show = |progress: Progress| {
        spinner.set(|| summary::progress(progress));
        context.detail(summary::progress(progress));
    };
    let holds_out = !context.is_quiet() || args.format == Format::Json;
    let run = Run::new(&data, &options, holds_out, &context.budget, &mut show);
    drop(spinner);
    let run = run.map_err(|error| refusal(&error, &data, &options, &context))?;

    let result = result::render(args, &data, &run, &context)?;
    let status = context.finish(
        if run.answer.is_some() {
            Status::Answered
        } else {
            Status::Unanswered
        },
        &result,
    )?;
    summary::report(&data, &run, &options, &context);

    if let Some(path) = &args.training.save_network {
        if run.search.networks.is_empty() {
            context.note("no network was trained, so the saved file holds none");
        }
        output::to_file(
            path,
            &networks::write(&data.predicates(), &run.search.networks),
        )?;
    }
    if args.explain || args.plot.is_some() {
        illustrate(args, data, run, axes, &context)?;
    }
    Ok(status)
}

/// For each schema, the arguments that `--plot-axes` names; none where it lacks one of them.
fn chosen_axes(names: &[String], schemas: &[Schema]) -> Result<Vec<Vec<usize>>, Failure> {
    let axes: Vec<Vec<usize>> = schemas
        .iter()
        .map(|schema| plot::axes(names, schema).unwrap_or_default())
        .collect();
    match names {
        [] => Ok(axes),
        [x, y] if x != y && axes.iter().all(Vec::is_empty) => Err(Failure::new(format_args!(
            "--plot-axes: `{x}` and `{y}` are not both input columns"
        ))),
        [x, y] if x != y => Ok(axes),
        _ => Err(Failure::new(
            "--plot-axes takes two different columns, such as --plot-axes age,income",
        )),
    }
}

fn picture(data: &Data, run: &Run, axes: &[Vec<usize>]) -> Option<String> {
    let (rules, losses) = (&run.answer.as_ref()?.rules, &run.search.losses);
    Some(match &data.content {
        Content::Examples(examples) => {
            let formulas: Vec<_> = rules
                .iter()
                .flat_map(|rule| rule.body.conditions())
                .cloned()
                .collect();
            plot::of_examples(examples, &formulas, losses, axes)
        }
        Content::Table(frame) => plot::of_rule(
            &rules[0],
            &frame.points,
            graybox_tables::outcomes_for(frame, &rules[0].body),
            losses,
            &axes[0],
        ),
    })
}

/// `--explain` and `--plot`. Both go over all examples again, so they too must give way to the timeout.
fn illustrate(
    args: &Args,
    data: Data,
    run: Run,
    axes: Vec<Vec<usize>>,
    context: &Context,
) -> Result<(), Failure> {
    let (explains, plots) = (args.explain, args.plot.is_some());
    let job = move || {
        (
            explains.then(|| explain::text(&data, &run)),
            plots.then(|| picture(&data, &run, &axes)).flatten(),
        )
    };
    let Some((explanation, picture)) = within(&context.budget, OVERTIME, job)? else {
        context.warn(format_args!(
            "{} before --explain or --plot was done",
            summary::cause(context)
        ));
        return Ok(());
    };
    explanation.into_iter().for_each(console::plain);
    args.plot
        .iter()
        .zip(picture)
        .try_for_each(|(path, picture)| output::to_file(path, &picture))
}

/// (predicate, qualifier).
type Hints = Vec<(usize, Qualifier)>;

/// `None` if the budget ends first.
fn load(args: &Args, context: &Context) -> Result<Option<(Data, Hints)>, Failure> {
    let Some(file) = context.open(&args.file, args.table.layout.sheet.as_deref())? else {
        return Ok(None);
    };
    let Some(data) = Data::parse(file, &args.table_options(), Purpose::Learn, context)? else {
        return Ok(None);
    };
    let mut hints = Vec::new();
    for path in &args.hints {
        let Some(more) = read_hints(path, &data, context)? else {
            return Ok(None);
        };
        hints.extend(more);
    }
    Ok(Some((data, hints)))
}

fn read_hints(path: &Path, data: &Data, context: &Context) -> Result<Option<Hints>, Failure> {
    let Some(input) = context.read(path)? else {
        return Ok(None);
    };
    let schemas = data.schemas();
    let predicates: Vec<_> = schemas.iter().map(Schema::head).collect();
    let read = || {
        let is_predicate = |name: &str| find_predicate(&predicates, name).is_some();
        let mut hints = Vec::new();
        for definition in read_definitions(&input.text, is_predicate, &context.budget)? {
            let index = if data.table().is_some() {
                0
            } else {
                definition.target(&predicates)?
            };
            hints.extend(
                definition
                    .hints(&schemas[index])?
                    .into_iter()
                    .map(|hint| (index, hint)),
            );
        }
        Ok(hints)
    };
    settle(&input, context, read)
}

fn refusal(error: &Error, data: &Data, options: &Options, context: &Context) -> Failure {
    let Error::Conflict { examples } = error else {
        return Failure::new(error);
    };
    let (name, numbers) = (&data.input.name, data.lines(examples));
    let cause = match (numbers.len(), data.table()) {
        (1, _) => "this example can never hold".into(),
        (_, Some(_)) => format!(
            "rows with the same inputs have different labels: {}",
            lines(&numbers)
        ),
        (_, None) => format!("these examples contradict each other: {}", lines(&numbers)),
    };
    let remarks = data
        .table()
        .map(|frame| graybox_tables::review(frame, None, options, &context.budget));
    let mut advice: Vec<String> = remarks
        .into_iter()
        .flatten()
        .map(|(Remark::Note(text) | Remark::Warning(text))| text)
        .collect();
    if !advice
        .iter()
        .any(|text| text.contains("--tolerance") || text.contains("--outcome"))
    {
        let general = match (data.table(), options.tolerance == Tolerance::default()) {
            (_, false) => "raise --tolerance: no formula gets few enough of them wrong",
            (Some(_), true) => "allow a share of wrong rows with --tolerance auto",
            (None, true) => {
                "remove one, make it soft with `W WEIGHT`, or allow mistakes with --tolerance"
            }
        };
        advice.push(general.into());
    }
    if data
        .table()
        .is_some_and(|frame| frame.schema.inputs.iter().any(|input| input.ignored))
    {
        advice.push("columns that are left out do not tell rows apart".into());
    }
    let place = numbers
        .last()
        .map_or(String::new(), |line| format!(":{line}"));
    let shown = data.excerpts(&examples[..examples.len().min(SHOWN_CONFLICTS)]);
    Failure::new(format_args!("{name}{place}: {cause}"))
        .showing(shown)
        .help(advice.join("; "))
}
