//! The flags that all commands share, and what they set up for one run.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use graybox_core::Budget;
use graybox_formats::{Decoded, Remark, Shape, Sheet, decode};

use crate::console::{self, Level};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::progress::Spinner;
use crate::{interrupt, output};

/// Flattened into each command's arguments.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Common options")]
pub(crate) struct RunFlags {
    /// Select the random streams
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Threads to use; the result does not depend on it [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    jobs: Option<u16>,
    /// Stop after this long, with the best checked answer so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) timeout: Option<Duration>,
    /// Write the result to FILE; a failed run leaves the old file whole
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The input's encoding, such as shift_jis [default: Unicode, else windows-1252]
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
    /// Print only the result and errors
    #[arg(short, long, conflicts_with = "verbose")]
    quiet: bool,
    /// Report the work done on standard error
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    let seconds = seconds.ok_or("expected a positive number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// One run of a command.
pub(crate) struct Context {
    /// Ends with `--timeout`, Ctrl-C or SIGTERM.
    pub(crate) budget: Budget,
    pub(crate) seed: u64,
    /// 0 for one a core.
    pub(crate) jobs: usize,
    pub(crate) started: Instant,
    flags: RunFlags,
}

impl Context {
    /// Starts the clock. `--output` may not be one of the `inputs`.
    pub(crate) fn start(flags: &RunFlags, inputs: &[&Path]) -> Result<Self, Failure> {
        if inputs
            .iter()
            .filter(|input| **input == Path::new("-"))
            .count()
            > 1
        {
            return Err(Failure::new("only one file can be `-`, standard input"));
        }
        if let Some(path) = &flags.output {
            output::ensure_writable(path, inputs)?;
        }
        Ok(Self {
            budget: interrupt::budget().limited_to(flags.timeout.unwrap_or(Duration::MAX)),
            seed: flags.seed,
            jobs: flags.jobs.unwrap_or(0).into(),
            started: Instant::now(),
            flags: flags.clone(),
        })
    }

    /// Reads and decodes a file, or standard input for `-`. `None` if the budget ends first.
    pub(crate) fn read(&self, path: &Path) -> Result<Option<Input>, Failure> {
        let encoding = self.flags.encoding.clone();
        let read = Input::read(path, &self.budget, move |bytes| {
            decode(bytes, encoding.as_deref())
        })?;
        Ok(read.map(|(name, Decoded { text, guessed })| self.input(name, text, guessed)))
    }

    /// The same for SMT-LIB definitions, which may also come within the JSON report of `learn`.
    pub(crate) fn read_formulas(&self, path: &Path) -> Result<Option<Input>, Failure> {
        let Some(mut input) = self.read(path)? else {
            return Ok(None);
        };
        if let Ok(report) = serde_json::from_str::<serde_json::Value>(&input.text)
            && let Some(predicates) = report["predicates"].as_array()
        {
            input.text = predicates
                .iter()
                .filter_map(|predicate| predicate["smt2"].as_str())
                .collect::<Vec<_>>()
                .join("\n");
        }
        Ok(Some(input))
    }

    /// The same for examples, which may be packed. `sheet` chooses among those of a workbook.
    pub(crate) fn open(
        &self,
        path: &Path,
        sheet: Option<&str>,
    ) -> Result<Option<(Input, Shape)>, Failure> {
        let (encoding, sheet) = (self.flags.encoding.clone(), sheet.map(str::to_owned));
        let read = Input::read(path, &self.budget, move |bytes| {
            Sheet::open(bytes, encoding.as_deref(), sheet.as_deref())
        })?;
        Ok(read.map(
            |(
                name,
                Sheet {
                    text,
                    shape,
                    guessed,
                    remarks,
                },
            )| {
                self.remark(&remarks);
                (self.input(name, text, guessed), shape)
            },
        ))
    }

    fn input(&self, name: String, text: String, guessed: bool) -> Input {
        if guessed {
            self.note(format_args!(
                "{name} is not UTF-8, so it is read as windows-1252; --encoding names another"
            ));
        }
        Input { name, text }
    }

    /// Whether notes and warnings are left out, so that work for them is wasted.
    pub(crate) fn is_quiet(&self) -> bool {
        self.flags.quiet
    }

    /// Passes on what a library has noted.
    pub(crate) fn remark(&self, remarks: &[Remark]) {
        for remark in remarks {
            match remark {
                Remark::Note(text) => self.note(text),
                Remark::Warning(text) => self.warn(text),
            }
        }
    }

    /// Writes a result to `--output` or standard output.
    pub(crate) fn emit(&self, text: &str) -> Result<(), Failure> {
        output::to_file(self.flags.output.as_deref().unwrap_or(Path::new("-")), text)
    }

    /// Ends a run. Without an answer, `text` goes to standard output, so that `--output` keeps its old content.
    pub(crate) fn finish(&self, status: Status, text: &str) -> Result<Status, Failure> {
        match status {
            Status::Answered => self.emit(text)?,
            Status::Unanswered => output::to_stdout(text)?,
        }
        Ok(status)
    }

    /// `warning: ...` on standard error, unless `-q`.
    pub(crate) fn warn(&self, message: impl Display) {
        if !self.flags.quiet {
            console::say(Level::Warning, message);
        }
    }

    /// `note: ...` on standard error, unless `-q`.
    pub(crate) fn note(&self, message: impl Display) {
        if !self.flags.quiet {
            console::say(Level::Note, message);
        }
    }

    /// A line on standard error, with `-v`.
    pub(crate) fn detail(&self, message: impl Display) {
        if self.flags.verbose > 0 {
            console::plain(message);
        }
    }

    /// Shows progress until it is dropped: on a terminal only, and only once the work proves long.
    pub(crate) fn spinner(&self, message: &str) -> Spinner {
        Spinner::new(!self.flags.quiet && self.flags.verbose == 0, message)
    }
}

/// One JSON object on one line: `"format": 1`, then the fields of the object `fields`.
pub(crate) fn json_report(mut fields: serde_json::Value) -> String {
    if let Some(object) = fields.as_object_mut() {
        object.shift_insert(0, "format".into(), 1.into());
    }
    format!("{fields}\n")
}
