//! What standard error says about a run.

use graybox_core::Body;
use graybox_formats::{Frame, lines, quoted};
use graybox_learn::{Options, Progress, Stop};

use super::run::{Answer, Run};
use crate::console::counted;
use crate::context::Context;
use crate::data::Data;

/// The most classes whose mistakes are listed.
const LISTED_CLASSES: usize = 12;

/// Why the budget ended.
pub(super) fn cause(context: &Context) -> &'static str {
    if context.budget.is_cancelled() {
        "interrupted"
    } else {
        "timed out"
    }
}

pub(super) fn progress(Progress { stats, best }: Progress) -> String {
    let best = best.map_or("no formula yet".into(), |(tests, size)| {
        format!("best so far: {}, size {size}", counted(tests, "test"))
    });
    format!(
        "{}, {} steps; {best}",
        counted(stats.restarts as usize, "training"),
        stats.steps
    )
}

pub(super) fn report(data: &Data, run: &Run, options: &Options, context: &Context) {
    context.detail(format_args!(
        "{} steps in {:.1?}",
        run.search.stats.steps,
        context.started.elapsed()
    ));
    let is_finished = run.search.stop == Stop::Finished;
    match &run.answer {
        None if is_finished
            && run
                .search
                .findings
                .iter()
                .all(|findings| findings.candidates.is_empty()) =>
        {
            context.note("no formula was found");
        }
        None => {
            let cause = if is_finished {
                "none of the candidates fits"
            } else {
                cause(context)
            };
            context.note(format_args!(
                "no formula: {cause}; --qualifiers prints the candidates"
            ));
        }
        Some(answer) => context.note(format_args!("smallest found: {}", verdict(data, answer))),
    }
    if run.answer.is_some() && !is_finished {
        context.note(format_args!(
            "{}: the formula is checked, but a smaller one may exist",
            cause(context)
        ));
    }
    match data.table() {
        Some(frame) if !context.is_quiet() => review(frame, run, options, context),
        None if run.answer.as_ref().is_some_and(|answer| answer.memorises) => context.warn(
            "the formula only memorises the data and is unlikely to hold elsewhere; more examples or --hints may help",
        ),
        _ => {}
    }
}

fn review(frame: &Frame, run: &Run, options: &Options, context: &Context) {
    let answer = run.answer.as_ref().map(
        |Answer {
             rules,
             mistakes,
             memorises,
         }| graybox_tables::Answer {
            rule: rules[0].clone(),
            mistakes: mistakes.clone(),
            memorises: *memorises,
        },
    );
    if let Some(answer) = &answer {
        let scores = graybox_tables::class_scores(frame, &answer.rule.body, &answer.mistakes);
        if !answer.mistakes.is_empty() && !scores.is_empty() {
            let listed = scores.iter().take(LISTED_CLASSES).map(|score| {
                format!(
                    "{} of {} {}",
                    score.mistakes,
                    score.rows,
                    quoted(&score.name)
                )
            });
            let rest = if scores.len() > LISTED_CLASSES {
                ", ..."
            } else {
                ""
            };
            context.note(format_args!(
                "wrong in each class: {}{rest}",
                listed.collect::<Vec<_>>().join(", ")
            ));
        }
        if let Some(graybox_tables::HeldOut { rows, mistakes }) = run.held_out {
            let (right, share) = (
                rows - mistakes,
                (1000 * (rows - mistakes) / rows) as f64 / 10.0,
            );
            context.note(format_args!(
                "held out: a rule learned without {rows} of the rows is right on {right} of them, {share}%"
            ));
        }
        let (used, inputs) = (answer.rule.used(), &frame.schema.inputs);
        let has_others = inputs.iter().filter(|input| !input.ignored).count() > 1;
        for name in frame
            .counters
            .iter()
            .filter(|&&input| has_others && used[input])
            .map(|&input| &inputs[input].name)
        {
            context.note(format_args!(
                "column `{name}` goes up by one in each row; if it only numbers the rows, --ignore it"
            ));
        }
    }
    let spinner = context.spinner("looking for a smaller rule");
    let remarks = graybox_tables::review(frame, answer.as_ref(), options, &context.budget);
    drop(spinner);
    context.remark(&remarks);
}

fn verdict(data: &Data, answer: &Answer) -> String {
    let mut tests = counted(
        answer
            .rules
            .iter()
            .map(|rule| rule.body.qualifiers().len())
            .sum(),
        "test",
    );
    if let Some(Body::Number(function)) = answer.rules.first().map(|rule| &rule.body) {
        tests = format!("{} and {tests}", counted(function.operands().len(), "term"));
    }
    let all = counted(data.count(), data.noun());
    match answer.mistakes.len() {
        0 => format!("{tests}, with no mistake in {all}"),
        wrong => {
            let numbers = data.lines(&answer.mistakes);
            let listed = lines(&numbers);
            let rest = if listed.ends_with("more") {
                " (--format json lists all)"
            } else {
                ""
            };
            format!("{tests}, wrong on {wrong} of {all}: {listed}{rest}")
        }
    }
}
