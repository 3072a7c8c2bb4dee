//! The real Solidity compiler, with nothing on its PATH but a link to the binary.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::links::link;
use crate::run::{ROOT, sample};

const PACKAGE: &str = "solc@0.8.39";

fn output_of(command: &mut Command) -> String {
    let output = command.output().expect("this test needs node and npm");
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The folder of modules that holds the compiler. It is installed once, under `target`.
fn modules() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(PACKAGE);
    if !folder.join("node_modules/.package-lock.json").exists() {
        output_of(
            Command::new("npm")
                .args(["install", "--no-audit", "--no-fund", PACKAGE, "--prefix"])
                .arg(&folder),
        );
    }
    folder.join("node_modules")
}

#[test]
fn the_compiler_proves_what_holds_and_reports_what_fails() {
    let node = output_of(Command::new("node").args(["-p", "process.execPath"]));
    let modules = modules();
    for (solver, contract) in [
        ("z3", "turnstile"),
        ("z3", "ledger"),
        ("z3", "queue"),
        ("eld", "turnstile"),
    ] {
        let folder = link(solver);
        let path = format!("samples/solve/contracts/{contract}.sol");
        let mut command = Command::new(node.trim());
        command
            .args(["tests/cli/solve/solc.cjs", &path])
            .current_dir(ROOT);
        let found = output_of(
            command
                .env("PATH", folder.path())
                .env("NODE_PATH", &modules),
        );
        let remark = |(at, line): (usize, &str)| {
            Some(format!("{} {}", at + 1, line.split_once("); // ")?.1))
        };
        let expected: BTreeSet<_> = sample(&path)
            .lines()
            .enumerate()
            .filter_map(remark)
            .collect();
        assert!(expected.len() > 2);
        assert_eq!(
            found.lines().map(str::to_owned).collect::<BTreeSet<_>>(),
            expected,
            "{contract}"
        );
    }
}
