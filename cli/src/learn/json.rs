//! `learn --format json`. Its fields are promised; `docs/learn.md` lists them.

use graybox_core::{Param, Sort};
use graybox_formats::print::{smt2, text};
use graybox_learn::{Candidate, Outcome, Stop, Unit};
use serde_json::{Value, json};

use super::explain::{coverage, input_name};
use crate::context::{Context, json_report};
use crate::data::Data;

fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Finished => "finished",
        Stop::Timeout => "timeout",
        Stop::Cancelled => "interrupted",
    }
}

/// The report of a run that ended while reading.
pub(super) fn unread(context: &Context) -> String {
    let stop = if context.budget.is_cancelled() { Stop::Cancelled } else { Stop::Timeout };
    json_report(json!({
        "status": "unknown",
        "stop": stop_name(stop),
        "predicates": [],
        "examples": 0,
        "mistakes": [],
        "memorises": false,
        "stats": {"steps": 0, "restarts": 0},
    }))
}

pub(super) fn report(data: &Data, outcome: &Outcome, explain: bool) -> String {
    let answer = outcome.answer.as_ref();
    let printers = smt2::Printer::for_all(data.examples.predicates());
    let predicates =
        printers.iter().enumerate().map(|(index, smt2)| predicate(data, outcome, index, smt2, explain));
    json_report(json!({
        "status": if answer.is_some() { "found" } else { "unknown" },
        "stop": stop_name(outcome.stop),
        "predicates": predicates.collect::<Vec<_>>(),
        "examples": data.count(),
        "mistakes": data.lines(answer.map_or(&[], |answer| &answer.mistakes)),
        "memorises": answer.is_some_and(|answer| answer.memorises),
        "stats": {"steps": outcome.stats.steps, "restarts": outcome.stats.restarts},
    }))
}

fn predicate(data: &Data, outcome: &Outcome, index: usize, smt2: &smt2::Printer<'_>, explain: bool) -> Value {
    let (predicate, findings) = (&data.examples.predicates()[index], &outcome.findings[index]);
    let (text, formula) =
        (text::Printer::new(predicate), outcome.answer.as_ref().map(|answer| &answer.formulas[index]));
    let candidate = |candidate: &Candidate| {
        json!({
            "text": text.qualifier(&candidate.qualifier),
            "smt2": smt2.body(&candidate.qualifier.clone().into()),
            "source": candidate.source.name(),
            "priority": short(candidate.priority),
            "used": candidate.used,
        })
    };
    let mut object = json!({
        "name": predicate.name,
        "parameters": predicate.params.iter().map(parameter).collect::<Vec<_>>(),
        "text": formula.map(|formula| text.formula(formula)),
        "smt2": formula.map(|formula| smt2.definition(formula).trim_end().to_owned()),
        "tests": formula.map(|formula| formula.qualifiers().len()),
        "size": formula.map(|formula| formula.size()),
        "qualifiers": findings.candidates.iter().map(candidate).collect::<Vec<_>>(),
    });
    if explain {
        object["units"] = findings.units.iter().map(|one| unit(one, &text)).collect();
        let clauses =
            formula.into_iter().flat_map(|formula| coverage(&data.examples, index, formula).clauses);
        object["clauses"] = clauses
            .map(|c| json!({"text": text.formula(c.formula), "decides": c.decides, "alone": c.alone}))
            .collect();
    }
    object
}

fn parameter(param: &Param) -> Value {
    let sort = match param.sort {
        Sort::Int => "int",
        Sort::Real => "real",
        Sort::Bool => "bool",
        Sort::Text => "text",
        Sort::Date => "date",
    };
    json!({"name": param.name, "sort": sort, "ignored": param.ignored})
}

fn unit(unit: &Unit, text: &text::Printer<'_>) -> Value {
    let weights = unit
        .weights
        .iter()
        .map(|(input, weight)| json!({"input": input_name(input, text), "weight": short(*weight as f32)}));
    json!({
        "weights": weights.collect::<Vec<_>>(),
        "bias": short(unit.bias as f32),
        "priority": short(unit.priority),
        "qualifier": unit.qualifier.as_ref().map(|qualifier| text.qualifier(qualifier)),
        "used": unit.used,
    })
}

/// The double with the digits that the float prints with: 0.1, not 0.10000000149.
fn short(number: f32) -> Option<f64> {
    number.to_string().parse().ok()
}
