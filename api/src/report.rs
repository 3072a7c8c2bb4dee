//! How a rule does on a table.

use graybox_formats::Frame;

use crate::{Message, Table};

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
