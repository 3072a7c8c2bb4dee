//! How a command ends.

use std::fmt::Display;

use crate::console::{self, Level};

/// The end of a command that could do its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Exit 0.
    Answered,
    /// Exit 1: no answer within the budget, or a negative one.
    Unanswered,
}

/// Bad input or usage: exit 2.
#[derive(Debug)]
pub(crate) struct Failure {
    message: String,
    /// (number, text) of the lines at fault.
    excerpts: Vec<(usize, String)>,
    help: Option<String>,
}

/// The message alone.
impl Display for Failure {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.message)
    }
}

impl Failure {
    /// A failure that no line of a file is to blame for. See `Input::fault` for the others.
    pub(crate) fn new(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            excerpts: Vec::new(),
            help: None,
        }
    }

    /// Adds what to do about it.
    pub(crate) fn help(self, help: impl Display) -> Self {
        Self {
            help: Some(help.to_string()),
            ..self
        }
    }

    pub(crate) fn showing(self, excerpts: Vec<(usize, String)>) -> Self {
        Self { excerpts, ..self }
    }

    pub(crate) fn report(&self) {
        console::say(Level::Error, &self.message);
        for (number, text) in &self.excerpts {
            console::plain(format_args!("{number:>7} | {text}"));
        }
        if let Some(help) = &self.help {
            console::say(Level::Help, help);
        }
    }
}
