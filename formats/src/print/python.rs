//! Formulas as Python.

use graybox_core::{Int, Sort};

use super::export::{Dates, Function, Target};
use super::infix::Syntax;

const DATE_KEY: &str = r#"import re


def date_key(text: str, year: int, month: int, day: int, fields: int) -> int:
    """A date as a number like 20240131, or with six fields 20240131093000."""
    months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
    words = re.findall("[0-9]+|" + "|".join(months), text.lower())
    n = [months.index(word) + 1 if word in months else int(word) for word in words] + [0] * 6
    if text.lower().endswith(("am", "pm")):
        n[3] = n[3] % 12 + (12 if text.lower().endswith("pm") else 0)
    key = n[year] + (2000 if n[year] < 69 else 1900 if n[year] < 100 else 0)
    for field in [n[month], n[day], *n[3:fields]]:
        key = key * 100 + field
    return key
"#;

#[derive(Clone, Copy)]
pub(super) struct Python<'a>(pub(super) Dates<'a>);

impl Syntax for Python<'_> {
    const AND: &'static str = "and";
    const OR: &'static str = "or";
    const NOT: &'static str = "not ";

    fn constant(&self, value: bool) -> String {
        if value { "True" } else { "False" }.into()
    }

    fn member(&self, name: &str, values: &[String], inside: bool) -> String {
        let list = values.iter().map(|value| Self::string(value)).collect::<Vec<_>>().join(", ");
        match values.len() {
            1 => format!("{name} {} {list}", if inside { "==" } else { "!=" }),
            _ => format!("{name} {} ({list})", if inside { "in" } else { "not in" }),
        }
    }

    fn residue(&self, operand: &str, modulus: &Int) -> String {
        format!("{operand} % {modulus}")
    }

    fn dates(&self, arg: usize, name: &str, date: &Int) -> (String, String) {
        self.0.operands(arg, name, date)
    }
}

impl Target for Python<'_> {
    const RESERVED: &'static str = "False None True and as assert async await break class continue def del elif else \
        except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
        bool float int str re";
    const HELPERS: &'static [(&'static str, &'static str)] = &[("date_key(", DATE_KEY)];
    const BETWEEN: &'static str = "\n\n";

    fn string(text: &str) -> String {
        let escape = |c: char| match c {
            '"' | '\\' | '\n' | '\t' => c.escape_default().to_string(),
            _ if c.is_alphanumeric() || matches!(c, ' '..='~') => c.to_string(),
            ..='\u{ffff}' => format!("\\u{:04x}", u32::from(c)),
            _ => format!("\\U{:08x}", u32::from(c)),
        };
        format!("\"{}\"", text.chars().map(escape).collect::<String>())
    }

    fn function(function: &Function<'_>) -> String {
        let declare = |name: &str, sort| match sort {
            Sort::Int => format!("{name}: int"),
            Sort::Real => format!("{name}: float"),
            Sort::Bool => format!("{name}: bool"),
            Sort::Text | Sort::Date => format!("{name}: str"),
        };
        let body = match function.body.as_slice() {
            [line] => line.clone(),
            lines => format!("(\n        {}\n    )", lines.join("\n        ")),
        };
        // On the first two lines, a comment that holds `coding:` would set the file's encoding.
        let comment =
            function.comment("    #", "").replace("coding:", "coding\\x3a").replace("coding=", "coding\\x3d");
        format!(
            "def {}{} -> bool:\n{comment}    return {body}\n",
            function.name,
            function.parameter_list(declare, ",")
        )
    }
}
