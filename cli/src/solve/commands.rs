//! What the commands of a script ask for, each as soon as it has arrived.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Instant;

use graybox_chc::{InputError, Request, Script};
use graybox_core::Budget;
use graybox_formats::sexpr::{Reader, SyntaxError};

use super::Args;
use super::manner::Manner;
use super::watchdog::POLL;
use crate::context::Context;
use crate::failure::Failure;
use crate::input::Input;

/// How many requests the reader may be ahead. Each question holds a copy of the clauses.
const LOOKAHEAD: usize = 64;

pub(super) enum Next {
    /// With the line of its command.
    Request(Request, usize),
    /// A command failed, and the script goes on.
    Error(InputError),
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
        let (path, encoded, manner) = (&args.file, args.run.encoding.is_some(), args.manner);
        let is_stdin = path == Path::new("-");
        let is_stream = !encoded
            && (is_stdin
                || path
                    .metadata()
                    .is_ok_and(|file| !file.is_file() && !file.is_dir()));
        let decoded = if is_stream { None } else { context.read(path)? };
        let (owned, text) = (
            path.to_owned(),
            decoded.as_ref().map(|input| input.text.clone()),
        );
        // Opening a named pipe waits for its writer.
        let open = move || -> io::Result<Box<dyn Read>> {
            Ok(match (is_stream, is_stdin) {
                (false, _) => Box::new(Cursor::new(text.unwrap_or_default())),
                (true, true) => Box::new(io::stdin()),
                (true, false) => Box::new(File::open(owned)?),
            })
        };
        let (sender, arrivals) = mpsc::sync_channel(LOOKAHEAD);
        let (budget, was_read) = (context.budget.clone(), is_stream || decoded.is_some());
        let read = move || {
            let source = open().map_err(|error| SyntaxError::unreadable(&error).into());
            let result = source.and_then(|source| interpret(source, manner, &budget, &sender));
            let ending = match (was_read, result) {
                (false, _) => Next::Stopped,
                (true, Ok(())) => Next::End,
                (true, Err(error)) => Next::Fatal(error),
            };
            let _ = sender.send(ending);
        };
        thread::Builder::new().spawn(read).map_err(Failure::new)?;
        let name = if is_stdin {
            "<stdin>".to_owned()
        } else {
            path.display().to_string()
        };
        Ok(Self {
            input: decoded.unwrap_or(Input {
                name,
                text: String::new(),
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

/// Sends the requests of a script, and the question that it implies if it asks none in time.
fn interpret(
    source: impl Read,
    manner: Manner,
    budget: &Budget,
    sender: &SyncSender<Next>,
) -> Result<(), InputError> {
    let mut script = if manner.is_interpreter() {
        Script::admitting_non_horn()
    } else {
        Script::default()
    };
    let (mut reader, is_batch) = (
        Reader::new(BufReader::new(source)),
        matches!(manner, Manner::Eldarica(_)),
    );
    let (mut has_asked, mut last_line) = (manner.is_interpreter(), None);
    let send = |request, line| drop(sender.send(Next::Request(request, line)));
    while let Some(command) = reader.next() {
        let outcome = command.map_err(InputError::from).and_then(|command| {
            Ok((
                script.run(&command, budget)?,
                *last_line.insert(command.at.line),
            ))
        });
        let (request, line) = match outcome {
            Err(error) if manner.is_interpreter() => {
                let _ = sender.send(Next::Error(error));
                reader.resume();
                continue;
            }
            other => other?,
        };
        match request {
            Request::Solve(_) if is_batch => {
                send(request, line);
                return Ok(());
            }
            Request::Exit if is_batch => break,
            _ if is_batch => continue,
            Request::Solve(_) => has_asked = true,
            Request::Model | Request::Proof if !std::mem::replace(&mut has_asked, true) => {
                send(Request::Solve(script.question()), line);
            }
            Request::Nothing | Request::Changed | Request::Warn(_) | Request::Exit
                if script.prints_success() =>
            {
                send(Request::Echo("success".to_owned()), line);
            }
            _ => {}
        }
        if matches!(request, Request::Exit) {
            break;
        }
        send(request, line);
    }
    match last_line {
        None if manner.is_interpreter() => {}
        None => return Err(InputError::empty()),
        Some(line) if !has_asked => send(Request::Solve(script.question()), line),
        Some(line) if script.has_unasked_clauses() => {
            send(
                Request::Warn("what is asserted after the last question is not checked".to_owned()),
                line,
            );
        }
        Some(_) => {}
    }
    Ok(())
}
