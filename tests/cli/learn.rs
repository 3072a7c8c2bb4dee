//! `graybox learn`.

use serde_json::json;

use crate::run::{graybox, sample, with_stdin};

const REGIONS: &str = "samples/learn/regions.csv";
const PARCELS: &str = "samples/learn/parcels.csv";

#[test]
fn the_planted_rule_comes_back_in_four_tests() {
    let report = graybox(&["learn", REGIONS, "--format", "json"]).json();
    assert_eq!(
        (&report["format"], &report["status"], &report["mistakes"]),
        (&json!(1), &json!("found"), &json!([]))
    );
    let predicate = &report["predicates"][0];
    assert_eq!(predicate["tests"], 4);
    assert!(
        ["network", "refined"].contains(&predicate["qualifiers"][0]["source"].as_str().unwrap())
    );
    assert_eq!(
        with_stdin(
            &["check", "-", REGIONS],
            predicate["smt2"].as_str().unwrap()
        )
        .code,
        0
    );
}

#[test]
fn one_seed_gives_one_output_for_any_number_of_jobs() {
    for file in [REGIONS, PARCELS, "samples/learn/steps.dat"] {
        let run = |jobs| {
            graybox(&[
                "learn",
                file,
                "--format",
                "json",
                "--explain",
                "--seed",
                "5",
                "--jobs",
                jobs,
            ])
        };
        let alone = run("1");
        assert_eq!(alone.code, 0, "{alone:?}");
        assert_eq!(alone, run("4"));
    }
}

#[test]
fn a_table_saved_another_way_gives_the_same_formula() {
    let clean = graybox(&["learn", PARCELS]);
    assert!(
        clean.err.contains("`parcel id` only identifies rows"),
        "{clean:?}"
    );
    let continental = sample(PARCELS)
        .replace(',', ";")
        .replace('.', ",")
        .replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{feff}{continental}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let legacy: Vec<u8> = continental.chars().map(|c| c as u8).collect();
    for bytes in [utf16, legacy] {
        assert_eq!(with_stdin(&["learn", "-"], bytes).out, clean.out);
    }
}

#[test]
fn one_class_gives_a_constant() {
    assert_eq!(
        with_stdin(&["learn", "-"], "x,ok\n1,yes\n2,yes\n").out,
        "ok(x) := true\n"
    );
    assert_eq!(
        with_stdin(&["learn", "-"], "Signature:\np Int\nConstraints:\nN p 1\n").out,
        "p(x) := false\n"
    );
}

#[test]
fn bad_input_is_named_by_file_line_and_cause() {
    let run = with_stdin(
        &["learn", "-", "--format", "json"],
        "Signature:\np Int\nConstraints:\nP p one\n",
    );
    assert_eq!((run.code, run.out.as_str()), (2, ""));
    assert_eq!(
        run.err,
        "error: <stdin>:4: `one` is not a number\n      4 | P p one\n"
    );
    assert!(
        graybox(&["learn", "no-such-file"])
            .err
            .starts_with("error: no-such-file: cannot read")
    );
}

#[test]
fn conflicts_name_their_lines_and_tolerance_lists_them() {
    let rows = (0..40).fold("x,ok\n".to_owned(), |text, x| {
        format!("{text}{x},{}\n", x > 19)
    }) + "3,true\n";
    let refused = with_stdin(&["learn", "-"], &rows);
    assert!(
        refused.code == 2
            && refused.err.contains("lines 5, 42")
            && refused.err.contains("--tolerance"),
        "{refused:?}"
    );
    let tolerant = with_stdin(&["learn", "-", "--tolerance", "3%"], &rows);
    assert!(
        tolerant.code == 0 && tolerant.err.contains("wrong on 1 of 41 rows: line 42"),
        "{tolerant:?}"
    );
    let chain = with_stdin(
        &["learn", "-"],
        "Signature:\np Int\nConstraints:\nP p 0\nP p 5\nI p 0 => p 1\nN p 1\n",
    );
    assert!(
        chain.code == 2 && chain.err.contains("lines 4, 6, 7"),
        "{chain:?}"
    );
}

#[test]
fn printed_qualifiers_are_taken_back_as_hints() {
    let qualifiers = graybox(&["learn", REGIONS, "--qualifiers"]).out;
    assert!(
        qualifiers
            .lines()
            .all(|line| line.starts_with("(define-fun inside ((x Int) (y Int)) Bool ("))
    );
    let report = with_stdin(
        &["learn", REGIONS, "--hints", "-", "--format", "json"],
        qualifiers,
    )
    .json();
    assert_eq!(report["predicates"][0]["qualifiers"][0]["source"], "hint");
    let misfit = with_stdin(
        &["learn", REGIONS, "--hints", "-"],
        "\n(define-fun inside ((x Int)) Bool (> x 0))",
    );
    assert!(
        misfit.code == 2 && misfit.err.contains("<stdin>:2: `inside` has 1 parameter"),
        "{misfit:?}"
    );
}

#[test]
fn explain_shows_units_and_clauses_beside_the_result() {
    let run = graybox(&["learn", REGIONS, "--explain"]);
    assert_eq!(run.out, graybox(&["learn", REGIONS]).out);
    assert!(
        run.err.contains("priority  used  read as") && run.err.contains("over 1681 rows"),
        "{run:?}"
    );
    let report = with_stdin(
        &["learn", "-", "--explain", "--format", "json"],
        "k,ok\na,1\na,1\nb,0\nb,0\na,1\n",
    )
    .json();
    assert_eq!(report["predicates"][0]["clauses"][0]["decides"], 3);
}
