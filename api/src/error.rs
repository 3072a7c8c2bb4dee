//! What can go wrong.

use graybox_core::Budget;
use graybox_formats::{Fault, ReadError, Remedy};

/// Why a call failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is out of range, has the wrong sort, or belongs to other examples.
    #[error("{0}")]
    Invalid(String),
    /// Text could not be read as examples, a table, a rule, Horn clauses or a sketch.
    #[error("{}{cause}", line.map_or(String::new(), |line| format!("line {line}: ")))]
    #[non_exhaustive]
    Read {
        /// Where, counted from 1, if one line is to blame.
        line: Option<u32>,
        /// What is wrong.
        cause: String,
        /// What to do about it, in the command line's words.
        help: Option<String>,
        /// The same as data, for other clients to word.
        remedies: Vec<Remedy>,
    },
    /// No formula can satisfy these examples together.
    #[error("examples {examples:?} contradict each other")]
    #[non_exhaustive]
    Conflict {
        /// Their positions, counted from 0 in the order of adding; in a table, among the rows that are used.
        examples: Vec<usize>,
        /// In a table, their [lines](crate::Table).
        lines: Vec<u32>,
    },
    /// The timeout passed before any formula was found.
    #[error("no formula was found in time")]
    Timeout,
    /// The run was cancelled before any formula was found.
    #[error("cancelled before a formula was found")]
    Cancelled,
    /// The search ended without a formula within the tolerance.
    #[error("no formula was found")]
    NotFound,
}

impl Error {
    pub(crate) fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }

    pub(crate) fn of_fault(fault: Fault) -> Self {
        Self::Read {
            help: fault.advice(),
            line: fault.line,
            cause: fault.cause,
            remedies: fault.remedies,
        }
    }

    pub(crate) fn of_reading(error: ReadError, budget: &Budget) -> Self {
        match error {
            ReadError::Fault(fault) => Self::of_fault(fault),
            ReadError::Stopped if budget.is_cancelled() => Self::Cancelled,
            ReadError::Stopped => Self::Timeout,
        }
    }
}
