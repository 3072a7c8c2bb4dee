//! How a rule does on a table.

use std::fmt;

use graybox_formats::{Frame, Remark};

use crate::{Error, Rule, Table};

/// Something that the user should know. It displays as the command line words it, flags included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message(pub(crate) Remark);

impl Message {
    pub(crate) fn note(text: impl Into<String>) -> Self {
        Self(Remark::Note(text.into()))
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self(Remark::Warning(text.into()))
    }

    /// Whether data was left out or the rule is doubtful. Otherwise it tells of a choice that was made.
    pub fn is_warning(&self) -> bool {
        matches!(self.0, Remark::Warning(_))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Remark::Note(text) | Remark::Warning(text)) = &self.0;
        f.write_str(text)
    }
}

/// How many of some rows a rule gets wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// How many rows there are.
    pub rows: usize,
    /// How many of them it gets wrong.
    pub mistakes: usize,
}

/// A rule, compared with the outcomes of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How many rows were used.
    pub rows: usize,
    /// The [lines](Table) of those that the rule gets wrong.
    pub mistakes: Vec<u32>,
    /// Each class with its score: `yes` and `no` for a formula, and none for a quantity.
    pub classes: Vec<(String, Score)>,
    /// What was noted on the way.
    pub messages: Vec<Message>,
}

impl Report {
    pub(crate) fn new(
        table: &Table,
        frame: &Frame,
        rule: &graybox_core::Rule,
        mistakes: &[usize],
    ) -> Self {
        let scores = graybox_tables::class_scores(frame, rule, mistakes).into_iter();
        Self {
            rows: frame.lines.len(),
            mistakes: mistakes.iter().map(|&row| frame.lines[row]).collect(),
            classes: scores
                .map(|score| {
                    (
                        score.name,
                        Score {
                            rows: score.rows,
                            mistakes: score.mistakes,
                        },
                    )
                })
                .collect(),
            messages: table.messages(frame.remarks.iter().cloned()),
        }
    }
}

/// A rule that was learned from a table, and checked against it. It keeps the table's values, for its picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The rule.
    pub rule: Rule,
    /// How it does on the table.
    pub report: Report,
    /// With [`Learner::review`](crate::Learner::review) and an automatic tolerance: how a rule learned in the same way
    /// from three quarters of the rows does on the others.
    pub held_out: Option<Score>,
    /// Whether the rule is so large for its data that it is unlikely to hold on other rows.
    pub memorises: bool,
    /// Whether a timeout or a cancellation ended the search for a smaller rule.
    pub was_cut_short: bool,
    pub(crate) frame: Frame,
    pub(crate) losses: Vec<(u32, f32)>,
}

impl Fit {
    /// An SVG of the rule over the table, with the loss curve. `axes` is as for [`Rule::picture`].
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `axes` names two different input columns, or none.
    pub fn picture(&self, axes: &[&str]) -> Result<String, Error> {
        crate::rule::picture(&self.rule.0.rule, &self.frame, &self.losses, axes)
    }
}
