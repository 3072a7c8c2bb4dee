//! What holds for every program.

use std::process::Command;

use graybox_core::expr::{Expr, Type, Typing};
use graybox_core::{Budget, Decimal, Int, Kind, Outcomes, Points, Rule, Value};
use graybox_formats::print::{smt2, text};
use graybox_formats::{is_smtlib, read_rule, read_smtlib_rule, read_typed_rule};

use crate::generator::Generator;
use crate::plain::{Plain, Ratio, Row};

/// `count` rules, and rows for them.
fn rules(seed: u64, count: usize, rows: usize) -> (Vec<Rule>, Points) {
    let mut generator = Generator::new(seed);
    let points = generator.points(rows, false);
    ((0..count).map(|_| generator.rule()).collect(), points)
}

fn plain_values(rule: &Rule, points: &Points) -> Vec<Option<Plain>> {
    let program = &rule.program;
    let typing = Typing::of(&rule.schema.inputs, program).unwrap();
    let is_truth = &|expr: &Expr| typing.type_of(expr).unwrap() == Type::Truth;
    let value = |row| {
        let row = Row {
            program,
            points,
            row,
            is_truth,
        };
        row.value(&program.result)
    };
    (0..points.len()).map(value).collect()
}

/// Each outcome as text.
fn written(rule: &Rule, points: &Points) -> Vec<Option<String>> {
    let outcomes = rule.apply(points);
    let write = |row: usize| match &outcomes {
        Outcomes::Truths(truths) => Some(truths[row].to_string()),
        Outcomes::Classes { .. } => outcomes.class(row).map(String::from),
        Outcomes::Numbers(numbers) => numbers[row].as_ref().map(Decimal::to_string),
        Outcomes::Dates(keys) => keys[row].map(|key| key.to_string()),
    };
    (0..points.len()).map(write).collect()
}

#[test]
fn blocks_agree_with_the_plain_twin() {
    let mut generator = Generator::new(1);
    let write = |value| match value {
        Plain::Number(ratio) => Decimal::from_ratio(ratio.numerator, ratio.denominator).to_string(),
        Plain::Truth(truth) => truth.to_string(),
        Plain::Text(text) => text,
    };
    // (rows, whether numbers are huge, rules). The last has several blocks.
    for (rows, is_huge, count) in [
        (40, false, 1500),
        (20, true, 500),
        (0, false, 50),
        (2500, false, 30),
    ] {
        let points = generator.points(rows, is_huge);
        for _ in 0..count {
            let rule = generator.rule();
            let plain = plain_values(&rule, &points).into_iter();
            let plain = Vec::from_iter(plain.map(|value| value.map(write)));
            assert_eq!(written(&rule, &points), plain, "{}", text::exact(&rule));
        }
    }
}

#[test]
fn the_exact_text_gives_the_same_program() {
    for rule in rules(2, 2000, 0).0 {
        let printed = text::exact(&rule);
        let read = read_rule(&printed, &rule.schema.inputs);
        let read = read.unwrap_or_else(|fault| panic!("{fault}\n{printed}"));
        assert_eq!(read, rule, "{printed}");
        assert!(!is_smtlib(&printed));
    }
}

#[test]
fn each_text_for_people_gives_the_same_outcomes() {
    let (rules, points) = rules(3, 1000, 40);
    for rule in rules {
        let printer = text::Printer::of(&rule.schema);
        let program = &rule.program;
        for printed in [
            text::rule(&rule),
            printer.whole(program),
            printer.body(program),
        ] {
            let read = read_rule(&printed, &rule.schema.inputs);
            let read = read.unwrap_or_else(|fault| panic!("{fault}\n{printed}"));
            assert_eq!(
                written(&read, &points),
                written(&rule, &points),
                "{printed}"
            );
        }
    }
}

#[test]
fn a_printed_rule_is_read_without_its_columns() {
    let (rules, points) = rules(4, 1000, 20);
    for rule in rules {
        let printed = text::rule(&rule);
        let kinds = Vec::from_iter(rule.schema.inputs.iter().map(|input| input.kind));
        let read = read_typed_rule(&printed, &kinds);
        let read = read.unwrap_or_else(|fault| panic!("{fault}\n{printed}"));
        assert_eq!(
            written(&read, &points),
            written(&rule, &points),
            "{printed}"
        );
    }
}

#[test]
fn damaged_text_is_read_or_refused() {
    let (rules, points) = rules(5, 150, 5);
    let mut refused = 0;
    for rule in rules {
        let printed: Vec<char> = text::rule(&rule).chars().collect();
        for cut in (0..printed.len()).step_by(7) {
            let rest = printed.get(cut + 1 + cut % 5..).unwrap_or_default();
            let damaged = String::from_iter(printed[..cut].iter().chain(rest));
            refused += usize::from(read_typed_rule(&damaged, &[]).is_err());
            if let Ok(read) = read_rule(&damaged, &rule.schema.inputs) {
                assert!(read.program.check(&read.schema.inputs).is_ok(), "{damaged}");
                assert_eq!(written(&read, &points).len(), points.len());
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}

#[test]
fn smtlib_gives_the_same_outcomes() {
    let (rules, points) = rules(6, 1500, 40);
    for rule in rules {
        let printed = smt2::rule(&rule);
        let read = read_smtlib_rule(&printed, &Budget::default());
        let read = read.unwrap_or_else(|fault| panic!("{fault}\n{}{printed}", text::rule(&rule)));
        let both = format!("{}{}", text::rule(&rule), text::rule(&read));
        assert_eq!(written(&read, &points), written(&rule, &points), "{both}");
        assert!(is_smtlib(&printed));
    }
}

fn literal(value: &Plain, is_real: bool) -> String {
    let integer = |value: &Int, suffix: &str| {
        if *value < Int::ZERO {
            format!("(- {}{suffix})", -value)
        } else {
            format!("{value}{suffix}")
        }
    };
    match value {
        Plain::Number(ratio) if is_real => {
            format!(
                "(/ {} {}.0)",
                integer(&ratio.numerator, ".0"),
                ratio.denominator
            )
        }
        Plain::Number(ratio) => integer(&(&ratio.numerator / &ratio.denominator), ""),
        Plain::Truth(truth) => truth.to_string(),
        Plain::Text(text) => format!("\"{}\"", text.escape_unicode()),
    }
}

fn arguments(rule: &Rule, points: &Points, row: usize) -> String {
    let argument = |(input, value): (usize, Value)| {
        let number = |number: Decimal| {
            Plain::Number(Ratio {
                numerator: number.mantissa().clone(),
                denominator: Int::from(10).pow(number.scale() as usize),
            })
        };
        let value = match value {
            _ if points.is_blank(input, row) => number(i64::MIN.into()),
            Value::Number(value) => number(value),
            Value::Bool(truth) => Plain::Truth(truth),
            Value::Text(text) => Plain::Text(text),
        };
        literal(&value, rule.schema.inputs[input].kind == Kind::Real)
    };
    Vec::from_iter(points.row(row).into_iter().enumerate().map(argument)).join(" ")
}

/// Asserts that each of `count` rules gives the plain twin's values.
fn script(count: usize) -> String {
    let (rules, points) = rules(7, count, 6);
    let mut script = String::from("(set-logic ALL)\n");
    for (number, mut rule) in rules.into_iter().enumerate() {
        rule.schema.name = format!("r{number}");
        let printed = smt2::rule(&rule);
        let is_real = printed.lines().last().unwrap().contains(" Int)) Real ");
        // Each rule brings the definitions that it needs.
        for line in printed.lines() {
            if !script.contains(line) {
                script += &format!("{line}\n");
            }
        }
        for (row, value) in plain_values(&rule, &points).iter().enumerate() {
            if let Some(value) = value {
                let call = format!("(r{number} {})", arguments(&rule, &points, row));
                script += &format!("(assert (= {call} {}))\n", literal(value, is_real));
            }
        }
    }
    script + "(check-sat)\n"
}

#[test]
fn cvc5_agrees_with_the_plain_twin() {
    // z3 is too slow to expand sums of dates that are nested in one another.
    let file = tempfile::Builder::new().suffix(".smt2").tempfile().unwrap();
    std::fs::write(&file, script(200)).unwrap();
    let output = Command::new("cvc5").arg(file.path()).output();
    let output = output.expect("is cvc5 installed?");
    assert_eq!(String::from_utf8_lossy(&output.stdout), "sat\n");
}
