//! The JSON reports of `learn` and `check`. Their fields are promised, and the manual lists them.

use graybox_core::expr::Type;
use graybox_core::{Budget, Features, Input, Kind, Rule};
use graybox_formats::Saved;
use graybox_formats::print::{smt2, text};
use graybox_learn::{Candidate, Stop, Unit};
use serde_json::{Value, json};

use super::Dataset;
use super::coverage::coverage;
use super::evidence::with_evidence;
use super::explain::input_name;
use crate::Evidence;
use crate::run::Run;

/// One JSON object on one line: `"format": 1`, then the fields of the object `fields`.
pub(super) fn json_report(mut fields: Value) -> String {
    if let Some(object) = fields.as_object_mut() {
        object.shift_insert(0, "format".into(), 1.into());
    }
    format!("{fields}\n")
}

/// The report of `check`.
pub fn check_report(data: &Dataset, mistakes: &[usize], evidence: Option<&Evidence>) -> String {
    let fields = json!({
        "status": if mistakes.is_empty() { "right" } else { "wrong" },
        "examples": data.count(),
        "mistakes": data.lines(mistakes),
        "soft_mistakes": data.lines(&data.soft(mistakes)),
    });
    json_report(with_evidence(fields, evidence))
}

/// The report of a `check` that ended too soon.
pub fn unchecked_report() -> String {
    json_report(json!({"status": "unknown"}))
}

fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Finished => "finished",
        Stop::Timeout => "timeout",
        Stop::Cancelled => "interrupted",
    }
}

/// The report of a `learn` that ended while reading.
pub fn unread_report(budget: &Budget) -> String {
    let stop = if budget.is_cancelled() {
        Stop::Cancelled
    } else {
        Stop::Timeout
    };
    json_report(json!({
        "status": "unknown",
        "stop": stop_name(stop),
        "predicates": [],
        "examples": 0,
        "mistakes": [],
        "memorises": false,
        "stats": {"steps": 0, "restarts": 0},
        "classes": [],
        "held_out": null,
    }))
}

impl Run {
    /// The report of `learn`. With `explain` it has the networks' units and the rules' clauses too.
    pub fn to_json(&self, data: &Dataset, explain: bool, evidence: Option<&Evidence>) -> String {
        json_report(with_evidence(report(data, self, explain), evidence))
    }
}

fn report(data: &Dataset, run: &Run, explain: bool) -> Value {
    let answer = run.answer.as_ref();
    let features = data.features();
    let printers = smt2::Printer::for_schemas(features.iter().map(|one| &one.schema));
    let predicates = printers
        .iter()
        .enumerate()
        .map(|(index, smt2)| predicate(data, run, index, &features[index], smt2, explain));
    let scores = data.table().zip(answer).map(|(frame, answer)| {
        graybox_tables::class_scores(frame, &answer.rules[0], &answer.mistakes)
    });
    let classes = scores
        .into_iter()
        .flatten()
        .map(|score| json!({"name": score.name, "rows": score.rows, "mistakes": score.mistakes}));
    json!({
        "status": if answer.is_some() { "found" } else { "unknown" },
        "stop": stop_name(run.search.stop),
        "predicates": predicates.collect::<Vec<_>>(),
        "examples": data.count(),
        "mistakes": data.lines(answer.map_or(&[], |answer| &answer.mistakes)),
        "memorises": answer.is_some_and(|answer| answer.memorises),
        "stats": {"steps": run.search.stats.steps, "restarts": run.search.stats.restarts},
        "classes": classes.collect::<Vec<_>>(),
        "held_out": run.held_out.map(|held_out| json!({"rows": held_out.rows, "mistakes": held_out.mistakes})),
    })
}

fn predicate(
    data: &Dataset,
    run: &Run,
    index: usize,
    features: &Features,
    smt2: &smt2::Printer<'_>,
    explain: bool,
) -> Value {
    let findings = &run.search.findings[index];
    let text = text::Printer::of_features(features);
    let schema = &features.schema;
    let arguments = features.arguments();
    let rule = run.rule(index);
    let candidate = |candidate: &Candidate| {
        json!({
            "text": text.qualifier(&candidate.qualifier),
            "smt2": smt2.term(&arguments.qualifier(&candidate.qualifier)),
            "source": candidate.source.name(),
            "priority": short(candidate.priority),
            "used": candidate.used,
        })
    };
    let mut object = json!({
        "name": schema.name,
        "parameters": schema.inputs.iter().map(parameter).collect::<Vec<_>>(),
        "text": rule.map(|rule| text.whole(&rule.program)),
        "smt2": rule.map(|rule| smt2.rule(&rule.program).trim_end().to_owned()),
        "tests": rule.map(Rule::tests),
        "size": rule.map(|rule| rule.program.size()),
        "qualifiers": findings.candidates.iter().map(candidate).collect::<Vec<_>>(),
        "outcome": rule.map(|rule| match rule.gives() {
            Type::Truth => "truth",
            Type::Text => "classes",
            Type::Integer | Type::Number => "number",
            Type::Date | Type::Timestamp | Type::Clock => "date",
        }),
    });
    if let Some(rule) = rule.filter(|_| data.is_table()) {
        let definitions = object["smt2"].as_str().unwrap_or_default();
        object["record"] = Saved::from(rule.clone())
            .record(definitions)
            .trim_end()
            .into();
    }
    if explain {
        object["units"] = findings.units.iter().map(|one| unit(one, &text)).collect();
        let clauses = run
            .rule(index)
            .into_iter()
            .flat_map(|rule| coverage(data, index, rule).clauses);
        object["clauses"] = clauses
            .map(|c| json!({"text": c.text, "decides": c.decides, "alone": c.alone}))
            .collect();
    }
    object
}

fn parameter(input: &Input) -> Value {
    let sort = match input.kind {
        Kind::Int => "int",
        Kind::Real => "real",
        Kind::Bool => "bool",
        Kind::Text => "text",
        Kind::Date(_) | Kind::Clock => "date",
    };
    json!({"name": input.name, "sort": sort, "ignored": input.ignored, "blanks": input.has_blanks})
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
