//! Each printed form is run by its own compiler or solver, and must agree with exact evaluation.

use std::process::Command;

use graybox_core::{Comparison, Formula, Predicate, Qualifier, Relation, Sort, Term, Value};
use graybox_formats::print::{Language, exact_range, export, smt2, steadied, text};

use crate::random::{cells, formulas, table, truth_table};

/// Runs shell `commands` in a fresh directory that holds one file, and returns their output.
pub fn run(file: &str, source: &str, commands: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), source).unwrap();
    let output = Command::new("sh")
        .args(["-c", commands])
        .current_dir(&folder)
        .output()
        .unwrap();
    let (out, err) = (
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr),
    );
    assert!(
        output.status.success() && err.is_empty(),
        "`{commands}` failed; is it installed?\n{err}{out}"
    );
    out.into()
}

/// (the exported source, the functions' names, the arguments of each row, the expected output). Strings are
/// spelled by `string`, byte by byte, so that the test shares no escaping with the printers.
fn case(
    language: Language,
    string: fn(&str) -> String,
) -> (String, Vec<String>, Vec<Vec<String>>, String) {
    let table = table();
    let (exact, predicate) = (formulas(&table), &table.examples.predicates()[0]);
    let steady = |formula| {
        let (formula, is_steady) = steadied(predicate, formula, table.examples.points(0));
        assert!(is_steady, "{formula:?}");
        formula
    };
    let printed: Vec<Formula> = exact.iter().map(steady).collect();
    let source = export(
        language,
        &vec![predicate.clone(); exact.len()],
        &printed,
        &table.dates,
    )
    .unwrap();
    let first = if matches!(language, Language::Rust | Language::C) {
        "main_"
    } else {
        "main"
    };
    let names = (1..=exact.len()).map(|n| {
        if n == 1 {
            first.into()
        } else {
            format!("{first}_{n}")
        }
    });
    let argument = |(cell, param): (&String, &graybox_core::Param)| match param.sort {
        Sort::Text | Sort::Date => string(cell),
        Sort::Real => format!("{:?}", cell.parse::<f64>().unwrap()),
        _ => cell.clone(),
    };
    let rows = cells()
        .iter()
        .map(|row| row.iter().zip(&predicate.params).map(argument).collect())
        .collect();
    (source, names.collect(), rows, truth_table(&table, &exact))
}

pub fn hex(text: &str) -> String {
    format!(
        "\"{}\"",
        text.bytes()
            .map(|byte| format!("\\x{byte:02x}"))
            .collect::<String>()
    )
}

fn calls(rows: &[Vec<String>], call: impl Fn(String) -> String) -> String {
    rows.iter().map(|row| call(row.join(", "))).collect()
}

#[test]
fn rust_agrees() {
    let (source, names, rows, expected) = case(Language::Rust, |text| {
        format!("\"{}\"", text.escape_unicode())
    });
    let calls = calls(&rows, |args| format!("print!(\"{{}}\", f({args}) as u8);"));
    let source = format!(
        "{source}fn main() {{ for f in [{}] {{ {calls} println!(); }} }}",
        names.join(", ")
    );
    assert_eq!(
        run(
            "a.rs",
            &source,
            "rustc --edition 2021 -D warnings -A non_snake_case a.rs && ./a"
        ),
        expected
    );
}

#[test]
fn c_agrees() {
    let (source, names, rows, expected) = case(Language::C, hex);
    let (calls, count) = (
        calls(&rows, |args| format!("putchar('0' + f[i]({args}));")),
        names.len(),
    );
    let source = format!(
        "{source}#include <stdio.h>\nint main(void) {{ __typeof__(main_) *f[] = {{{}}};
         for (int i = 0; i < {count}; i++) {{ {calls} puts(\"\"); }} }}",
        names.join(", ")
    );
    assert_eq!(
        run(
            "a.c",
            &source,
            "cc -std=c99 -Wall -Wextra -Werror a.c -o a && ./a"
        ),
        expected
    );
}

#[test]
fn python_agrees() {
    let (source, names, rows, expected) =
        case(Language::Python, |text| format!("b{}.decode()", hex(text)));
    let calls = calls(&rows, |args| format!("int(f({args})), "));
    let source = format!(
        "{source}true, false = True, False\nfor f in [{}]: print({calls}sep='')",
        names.join(", ")
    );
    assert_eq!(run("a.py", &source, "python3 -W error a.py"), expected);
}

#[test]
fn ocaml_agrees() {
    let (source, names, rows, expected) = case(Language::Ocaml, hex);
    let calls = calls(&rows, |args| {
        format!(
            "print_int (if f ({}) then 1 else 0); ",
            args.replace(", ", ") (")
        )
    });
    let source = format!(
        "{source}let () = List.iter (fun f -> {calls} print_newline ()) [{}]",
        names.join("; ")
    );
    assert_eq!(run("a.ml", &source, "ocaml a.ml"), expected);
}

#[test]
fn solvers_agree() {
    let table = table();
    let (formulas, points) = (formulas(&table), table.examples.points(0));
    let predicate = |n| Predicate {
        name: format!("p {n}"),
        ..table.examples.predicates()[0].clone()
    };
    let predicates: Vec<Predicate> = (0..formulas.len()).map(predicate).collect();
    let argument = |(value, param): (&Value, &graybox_core::Param)| match value {
        Value::Text(text) => format!("\"{}\"", text.escape_unicode()),
        Value::Number(number) => {
            let point = if param.sort == Sort::Real && number.scale() == 0 {
                ".0"
            } else {
                ""
            };
            let text = format!("{number}{point}");
            text.strip_prefix('-')
                .map_or(text.clone(), |magnitude| format!("(- {magnitude})"))
        }
        flag => flag.to_string(),
    };
    let mut script = format!(
        "(set-logic ALL)\n{}",
        smt2::definitions(&predicates, &formulas)
    );
    for point in (0..points.len()).step_by(3).map(|row| points.row(row)) {
        let args = point
            .iter()
            .zip(&predicates[0].params)
            .map(argument)
            .collect::<Vec<_>>()
            .join(" ");
        for (n, formula) in formulas.iter().enumerate() {
            script += &format!("(assert (= (|p {n}| {args}) {}))\n", formula.holds(&point));
        }
    }
    assert_eq!(
        run(
            "a.smt2",
            &(script + "(check-sat)"),
            "z3 a.smt2 && cvc5 a.smt2"
        ),
        "sat\nsat\n"
    );
}

/// With its few words translated, the text for people is Python over exact fractions.
#[test]
fn text_agrees() {
    let table = table();
    let mut predicate = table.examples.predicates()[0].clone();
    predicate
        .params
        .iter_mut()
        .enumerate()
        .for_each(|(at, param)| param.name = format!("v{at}"));
    let (formulas, points) = (formulas(&table), table.examples.points(0));
    let printer = text::Printer::new(&predicate);
    let rows = (0..points.len()).map(|row| {
        points
            .row(row)
            .iter()
            .map(|value| format!("{value}, "))
            .collect::<String>()
    });
    let lines: Vec<String> = rows
        .chain(formulas.iter().map(|formula| printer.formula(formula)))
        .collect();
    let interpreter = r#"python3 -c '
import re
from fractions import Fraction
WORDS = {"&&": "and", "||": "or", "!v": "not v", "mod": "%", "true": "True", "false": "False"}
def word(match):
    text = match[0]
    if text[0] == "\"": return re.sub(r"\\\\|\\u\{(\w+)\}", lambda m: chr(int(m[1], 16)) if m[1] else m[0], text)
    if text in WORDS: return WORDS[text]
    return re.sub("[-T:]", "", text) if "-" in text else "Fraction(%r)" % text
token = r"\"(?:\\.|[^\"])*\"|&&|\|\||!v|mod|true|false|\d{4}-\d\d-[\dT:]+|\d+\.\d+"
lines = [compile(re.sub(token, word, line), "", "eval") for line in open("a.txt", encoding="utf-8")]
points = [{"v%d" % i: value for i, value in enumerate(eval(line))} for line in lines[:40]]
for line in lines[40:]: print(*(int(eval(line, {"Fraction": Fraction}, point)) for point in points), sep="")
'"#;
    assert_eq!(
        run("a.txt", &lines.join("\n"), interpreter),
        truth_table(&table, &formulas)
    );
}

#[test]
fn the_stated_range_is_the_largest_without_overflow() {
    let predicate = Predicate::with_sorts("p", &[Sort::Int; 2]);
    let test = |term, coefficient: i128| {
        Formula::from(Qualifier::Compare(Comparison::new(
            [(term, coefficient.into())],
            Relation::Gt,
            1.into(),
        )))
    };
    assert_eq!(
        exact_range(&predicate, &test(Term::Product(vec![0, 1]), 1), 64),
        Ok(Some(3_037_000_499))
    );
    assert_eq!(
        exact_range(&predicate, &test(Term::Arg(0), 1), 63),
        Ok(None)
    );
    assert!(exact_range(&predicate, &test(Term::Arg(0), 1 << 63), 64).is_err());
}
