//! What can go wrong.

/// Why a call failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is out of range, has the wrong sort, or belongs to other examples.
    #[error("{0}")]
    Invalid(String),
    /// Text could not be read as examples.
    #[error("{}{cause}", line.map_or(String::new(), |line| format!("line {line}: ")))]
    #[non_exhaustive]
    Read {
        /// Where, counted from 1, if one line is to blame.
        line: Option<u32>,
        /// What is wrong.
        cause: String,
    },
    /// No formula can satisfy these examples together.
    #[error("examples {examples:?} contradict each other")]
    #[non_exhaustive]
    Conflict {
        /// Their positions, counted from 0 in the order of adding.
        examples: Vec<usize>,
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
}
