//! An answer as text in the asker's convention, or as JSON.

use graybox_chc::{Dialect, Question, Sort, Step, Verdict};
use graybox_core::Int;
use serde_json::{Value, json};

use crate::context::json_report;

/// Beyond this a reader of JSON may round.
const LARGEST_EXACT: u64 = 1 << 53;

/// The line that a script expects first. A SyGuS solution has none: its model is the answer.
pub(super) fn verdict(question: &Question, verdict: &Verdict) -> &'static str {
    match (verdict, question.dialect) {
        (Verdict::Safe(_), Dialect::Horn) | (Verdict::Unsafe(_), Dialect::Rules) => "sat\n",
        (Verdict::Unsafe(_), Dialect::Horn) | (Verdict::Safe(_), Dialect::Rules) => "unsat\n",
        (Verdict::Safe(_), Dialect::Sygus) => "",
        (Verdict::Unsafe(_), Dialect::Sygus) => "infeasible\n",
        (Verdict::Unknown(_), _) => "unknown\n",
    }
}

/// The model or the derivation.
pub(super) fn certificate(question: &Question, verdict: &Verdict) -> String {
    let lines = |items: Vec<String>, indent: &str| -> String {
        items.iter().map(|item| format!("{indent}{item}\n")).collect()
    };
    match verdict {
        Verdict::Safe(model) if question.dialect == Dialect::Sygus => lines(question.definitions(model), ""),
        Verdict::Safe(model) => format!("(\n{})\n", lines(question.definitions(model), "  ")),
        Verdict::Unsafe(derivation) => format!("(\n{})\n", lines(question.steps(derivation), "  ")),
        Verdict::Unknown(_) => String::new(),
    }
}

pub(super) fn json(question: &Question, verdict: &Verdict) -> String {
    json_report(match verdict {
        Verdict::Safe(model) => json!({"verdict": "safe", "model": question.definitions(model).join("\n")}),
        Verdict::Unsafe(derivation) => {
            let steps: Vec<_> = derivation.steps.iter().map(|each| step(question, each)).collect();
            json!({"verdict": "unsafe", "derivation": steps})
        }
        Verdict::Unknown(reason) => json!({"verdict": "unknown", "reason": reason}),
    })
}

fn step(question: &Question, step: &Step) -> Value {
    let predicate = step.predicate.map(|index| &question.system.predicates[index]);
    let argument = |(value, sort): (&Int, &Sort)| {
        if *sort == Sort::Bool { value.is_one().into() } else { integer(value) }
    };
    let args: Vec<_> =
        step.args.iter().zip(predicate.iter().flat_map(|predicate| &predicate.sorts)).map(argument).collect();
    let mut object =
        json!({"predicate": predicate.map(|predicate| &predicate.name), "args": args, "from": step.from});
    if let Some(run) = &step.run {
        object["cycle"] =
            run.cycle.iter().map(|stride| stride.iter().map(integer).collect::<Value>()).collect();
        object["repeat"] = integer(&run.repeat);
    }
    object
}

fn integer(value: &Int) -> Value {
    match i64::try_from(value) {
        Ok(small) if small.unsigned_abs() <= LARGEST_EXACT => small.into(),
        _ => value.to_string().into(),
    }
}
