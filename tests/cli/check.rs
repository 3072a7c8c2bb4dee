//! `graybox check`.

use serde_json::json;

use crate::run::{Run, with_stdin};

fn check(formula: &str, examples: &str, flags: &[&str]) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, formula).unwrap();
    with_stdin(
        &[&["check", file.path().to_str().unwrap(), "-"], flags].concat(),
        examples,
    )
}

#[test]
fn mistakes_are_listed_by_line() {
    let formulas = "(define-fun q () Bool false) (define-fun p ((n Int)) Bool (> n 0))";
    let examples = "Signature:\np Int\nq\nConstraints:\nP p 1\nI p 1 => p 0\nW 2 P q\n";
    let run = check(formulas, examples, &[]);
    assert_eq!(
        (run.code, run.out.as_str()),
        (1, "<stdin>:6: I p 1 => p 0\n<stdin>:7: W 2 P q\n")
    );
    let expected = json!({"format": 1, "status": "wrong", "examples": 3, "mistakes": [6, 7], "soft_mistakes": [7]});
    assert_eq!(
        check(formulas, examples, &["--format", "json"]).json(),
        expected
    );
    assert!(
        check("(define-fun q () Bool false)", examples, &[])
            .err
            .contains("no formula for the predicate `p`")
    );
}

#[test]
fn the_formula_says_how_to_read_the_columns() {
    let formula = r#"(define-fun grade_is_A ((id Int) (zip String) (size Int) (day Int)) Bool
        (and (= zip "01") (> size 2) (< day 20240201)))"#;
    // Other order, no unused column, digits as text, decimals for integers, and dates with times.
    let table = "grade;Day;size;zip\nA;31.01.2024 23:59;2,5;01\nB;01.02.2024 00:00;3;01\nC;01.01.2024;3;1\n";
    let run = check(formula, table, &[]);
    assert_eq!((run.code, run.out.as_str()), (0, ""), "{run:?}");
    assert_eq!(
        check(formula, table, &["--positive", "B"])
            .out
            .lines()
            .count(),
        2
    );
    assert!(
        check(formula, "zip,day,grade\n01,2024-01-01,A\n", &[])
            .err
            .contains("needs a column `size`")
    );
}

#[test]
fn a_table_without_the_outcome_is_not_said_to_lack_an_input() {
    let run = check("total := qty*price", "qty,price\n2,3\n4,5\n", &[]);
    assert!(
        run.code == 2 && run.err.contains("no column `total` with outcomes"),
        "{run:?}"
    );
}

#[test]
fn a_lone_class_is_not_assumed_to_be_the_positive_one() {
    let run = check(
        "(define-fun p ((x Int)) Bool (> x 0))",
        "x,grade\n1,B\n2,B\n",
        &[],
    );
    assert!(run.code == 2 && run.err.contains("--positive"), "{run:?}");
}

#[test]
fn columns_without_matching_names_go_by_position() {
    let formula = "(define-fun p ((a Int) (b Int)) Bool (> a b))";
    assert_eq!(
        check(formula, "2 1 1\n1 2 0\n3 3 1\n", &[]).out,
        "<stdin>:3: 3 3 1\n"
    );
    assert_eq!(check(formula, "b,c,ok\n1,2,0\n2,1,1\n", &[]).code, 2);
}

#[test]
fn what_learn_prints_is_read_back() {
    for name in ["fees.csv", "returns.csv", "parcels.csv", "steps.dat"] {
        let path = format!("samples/learn/{name}");
        let printed = crate::run::graybox(&["learn", &path]).out;
        let run = crate::run::with_stdin(&["check", "-", &path], &printed);
        assert_eq!((run.code, run.out.as_str()), (0, ""), "{printed}{run:?}");
    }
}
