//! What standard error says about a run.

use graybox_core::Formula;
use graybox_formats::lines;
use graybox_learn::{Answer, Outcome, Progress, Stop};

use crate::console::counted;
use crate::context::Context;
use crate::data::Data;

/// Why the budget ended.
pub(super) fn cause(context: &Context) -> &'static str {
    if context.budget.is_cancelled() { "interrupted" } else { "timed out" }
}

pub(super) fn progress(Progress { stats, best }: Progress) -> String {
    let best = best.map_or("no formula yet".into(), |(tests, size)| {
        format!("best so far: {}, size {size}", counted(tests, "test"))
    });
    format!("{}, {} steps; {best}", counted(stats.restarts as usize, "training"), stats.steps)
}

pub(super) fn report(data: &Data, outcome: &Outcome, context: &Context) {
    context.detail(format_args!("{} steps in {:.1?}", outcome.stats.steps, context.started.elapsed()));
    let Some(answer) = &outcome.answer else {
        let cause =
            if outcome.stop == Stop::Finished { "none of the candidates fits" } else { cause(context) };
        return context.note(format_args!("no formula: {cause}; --qualifiers prints the candidates"));
    };
    context.note(format_args!("smallest found: {}", verdict(data, answer)));
    if outcome.stop != Stop::Finished {
        context.note(format_args!("{}: the formula is checked, but a smaller one may exist", cause(context)));
    }
    if answer.memorises {
        let advice = if data.is_table {
            "if the data is noisy, try --tolerance"
        } else {
            "more examples or --hints may help"
        };
        context.warn(format_args!(
            "the formula only memorises the data and is unlikely to hold elsewhere; {advice}"
        ));
    }
    let used: Vec<usize> =
        answer.formulas.iter().flat_map(Formula::qualifiers).flat_map(|test| test.args()).collect();
    let params = data.examples.predicates().iter().flat_map(|predicate| &predicate.params);
    let is_only_input = params.clone().filter(|param| !param.ignored).count() == 1;
    for (_, param) in params
        .enumerate()
        .filter(|(arg, _)| !is_only_input && data.counters.contains(arg) && used.contains(arg))
    {
        let name = &param.name;
        context.note(format_args!(
            "column `{name}` goes up by one in each row; if it only numbers the rows, --ignore it"
        ));
    }
}

fn verdict(data: &Data, answer: &Answer) -> String {
    let tests = counted(answer.formulas.iter().map(|formula| formula.qualifiers().len()).sum(), "test");
    let all = counted(data.count(), data.noun());
    match answer.mistakes.len() {
        0 => format!("{tests}, with no mistake in {all}"),
        wrong => {
            let numbers = data.lines(&answer.mistakes);
            let listed = lines(&numbers);
            let rest = if listed.ends_with("more") { " (--format json lists all)" } else { "" };
            format!("{tests}, wrong on {wrong} of {all}: {listed}{rest}")
        }
    }
}
