//! Reading a file or standard input, and pointing at its lines.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use graybox_api::Error;
use graybox_api::commands::{Budget, FILE_BYTES};

use crate::failure::Failure;
use crate::interrupt::within;

/// Regular files up to this size are read at once. Anything else may take long or stall.
const SMALL_FILE: u64 = 4 << 20;
/// The most characters of a line that a message shows.
const EXCERPT: usize = 120;

/// What was read from a file.
pub(crate) struct Input<C = String> {
    /// The path as given, or `<stdin>`.
    pub(crate) name: String,
    /// As text, its lines end in `\n`.
    pub(crate) content: C,
}

/// What messages call the file at `path`.
pub(crate) fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "<stdin>".into()
    } else {
        path.display().to_string()
    }
}

/// What `open` makes of the bytes of a file, or of standard input for `-`. `None` if the budget ends first.
pub(crate) fn read<C: Send + 'static>(
    path: &Path,
    budget: &Budget,
    open: impl FnOnce(Vec<u8>) -> Result<C, Error> + Send + 'static,
) -> Result<Option<Input<C>>, Failure> {
    let is_stdin = path == Path::new("-");
    let is_small = !is_stdin
        && fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() <= SMALL_FILE);
    let name = name_of(path);
    let path = path.to_owned();
    let opened = if is_small {
        match bytes(Some(&path)) {
            // A small zip or gzip file may unpack to a large one.
            Ok(bytes) if bytes.starts_with(b"PK") || bytes.starts_with(b"\x1f") => {
                within(budget, Duration::ZERO, move || open(bytes))?
            }
            bytes => Some(bytes.and_then(open)),
        }
    } else {
        within(budget, Duration::ZERO, move || {
            open(bytes((!is_stdin).then_some(&path))?)
        })?
    };
    named(name, opened)
}

/// The same for a file that is open already.
pub(crate) fn read_opened<C: Send + 'static>(
    path: &Path,
    source: impl Read + Send + 'static,
    budget: &Budget,
    open: impl FnOnce(Vec<u8>) -> Result<C, Error> + Send + 'static,
) -> Result<Option<Input<C>>, Failure> {
    let opened = within(budget, Duration::ZERO, move || open(all_of(source, 0)?))?;
    named(
        name_of(path),
        opened.filter(|opened| opened.is_ok() || !budget.is_spent()),
    )
}

fn named<C>(name: String, opened: Option<Result<C, Error>>) -> Result<Option<Input<C>>, Failure> {
    match opened {
        Some(Ok(content)) => Ok(Some(Input { name, content })),
        Some(Err(error)) => Err(Input { name, content: "" }.blame(error)),
        None => Ok(None),
    }
}

impl<C: AsRef<str>> Input<C> {
    /// `FILE:LINE: cause`, with the text of that line. Lines count from 1.
    pub(crate) fn fault(&self, line: usize, cause: impl Display) -> Failure {
        Failure::new(format_args!("{}:{line}: {cause}", self.name)).showing(self.excerpts(&[line]))
    }

    /// An error of the library, as one of this file.
    pub(crate) fn blame(&self, error: Error) -> Failure {
        let Error::Read {
            line, cause, help, ..
        } = error
        else {
            return Failure::new(format_args!("{}: {error}", self.name));
        };
        let failure = match line {
            Some(line) => self.fault(line as usize, cause),
            None => Failure::new(format_args!("{}: {cause}", self.name)),
        };
        help.into_iter().fold(failure, Failure::help)
    }

    /// (number, text) for each of `lines`, which ascend. Long lines are cut short, and empty ones left out.
    pub(crate) fn excerpts(&self, lines: &[usize]) -> Vec<(usize, String)> {
        let shorten = |text: &str| match text.char_indices().nth(EXCERPT) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text.to_owned(),
        };
        let numbered =
            (1..=lines.last().copied().unwrap_or(0)).zip(self.content.as_ref().split('\n'));
        let wanted = numbered
            .filter(|(number, text)| !text.is_empty() && lines.binary_search(number).is_ok());
        wanted
            .map(|(number, text)| (number, shorten(text.trim_end())))
            .collect()
    }
}

pub(crate) fn unreadable(error: io::Error) -> Error {
    Error::Invalid(format!("cannot read: {error}"))
}

fn bytes(path: Option<&Path>) -> Result<Vec<u8>, Error> {
    let Some(path) = path else {
        return all_of(io::stdin(), 0);
    };
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    all_of(file, size)
}

/// `size` is what the source is known to hold at least.
fn all_of(source: impl Read, size: u64) -> Result<Vec<u8>, Error> {
    let too_large = || Error::Invalid(format!("larger than {} GiB", FILE_BYTES >> 30));
    if size > FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    let read = source.take(FILE_BYTES + 1).read_to_end(&mut bytes);
    if read.map_err(unreadable)? as u64 > FILE_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}
