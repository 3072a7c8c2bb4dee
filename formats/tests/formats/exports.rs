//! Text and SMT-LIB are run by Python and by solvers, and must agree with exact evaluation.

use std::process::Command;

use graybox_core::{Predicate, Sort, Value};
use graybox_formats::print::{smt2, text};

use crate::random::{formulas, table, truth_table};

/// Runs shell `commands` in a fresh directory that holds one file, and returns their output.
pub fn run(file: &str, source: &str, commands: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), source).unwrap();
    let output = Command::new("sh")
        .args(["-c", commands])
        .current_dir(&folder)
        .output()
        .unwrap();
    let out = String::from_utf8_lossy(&output.stdout);
    let err = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && err.is_empty(),
        "`{commands}` failed; is it installed?\n{err}{out}"
    );
    out.into()
}

#[test]
fn solvers_agree() {
    let table = table();
    let formulas = formulas(&table);
    let points = table.examples.points(0);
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
    let formulas = formulas(&table);
    let points = table.examples.points(0);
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
