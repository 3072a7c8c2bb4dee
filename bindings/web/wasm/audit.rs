//! A table's audit, as the page shows it.

use graybox::{Auditor, Error, Exception, Relation, RelationKind, Suspect, Table};
use serde_json::{Value, json};

use crate::requests::SHOWN_ROWS;
use crate::settings::messages;

pub(crate) fn audit(table: &Table, mut progress: impl FnMut(Value)) -> Result<Value, Error> {
    let report = |done, all| progress(json!({"kind": "progress", "done": done, "all": all}));
    let audit = Auditor::new().audit_with(table, report)?;
    Ok(json!({
        "kind": "audited",
        "relations": audit.relations.iter().map(relation).collect::<Value>(),
        "suspects": audit.suspects.iter().take(SHOWN_ROWS).map(suspect).collect::<Value>(),
        "messages": messages(&audit.messages),
        "csv": audit.exceptions_csv(),
    }))
}

fn relation(relation: &Relation) -> Value {
    let evidence = &relation.evidence;
    json!({
        "column": relation.column,
        "isFormula": relation.kind == RelationKind::Formula,
        "text": relation.text,
        "score": {"rows": evidence.checked, "mistakes": evidence.exceptions.len()},
        "unchecked": evidence.unchecked.len(),
        "exceptions": evidence.exceptions.iter().take(SHOWN_ROWS).map(exception).collect::<Value>(),
    })
}

fn exception(exception: &Exception) -> Value {
    json!({
        "line": exception.line,
        "key": exception.key,
        "actual": exception.actual,
        "expected": exception.expected,
        "difference": exception.difference,
    })
}

fn suspect(suspect: &Suspect) -> Value {
    json!({"line": suspect.line, "column": suspect.column, "expected": suspect.expected})
}
