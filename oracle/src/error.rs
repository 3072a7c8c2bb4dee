//! Faults in the user's text.

use std::ops::Range;

/// Why a sketch or a `.spec` file cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SourceError {
    /// The bytes to underline.
    pub span: Range<usize>,
    /// The cause.
    pub message: String,
}

impl SourceError {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    /// For OCaml that is valid but that we do not take. `what` ends in its verb: "lists are".
    pub(crate) fn outside(span: Range<usize>, what: &str) -> Self {
        Self::new(span, format!("{what} outside the OCaml subset that sketches use"))
    }
}
