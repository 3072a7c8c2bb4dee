//! `learn --format` for code, SQL and spreadsheets. `formats/tests/exports` compares them with exact evaluation.

use std::process::Command;

use crate::run::{Run, graybox, with_stdin};

fn learn(table: &str, flags: &[&str]) -> Run {
    with_stdin(&[&["learn", "-"], flags].concat(), table)
}

fn table(header: &str, rows: impl Iterator<Item = String>) -> String {
    rows.fold(format!("{header}\n"), |table, row| table + &row + "\n")
}

fn python(script: &str) -> String {
    let output = Command::new("python3")
        .args(["-c", script])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// What SQLite makes of an expression, in one row such as `5.5 AS kg`.
fn sqlite(expression: &str, row: &str) -> String {
    let query = format!("SELECT {expression} FROM (SELECT {row})");
    python(&format!(
        "import sqlite3; print(*sqlite3.connect(':memory:').execute({query:?}).fetchone())"
    ))
}

#[test]
fn half_a_cent_of_a_large_amount_is_rounded_up() {
    let cents = |amount: i64| format!("{}.{:02}", amount / 100, amount % 100);
    let rows = (1..200)
        .map(|row| row * row * 37 % 50_000)
        .map(|net| format!("{},{}", cents(net), cents((net * 119 + 50) / 100)));
    let prices = table("net,gross", rows);
    let sql = learn(&prices, &["--format", "sql"]);
    assert_eq!(sqlite(&sql.out, "204478.5 AS net"), "243329.42\n");
    assert!(
        sql.err
            .contains("floating point, which is exact while `net` has at most 4 decimals"),
        "{sql:?}"
    );
    let code = learn(&prices, &["--format", "python"]).out;
    assert_eq!(
        python(&format!("{code}\nprint(gross(204478.5))")),
        "243329.42\n"
    );
}

#[test]
fn sql_takes_a_fraction_in_a_column_that_was_whole() {
    let fees = table(
        "kg,fee",
        (1..60).map(|kg| format!("{kg},{}", (kg + 2) / 3 * 3)),
    );
    assert_eq!(
        sqlite(&learn(&fees, &["--format", "sql"]).out, "5.5 AS kg"),
        "6\n"
    );
}

#[test]
fn sql_warns_of_dates_that_it_cannot_read() {
    let days = table(
        "day,late",
        (1..29).map(|day| format!("{day}.03.2024,{}", day > 14)),
    );
    let run = learn(&days, &["--format", "sql"]);
    let need = "SQL needs `day` stored like 2024-01-31";
    assert!(run.out.contains(need) && run.err.contains(need), "{run:?}");
}

#[test]
fn an_export_warns_of_noise_that_only_graybox_removes() {
    let rows = (1..60).map(|row| format!("{},{}", 0.1 * f64::from(row), row > 30));
    let run = learn(&table("kg,heavy", rows), &["--format", "python"]);
    assert!(
        run.err.contains("`kg` had the noise of floating point"),
        "{run:?}"
    );
}

#[test]
fn a_dialect_is_only_for_sql() {
    let fees = [
        "learn",
        "samples/learn/fees.csv",
        "--dialect",
        "mysql",
        "--format",
    ];
    assert!(
        graybox(&[&fees[..], &["sql"]].concat())
            .out
            .contains("LEAST(30, 4 + 2 * CAST(`kg` AS DECIMAL(")
    );
    let refused = graybox(&[&fees[..], &["python"]].concat());
    assert!(refused.code == 2 && refused.err.contains("--dialect goes with --format sql"));
}

#[test]
fn a_formula_reads_the_cells_where_the_table_has_them() {
    let rows = (0..40).map(|row| format!("{},{},{row}", row > 19, row % 3));
    let run = learn(
        &table("big,other,size", rows),
        &["--label", "big", "--format", "excel"],
    );
    assert!(run.out.starts_with("=C2 >"), "{run:?}");
}

#[test]
fn a_picture_is_not_named_as_another_format() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rule.PNG");
    let run = graybox(&[
        "learn",
        "samples/learn/fees.csv",
        "--plot",
        path.to_str().unwrap(),
    ]);
    assert!(
        run.code == 2 && run.err.contains("rule.svg") && !path.exists(),
        "{run:?}"
    );
}

#[test]
fn the_binary_carries_its_dependencies_licences() {
    assert!(graybox(&["notices"]).out.contains("encoding_rs"));
}
