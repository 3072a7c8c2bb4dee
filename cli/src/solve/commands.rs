//! What the commands of a script ask for, each as soon as it has arrived.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use graybox_api::commands::Budget;
use graybox_api::commands::solve::{Event, InputError, interpret, unreadable};

use super::Args;
use super::watchdog::POLL;
use crate::context::Context;
use crate::failure::Failure;
use crate::input::{Input, name_of};

/// How many requests the reader may be ahead. Each question holds a copy of the clauses.
const LOOKAHEAD: usize = 64;

pub(super) enum Next {
    Event(Event),
    /// A command failed, and ends the script.
    Fatal(InputError),
    End,
    /// The budget ended first.
    Stopped,
}

/// A thread reads and elaborates, so that neither a silent pipe nor a huge term can hold us past the budget.
pub(super) struct Commands {
    /// For messages. A stream's text is not kept.
    input: Input,
    arrivals: Receiver<Next>,
    pub(super) is_stream: bool,
    /// When the end of the budget was first seen.
    ended: Option<Instant>,
}

impl Commands {
    /// A pipe is read as it comes, as UTF-8. Anything else, and input with an `--encoding`, is decoded first.
    pub(super) fn open(args: &Args, context: &Context) -> Result<Self, Failure> {
        let path = args.file.clone();
        let protocol = args.protocol;
        let name = name_of(&path);
        let is_stdin = path == Path::new("-");
        let is_pipe = is_stdin
            || path
                .metadata()
                .is_ok_and(|file| !file.is_file() && !file.is_dir());
        let is_stream = is_pipe && args.run.encoding.is_none();
        let decoded = if is_stream {
            None
        } else {
            context.read(&path)?
        };
        let text = decoded.as_ref().map(|input| input.content.clone());
        // Opening a named pipe waits for its writer.
        let open = move || -> io::Result<Box<dyn Read>> {
            Ok(match (is_stream, is_stdin) {
                (false, _) => Box::new(Cursor::new(text.unwrap_or_default())),
                (true, true) => Box::new(io::stdin()),
                (true, false) => Box::new(File::open(path)?),
            })
        };
        let (sender, arrivals) = mpsc::sync_channel(LOOKAHEAD);
        let budget = context.budget.clone();
        let was_read = is_stream || decoded.is_some();
        let read = move || {
            let source = open().map_err(|error| unreadable(&error));
            let notify = |event| drop(sender.send(Next::Event(event)));
            let result = source.and_then(|source| interpret(source, protocol, &budget, notify));
            let ending = match (was_read, result) {
                (false, _) => Next::Stopped,
                (true, Ok(())) => Next::End,
                (true, Err(error)) => Next::Fatal(error),
            };
            let _ = sender.send(ending);
        };
        thread::Builder::new().spawn(read).map_err(Failure::new)?;
        Ok(Self {
            input: decoded.unwrap_or(Input {
                name,
                content: String::new(),
            }),
            arrivals,
            is_stream,
            ended: None,
        })
    }

    /// Once the budget has ended, what has arrived still comes for a moment, so that each question gets its line.
    pub(super) fn next(&mut self, budget: &Budget) -> Next {
        while !budget.is_spent() || self.ended.get_or_insert_with(Instant::now).elapsed() < 2 * POLL
        {
            match self.arrivals.recv_timeout(POLL) {
                Ok(next) => return next,
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Next::Stopped
    }

    pub(super) fn blame(&self, line: usize, cause: &str) -> Failure {
        self.input.fault(line, cause)
    }
}
