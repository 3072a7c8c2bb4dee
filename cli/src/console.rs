//! Messages on standard error: coloured on a terminal unless `NO_COLOR` is set, and plain elsewhere.

use std::fmt::Display;
use std::io::Write;

use anstyle::{AnsiColor, Style};

/// What kind of message a line is.
#[derive(Clone, Copy)]
pub(crate) enum Level {
    Error,
    Warning,
    Note,
    Help,
}

/// Writes `level: message`.
pub(crate) fn say(level: Level, message: impl Display) {
    let (label, colour) = match level {
        Level::Error => ("error", AnsiColor::Red),
        Level::Warning => ("warning", AnsiColor::Yellow),
        Level::Note => ("note", AnsiColor::Cyan),
        Level::Help => ("help", AnsiColor::Green),
    };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    write(&format!(
        "{style}{label}:{style:#} {}\n",
        inert(&message.to_string())
    ));
}

/// Writes a line without a label.
pub(crate) fn plain(message: impl Display) {
    write(&(inert(&message.to_string()) + "\n"));
}

fn write(text: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Messages repeat the user's text, whose control characters must not reach the terminal.
pub(crate) fn inert(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() && !matches!(c, '\n' | '\t'),
        "\u{fffd}",
    )
}

/// Writes what the libraries log from now on.
pub(crate) fn show_log() {
    struct Logger;

    impl log::Log for Logger {
        fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
            metadata.target().starts_with("graybox")
        }

        fn log(&self, record: &log::Record<'_>) {
            if self.enabled(record.metadata()) {
                plain(format_args!("[{}] {}", record.target(), record.args()));
            }
        }

        fn flush(&self) {}
    }

    // A program that embeds the command line may have a logger already, which then stays.
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(log::LevelFilter::Debug);
    }
}
