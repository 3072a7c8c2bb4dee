//! Tables, from the columns that `graybox/_columns.py` prepares.

use graybox::{Column, OutcomeKind, TableOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;

/// Each kind of outcome, and Python's name for it.
pub(crate) const KINDS: [(OutcomeKind, &str); 4] = [
    (OutcomeKind::Truth, "truth"),
    (OutcomeKind::Classes, "classes"),
    (OutcomeKind::Number, "number"),
    (OutcomeKind::Date, "date"),
];

/// Numbers come as the bytes of an array, in the machine's order, and all else as a list of strings.
fn column(name: String, kind: &str, values: &Bound<'_, PyAny>) -> PyResult<Column> {
    fn numbers<const N: usize, T>(
        bytes: &[u8],
        number: fn([u8; N]) -> T,
    ) -> impl Iterator<Item = T> {
        bytes.as_chunks().0.iter().copied().map(number)
    }
    let bytes = || values.extract::<PyBackedBytes>();
    // Widened directly, 0.1 would be 0.10000000149011612.
    let widened = |single: f32| single.to_string().parse::<f64>().ok();
    Ok(match kind {
        "int64" => Column::integers(name, numbers(&bytes()?, i64::from_ne_bytes)),
        "float64" => Column::floats(name, numbers(&bytes()?, f64::from_ne_bytes)),
        "float32" => Column::floats(name, numbers(&bytes()?, f32::from_ne_bytes).map(widened)),
        "text" => Column::text(name, values.extract::<Vec<String>>()?),
        "cells" => Column::cells(name, values.extract::<Vec<String>>()?),
        _ => {
            return Err(PyValueError::new_err(format!(
                "no column is of the kind {kind:?}"
            )));
        }
    })
}

/// Columns, with the parts that they play.
#[pyclass(frozen, module = "graybox._native")]
pub(crate) struct Table(pub(crate) graybox::Table);

#[pymethods]
impl Table {
    #[new]
    #[pyo3(signature = (columns, *, label = None, outcome = None, weight = None, keep = Vec::new()))]
    fn new(
        columns: Vec<(String, String, Bound<'_, PyAny>)>,
        label: Option<String>,
        outcome: Option<&str>,
        weight: Option<String>,
        keep: Vec<String>,
    ) -> PyResult<Self> {
        let kind = KINDS
            .into_iter()
            .find(|(_, name)| Some(*name) == outcome)
            .map(|(kind, _)| kind);
        let options = TableOptions::new().decimal_comma(false);
        let options = label.into_iter().fold(options, TableOptions::label);
        let options = kind.into_iter().fold(options, TableOptions::outcome);
        let options = weight.into_iter().fold(options, TableOptions::weight);
        let options = keep.into_iter().fold(options, TableOptions::keep);
        let columns = columns
            .into_iter()
            .map(|(name, kind, values)| column(name, &kind, &values));
        graybox::Table::from_columns(columns.collect::<PyResult<Vec<_>>>()?, options)
            .map(Self)
            .map_err(exception)
    }
}
