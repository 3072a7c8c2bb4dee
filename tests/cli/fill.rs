//! `graybox fill`. These tests need `ocaml` on the PATH.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::run::{BINARY, ROOT, Run, graybox, sample, with_stdin};

const ABSOLUTE: &str = "samples/fill/absolute.ml";

/// The word after `key` in a sample's comment.
fn remark<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.split_once(key)?.1.split([' ', ';']).next()
}

/// OCaml that calls `main` on every combination of the ranges.
fn driver(ranges: &[(i64, i64)]) -> String {
    let loops: String = (0..)
        .zip(ranges)
        .map(|(i, (low, high))| format!("for a{i} = {low} to {high} do "))
        .collect();
    let args: String = (0..ranges.len()).map(|i| format!(" a{i}")).collect();
    format!(
        "\nlet () = {loops}main{}{}",
        if args.is_empty() { " ()" } else { &args },
        " done".repeat(ranges.len())
    )
}

/// OCaml that tries a sample whose report has no box of inputs.
fn own_driver(name: &str) -> &'static str {
    match name {
        "days" => {
            "let () = for hour = -1 to 24 do List.iter (fun day -> main day hour) [Weekday; Saturday; Sunday] done"
        }
        "dedupe" => "let () = List.iter main [[]; [4]; [2; 2; 2]; [3; -1; 3; 0; -1; 900]]",
        "to_zero" => "let () = for n = 0 to 400 do main n done",
        _ => panic!("{name} has no driver"),
    }
}

#[test]
fn samples_reach_their_status_and_run_in_the_real_ocaml() {
    let folder = tempfile::tempdir().unwrap();
    let paths = fs::read_dir(format!("{ROOT}/samples/fill"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "ml"))
        .collect();
    assert!(paths.len() >= 20);
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let run = graybox(&["fill", path.to_str().unwrap(), "--format", "json"]);
        let report = run.json();
        let expected = remark(&text, "expect: ").unwrap();
        assert_eq!(report["status"], expected, "{path:?}: {run:?}");
        assert_eq!(run.code, i32::from(expected == "impossible"));
        let Some(program) = report["program"].as_str() else {
            continue;
        };
        assert!(
            program.starts_with(report["definitions"].as_str().unwrap())
                && program.ends_with(&text)
        );
        let ranges: Option<Vec<(i64, i64)>> =
            serde_json::from_value(report["tests"]["complete"].clone()).unwrap();
        let mut calls = ranges.as_deref().map_or_else(
            || own_driver(path.file_stem().unwrap().to_str().unwrap()).into(),
            driver,
        );
        if let Some((low, high)) = remark(&text, "also: ").and_then(|range| range.split_once(".."))
        {
            calls += &driver(&vec![
                (low.parse().unwrap(), high.parse().unwrap());
                ranges.unwrap().len()
            ]);
        }
        let file = folder.path().join("program.ml");
        fs::write(&file, format!("{program}{calls}")).unwrap();
        let output = Command::new("ocaml")
            .arg(&file)
            .output()
            .expect("`ocaml` is on the PATH (Debian: ocaml-nox)");
        assert!(
            output.status.success(),
            "{program}{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn a_proof_says_what_it_leaves_out() {
    let run = graybox(&["fill", ABSOLUTE]);
    assert_eq!(
        (run.code, run.out),
        (0, format!("let oracle n = n > 0\n\n{}", sample(ABSOLUTE)))
    );
    assert!(
        run.err.contains("mathematical") && run.err.contains("termination is tested, not proved"),
        "{}",
        run.err
    );
    assert_eq!(graybox(&["fill", ABSOLUTE, "-q"]).err, "");
}

#[test]
fn a_proof_needs_nothing_on_the_path() {
    let mut command = Command::new(BINARY);
    command
        .args(["fill", ABSOLUTE, "--range", "-5..9", "--format", "json"])
        .current_dir(ROOT)
        .env("PATH", "");
    let run = Run::of(
        command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    assert_eq!((run.code, &run.json()["status"]), (0, &json!("proved")));
    assert!(run.err.contains("15 inputs: all of -5..9"), "{}", run.err);
    assert_eq!(
        graybox(&["fill", ABSOLUTE, "--solver", "samples/no-such-solver"]).code,
        2
    );
}

#[test]
fn ranges_come_from_the_flag_and_else_from_the_spec_file() {
    let folder = tempfile::tempdir().unwrap();
    let sketch = folder.path().join("s.ml");
    let spec = folder.path().join("s.spec");
    fs::write(&sketch, "let main a b = assert (oracle a b = (a > b))").unwrap();
    fs::write(&spec, "2 2\n-1 3\n0 4\n").unwrap();
    let fill = |flags: &[&str]| {
        graybox(
            &[
                &["fill", sketch.to_str().unwrap(), "--format", "json"],
                flags,
            ]
            .concat(),
        )
    };
    let complete = |flags: &[&str]| fill(flags).json()["tests"]["complete"].clone();
    assert_eq!(complete(&[]), json!([[-1, 3], [0, 4]]));
    assert_eq!(complete(&["--range", "-2..2"]), json!([[-2, 2], [-2, 2]]));
    assert_eq!(
        complete(&["--range", "0..1", "--range", "-3..3"]),
        json!([[0, 1], [-3, 3]])
    );
    for flags in [
        &["--range", "3..1"][..],
        &["--range", "3"],
        &["--range=0..1", "--range=0..1", "--range=0..1"],
    ] {
        assert_eq!(fill(flags).code, 2, "{flags:?}");
    }
    fs::write(&spec, "2 2\n-1 3\n0 four\n").unwrap();
    let run = fill(&[]);
    assert!(
        run.code == 2
            && run
                .err
                .contains("s.spec:3:3: expected the high bound of input 2"),
        "{run:?}"
    );
}

#[test]
fn a_fault_is_underlined() {
    let run = with_stdin(
        &["fill", "-"],
        "(* é *)\nlet main n = (* é *) assert (n + true > 0)\n",
    );
    let expected = "error: <stdin>:2:34: this has type `bool`, but `int` is expected
      2 | let main n = (* é *) assert (n + true > 0)
        |                                  ^^^^
";
    assert_eq!(
        (run.code, run.out.as_str(), run.err.as_str()),
        (2, "", expected)
    );
}

#[test]
fn an_impossible_sketch_names_its_inputs() {
    let report = graybox(&["fill", "samples/fill/blind.ml", "--format", "json"]).json();
    assert_eq!(
        (&report["inputs"], &report["program"]),
        (&json!(["main 0 1", "main 0 (-1)"]), &Value::Null)
    );
}

#[test]
fn inputs_that_never_return_are_in_the_report() {
    let report = graybox(&[
        "fill",
        "samples/fill/to_zero.ml",
        "--range",
        "-9..9",
        "--format",
        "json",
    ])
    .json();
    let endless = json!({ "count": 9, "inputs": ["main (-1)", "main (-2)", "main (-3)"], "extent": [[-9, -1]] });
    assert_eq!(
        (&report["tests"]["endless"], &report["tests"]["passed"]),
        (&endless, &json!(10))
    );
}

#[test]
fn a_timeout_gives_unknown() {
    let primes = "let rec prime d n = d >= n || (n mod d <> 0 && prime (d + 1) n)
                  let main n = if n >= 2 then assert (oracle n = prime 2 n)";
    let run = with_stdin(
        &["fill", "-", "--timeout", "0.2", "--format", "json"],
        primes,
    );
    assert_eq!((run.code, &run.json()["status"]), (1, &json!("unknown")));
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let fill = |jobs| {
        graybox(&[
            "fill",
            "samples/fill/overlap.ml",
            "--format",
            "json",
            "--jobs",
            jobs,
        ])
    };
    assert_eq!(fill("1"), fill("3"));
}
