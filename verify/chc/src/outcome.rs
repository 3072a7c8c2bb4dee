//! What a run reports.

use graybox_check::Checked;
use graybox_horn::{Question, Report};

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The verdict, checked against the caller's clauses, or why there is none.
    pub answer: Result<Checked, StopReason>,
    /// The engine that answered.
    pub engine: Option<&'static str>,
    /// What went wrong on the way. The other engines went on.
    pub faults: Vec<Fault>,
}

/// Why a run ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum StopReason {
    #[error("the time ran out")]
    OutOfTime,
    #[error("the time ran out while reading the problem")]
    OutOfTimeReading,
    #[error("the limit on work was reached")]
    OutOfWork,
    #[error("the limit on memory was reached")]
    OutOfMemory,
    #[error("every engine gave up")]
    GaveUp,
    #[error("no view of the arrays yields a proof")]
    ArraysTooCoarse,
    #[error("a model was found, but it cannot be written in the problem's sorts")]
    ModelUnwritable,
    #[error("a bug was found, but its derivation is too long to write")]
    DerivationTooLong,
    /// The problem uses something that is beyond us.
    #[error("{0}")]
    Unsupported(String),
    /// The checker could neither accept nor reject the certificate that was found.
    #[error("{0}")]
    Unchecked(String),
    /// The outside solver kept dying, stalling or refusing its input.
    #[error("{0}")]
    SolverFailed(String),
    #[error(transparent)]
    Fault(Fault),
}

/// A failure of one part of the search.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Fault {
    #[error("internal error: the certificate from `{engine}` was rejected: {reason}")]
    Rejected {
        engine: &'static str,
        reason: String,
    },
    #[error("internal error: `{engine}` panicked: {message}")]
    Panicked {
        engine: &'static str,
        message: String,
    },
    #[error("cannot start a thread for `{engine}`: {cause}")]
    NoThread { engine: &'static str, cause: String },
}

impl Outcome {
    /// No answer, for this reason.
    pub fn stopped(reason: StopReason) -> Self {
        Self {
            answer: Err(reason),
            engine: None,
            faults: Vec::new(),
        }
    }

    /// The answer in the names and sorts of the question whose system was solved.
    pub fn report(&self, question: &Question) -> Report {
        match &self.answer {
            Ok(checked) => question.report(checked),
            Err(reason) => Report::Unknown(reason.to_string()),
        }
    }
}
