//! A table means the same in every file, and a saved rule reads a new one as it read its own.

mod cells;
mod every_format;
mod recorded;
mod released;

use graybox::{Error, Learner, Rule, Table, TableOptions};
use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

fn table(bytes: impl AsRef<[u8]>) -> Table {
    Table::read(bytes.as_ref(), TableOptions::new()).unwrap()
}

/// A header, and a line for each number.
fn csv(header: &str, numbers: std::ops::Range<u32>, line: impl Fn(u32) -> String) -> String {
    numbers.fold(format!("{header}\n"), |text, n| text + &line(n) + "\n")
}

/// A workbook with a header in its first row, and whatever `fill` writes below.
fn workbook(
    header: &[&str],
    fill: impl FnOnce(&mut Worksheet) -> Result<(), XlsxError>,
) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, header.iter().copied()).unwrap();
    fill(sheet).unwrap();
    book.save_to_buffer().unwrap()
}

/// The rule for a table, once it has been saved and loaded.
#[track_caller]
fn learned(table: &Table) -> Rule {
    let rule = Learner::new().jobs(1).learn_table(table).unwrap().rule;
    let loaded = Rule::load(&rule.save()).unwrap();
    assert_eq!(loaded.save(), rule.save());
    loaded
}

#[track_caller]
fn rule_for(bytes: impl AsRef<[u8]>) -> String {
    learned(&table(bytes)).body()
}

/// The last column that `predict` writes, with spaces between its cells.
fn predicted(rule: &Rule, bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let (text, _) = rule.predict_csv(&table(bytes)).map_err(complaint)?;
    let outcomes = text
        .lines()
        .skip(1)
        .filter_map(|line| line.rsplit([',', ';']).next());
    Ok(Vec::from_iter(outcomes).join(" "))
}

fn complaint(error: Error) -> String {
    match &error {
        Error::Read {
            help: Some(help), ..
        } => format!("{error}; {help}"),
        _ => error.to_string(),
    }
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let fit = Learner::new().jobs(1).learn_table(&table(bytes));
    complaint(fit.map(|fit| fit.rule.body()).unwrap_err())
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in {text:?}");
}
