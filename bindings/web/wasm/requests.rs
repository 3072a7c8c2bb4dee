//! What the page may ask.

use graybox::{
    Error, Fit, Format, Learner, Message, Outcome, Progress, Rule, Score, Table, TableOptions,
};
use serde_json::{Value, json};

/// The most rows in a reply. More would not be read, and would slow the page down.
const SHOWN_ROWS: usize = 200;

/// The reply to a request. A failure is a reply too.
pub(crate) fn answer(request: &[u8], bytes: Vec<u8>, progress: impl FnMut(Value)) -> Value {
    let request: Value = serde_json::from_slice(request).unwrap_or_default();
    let mut options = TableOptions::new().own_words(true);
    if let Some(column) = request["label"].as_u64() {
        options = options.label((column + 1).to_string());
    }
    let reply = Table::read(bytes, options).and_then(|table| match request["kind"].as_str() {
        Some("open") => open(&table),
        Some("learn") => learn(&named(table, &request)?, request["exact"] == true, progress),
        Some("predict") => predict(&table, request["rule"].as_str().unwrap_or_default()),
        _ => Err(Error::Invalid("an unknown request".into())),
    });
    reply.unwrap_or_else(|error| failure(&error, &[]))
}

/// A column's number is taken for a name if another column is called so. Its name, if it is unique, cannot mislead.
fn named(table: Table, request: &Value) -> Result<Table, Error> {
    let names = table.names()?;
    let name = request["label"]
        .as_u64()
        .and_then(|column| names.get(usize::try_from(column).ok()?));
    Ok(
        match name.filter(|name| names.iter().filter(|other| other == name).count() == 1) {
            Some(name) => table.with_options(TableOptions::new().label(name)),
            None => table,
        },
    )
}

fn failure(error: &Error, advice: &[Message]) -> Value {
    let (cause, help) = match error {
        Error::Conflict { lines, .. } => {
            let lines: Vec<String> = lines.iter().take(SHOWN_ROWS).map(u32::to_string).collect();
            (
                format!(
                    "rows with the same inputs have different outcomes: lines {}",
                    lines.join(", ")
                ),
                None,
            )
        }
        Error::NotFound => ("no rule was found".into(), None),
        Error::Read { help, .. } => (error.to_string(), help.clone()),
        _ => (error.to_string(), None),
    };
    let advice: Vec<String> = help
        .into_iter()
        .chain(advice.iter().map(Message::to_string))
        .collect();
    json!({"kind": "failed", "cause": cause, "advice": advice})
}

fn messages(messages: &[Message]) -> Value {
    messages
        .iter()
        .map(|message| json!({"text": message.to_string(), "isWarning": message.is_warning()}))
        .collect()
}

fn open(table: &Table) -> Result<Value, Error> {
    let rows = table.rows()?;
    let first: Value = rows
        .iter()
        .take(SHOWN_ROWS)
        .map(|(line, cells)| json!({"line": line, "cells": cells}))
        .collect();
    Ok(json!({"kind": "opened", "names": table.names()?, "rows": rows.len(), "first": first}))
}

fn learn(table: &Table, is_exact: bool, mut progress: impl FnMut(Value)) -> Result<Value, Error> {
    let learner = Learner::new().review(true);
    let learner = if is_exact {
        learner
    } else {
        learner.auto_tolerance()
    };
    let report = |Progress {
                      restarts, tests, ..
                  }| {
        progress(json!({"kind": "progress", "restarts": restarts, "tests": tests}));
    };
    match learner.learn_table_with_progress(table, report) {
        Ok(fit) => learned(&fit, table),
        Err(error @ (Error::Conflict { .. } | Error::NotFound)) => {
            Ok(failure(&error, &learner.advise(table)?))
        }
        Err(error) => Err(error),
    }
}

fn learned(fit: &Fit, table: &Table) -> Result<Value, Error> {
    let Fit { rule, report, .. } = fit;
    let code = |format: &Format| {
        let text = rule
            .print(*format)
            .unwrap_or_else(|error| error.to_string());
        let warnings = messages(&rule.export_warnings(*format).unwrap_or_default());
        (
            format.to_string(),
            json!({"text": text, "warnings": warnings}),
        )
    };
    Ok(json!({
        "kind": "learned",
        "rule": rule.to_string(),
        "saved": rule.save(),
        "tests": rule.tests(),
        "score": {"rows": report.rows, "mistakes": report.mistakes.len()},
        "heldOut": fit.held_out.map(|Score { rows, mistakes, .. }| json!({"rows": rows, "mistakes": mistakes})),
        "messages": messages(&report.messages),
        "picture": fit.picture(&[])?,
        "wrong": wrong_rows(rule, table, &report.mistakes)?,
        "code": Format::ALL.iter().filter(|format| **format != Format::Text).map(code).collect::<Value>(),
    }))
}

/// The first rows among `lines`, which ascend, each with what the rule gives as a last cell.
fn wrong_rows(rule: &Rule, table: &Table, lines: &[u32]) -> Result<Value, Error> {
    if lines.is_empty() {
        return Ok(json!([]));
    }
    let row = |((line, mut cells), outcome): ((u32, Vec<String>), Outcome)| {
        cells.push(match outcome {
            Outcome::Truth(truth) => if truth { "yes" } else { "no" }.into(),
            Outcome::Class(text) | Outcome::Date(text) => text,
            Outcome::Number(number) => number.to_string(),
            _ => String::new(),
        });
        json!({"line": line, "cells": cells})
    };
    let rows = table.rows()?.into_iter().zip(rule.predict(table)?);
    Ok(rows
        .filter(|((line, _), _)| lines.binary_search(line).is_ok())
        .take(SHOWN_ROWS)
        .map(row)
        .collect())
}

fn predict(table: &Table, saved: &str) -> Result<Value, Error> {
    let (csv, noted) = Rule::load(saved)?.predict_csv(table)?;
    Ok(json!({"kind": "predicted", "csv": csv, "messages": messages(&noted)}))
}
