//! Writing results: to standard output, or to a file that is replaced whole or not at all.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::failure::Failure;

/// A reader that has gone away, as `head` does, is no error.
pub(crate) fn to_stdout(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::new(format_args!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Replaces the file at `path` in one step; `-` is standard output.
pub(crate) fn to_file(path: &Path, text: &str) -> Result<(), Failure> {
    if path == Path::new("-") {
        return to_stdout(text);
    }
    replace(path, text).map_err(|error| cannot_write(path, error))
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

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe is written to, never replaced. `/dev/stdout` may stand for a file that is still open.
    if old
        .as_ref()
        .is_some_and(|old| !old.is_file() || path == Path::new("/dev/stdout"))
    {
        return fs::File::options()
            .append(true)
            .open(path)?
            .write_all(text.as_bytes());
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    // A symbolic link stays, and its target changes.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Opened here, the file gets the usual permissions, not a temporary file's private ones.
    let mut file =
        tempfile::Builder::new().make_in(folder(&target), |path| fs::File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}
