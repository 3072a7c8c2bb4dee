//! Writing results: to standard output, or to a file that is replaced whole or not at all.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// A reader that has gone away, as `head` does, is no error.
pub(crate) fn to_stdout(text: &str) -> Result<(), Failure> {
    to_file(Path::new("-"), text)
}

/// Replaces the file at `path` in one step; `-` is standard output.
pub(crate) fn to_file(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut sink = Sink::open(path)?;
    let written = sink.writer().write_all(content.as_ref());
    sink.close(written)
}

/// Where a result is being written. A file that is dropped before it is closed leaves no trace.
pub(crate) struct Sink<'a> {
    path: &'a Path,
    target: Target,
}

enum Target {
    Stdout(io::Stdout),
    /// A device or a pipe is written to, never replaced.
    Device(fs::File),
    /// A file that will take the place of another.
    Draft(NamedTempFile, PathBuf),
}

impl<'a> Sink<'a> {
    pub(crate) fn open(path: &'a Path) -> Result<Self, Failure> {
        let target = Target::open(path).map_err(|error| cannot_write(path, error))?;
        Ok(Self { path, target })
    }

    pub(crate) fn writer(&mut self) -> &mut (dyn Write + Send) {
        match &mut self.target {
            Target::Stdout(stdout) => stdout,
            Target::Device(file) => file,
            Target::Draft(draft, _) => draft,
        }
    }

    /// Puts the result in place, if all of it was `written`.
    pub(crate) fn close(self, written: io::Result<()>) -> Result<(), Failure> {
        let is_stdout = matches!(self.target, Target::Stdout(_));
        match written.and_then(|()| self.target.close()) {
            Ok(()) => Ok(()),
            Err(error) if !is_stdout => Err(cannot_write(self.path, error)),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            Err(error) => Err(Failure::new(format_args!(
                "cannot write to standard output: {error}"
            ))),
        }
    }
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stdout(io::stdout()));
        }
        let old = fs::metadata(path).ok();
        // `/dev/stdout` may stand for a file that is still open.
        if old
            .as_ref()
            .is_some_and(|old| !old.is_file() || path == Path::new("/dev/stdout"))
        {
            return fs::File::options()
                .append(true)
                .open(path)
                .map(Self::Device);
        } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // A symbolic link stays, and its target changes.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        // Opened here, the file gets the usual permissions, not a temporary file's private ones.
        let draft =
            tempfile::Builder::new().make_in(folder(&target), |path| fs::File::create_new(path))?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self::Draft(draft, target))
    }

    fn close(self) -> io::Result<()> {
        match self {
            Self::Stdout(mut stdout) => stdout.flush(),
            Self::Device(_) => Ok(()),
            Self::Draft(draft, target) => {
                draft.as_file().sync_all()?;
                draft.persist(target)?;
                Ok(())
            }
        }
    }
}

/// Refuses, before any work is done, a path that is sure to fail or that would destroy one of the `inputs`.
pub(crate) fn ensure_writable(path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    let target = fs::canonicalize(path)
        .ok()
        .filter(|target| target.is_file());
    if target.is_some()
        && inputs
            .iter()
            .any(|input| fs::canonicalize(input).ok() == target)
    {
        Err(cannot_write(path, "it is an input of this run"))
    } else if path.is_dir() {
        Err(cannot_write(path, "it is a directory"))
    } else if !folder(path).is_dir() {
        Err(cannot_write(path, "its directory does not exist"))
    } else {
        Ok(())
    }
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::new(format_args!("{}: cannot write: {cause}", path.display()))
}

fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
