//! The programming languages. Strings are spelled byte by byte, so that the test shares no escaping with the printers.

use graybox_core::expr::Type;
use graybox_core::{Input, Kind, Value};
use graybox_formats::export::Language;

use crate::table::{COLUMNS, written};
use crate::trial::{Rule, Trial, run};

fn hex(text: &str) -> String {
    let escapes: String = text.bytes().map(|byte| format!("\\x{byte:02x}")).collect();
    format!("\"{escapes}\"")
}

/// A cell that is not blank.
fn literal(input: &Input, cell: &Value, string: fn(&str) -> String) -> String {
    match (written(input.kind, cell), cell) {
        (Some(text), _) => string(&text),
        (None, Value::Number(number)) if input.kind == Kind::Real => {
            format!("{:?}", number.to_f64())
        }
        (None, _) => cell.to_string(),
    }
}

fn each_rule(trial: &Trial, line: impl Fn(&Rule) -> String) -> String {
    trial.rules.iter().map(|rule| line(rule) + "\n").collect()
}

fn each_column(separator: &str, spell: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..COLUMNS.len()).map(spell)).join(separator)
}

/// The line that gives the type of a rule's result.
fn signature<'a>(rule: &'a Rule, mark: &str) -> &'a str {
    rule.code.lines().rfind(|line| line.contains(mark)).unwrap()
}

#[test]
fn python_agrees() {
    let trial = Trial::new(Language::Python);
    let rows = trial.table.spelled(", ", |input, cell| {
        cell.map_or("None".into(), |cell| {
            literal(input, cell, |text| format!("b{}.decode()", hex(text)))
        })
    });
    let calls = each_rule(&trial, |rule| {
        format!("for row in rows: print({}(*row))", rule.schema.name)
    });
    let source = format!(
        "{}true, false = True, False\nrows = [({})]\n{calls}",
        trial.source(),
        rows.join("), (")
    );
    trial.judge(&run("a.py", &source, "python3 -X utf8 -W error a.py"));
}

#[test]
fn c_agrees() {
    let trial = Trial::new(Language::C);
    let rows = trial
        .table
        .spelled(", ", |input, cell| match (cell, input.kind) {
            (Some(cell), _) => literal(input, cell, hex),
            (None, Kind::Int) => "INT64_MIN".into(),
            (None, Kind::Real) => "NAN".into(),
            (None, Kind::Bool) => "-1".into(),
            (None, _) => "NULL".into(),
        });
    let fields = each_column("", |at| match COLUMNS[at].1 {
        Kind::Int => format!("int64_t c{at};"),
        Kind::Real => format!("double c{at};"),
        Kind::Bool => format!("int c{at};"),
        _ => format!("const char *c{at};"),
    });
    let arguments = each_column(", ", |at| format!("row->c{at}"));
    let calls = each_rule(&trial, |rule| {
        let name = &rule.schema.name;
        let show = match signature(rule, &format!("{name}(")).split(' ').next() {
            Some("const") => "show_text",
            Some("double") => "show_float",
            _ => "show_integer",
        };
        format!("EACH_ROW {show}({name}({arguments}));")
    });
    let source = format!(
        r#"{}
#include <math.h>
#include <stdio.h>
#define EACH_ROW for (const struct row *row = rows; row < rows + sizeof rows / sizeof *rows; row++)
static const struct row {{ {fields} }} rows[] = {{ {{ {} }} }};
static void show_text(const char *text) {{ puts(text ? text : ""); }}
static void show_float(double number) {{ printf("%.17g\n", number); }}
static void show_integer(long long number) {{ printf("%lld\n", number); }}
int main(void) {{ {calls} }}
"#,
        trial.source(),
        rows.join("}, {")
    );
    let commands = "cc -std=c99 -pedantic -Wall -Wextra -Werror -Wno-tautological-compare -ftrapv a.c -lm -o a && ./a";
    trial.judge(&run("a.c", &source, commands));
}

#[test]
fn rust_agrees() {
    let trial = Trial::new(Language::Rust);
    let rows = trial.table.spelled(", ", |input, cell| {
        let is_option =
            input.has_blanks && matches!(input.kind, Kind::Int | Kind::Real | Kind::Bool);
        match cell.map(|cell| literal(input, cell, |text| format!("\"{}\"", text.escape_unicode())))
        {
            Some(literal) if is_option => format!("Some({literal})"),
            None if is_option => "None".into(),
            literal => literal.unwrap_or("\"\"".into()),
        }
    });
    let types = each_column(", ", |at| {
        let name = match COLUMNS[at].1 {
            Kind::Int => "i64",
            Kind::Real => "f64",
            Kind::Bool => "bool",
            _ => return "&'static str".into(),
        };
        if COLUMNS[at].2 {
            format!("Option<{name}>")
        } else {
            name.into()
        }
    });
    let arguments = each_column(", ", |at| format!("row.{at}"));
    let calls = each_rule(&trial, |rule| {
        format!("|row| {}({arguments}).to_string(),", rule.schema.name)
    });
    let source = format!(
        "{}
type Row = ({types});
const ROWS: &[Row] = &[({})];
const RULES: &[fn(&Row) -> String] = &[{calls}];
fn main() {{ for rule in RULES {{ for row in ROWS {{ println!(\"{{}}\", rule(row)); }} }} }}
",
        trial.source(),
        rows.join("), (")
    );
    trial.judge(&run(
        "a.rs",
        &source,
        "rustc --edition 2021 -D warnings a.rs && ./a",
    ));
}

#[test]
fn ocaml_agrees() {
    let trial = Trial::new(Language::Ocaml);
    let rows = trial
        .table
        .spelled(") (", |input, cell| match (cell, input.kind) {
            (Some(cell), Kind::Bool) if input.has_blanks => format!("Some {cell}"),
            (Some(cell), _) => literal(input, cell, hex),
            (None, Kind::Int) => "min_int".into(),
            (None, Kind::Real) => "nan".into(),
            (None, Kind::Bool) => "None".into(),
            (None, _) => "\"\"".into(),
        });
    let calls = each_rule(&trial, |rule| {
        let show = match rule.gives {
            Type::Truth => "string_of_bool",
            Type::Integer | Type::Number if signature(rule, ") : ").ends_with("int =") => {
                "string_of_int"
            }
            Type::Integer | Type::Number => "(Printf.sprintf \"%.17g\")",
            _ => "Fun.id",
        };
        format!("let () = each_row {show} {}", rule.schema.name)
    });
    let source = format!(
        "{}let each_row show f = List.iter (fun x -> print_endline (show x)) [f ({})]\n{calls}",
        trial.source(),
        rows.join("); f (")
    );
    trial.judge(&run("a.ml", &source, "ocaml a.ml"));
}
