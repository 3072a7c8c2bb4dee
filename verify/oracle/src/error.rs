//! Faults in the user's text.

use std::ops::Range;

/// Why [`fill`](crate::fill) cannot start.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The sketch is at fault.
    #[error(transparent)]
    Sketch(SourceError),
    /// The text of the `.spec` file is.
    #[error(transparent)]
    Spec(SourceError),
    /// There are several ranges, but not one for each integer.
    #[error("{given} ranges are given, but `main` takes {integers} integer(s)")]
    Ranges {
        /// The number of ranges.
        given: usize,
        /// The number of integers that `main` takes.
        integers: usize,
    },
}

/// A fault at some place in a sketch or a `.spec` file.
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
        Self {
            span,
            message: message.into(),
        }
    }

    /// For OCaml that is valid but that we do not take. `what` ends in its verb: "lists are".
    pub(crate) fn outside(span: Range<usize>, what: &str) -> Self {
        Self::new(
            span,
            format!("{what} outside the OCaml subset that sketches use"),
        )
    }
}
