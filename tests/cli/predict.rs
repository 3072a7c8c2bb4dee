//! `graybox predict`.

use crate::run::{Run, with_stdin};

fn predict(rule: &str, table: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, rule).unwrap();
    with_stdin(&["predict", file.path().to_str().unwrap(), "-"], table)
}

const FEE: &str = "(define-fun fee ((kg Real) (zone String)) Real (+ 4 (* 0.5 kg)))";

#[test]
fn the_table_keeps_its_rows_and_its_way_of_writing() {
    let run = predict(FEE, "Parcels\n\nnote;KG\n\"a;b\";2,5\nc;\nd;-1\n");
    assert_eq!(
        (run.code, run.out.as_str()),
        (0, "note;KG;fee\n\"a;b\";2,5;5,25\nc;;\nd;-1;3,5\n")
    );
    assert!(
        run.err
            .contains("no outcome where the rule computes with a blank, divides by zero or finds no row in a table: line 5"),
        "{run:?}"
    );
    assert_eq!(predict(FEE, "kg\n2\n").out, "kg,fee\n2,5\n");
    assert_eq!(
        predict(FEE, "kg,fee\n2,9\n").out,
        "kg,fee,predicted fee\n2,9,5\n"
    );
    assert!(
        predict(FEE, "a,b,c\n1,2,3\n")
            .err
            .contains("needs a column `kg`")
    );
}

#[test]
fn a_cell_that_would_run_as_a_formula_stays_text() {
    let rule = r#"(define-fun |=c| ((kg Int)) String (ite (> kg 0) "@top" "-"))"#;
    assert_eq!(
        predict(rule, "kg,note\n1,=A1+1\n-2,+x\n").out,
        "kg,note,'=c\n1,'=A1+1,'@top\n-2,'+x,-\n"
    );
}

#[test]
fn a_formula_of_the_first_release_predicts() {
    let rule = "(define-fun late ((shipped Int) (n Int)) Bool (and (> shipped 20240630) (> n 1)))";
    let run = predict(rule, "n,shipped\n2,13.07.2024\n2,13.06.2024\n,13.07.2024\n");
    assert_eq!(
        run.out,
        "n,shipped,late\n2,13.07.2024,true\n2,13.06.2024,false\n,13.07.2024,false\n"
    );
}

#[test]
fn a_table_settles_what_a_typed_difference_means() {
    let outcome = |rule: &str, row: &str| {
        let run = predict(rule, &format!("Opened,Closed\n{row}\n"));
        let last = run.out.trim_end().rsplit(',').next().map(String::from);
        last.filter(|_| run.code == 0).unwrap_or(run.err)
    };
    let length = "length := closed - opened";
    assert_eq!(outcome(length, "3.5,10"), "6.5");
    assert_eq!(outcome(length, "25/02/2024,01/03/2024"), "5");
    assert!(outcome(length, "09:00,17:30").contains("a difference of times needs a unit"));

    let late = "late := closed - opened > 1 day";
    assert_eq!(outcome(late, "2024-01-01,2024-01-02"), "false");
    assert_eq!(outcome(late, "2024-01-01 09:00,2024-01-02 09:01"), "true");
    assert_eq!(outcome("opened is blank", "by phone,1"), "false");
    assert_eq!(outcome("10*opened + closed", "true,1"), "11");
    assert!(outcome("10*opened + closed", "yes,1").contains("expected a number, found text"));
    assert_eq!(outcome("opened > 1 || closed > 1", ",2"), "true");
    assert_eq!(outcome("minutes(closed - opened)", "09:00,17:30"), "510");
    assert_eq!(
        outcome("due := opened + closed", "2024-02-27,3"),
        "2024-03-01"
    );
    assert_eq!(
        outcome("share := opened / closed", "2,3"),
        "0.666666666666667"
    );
}

#[test]
fn a_typed_rule_may_have_steps_tables_and_dates() {
    let run = predict(
        &crate::run::sample("samples/rules/deadline.txt"),
        "code,urgent,opened,closed\nP1-7,no,2024-01-05 09:30,2024-01-10\nP2-1,no,2024-01-05 09:30,2024-01-10\n",
    );
    let outcomes = run.out.lines().map(|line| line.rsplit(',').next().unwrap());
    assert_eq!(
        Vec::from_iter(outcomes),
        ["late", "true", "false"],
        "{run:?}"
    );

    let run = predict("x := 1\ny := (x +\n", "a\n1\n");
    assert_eq!(run.code, 2);
    assert!(
        run.err.contains(":2: column 10: expected a value"),
        "{run:?}"
    );
}

/// A rule for `kg > 5` with its record, in a file.
fn heavy() -> tempfile::NamedTempFile {
    let rows: String = (0..12)
        .map(|kg| format!("{kg},{}\n", if kg > 5 { "yes" } else { "no" }))
        .collect();
    let saved = with_stdin(
        &["learn", "-", "--format", "smt2"],
        format!("kg,heavy\n{rows}"),
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, saved.out).unwrap();
    file
}

#[test]
fn the_name_of_the_output_says_what_it_holds() {
    let rule = heavy();
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str| {
        let path = folder.path().join(name);
        let arguments = [
            "predict",
            rule.path().to_str().unwrap(),
            "-",
            "--own-words",
            "-o",
            path.to_str().unwrap(),
        ];
        (
            with_stdin(&arguments, "kg\n2\n9\n").code,
            std::fs::read(&path).ok(),
        )
    };
    assert_eq!(
        write("out.csv"),
        (0, Some(b"kg,heavy\n2,no\n9,yes\n".into()))
    );
    assert!(write("out.xlsx").1.unwrap().starts_with(b"PK"));
    assert_eq!(write("out.json"), (2, None));
}

#[test]
fn a_long_table_is_streamed_in_order() {
    const ROWS: usize = 30_000;
    let rule = heavy();
    let padding = "x".repeat(100);
    // Only a stretch of rows has line breaks within quotes, and the first decimal comes late.
    let row = |at: usize| match at {
        9_000..16_000 => format!("\"{padding}\n{at}\";{}", at % 10),
        25_000 => format!("{padding};5,5"),
        _ => format!("{padding};{}", at % 10),
    };
    let table: String = (0..ROWS).map(|at| row(at) + "\n").collect();
    let outcome = |at| at % 10 > 5 || at == 25_000;
    let expected: String = (0..ROWS)
        .map(|at| format!("{};{}\n", row(at), outcome(at)))
        .collect();
    let predict = |last: &str| {
        with_stdin(
            &["predict", rule.path().to_str().unwrap(), "-"],
            format!("note;kg\n{table}{last}"),
        )
    };
    let run = predict("Summe;135005,5\n");
    assert!(
        run.out == format!("note;kg;heavy\n{expected}"),
        "{}",
        run.err
    );
    assert!(
        run.err.contains("row of totals, by its sums: line 37002"),
        "{}",
        run.err
    );
    let run = predict("y;5 g\n");
    assert!(
        run.code == 2 && run.err.contains("<stdin>:37002: `5 g`"),
        "{}",
        run.err
    );
}
