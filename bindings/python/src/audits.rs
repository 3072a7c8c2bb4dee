//! The audit of a table, and the evidence for a rule.

use graybox::Auditor;
use pyo3::prelude::*;

use crate::errors::{exception, positions};
use crate::patience::{duration, interruptibly};
use crate::rules::Rule;
use crate::tables::Table;
use crate::wording;

#[pyfunction]
pub(crate) fn audit(
    table: Bound<'_, Table>,
    seed: u64,
    jobs: usize,
    timeout: Option<f64>,
) -> PyResult<Audit> {
    let auditor = Auditor::new()
        .seed(seed)
        .jobs(jobs)
        .timeout(duration(timeout)?);
    let cells = table.get().0.clone();
    interruptibly(table.py(), move |cancel| {
        auditor.cancel_with(cancel).audit(&cells).map(Audit)
    })
}

#[pyfunction]
pub(crate) fn check_audit(saved: String, table: Bound<'_, Table>) -> PyResult<Audit> {
    let cells = table.get().0.clone();
    interruptibly(table.py(), move |cancel| {
        graybox::Audit::check(&saved, &cells.cancel_with(cancel)).map(Audit)
    })
}

/// The inputs, the kind, the text, the distance, the rule and the evidence.
type Relation = (Vec<String>, String, String, Option<String>, Rule, Evidence);

/// The relations of a table.
#[pyclass(frozen, module = "graybox._native")]
pub(crate) struct Audit(graybox::Audit);

#[pymethods]
impl Audit {
    fn relations(&self) -> Vec<Relation> {
        let fields = |one: graybox::Relation| {
            (
                one.inputs,
                one.kind.to_string(),
                one.text,
                one.within,
                Rule(one.rule),
                Evidence(one.evidence),
            )
        };
        self.0.relations.iter().cloned().map(fields).collect()
    }

    /// (row, column).
    fn suspects(&self) -> Vec<(u32, &str)> {
        let suspects = self.0.suspects.iter();
        suspects
            .map(|one| (one.line - 1, one.column.as_str()))
            .collect()
    }

    /// Each with whether it is a warning.
    fn messages(&self) -> Vec<(String, bool)> {
        let messages = self.0.messages.iter();
        messages
            .map(|one| (wording::message(one), one.is_warning()))
            .collect()
    }

    fn was_cut_short(&self) -> bool {
        self.0.was_cut_short
    }

    fn save(&self) -> String {
        self.0.save()
    }

    /// The query and its warnings.
    fn sql(&self, dialect: &str, name: &str) -> PyResult<(String, Vec<String>)> {
        let format = dialect.parse().map_err(exception)?;
        let (query, warnings) = self.0.sql(format, name).map_err(exception)?;
        Ok((query, warnings.iter().map(wording::message).collect()))
    }
}

/// What the rows of a table say about a rule.
#[pyclass(frozen, module = "graybox._native")]
pub(crate) struct Evidence(pub(crate) graybox::Evidence);

#[pymethods]
impl Evidence {
    fn column(&self) -> &str {
        &self.0.column
    }

    fn checked(&self) -> usize {
        self.0.checked
    }

    /// (row, key, actual, expected, difference, branch).
    fn exceptions(&self) -> Vec<(u32, String, String, String, String, String)> {
        let fields = |one: graybox::Exception| {
            (
                one.line - 1,
                one.key,
                one.actual,
                one.expected,
                one.difference,
                one.branch,
            )
        };
        self.0.exceptions.iter().cloned().map(fields).collect()
    }

    fn unchecked(&self) -> Vec<u32> {
        positions(&self.0.unchecked)
    }

    /// (text, rows, mistakes).
    fn branches(&self) -> Vec<(&str, usize, usize)> {
        let branches = self.0.branches.iter();
        branches
            .map(|one| (one.text.as_str(), one.rows, one.mistakes))
            .collect()
    }

    /// (test, below, above).
    fn gaps(&self) -> Vec<(&str, &str, &str)> {
        let gaps = self.0.gaps.iter();
        gaps.map(|one| (&*one.test, &*one.below, &*one.above))
            .collect()
    }
}
