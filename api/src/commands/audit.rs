//! The JSON report of `audit`. Its fields are promised, and the manual lists them.

use serde_json::json;

use super::evidence::with_evidence;
use super::json::json_report;
use crate::{Audit, Relation, Suspect};

/// The report of an audit.
pub fn audit_report(audit: &Audit) -> String {
    let rule = |relation: &Relation| {
        let exceptions = relation.evidence.exceptions.iter();
        let mut mistakes = Vec::from_iter(exceptions.map(|exception| exception.line));
        mistakes.sort_unstable();
        let fields = json!({
            "column": relation.column,
            "inputs": relation.inputs,
            "kind": relation.kind.to_string(),
            "text": relation.text,
            "within": relation.within,
            "mistakes": mistakes,
        });
        with_evidence(fields, Some(&relation.evidence))
    };
    let suspect =
        |one: &Suspect| json!({"line": one.line, "column": one.column, "expected": one.expected});
    json_report(json!({
        "status": if audit.holds() { "right" } else { "wrong" },
        "finished": !audit.was_cut_short,
        "rows": audit.rows,
        "rules": Vec::from_iter(audit.relations.iter().map(rule)),
        "suspects": Vec::from_iter(audit.suspects.iter().map(suspect)),
    }))
}
