//! `graybox learn`: examples in, a formula or a rule out.

mod args;
mod conflict;
mod training;

use std::path::Path;
use std::time::Duration;

use graybox_api::commands::{self, Axes, Dataset, Options, Run, Tolerance, counted, stop_cause};
use graybox_api::{Error, Evidence, Learner, Progress};

use self::args::Format;
pub(crate) use self::args::{Args, Dialect};
use crate::context::Context;
use crate::data::Data;
use crate::failure::{Failure, Status};
use crate::interrupt::within;
use crate::{console, output};

/// How long `--explain` and `--plot` may go on after the budget has ended.
const OVERTIME: Duration = Duration::from_millis(250);

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = start(args)?;
    let Some((data, options)) = load(args, &context)? else {
        let cause = stop_cause(&context.budget);
        context.note(format_args!("no formula: {cause} while reading"));
        let report = match args.format {
            Format::Json => commands::unread_report(&context.budget),
            _ => String::new(),
        };
        return context.finish(Status::Unanswered, &report);
    };
    context.detail(format_args!(
        "read {} in {:.1?}",
        data.counted(),
        context.started.elapsed()
    ));
    let axes = chosen_axes(&args.plot_axes, &data.dataset)?;

    let learner = learner(args, options, &context);
    let run = search(args, &data, &learner, &context)?;
    context.tell(run.messages());
    let status = if run.has_answer() {
        Status::Answered
    } else {
        Status::Unanswered
    };
    let evidence = if args.explain || args.exceptions.is_given() {
        let gather = |document: &_| run.evidence(document, &data.dataset);
        context.parse(&data.input, gather)?.flatten()
    } else {
        None
    };
    let shown = evidence.as_ref().filter(|_| args.explain);
    context.finish(status, &render(args, &data.dataset, &run, shown, &context)?)?;
    summarise(&data.dataset, &run, &learner, &context);
    if let Some(evidence) = shown {
        console::plain(format_args!("\n{}", evidence.to_string().trim_end()));
    }
    if let Some(evidence) = &evidence {
        args.exceptions.write(&data.input, &[evidence], &[])?;
    }

    if let Some(path) = &args.training.save_network {
        if !run.has_networks() {
            context.note("no network was trained, so the saved file holds none");
        }
        output::to_file(path, run.saved_networks(&data.dataset))?;
    }
    if args.explain || args.plot.is_some() {
        illustrate(args, data.dataset, run, axes, &context)?;
    }
    Ok(status)
}

/// Refuses what is sure to fail, before any work is done.
fn start(args: &Args) -> Result<Context, Failure> {
    let mut sources: Vec<&Path> = vec![&args.file];
    sources.extend(args.hints.iter().map(|path| path.as_path()));
    let mut inputs = sources.clone();
    inputs.extend(args.training.load_network.as_deref());
    let context = Context::start(&args.run, &inputs)?;
    args.exceptions.ensure_writable(&inputs)?;
    if args.qualifiers && args.format.is_code() {
        return Err(Failure::new(
            "--qualifiers prints SMT-LIB or JSON, not code",
        ));
    }
    if args.dialect.is_some() && args.format != Format::Sql {
        return Err(Failure::new("--dialect goes with --format sql"));
    }
    args.plot.as_deref().map_or(Ok(()), ensure_svg)?;
    for path in args.plot.iter().chain(&args.training.save_network) {
        // Training further from a stored network may well replace it.
        output::ensure_writable(path, &sources)?;
    }
    Ok(context)
}

/// The picture is SVG, so its name must not promise another format.
fn ensure_svg(path: &Path) -> Result<(), Failure> {
    const OTHER_FORMATS: [&str; 16] = [
        "avif", "bmp", "emf", "eps", "gif", "gz", "heic", "ico", "jpeg", "jpg", "pdf", "png",
        "svgz", "tif", "tiff", "webp",
    ];
    let extension = path.extension().unwrap_or_default();
    if !OTHER_FORMATS
        .iter()
        .any(|other| extension.eq_ignore_ascii_case(other))
    {
        return Ok(());
    }
    let failure = Failure::new(format_args!(
        "--plot writes SVG, not {}",
        extension.display()
    ));
    Err(failure.help(format!(
        "call the file {}",
        path.with_extension("svg").display()
    )))
}

/// The examples, and the options with their hints and stored networks. `None` if the budget ends first.
fn load(args: &Args, context: &Context) -> Result<Option<(Data, Options)>, Failure> {
    let Some(file) = context.open(&args.file, args.table_options())? else {
        return Ok(None);
    };
    let Some(data) = Data::parse(file, Dataset::read, context)? else {
        return Ok(None);
    };
    args.exceptions.ensure_table(&data.input)?;
    let mut options = args.training.options();
    for path in &args.hints {
        let Some(input) = context.read(path)? else {
            return Ok(None);
        };
        let Some(hints) =
            context.parse(&input, |text| data.dataset.hints(text, &context.budget))?
        else {
            return Ok(None);
        };
        options.hints.extend(hints);
    }
    if let Some(path) = &args.training.load_network
        && let Some(input) = context.read(path)?
    {
        let networks = data.dataset.networks(&input.content);
        options.training.start = networks.map_err(|error| input.blame(error))?;
    }
    Ok(Some((data, options)))
}

fn chosen_axes(names: &[String], dataset: &Dataset) -> Result<Axes, Failure> {
    let is_pair = matches!(names, [x, y] if x != y);
    if !names.is_empty() && !is_pair {
        return Err(Failure::new(
            "--plot-axes takes two different columns, such as --plot-axes age,income",
        ));
    }
    dataset.axes(names).ok_or_else(|| {
        let names = names.join("` and `");
        Failure::new(format_args!(
            "--plot-axes: `{names}` are not both input columns"
        ))
    })
}

fn learner(args: &Args, options: Options, context: &Context) -> Learner {
    let mut learner = commands::learner(options)
        .seed(context.seed)
        .jobs(context.jobs)
        .cancel_with(&context.cancel());
    if let Some(tests) = args.max_tests {
        learner = learner.max_tests(tests);
    }
    match args.tolerance {
        Some(Tolerance::Auto) => learner.auto_tolerance(),
        Some(Tolerance::Share(share)) => learner.tolerance(share),
        None => learner,
    }
}

fn search(args: &Args, data: &Data, learner: &Learner, context: &Context) -> Result<Run, Failure> {
    let spinner = context.spinner("learning");
    let mut show = |progress: Progress| {
        spinner.set(|| progress_line(progress));
        context.detail(progress_line(progress));
    };
    let holds_out = !context.is_quiet() || args.format == Format::Json;
    let run = data.dataset.learn(learner, holds_out, &mut show);
    drop(spinner);
    run.map_err(|error| match error {
        Error::Conflict { examples, .. } => conflict::failure(&examples, args, data, learner),
        error @ Error::Read { .. } => data.input.blame(error),
        error => Failure::new(error),
    })
}

fn progress_line(progress: Progress) -> String {
    let best = match progress.tests.zip(progress.size) {
        Some((tests, size)) => format!("best so far: {}, size {size}", counted(tests, "test")),
        None => "no formula yet".into(),
    };
    let trainings = counted(progress.restarts as usize, "training");
    format!("{trainings}, {} steps; {best}", progress.steps)
}

/// What goes to standard output.
fn render(
    args: &Args,
    dataset: &Dataset,
    run: &Run,
    evidence: Option<&Evidence>,
    context: &Context,
) -> Result<String, Failure> {
    let Some(format) = args.format.of_rule(args.dialect) else {
        return Ok(run.to_json(dataset, args.explain, evidence));
    };
    if args.qualifiers {
        return Ok(run.qualifiers(dataset));
    }
    let (text, warnings) = run.print(format).map_err(|error| {
        Failure::new(error).help("--format python and --format smt2 can take any rule")
    })?;
    context.tell(&warnings);
    Ok(text)
}

/// What goes to standard error.
fn summarise(dataset: &Dataset, run: &Run, learner: &Learner, context: &Context) {
    if context.is_quiet() {
        return;
    }
    context.detail(format_args!(
        "{} steps in {:.1?}",
        run.steps(),
        context.started.elapsed()
    ));
    context.tell(&run.summary(dataset, &context.budget));
    let spinner = context.spinner("looking for a smaller rule");
    let review = dataset.review(learner, Some(run));
    drop(spinner);
    context.tell(&review);
}

/// `--explain` and `--plot`. Both go over all examples again, so they too must give way to the timeout.
fn illustrate(
    args: &Args,
    dataset: Dataset,
    run: Run,
    axes: Axes,
    context: &Context,
) -> Result<(), Failure> {
    let explains = args.explain;
    let plots = args.plot.is_some();
    let has_loss = args.plot_loss;
    let job = move || {
        let explanation = explains.then(|| run.explanation(&dataset));
        let picture = plots
            .then(|| run.picture(&dataset, &axes, has_loss))
            .flatten();
        (explanation, picture)
    };
    let Some((explanation, picture)) = within(&context.budget, OVERTIME, job)? else {
        let cause = stop_cause(&context.budget);
        context.warn(format_args!("{cause} before --explain or --plot was done"));
        return Ok(());
    };
    if let Some(explanation) = explanation {
        console::plain(explanation);
    }
    match (&args.plot, picture) {
        (Some(path), Some(picture)) => output::to_file(path, &picture),
        _ => Ok(()),
    }
}
