//! One batch of random rules for one language, and the comparison of its output with exact evaluation.

use std::process::Command;

use graybox_core::expr::{Program, Type};
use graybox_core::{Decimal, Outcomes, Schema};
use graybox_formats::export::{Language, export};
use graybox_formats::print::text::Printer;
use rand::prelude::*;

use crate::draw;
use crate::table::{ROWS, Table};

const RULES: usize = 300;

pub struct Rule {
    pub schema: Schema,
    pub program: Program,
    pub gives: Type,
    /// Its export, by itself.
    pub code: String,
}

pub struct Trial {
    pub table: Table,
    pub rules: Vec<Rule>,
    language: Language,
}

impl Trial {
    /// It leaves out the few rules of which the export warns that the data is beyond its numbers. `EXPORT_SEED` draws
    /// other rules and rows.
    pub fn new(language: Language) -> Self {
        let seed = std::env::var("EXPORT_SEED").map_or(1, |seed| seed.parse().unwrap());
        let mut rng = StdRng::seed_from_u64(seed);
        let table = Table::draw(&mut rng);
        let mut rules = Vec::new();
        for number in 0..RULES {
            let program = draw::program(&mut rng);
            let mut schema = table.schema.clone();
            schema.name = format!("r{number}");
            let gives = program.check(&schema.inputs).unwrap();
            let is_beyond = |warning: &String| {
                warning.contains("may need more") || warning.contains("may overflow")
            };
            match export(language, &[(&schema, &program)]) {
                Ok(export) if export.warnings.iter().any(is_beyond) => {}
                Ok(export) => rules.push(Rule {
                    schema,
                    program,
                    gives,
                    code: export.code,
                }),
                Err(error) => assert!(error.to_string().contains("needs integers"), "{error}"),
            }
        }
        assert!(
            rules.len() >= RULES * 4 / 5,
            "only {} rules are left",
            rules.len()
        );
        Self {
            table,
            rules,
            language,
        }
    }

    /// One file with all rules.
    pub fn source(&self) -> String {
        let rules = Vec::from_iter(self.rules.iter().map(|rule| (&rule.schema, &rule.program)));
        export(self.language, &rules).unwrap().code
    }

    /// `output` has a line for each row of each rule, or more where the outcome has line breaks.
    pub fn judge(&self, output: &str) {
        let rows = Vec::from_iter(0..ROWS as u32);
        let mut lines = output.lines();
        let mut failures = Vec::new();
        for rule in &self.rules {
            let outcomes = rule
                .program
                .outcomes(&rule.schema.inputs, &self.table.points, &rows);
            let mut first_failure = None;
            for row in 0..ROWS {
                let count = outcomes
                    .class(row)
                    .map_or(1, |class| class.split('\n').count());
                let found = Vec::from_iter(lines.by_ref().take(count)).join("\n");
                if let Err(expected) = agrees(&outcomes, row, &found) {
                    first_failure.get_or_insert(format!(
                        "{}{}\ngives {found:?}, not {expected}, on {}\n",
                        Printer::of(&rule.schema).definition(&rule.program),
                        rule.code,
                        self.table.spelled(", ", |_, cell| cell
                            .map_or("blank".into(), ToString::to_string))[row]
                    ));
                }
            }
            failures.extend(first_failure);
        }
        let shortest = failures.iter().min_by_key(|failure| failure.len());
        assert!(
            failures.is_empty(),
            "{} rules differ, such as\n{}",
            failures.len(),
            shortest.unwrap()
        );
        assert_eq!(lines.next(), None);
    }
}

/// If not, the error is what was expected.
fn agrees(outcomes: &Outcomes, row: usize, found: &str) -> Result<(), String> {
    const BLANKS: [&str; 7] = [
        "",
        "NULL",
        "None",
        "nan",
        "NaN",
        "-9223372036854775808",
        "-4611686018427387904",
    ];

    let is_blank = BLANKS.contains(&found);
    let (is_right, expected) = match outcomes {
        Outcomes::Truths(truths) => {
            let spellings = if truths[row] {
                ["1", "t", "true"]
            } else {
                ["0", "f", "false"]
            };
            (
                spellings.contains(&&*found.to_lowercase()),
                truths[row].to_string(),
            )
        }
        Outcomes::Classes { .. } => {
            let class = outcomes.class(row).filter(|class| !class.is_empty());
            (
                class.map_or(is_blank, |class| class == found),
                format!("{class:?}"),
            )
        }
        Outcomes::Dates(keys) => {
            let digits = found.replace(['-', ':', ' ', 'T'], "");
            (
                keys[row].map_or(is_blank, |key| digits.parse() == Ok(key)),
                format!("{:?}", keys[row]),
            )
        }
        Outcomes::Numbers(numbers) => match &numbers[row] {
            Some(number) => (
                found.parse().is_ok_and(|found| is_float_of(number, found)),
                number.to_string(),
            ),
            None => (is_blank, "a blank".into()),
        },
    };
    if is_right { Ok(()) } else { Err(expected) }
}

/// A short decimal must be met to the last bit. A long one may be a quotient, which exact evaluation cuts at 15 digits.
fn is_float_of(number: &Decimal, found: f64) -> bool {
    let is_short = number.abs().mantissa().to_string().len() <= 9;
    let error = (found - number.to_f64()).abs();
    error <= if is_short { 0.0 } else { 1e-14 * found.abs() }
}

/// Runs shell `commands` in a fresh folder that holds one file, and returns their output.
pub fn run(file: &str, source: &str, commands: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), source).unwrap();
    let output = Command::new("sh")
        .args(["-c", commands])
        .current_dir(&folder)
        .output()
        .unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && complaints.is_empty(),
        "`{commands}` failed in {}; is it installed?\n{complaints}",
        folder.keep().display()
    );
    String::from_utf8(output.stdout).unwrap()
}
