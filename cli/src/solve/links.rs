//! The command lines of Z3, Eldarica and HoIce, for a link that bears one of their names.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use clap::Parser;
use graybox_api::commands::solve::{Limits, Protocol, Trace};

use super::Args;
use super::replies::{Z3_VERSION, error_reply};
use crate::failure::Status;
use crate::{console, output};

/// Z3's exit codes for a file that cannot be opened, and for a bad flag.
const UNREADABLE: u8 = 108;
const BAD_USAGE: u8 = 109;

/// Eldarica's flags that steer its own search or name the one format that we read.
const IDLE_ELDARICA_FLAGS: &str = "horn hsmt log logPreds logSimplified statistics assert disj stac lbe noSlicing \
    noIntervals abstract abstractTO abstractPO portfolio arrayQuans cloneArrays splitClauses solutionReconstruction \
    noPP sym symDepth";

#[derive(Parser)]
struct Translated {
    #[command(flatten)]
    args: Args,
}

/// A command line in the terms of `graybox solve`.
struct Call {
    protocol: Protocol,
    file: Option<OsString>,
    model: bool,
    derivation: bool,
    verbose: bool,
    /// For the whole run, and for each question.
    seconds: Option<f64>,
    limits: Limits,
}

/// What a command line asks for, if not an answer.
enum Instead {
    Print(String),
    Refuse(String),
}

/// Does the work of the solver that the program is named after. `None` under any other name.
pub(crate) fn run(words: &[OsString]) -> Option<u8> {
    let mut words = words.iter().cloned();
    let program = words.next()?;
    let name = Path::new(&program).file_name()?.to_str()?;
    let call = match name.strip_suffix(".exe").unwrap_or(name) {
        "z3" => z3(words),
        "eld" => eldarica(words),
        "hoice" => hoice(words),
        _ => return None,
    };
    Some(match call.and_then(Call::into_args) {
        Ok(args) => match super::run(&args) {
            Ok(Status::Answered) => 0,
            Ok(Status::Unanswered) => 1,
            Err(failure) => {
                let _ = output::to_stdout(&error_reply(&failure.to_string()));
                UNREADABLE
            }
        },
        Err(Instead::Print(text)) => output::to_stdout(&text).map_or(1, |()| 0),
        Err(Instead::Refuse(message)) => {
            console::say(
                console::Level::Error,
                format_args!("{message}; this {name} is a link to graybox"),
            );
            BAD_USAGE
        }
    })
}

impl Call {
    fn new(protocol: Protocol) -> Self {
        Self {
            protocol,
            file: None,
            model: false,
            derivation: false,
            verbose: false,
            seconds: None,
            limits: Limits::default(),
        }
    }

    fn into_args(self) -> Result<Args, Instead> {
        let file = self
            .file
            .ok_or_else(|| Instead::Refuse("name an input file, or pass `-in`".to_owned()))?;
        let timeout = self
            .seconds
            .filter(|seconds| *seconds > 0.0)
            .map(|seconds| format!("--timeout={seconds}"));
        let flags = ["solve", if self.verbose { "--verbose" } else { "--quiet" }].into_iter();
        let words = flags
            .chain(timeout.as_deref())
            .chain(["--"])
            .map(OsString::from)
            .chain([file]);
        let args = Translated::try_parse_from(words)
            .map_err(|error| Instead::Refuse(error.to_string()))?
            .args;
        let Self {
            protocol,
            model,
            derivation,
            limits,
            ..
        } = self;
        Ok(Args {
            protocol,
            model,
            derivation,
            limits,
            ..args
        })
    }
}

fn number(flag: &str, text: Option<&str>) -> Result<f64, Instead> {
    let value = text
        .and_then(|text| text.parse().ok())
        .filter(|value: &f64| *value >= 0.0);
    value.ok_or_else(|| Instead::Refuse(format!("`{flag}` needs a number")))
}

/// 0 is no limit.
fn milliseconds(flag: &str, text: Option<&str>) -> Result<Option<Duration>, Instead> {
    Ok(Duration::try_from_secs_f64(number(flag, text)? / 1000.0)
        .ok()
        .filter(|limit| !limit.is_zero()))
}

/// 0 is no limit.
fn count(flag: &str, text: Option<&str>) -> Result<Option<u64>, Instead> {
    Ok(Some(number(flag, text)? as u64).filter(|&count| count > 0))
}

fn help(usage: &str) -> Instead {
    let version = env!("CARGO_PKG_VERSION");
    Instead::Print(format!(
        "This is graybox {version}, which decides Horn clauses only.\nUsage: {usage}\n"
    ))
}

fn unknown(flag: &str) -> Instead {
    Instead::Refuse(format!("the option `{flag}` is not supported"))
}

/// `-name` or `-name:value`.
fn flag(word: &str) -> Option<(&str, Option<&str>)> {
    let rest = word.strip_prefix('-')?;
    Some(
        rest.split_once(':')
            .map_or((rest, None), |(name, value)| (name, Some(value))),
    )
}

fn z3(mut words: impl Iterator<Item = OsString>) -> Result<Call, Instead> {
    let mut call = Call::new(Protocol::Z3);
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        match (flag(&text), text.split_once('=')) {
            (Some(("-", None)), _) => call.file = words.next(),
            (Some((name, value)), _) => match name.trim_start_matches('-') {
                "in" => call.file = Some("-".into()),
                "file" => call.file = value.map(OsString::from),
                "model" => call.model = true,
                "T" => call.seconds = Some(number(&text, value)?),
                "t" => call.limits.time = milliseconds(&text, value)?,
                "v" => call.verbose = number(&text, value)? > 0.0,
                "memory" => call.limits.megabytes = count(&text, value)?,
                "smt2" | "nw" | "st" => {}
                "version" => {
                    let own = env!("CARGO_PKG_VERSION");
                    return Err(Instead::Print(format!(
                        "Z3 version {Z3_VERSION} - 64 bit - graybox {own}\n"
                    )));
                }
                "h" | "?" | "help" => {
                    return Err(help(
                        "z3 [-smt2] [-model] [-T:SECONDS] [-t:MILLISECONDS] [NAME=VALUE ...] FILE|-in",
                    ));
                }
                _ => return Err(unknown(&text)),
            },
            // The other parameters tune Z3's search.
            (None, Some((name, value))) if !Path::new(&word).is_file() => {
                match name.replace('-', "_").as_str() {
                    "timeout" | "fp.timeout" => call.limits.time = milliseconds(name, Some(value))?,
                    "rlimit" => call.limits.resources = count(name, Some(value))?,
                    "memory_max_size" => call.limits.megabytes = count(name, Some(value))?,
                    "dump_models" => call.model |= value == "true",
                    "fp.print_certificate" | "fp.print_answer" if value == "true" => {
                        call.model = true;
                        call.derivation = true;
                    }
                    _ => {}
                }
            }
            // Of several files, Z3 reads the first.
            (None, _) => call.file = call.file.or(Some(word.clone())),
        }
    }
    Ok(call)
}

fn eldarica(words: impl Iterator<Item = OsString>) -> Result<Call, Instead> {
    let mut call = Call::new(Protocol::Eldarica(Trace::Prolog));
    for word in words {
        let text = word.to_string_lossy();
        match flag(&text) {
            None => call.file = Some(word.clone()),
            Some(("in", None)) => call.file = Some("-".into()),
            Some(("ssol", None)) => call.model = true,
            Some(("cex", None)) => call.derivation = true,
            Some(("scex", None)) => {
                call.derivation = true;
                call.protocol = Protocol::Eldarica(Trace::SmtLib);
            }
            Some(("t", value)) => call.seconds = Some(number(&text, value)?),
            Some(("h", None)) => {
                return Err(help(
                    "eld [-horn] [-hsmt] [-ssol] [-cex|-scex] [-t:SECONDS] FILE|-in",
                ));
            }
            Some((name, _)) if IDLE_ELDARICA_FLAGS.split(' ').any(|idle| idle == name) => {}
            Some(_) => return Err(unknown(&text)),
        }
    }
    Ok(call)
}

/// Each option but `-v` and `-q` takes a value. Those that are not named here tune HoIce's search.
fn hoice(mut words: impl Iterator<Item = OsString>) -> Result<Call, Instead> {
    let mut call = Call {
        file: Some("-".into()),
        ..Call::new(Protocol::Hoice)
    };
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let (name, attached) = text
            .split_once('=')
            .map_or((&text[..], None), |(name, value)| (name, Some(value)));
        let mut value = || {
            attached
                .map(str::to_owned)
                .or_else(|| Some(words.next()?.to_string_lossy().into_owned()))
        };
        match name {
            "-t" | "--timeout" => call.seconds = Some(number(name, value().as_deref())?),
            "-h" | "--help" => return Err(help("hoice [--timeout SECONDS] [FILE]")),
            "-V" | "--version" => {
                return Err(Instead::Print(format!(
                    "hoice (graybox {})\n",
                    env!("CARGO_PKG_VERSION")
                )));
            }
            "--check" => return Err(unknown(name)),
            _ if !name.starts_with('-') => call.file = Some(word.clone()),
            _ if name[1..]
                .chars()
                .all(|letter| letter == 'v' || letter == 'q') => {}
            _ => drop(value()),
        }
    }
    Ok(call)
}
