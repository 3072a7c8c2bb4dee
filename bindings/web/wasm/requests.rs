//! What the page may ask.

use graybox::{
    Error, Fit, Format, Learner, Message, Outcome, PictureOptions, Progress, Rule, Score, Table,
};
use serde_json::{Value, json};

use crate::audit::audit;
use crate::settings::{messages, options, remedies};

/// The most rows in a reply. More would not be read, and would slow the page down.
pub(crate) const SHOWN_ROWS: usize = 200;
/// The pixels that a small phone leaves for the picture.
const PHONE_WIDTH: u32 = 340;

/// The reply to a request about a file. A failure is a reply too.
pub(crate) fn answer(request: &[u8], bytes: Vec<u8>, progress: impl FnMut(Value)) -> Value {
    let request: Value = serde_json::from_slice(request).unwrap_or_default();
    let settings = &request["settings"];
    let table = |bytes| Table::read(bytes, options(settings));
    let reply = match request["kind"].as_str() {
        Some("open") => table(bytes).and_then(|table| open(&table)),
        Some("audit") => table(bytes).and_then(|table| audit(&table, progress)),
        Some("learn") => table(bytes).and_then(|table| learn(table, settings, progress)),
        Some("load") => Rule::load(&String::from_utf8_lossy(&bytes))
            .map(|rule| json!({"kind": "loaded", "rule": written(&rule)})),
        Some("predict") => table(bytes)
            .and_then(|table| predict(&table, request["rule"].as_str().unwrap_or_default())),
        _ => Err(Error::Invalid("an unknown request".into())),
    };
    reply.unwrap_or_else(|error| failure(&error, &[]))
}

fn failure(error: &Error, advice: &[Message]) -> Value {
    let cause = match error {
        Error::Conflict { lines, .. } => {
            let lines =
                Vec::from_iter(lines.iter().take(SHOWN_ROWS).map(u32::to_string)).join(", ");
            format!("rows with the same inputs have different outcomes: lines {lines}")
        }
        Error::NotFound => "no rule was found".into(),
        _ => error.to_string(),
    };
    let own = match error {
        Error::Read { remedies, .. } => &remedies[..],
        _ => &[],
    };
    json!({"kind": "failed", "cause": cause, "remedies": remedies(own), "messages": messages(advice)})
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

/// The table with the outcome that `settings` gives by position. A column's number is taken for a name if another column
/// is called so. Its name, if it is unique, cannot mislead.
fn with_outcome(table: Table, settings: &Value) -> Result<Table, Error> {
    let names = table.names()?;
    let Some(column) = (0..names.len()).find(|&column| settings["label"] == column) else {
        return Ok(table);
    };
    let label = match names.iter().filter(|&name| *name == names[column]).count() {
        1 => names[column].clone(),
        _ => (column + 1).to_string(),
    };
    Ok(table.with_options(options(settings).label(label)))
}

fn learn(table: Table, settings: &Value, mut progress: impl FnMut(Value)) -> Result<Value, Error> {
    let table = &with_outcome(table, settings)?;
    let mut learner = Learner::new().review(true);
    if settings["exact"] != true {
        learner = learner.auto_tolerance();
    }
    let report = |now: Progress| {
        progress(json!({"kind": "progress", "done": now.restarts, "all": null}));
    };
    match learner.learn_table_with_progress(table, report) {
        Ok(fit) => learned(&fit, table),
        Err(error @ (Error::Conflict { .. } | Error::NotFound)) => {
            Ok(failure(&error, &learner.advise(table)?))
        }
        Err(error) => Err(error),
    }
}

/// A rule as text, as a file, and as code.
fn written(rule: &Rule) -> Value {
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
    json!({
        "text": rule.to_string(),
        "saved": rule.save(),
        "code": Format::ALL.iter().filter(|format| **format != Format::Text).map(code).collect::<Value>(),
    })
}

fn learned(fit: &Fit, table: &Table) -> Result<Value, Error> {
    let Fit { rule, report, .. } = fit;
    Ok(json!({
        "kind": "learned",
        "rule": written(rule),
        "isDoubtful": fit.is_doubtful(),
        "score": {"rows": report.rows, "mistakes": report.mistakes.len()},
        "heldOut": fit.held_out.map(|Score { rows, mistakes, .. }| json!({"rows": rows, "mistakes": mistakes})),
        "messages": messages(&report.messages),
        "picture": fit.picture(&[])?,
        "narrowPicture": fit.draw(&PictureOptions::new().width(PHONE_WIDTH))?,
        "wrong": wrong_rows(rule, table, &report.mistakes)?,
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
