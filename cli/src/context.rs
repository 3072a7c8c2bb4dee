//! The flags that all commands share, and what they set up for one run.

use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use graybox_api::commands::{self, Budget, Document, Text};
use graybox_api::{Cancel, Error, Message, TableOptions};

use crate::console::{self, Level};
use crate::failure::{Failure, Status};
use crate::input::{self, Input};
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
    /// Report the work done on standard error; twice, the log of the search too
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
        if flags.verbose > 1 {
            console::show_log();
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
        let decode = move |bytes| Text::decode(bytes, encoding.as_deref());
        let Some(Input { name, content }) = input::read(path, &self.budget, decode)? else {
            return Ok(None);
        };
        self.note_guess(&name, content.is_guessed);
        Ok(Some(Input {
            name,
            content: content.text,
        }))
    }

    /// The same for SMT-LIB definitions, which may also come within the JSON report of `learn`.
    pub(crate) fn read_formulas(&self, path: &Path) -> Result<Option<Input>, Failure> {
        Ok(self.read(path)?.map(|input| Input {
            name: input.name,
            content: commands::definitions_in(input.content),
        }))
    }

    /// The same for examples, which may be packed.
    pub(crate) fn open(
        &self,
        path: &Path,
        options: TableOptions,
    ) -> Result<Option<Input<Document>>, Failure> {
        let input = input::read(path, &self.budget, self.opener(options))?;
        Ok(input.inspect(|input| self.introduce(input)))
    }

    /// The same, where `source` has the bytes of that file.
    pub(crate) fn open_from(
        &self,
        path: &Path,
        source: impl Read + Send + 'static,
        options: TableOptions,
    ) -> Result<Option<Input<Document>>, Failure> {
        let input = input::read_opened(path, source, &self.budget, self.opener(options))?;
        Ok(input.inspect(|input| self.introduce(input)))
    }

    /// `options`, with what the common flags say of tables.
    pub(crate) fn completed(&self, options: TableOptions) -> TableOptions {
        let options = options.jobs(self.jobs);
        self.flags
            .encoding
            .iter()
            .fold(options, TableOptions::encoding)
    }

    fn opener(
        &self,
        options: TableOptions,
    ) -> impl FnOnce(Vec<u8>) -> Result<Document, Error> + use<> {
        let options = self.completed(options);
        let budget = self.budget.clone();
        move |bytes| Document::open(bytes, options, &budget)
    }

    fn introduce(&self, input: &Input<Document>) {
        self.tell(&input.content.messages);
        self.note_guess(&input.name, input.content.is_guessed);
    }

    fn note_guess(&self, name: &str, is_guessed: bool) {
        if is_guessed {
            self.note(format_args!(
                "{name} is not UTF-8, so it is read as windows-1252; --encoding names another"
            ));
        }
    }

    /// Runs a reader on `input`, and blames that for its errors. `None` if the budget ends first.
    pub(crate) fn parse<C: AsRef<str>, T>(
        &self,
        input: &Input<C>,
        read: impl FnOnce(&C) -> Result<T, Error>,
    ) -> Result<Option<T>, Failure> {
        let _spinner = self.spinner("reading");
        match read(&input.content) {
            Ok(read) => Ok(Some(read)),
            Err(Error::Timeout | Error::Cancelled) => Ok(None),
            Err(error) => Err(input.blame(error)),
        }
    }

    /// The switch by which the library learns that the budget has ended.
    pub(crate) fn cancel(&self) -> Cancel {
        commands::cancel(&self.budget)
    }

    /// Whether notes and warnings are left out, so that work for them is wasted.
    pub(crate) fn is_quiet(&self) -> bool {
        self.flags.quiet
    }

    /// Passes on what the library has noted.
    pub(crate) fn tell(&self, messages: &[Message]) {
        for message in messages {
            if message.is_warning() {
                self.warn(message);
            } else {
                self.note(message);
            }
        }
    }

    /// Where the result goes: `--output`, or `-` for standard output.
    pub(crate) fn destination(&self) -> &Path {
        self.flags.output.as_deref().unwrap_or(Path::new("-"))
    }

    /// Writes a result there.
    pub(crate) fn emit(&self, text: &str) -> Result<(), Failure> {
        output::to_file(self.destination(), text)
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
