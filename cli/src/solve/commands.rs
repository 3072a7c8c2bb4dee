//! The commands of a script, each as soon as it has arrived.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use graybox_chc::InputError;
use graybox_core::Budget;
use graybox_formats::sexpr::{Reader, Sexpr, SyntaxError};

use super::watchdog::POLL;
use crate::context::Context;
use crate::failure::Failure;
use crate::input::Input;

/// How many commands the reader may be ahead.
const LOOKAHEAD: usize = 1024;

pub(super) enum Next {
    Command(Sexpr),
    End,
    /// The budget ended first.
    Stopped,
}

/// A thread reads, so that a silent pipe cannot hold us past the budget.
pub(super) struct Commands {
    /// For messages. A stream's text is not kept.
    input: Input,
    arrivals: Receiver<Result<Sexpr, SyntaxError>>,
}

impl Commands {
    /// A pipe is read as it comes, as UTF-8. Anything else, and any `encoded` input, is decoded first.
    pub(super) fn open(path: &Path, encoded: bool, context: &Context) -> Result<Self, Failure> {
        let is_stdin = path == Path::new("-");
        let is_stream =
            !encoded && (is_stdin || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()));
        let decoded = if is_stream { None } else { context.read(path)? };
        let (owned, text) = (path.to_owned(), decoded.as_ref().map(|input| input.text.clone()));
        // Opening a named pipe waits for its writer.
        let open = move || -> io::Result<Box<dyn Read>> {
            Ok(match (is_stream, is_stdin) {
                (false, _) => Box::new(Cursor::new(text.unwrap_or_default())),
                (true, true) => Box::new(io::stdin()),
                (true, false) => Box::new(File::open(owned)?),
            })
        };
        let (sender, arrivals) = mpsc::sync_channel(LOOKAHEAD);
        let read = move || match open() {
            Ok(source) => Reader::new(BufReader::new(source)).try_for_each(|command| sender.send(command)),
            Err(error) => sender.send(Err(SyntaxError::unreadable(&error))),
        };
        thread::Builder::new().spawn(read).map_err(Failure::new)?;
        let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
        Ok(Self { input: decoded.unwrap_or(Input { name, text: String::new() }), arrivals })
    }

    pub(super) fn next(&self, budget: &Budget) -> Result<Next, Failure> {
        while !budget.is_spent() {
            match self.arrivals.recv_timeout(POLL) {
                Ok(command) => return command.map(Next::Command).map_err(|error| self.blame(&error.into())),
                Err(RecvTimeoutError::Disconnected) => return Ok(Next::End),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Ok(Next::Stopped)
    }

    pub(super) fn blame(&self, error: &InputError) -> Failure {
        self.input.fault(error.at.line, &error.message)
    }

    pub(super) fn name(&self) -> &str {
        &self.input.name
    }
}
