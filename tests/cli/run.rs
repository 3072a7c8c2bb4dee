//! Running the binary from the repository's root.

use std::io::Write;
use std::process::{Child, Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_graybox");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// How a run ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    /// -1 if a signal killed it.
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// Starts the binary with a pipe on each stream.
pub fn spawn(args: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command
        .args(args)
        .current_dir(ROOT)
        .env_remove("CLICOLOR_FORCE");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

pub fn graybox(args: &[&str]) -> Run {
    Run::of(spawn(args))
}

pub fn with_stdin(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = spawn(args);
    let mut stdin = child.stdin.take().unwrap();
    let input = input.as_ref().to_vec();
    // The binary may rightly stop reading early, and may write before it has read all.
    std::thread::spawn(move || drop(stdin.write_all(&input)));
    Run::of(child)
}

/// The text of a file of the repository.
pub fn sample(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}
