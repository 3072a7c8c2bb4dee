//! Evidence as the commands write it: in reports, in a file of exceptions, and beside predictions.

use graybox_formats::{Cell, Form, GridColumn, Prediction};
use serde_json::{Map, Value, json};

use super::json::json_report;
use super::{Dataset, Document};
use crate::evidence::List;
use crate::run::Run;
use crate::{Error, Evidence, Message, Rule, Suspect, Table};

/// How a file of exceptions is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListFormat {
    /// Comma-separated.
    Csv,
    /// An object for each row of the list.
    Json,
    /// The list, and the table with its wrong cells marked.
    #[cfg(feature = "containers")]
    Workbook,
}

/// All exceptions of some rules on `table`.
#[cfg_attr(not(feature = "containers"), expect(unused_variables))]
pub fn exceptions_file(
    table: &Table,
    evidence: &[&Evidence],
    suspects: &[Suspect],
    format: ListFormat,
) -> Result<Vec<u8>, Error> {
    let list = List::new(evidence, suspects);
    let object = |row: &Vec<String>| {
        let field = |(name, cell): (&String, &String)| match cell.parse::<u32>() {
            Ok(line) if name == "line" => (name.clone(), line.into()),
            _ => (name.clone(), cell.as_str().into()),
        };
        Value::Object(Map::from_iter(list.rows[0].iter().zip(row).map(field)))
    };
    match format {
        ListFormat::Csv => Ok(list.csv().into_bytes()),
        ListFormat::Json => {
            let rows = Vec::from_iter(list.rows[1..].iter().map(object));
            Ok(json_report(json!({"exceptions": rows})).into_bytes())
        }
        #[cfg(feature = "containers")]
        ListFormat::Workbook => list.workbook(table),
    }
}

/// The object `fields`, with a field `evidence` if there is some. Values are strings, which keeps them exact.
pub(super) fn with_evidence(mut fields: Value, evidence: Option<&Evidence>) -> Value {
    let Some(evidence) = evidence else {
        return fields;
    };
    let exceptions = evidence.exceptions.iter().map(|one| {
        json!({
            "line": one.line,
            "key": one.key,
            "actual": one.actual,
            "expected": one.expected,
            "difference": one.difference,
            "branch": one.branch,
        })
    });
    let branches = evidence.branches.iter();
    let branches =
        branches.map(|one| json!({"text": one.text, "rows": one.rows, "mistakes": one.mistakes}));
    let gaps = evidence.gaps.iter();
    let gaps = gaps.map(|one| json!({"test": one.test, "below": one.below, "above": one.above}));
    fields["evidence"] = json!({
        "checked": evidence.checked,
        "exceptions": Vec::from_iter(exceptions),
        "unchecked": evidence.unchecked,
        "branches": Vec::from_iter(branches),
        "gaps": Vec::from_iter(gaps),
    });
    fields
}

impl Run {
    /// The evidence for its rule, if it has one for a table.
    pub fn evidence(&self, document: &Document, data: &Dataset) -> Result<Option<Evidence>, Error> {
        let Some((answer, frame)) = self.answer.as_ref().zip(data.table()) else {
            return Ok(None);
        };
        Evidence::of_frame(&document.table, frame, &answer.rules[0], &answer.mistakes).map(Some)
    }
}

/// What `predict` writes, with the two columns of [`Rule::explain`] before the outcomes.
#[cfg_attr(not(feature = "containers"), expect(unused_variables))]
pub fn explained_prediction(
    rule: &Rule,
    table: &Table,
    seen: Option<&Table>,
    as_workbook: bool,
) -> Result<(Vec<u8>, Vec<Message>), Error> {
    let mut added = ["branch", "unusual"].map(GridColumn::new);
    for explanation in rule.explain(table, seen)? {
        added[0].push(Cell::Spelled(Form::Text, &explanation.branch));
        added[1].push(Cell::Spelled(Form::Text, &explanation.unusual.join("; ")));
    }
    let rule = rule.settled(table)?;
    let (bytes, remarks) = table.read_on(1, &table.budget, |budget| {
        let prediction = Prediction {
            added: &added,
            ..rule.prediction(&table.options, budget)
        };
        #[cfg(feature = "containers")]
        if as_workbook {
            return prediction.workbook(table.cells());
        }
        let (text, remarks) = prediction.csv(table.cells())?;
        Ok((text.into_bytes(), remarks))
    })?;
    Ok((bytes, table.messages(remarks)))
}
