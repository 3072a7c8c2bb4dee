//! Predictions for a file that is too long to hold.

use std::io::{self, Read, Write};
use std::sync::{Mutex, PoisonError};

use graybox_core::Budget;
use graybox_formats::StreamError;
use graybox_learn::with_threads;

use crate::{Error, Message, Rule, TableOptions};

/// A rule that is applied to a table as that is read.
pub struct Stream<'a> {
    /// The rule.
    pub rule: &'a Rule,
    /// How the table is written.
    pub options: &'a TableOptions,
    /// When to stop.
    pub budget: &'a Budget,
}

/// Why a stream ended early.
pub enum Broken {
    /// The table is at fault, or the budget has ended.
    Input(Error),
    /// The rows could not be written.
    Output(io::Error),
}

impl Stream<'_> {
    /// How much of a file [`Self::takes`] needs to see.
    pub const HEAD_BYTES: usize = graybox_formats::STREAM_HEAD_BYTES;

    /// Whether a file that opens with `head` can be streamed, and is long enough for that to pay.
    pub fn takes(&self, head: &[u8]) -> bool {
        let is_plain = self.options.encoding.is_none() && self.options.sheet.is_none();
        is_plain
            && head.len() >= Self::HEAD_BYTES
            && self
                .rule
                .prediction(self.options, self.budget)
                .can_stream(head)
    }

    /// Writes what [`Rule::predict_csv`] gives for the whole file in `source`.
    pub fn run(
        &self,
        source: &mut (dyn Read + Send),
        sink: &mut (dyn Write + Send),
    ) -> Result<Vec<Message>, Broken> {
        let ends = Mutex::new((source, sink));
        let jobs = self.options.jobs.unwrap_or(1);
        let streamed = with_threads(jobs, self.budget, &mut |()| {}, |budget, _| {
            let (source, sink) = &mut *ends.lock().unwrap_or_else(PoisonError::into_inner);
            self.rule
                .prediction(self.options, budget)
                .stream(*source, *sink)
        });
        match streamed {
            Ok(remarks) => Ok(remarks.into_iter().map(Message).collect()),
            Err(StreamError::Read(error)) => {
                Err(Broken::Input(Error::of_reading(error, self.budget)))
            }
            Err(StreamError::Write(error)) => Err(Broken::Output(error)),
        }
    }
}
