//! The library's errors as the exceptions of `graybox/_errors.py`.

use graybox::Error;
use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, import_exception};

import_exception!(graybox._errors, ConflictError);
import_exception!(graybox._errors, NoRuleError);
import_exception!(graybox._errors, ReadError);
import_exception!(graybox._errors, TimedOutError);

pub(crate) fn exception(error: Error) -> PyErr {
    match error {
        Error::Read {
            line,
            cause,
            remedies,
            ..
        } => ReadError::new_err((cause, line, crate::wording::remedies(&remedies))),
        Error::Conflict { lines, .. } => ConflictError::new_err((positions(&lines),)),
        Error::Timeout => TimedOutError::new_err("no rule was found in time"),
        Error::Cancelled | Error::NotFound => {
            NoRuleError::new_err("no rule was found within the tolerance")
        }
        other => PyValueError::new_err(other.to_string()),
    }
}

/// The lines of a table in memory count from 1, and Python's positions from 0.
pub(crate) fn positions(lines: &[u32]) -> Vec<u32> {
    lines.iter().map(|line| line.saturating_sub(1)).collect()
}
