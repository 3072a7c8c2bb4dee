//! What `fill` prints, and what it says that its status means.

use graybox_oracle::{Blocked, Coverage, Fault, Outcome, Range, Stats, Verdict};
use serde_json::{Value, json};

use super::Format;
use crate::console::counted;
use crate::context::json_report;
use crate::failure::Status;

/// The most calls that are shown of one run.
const SHOWN_CALLS: usize = 8;

pub(super) fn result(outcome: &Outcome, format: Format) -> (Status, String) {
    let (status, text) = match &outcome.verdict {
        Verdict::Proved(completion) | Verdict::Tested(completion, _) => {
            (Status::Answered, completion.program.clone())
        }
        Verdict::Impossible(blocked) => (Status::Unanswered, impossibility(blocked)),
        Verdict::Unknown(_) => (Status::Unanswered, String::new()),
    };
    match format {
        Format::Text => (status, text),
        Format::Json => (status, json(outcome)),
    }
}

/// The lines for standard error.
pub(super) fn notes(verdict: &Verdict) -> Vec<String> {
    let (mut notes, coverage) = match verdict {
        Verdict::Proved(completion) => {
            let claim = "proved: no run fails, for any input, taking integers as mathematical ones that never overflow";
            let caveat =
                format!("termination is tested, not proved: it returned on {}", tested(&completion.coverage));
            (vec![claim.into(), caveat], &completion.coverage)
        }
        Verdict::Tested(completion, reason) => {
            let claim = format!("tested: it passed on {}", tested(&completion.coverage));
            (vec![claim, format!("not proved: {reason}")], &completion.coverage)
        }
        Verdict::Impossible(blocked) if blocked.iter().any(|input| input.wrapped) => {
            return vec![
                "integers overflow in these runs; if such inputs do not matter, narrow them with --range"
                    .into(),
            ];
        }
        Verdict::Impossible(_) => return Vec::new(),
        Verdict::Unknown(reason) => return vec![format!("unknown: {reason}")],
    };
    if let Some(first) = &coverage.first_set_aside {
        let count = counted(coverage.set_aside, "input");
        notes
            .push(format!("set aside: {count}, such as `{first}`, where the run was too long or overflowed"));
    }
    notes
}

fn ranges(ranges: &[Range]) -> String {
    ranges.iter().map(Range::to_string).collect::<Vec<_>>().join(" x ")
}

fn tested(coverage: &Coverage) -> String {
    let (count, extent) = (counted(coverage.passed, "input"), ranges(&coverage.extent));
    match &coverage.complete {
        _ if coverage.extent.is_empty() => "its one run".into(),
        Some(complete) if *complete == coverage.extent && coverage.set_aside == 0 => {
            format!("{count}: all of {extent}")
        }
        Some(complete) if coverage.set_aside == 0 => {
            format!("{count}: all of {}, and others in {extent}", ranges(complete))
        }
        _ => format!("{count} in {extent}"),
    }
}

fn impossibility(blocked: &[Blocked]) -> String {
    let inputs: Vec<_> = blocked.iter().map(|input| format!("`{}`", input.input)).collect();
    let together = if inputs.len() > 1 { " together" } else { "" };
    let mut text = format!("impossible: no choice of answers passes {}{together}\n", inputs.join(" and "));
    for Blocked { input, runs, examples, .. } in blocked {
        for (calls, fault) in examples {
            let what = match fault {
                Fault::Assertion => "fails an assertion",
                Fault::DivisionByZero => "divides by zero",
                Fault::ComparedFunctions => "compares functions",
            };
            let condition = match calls.len().saturating_sub(SHOWN_CALLS) {
                _ if calls.is_empty() => "without calling a hole".into(),
                0 => format!("if {}", calls.join(", ")),
                hidden => {
                    format!("if, after {}, {}", counted(hidden, "other call"), calls[hidden..].join(", "))
                }
            };
            text += &format!("  {input} {what} {condition}\n");
        }
        if *runs > examples.len() {
            text += &format!("  {input} fails in {}\n", counted(runs - examples.len(), "more way"));
        }
    }
    text
}

/// A JSON number, or past 2^53 a decimal string.
fn integer(value: i64) -> Value {
    if value.unsigned_abs() <= 1 << 53 { value.into() } else { value.to_string().into() }
}

fn json(Outcome { verdict, stats }: &Outcome) -> String {
    let (status, completion, reason) = match verdict {
        Verdict::Proved(completion) => ("proved", Some(completion), None),
        Verdict::Tested(completion, reason) => ("tested", Some(completion), Some(reason.to_string())),
        Verdict::Impossible(blocked) => ("impossible", None, Some(impossibility(blocked))),
        Verdict::Unknown(reason) => ("unknown", None, Some(reason.to_string())),
    };
    let pairs = |ranges: &[Range]| {
        ranges
            .iter()
            .map(|range| json!([integer(range.bounds().0), integer(range.bounds().1)]))
            .collect::<Value>()
    };
    let tests = completion.map(|completion| {
        let Coverage { complete, extent, passed, set_aside, .. } = &completion.coverage;
        json!({ "passed": passed, "set_aside": set_aside, "complete": complete.as_deref().map(pairs), "extent": pairs(extent) })
    });
    let inputs = match verdict {
        Verdict::Impossible(blocked) => Some(blocked.iter().map(|input| &input.input).collect::<Vec<_>>()),
        _ => None,
    };
    let Stats { rounds, trainings, proofs, runs } = stats;
    json_report(json!({
        "status": status,
        "definitions": completion.map(|completion| &completion.definitions),
        "program": completion.map(|completion| &completion.program),
        "reason": reason,
        "tests": tests,
        "inputs": inputs,
        "stats": { "candidates": rounds, "runs": runs, "trainings": trainings, "proofs": proofs },
    }))
}
