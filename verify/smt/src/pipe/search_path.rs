//! Finds a program as the system would, but never this one, which may be installed under the name `z3`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Set for every solver that we start. If that turns out to be a script around us, the chain ends there.
pub(super) const NESTED: &str = "GRAYBOX_NESTED";

/// The first file that `path` names and that is not this program. `None` if it only names this program.
pub(super) fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    let candidates = if path.components().count() > 1 {
        vec![path.to_owned()]
    } else {
        let name = Path::new(path.as_os_str());
        let names = [
            name.to_owned(),
            name.with_extension(env::consts::EXE_EXTENSION),
        ];
        let folders = env::var_os("PATH").unwrap_or_default();
        let files = env::split_paths(&folders)
            .flat_map(|folder| names.clone().map(|name| folder.join(name)));
        files.filter(|file| file.is_file()).collect()
    };
    if candidates.is_empty() {
        return Err(io::Error::new(
            io::ErrorKind::NotFound,
            "no such program on the PATH",
        ));
    }
    Ok(candidates
        .into_iter()
        .find(|file| env::var_os(NESTED).is_none() && !is_this_program(file)))
}

/// Whether the file is a link to the running program, or a copy of it.
fn is_this_program(file: &Path) -> bool {
    let is_same = || {
        let own = env::current_exe()?;
        io::Result::Ok(
            fs::metadata(&own)?.len() == fs::metadata(file)?.len()
                && fs::read(own)? == fs::read(file)?,
        )
    };
    is_same().unwrap_or(false)
}
