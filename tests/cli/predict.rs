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
            .contains("no outcome where the rule computes with a blank: line 5"),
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
