//! Runs the `console` blocks of the README and the manual. A block holds `$ command` lines, each followed by its
//! standard output, in which a line `...` stands for any lines.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::run::{BINARY, ROOT};

/// (command, expected lines). A command goes on while its line ends in a backslash.
fn commands(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands = Vec::<(String, Vec<&str>)>::new();
    let mut inside = false;
    for line in page.lines() {
        match (line.strip_prefix("$ "), commands.last_mut()) {
            _ if line.starts_with("```") => inside = line == "```console",
            _ if !inside => {}
            (Some(command), _) => commands.push((command.into(), Vec::new())),
            (None, Some((command, _))) if command.ends_with('\\') => {
                *command += &format!("\n{line}")
            }
            (None, Some((_, expected))) => expected.push(line),
            (None, None) => panic!("a console block opens with `{line}`, not with a command"),
        }
    }
    commands
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=actual.len()).any(|skip| matches(rest, &actual[skip..]))
        }
        ([first, rest @ ..], [line, others @ ..]) => first == line && matches(rest, others),
        _ => expected.is_empty() && actual.is_empty(),
    }
}

/// A stand-in for the repository's root, so that what commands write does not land there.
fn scratch_root() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for entry in std::fs::read_dir(ROOT).unwrap().map(Result::unwrap) {
        std::os::unix::fs::symlink(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

#[test]
fn commands_print_what_the_docs_show() {
    let docs = std::fs::read_dir(Path::new(ROOT).join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let pages: Vec<PathBuf> = pages.chain([Path::new(ROOT).join("README.md")]).collect();
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    let mut failures = String::new();
    for page in pages {
        let text = std::fs::read_to_string(&page).unwrap();
        let root = scratch_root();
        for (command, expected) in commands(&text) {
            let mut shell = Command::new("bash");
            let output = shell
                .args(["-c", &command])
                .current_dir(&root)
                .env("PATH", &path)
                .stdin(Stdio::null())
                .output()
                .unwrap();
            let out = String::from_utf8_lossy(&output.stdout);
            let err = String::from_utf8_lossy(&output.stderr);
            if !matches(&expected, &out.lines().collect::<Vec<_>>())
                || !matches!(output.status.code(), Some(0 | 1))
            {
                failures += &format!("\n{}: $ {command}\n{out}{err}", page.display());
            }
            count += 1;
        }
    }
    assert!(
        count > 0 && failures.is_empty(),
        "these commands print something else:\n{failures}"
    );
}

#[test]
fn an_ellipsis_matches_any_lines_and_nothing_else_does() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]) && matches(&["..."], &[]));
    assert!(!matches(&["a"], &["a", "b"]) && !matches(&["...", "c"], &["c", "d"]));
}
