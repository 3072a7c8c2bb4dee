//! Formulas as Rust.

use graybox_core::{Int, Sort};

use super::export::{Dates, Function, Target};
use super::infix::Syntax;
use super::names::ascii_identifier;

const DATE_KEY: &str = r#"/// A date as a number like 20240131, or with six fields 20240131093000.
fn date_key(text: &str, year: usize, month: usize, day: usize, fields: usize) -> i64 {
    let months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let text = text.to_ascii_lowercase();
    let kind = |c: &u8| (c.is_ascii_digit(), c.is_ascii_lowercase());
    let number = |word: &[u8]| {
        let word = std::str::from_utf8(word).ok()?;
        word.parse().ok().or_else(|| months.iter().position(|m| word.starts_with(m)).map(|m| m as i64 + 1))
    };
    let mut n: Vec<i64> = text.as_bytes().chunk_by(|a, b| kind(a) == kind(b)).filter_map(number).collect();
    n.resize(6, 0);
    if text.ends_with("am") || text.ends_with("pm") {
        n[3] = n[3] % 12 + if text.ends_with("pm") { 12 } else { 0 };
    }
    let century = if n[year] < 69 { 2000 } else if n[year] < 100 { 1900 } else { 0 };
    [n[month], n[day], n[3], n[4], n[5]][..fields - 1].iter().fold(n[year] + century, |key, x| key * 100 + x)
}
"#;

#[derive(Clone, Copy)]
pub(super) struct Rust<'a>(pub(super) Dates<'a>);

impl Syntax for Rust<'_> {
    fn member(&self, name: &str, values: &[String], inside: bool) -> String {
        let list = values.iter().map(|value| Self::string(value)).collect::<Vec<_>>().join(" | ");
        match values.len() {
            1 => format!("{name} {} {list}", if inside { "==" } else { "!=" }),
            _ => format!("{}matches!({name}, {list})", if inside { "" } else { "!" }),
        }
    }

    fn residue(&self, operand: &str, modulus: &Int) -> String {
        format!("{operand}.rem_euclid({modulus})")
    }

    fn to_real(&self, operand: &str) -> Option<String> {
        Some(format!("({operand} as f64)"))
    }

    fn dates(&self, arg: usize, name: &str, date: &Int) -> (String, String) {
        self.0.operands(arg, name, date)
    }
}

impl Target for Rust<'_> {
    const RESERVED: &'static str = "abstract as async await become box break const continue crate do dyn else enum \
        extern false final fn for gen if impl in let loop macro main match mod move mut override priv pub ref return \
        self static struct super trait true try type typeof unsafe unsized use virtual where while yield";
    const HELPERS: &'static [(&'static str, &'static str)] = &[("date_key(", DATE_KEY)];

    fn spell(name: &str) -> String {
        ascii_identifier(name).to_lowercase()
    }

    fn string(text: &str) -> String {
        format!("{text:?}")
    }

    fn function(function: &Function<'_>) -> String {
        let declare = |name: &str, sort| match sort {
            Sort::Int => format!("{name}: i64"),
            Sort::Real => format!("{name}: f64"),
            Sort::Bool => format!("{name}: bool"),
            Sort::Text | Sort::Date => format!("{name}: &str"),
        };
        let allow =
            if function.params.iter().all(|param| param.2) { "" } else { "#[allow(unused_variables)]\n" };
        let (comment, params) = (function.comment("///", ""), function.parameter_list(declare, ","));
        format!(
            "{comment}{allow}pub fn {}{params} -> bool {{\n    {}\n}}\n",
            function.name,
            function.body.join("\n        ")
        )
    }
}
