//! Spreadsheet formulas, as LibreOffice reads them when they are typed in.

use graybox_core::expr::Type;
use graybox_core::{Kind, Value};
use graybox_formats::export::Language;

use crate::table::{COLUMNS, ROWS, fields};
use crate::trial::{Trial, run};

fn quoted(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

/// The formula of the second row, filled down to `row`. No text of the table looks like a reference.
fn filled(formula: &str, row: usize) -> String {
    let mut filled = formula.to_owned();
    for letter in ('A'..).take(COLUMNS.len()) {
        filled = filled.replace(&format!("{letter}2"), &format!("{letter}${row}"));
    }
    filled
}

#[test]
#[ignore = "it needs LibreOffice 24.8, which `scripts/check-release exports` installs"]
fn libreoffice_agrees() {
    let trial = Trial::new(Language::Excel);
    let rows = trial
        .table
        .spelled(",", |input, cell| match (cell, input.kind) {
            (None, _) => String::new(),
            (Some(Value::Text(text)), _) if text.is_empty() => String::new(),
            (Some(Value::Text(text)), _) => {
                let letters = text
                    .chars()
                    .map(|letter| format!("UNICHAR({})", u32::from(letter)));
                format!("={}", Vec::from_iter(letters).join("&"))
            }
            (Some(cell), Kind::Date(_) | Kind::Clock) => {
                let [year, month, day, hour, minute, second] = fields(cell);
                let date = if year == 0 {
                    "0".into()
                } else {
                    format!("DATE({year},{month},{day})")
                };
                quoted(&format!("={date}+TIME({hour},{minute},{second})"))
            }
            (Some(cell), _) => format!("={cell}"),
        });
    let mut sheet = rows.join("\n") + "\n";
    for rule in &trial.rules {
        // A cell would show fewer digits, and dates in the local way.
        let formula = &rule.code.trim_end()[1..];
        let shown = match rule.gives {
            Type::Truth => format!("=IF({formula}, 1, 0)"),
            Type::Text => format!("={formula}"),
            Type::Integer | Type::Number => format!("=TEXT({formula}, \"0.00000000000000e+00\")"),
            Type::Date => format!("=TEXT({formula}, \"YYYY-MM-DD\")"),
            Type::Timestamp => format!("=TEXT({formula}, \"YYYY-MM-DD HH:MM:SS\")"),
            Type::Clock => format!("=TEXT({formula}, \"HH:MM:SS\")"),
        };
        sheet.extend((1..=ROWS).map(|row| quoted(&filled(&shown, row)) + "\n"));
    }
    let commands = format!(
        r#"soffice "-env:UserInstallation=file://$PWD/profile" --headless --infilter=CSV:44,34,76,1,,1033,false,false,,,,,true \
            --convert-to 'csv:Text - txt - csv (StarCalc):44,34,76' --outdir out a.csv >log 2>&1 &&
        python3 -X utf8 -c 'import csv
for row in list(csv.reader(open("out/a.csv", newline="")))[{ROWS}:]: print(row[0])'"#
    );
    trial.judge(&run("a.csv", &sheet, &commands));
}
