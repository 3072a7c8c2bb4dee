//! Why a check fails.

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    /// It is false or ill-formed, so whatever made it has a bug.
    #[error("{0}")]
    Rejected(String),
    /// It may be right: a query was too hard, the time ran out, or it rests on an unspecified value.
    #[error("{0}")]
    Undecided(String),
}
