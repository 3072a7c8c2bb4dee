//! Formulas as Rust.

use graybox_core::{Decimal, Input, Int, Kind};

use super::export::{Function, Parameter, Returns, Target};
use super::names::ascii_identifier;
use super::syntax::{Builtin, Expression, Level, Named, Syntax};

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

const CLOCK_KEY: &str = r#"/// A time of day as a number like 183000.
fn clock_key(text: &str) -> i64 {
    let text = text.to_ascii_lowercase();
    let mut n: Vec<i64> = text.split(|c: char| !c.is_ascii_digit()).filter_map(|word| word.parse().ok()).collect();
    n.resize(3, 0);
    if text.ends_with("am") || text.ends_with("pm") {
        n[0] = n[0] % 12 + if text.ends_with("pm") { 12 } else { 0 };
    }
    n[0] * 10000 + n[1] * 100 + n[2]
}
"#;

const DAY_NUMBER: &str = "/// A count of days, for a key like 20240131.
fn day_number(key: i64) -> i64 {
    let months = (key / 10000 + 400) * 12 + key / 100 % 100 - 3;
    let (year, month) = (months / 12, months % 12);
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + key % 100 + 1
}
";

const SECOND_NUMBER: &str = "/// A count of seconds, for a key like 20240131093000 or 93000.
fn second_number(key: i64) -> i64 {
    day_number(key / 1000000) * 86400 + key / 10000 % 100 * 3600 + key / 100 % 100 * 60 + key % 100
}
";

const WEEKDAY_OF: &str = r#"fn weekday_of(key: i64) -> &'static str {
    ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][day_number(key) as usize % 7]
}
"#;

const MONTH_OF: &str = r#"fn month_of(key: i64) -> &'static str {
    ["Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov"][(key / 100 % 100) as usize % 12]
}
"#;

fn number_type(real: bool) -> &'static str {
    if real { "f64" } else { "i64" }
}

/// The type of a number that may be blank. Callers can pass it with or without `Some`.
fn optional(input: &Input) -> Option<String> {
    let is_optional = input.has_blanks && matches!(input.kind, Kind::Int | Kind::Real);
    is_optional.then(|| format!("Option<{}>", number_type(input.kind == Kind::Real)))
}

pub(super) struct Rust;

impl Syntax for Rust {
    fn string(text: &str) -> String {
        format!("{text:?}")
    }

    fn member(name: &str, values: &[String], inside: bool) -> String {
        let list = values
            .iter()
            .map(|value| Self::string(value))
            .collect::<Vec<_>>()
            .join(" | ");
        match values.len() {
            1 => format!("{name} {} {list}", if inside { "==" } else { "!=" }),
            _ => format!("{}matches!({name}, {list})", if inside { "" } else { "!" }),
        }
    }

    fn residue(operand: &str, modulus: &Int) -> String {
        format!("{operand}.rem_euclid({modulus})")
    }

    fn blank(Named { name, input }: Named<'_>, is_blank: bool) -> String {
        match optional(input) {
            Some(_) => format!("{name}.is_{}()", if is_blank { "none" } else { "some" }),
            None => format!("{}{name}.is_empty()", if is_blank { "" } else { "!" }),
        }
    }

    fn value(Named { name, input }: Named<'_>) -> String {
        format!(
            "{name}{}",
            if optional(input).is_some() {
                ".unwrap_or_default()"
            } else {
                ""
            }
        )
    }

    fn to_real(operand: &str) -> Option<Expression> {
        Some(Expression::new(Level::Product, format!("{operand} as f64")))
    }

    fn builtin(builtin: Builtin, real: bool) -> String {
        format!("{}::{}", number_type(real), builtin.name())
    }

    fn choice(condition: &str, then: &Expression, otherwise: &Expression) -> Expression {
        Expression::new(
            Level::Choice,
            format!(
                "if {condition} {{ {} }} else {{ {} }}",
                then.text, otherwise.text
            ),
        )
    }

    fn floor_division(dividend: &Expression, divisor: &Decimal) -> Expression {
        Expression::new(
            Level::Atom,
            format!("i64::div_euclid({}, {divisor})", dividend.text),
        )
    }
}

impl Target for Rust {
    const RESERVED: &'static str = "abstract as async await become box break const continue crate do dyn else enum \
        extern false final fn for gen if impl in let loop macro main match mod move mut override priv pub ref return \
        self static struct super trait true try type typeof unsafe unsized use virtual where while yield";
    const HELPERS: &'static [(&'static [&'static str], &'static str)] = &[
        (&["date_key("], DATE_KEY),
        (&["clock_key("], CLOCK_KEY),
        (&["day_number("], DAY_NUMBER),
        (&["second_number("], SECOND_NUMBER),
        (&["weekday_of("], WEEKDAY_OF),
        (&["month_of("], MONTH_OF),
    ];
    const BLANKS: Option<&'static str> = Some("A blank is `None`, or an empty date or time.");

    fn spell(name: &str) -> String {
        ascii_identifier(name).to_lowercase()
    }

    fn function(function: &Function<'_>) -> String {
        let declare =
            |Parameter { name, input, .. }: &Parameter<'_>| match (optional(input), input.kind) {
                (Some(option), _) => format!("{name}: impl Into<{option}>"),
                (_, Kind::Int | Kind::Real) => {
                    format!("{name}: {}", number_type(input.kind == Kind::Real))
                }
                (_, Kind::Bool) => format!("{name}: bool"),
                _ => format!("{name}: &str"),
            };
        let returns = match function.returns {
            Returns::Bool => "bool",
            Returns::Class => "&'static str",
            number => number_type(number == Returns::Real),
        };
        let convert = |Parameter {
                           name,
                           input,
                           is_used,
                       }: &Parameter<'_>| {
            optional(input)
                .filter(|_| *is_used)
                .map(|option| format!("    let {name}: {option} = {name}.into();\n"))
        };
        let conversions: String = function.params.iter().filter_map(convert).collect();
        let cases = function.cases(|condition, value| {
            format!("    if {condition} {{\n        return {value};\n    }}\n")
        });
        let allow = if function.params.iter().all(|param| param.is_used) {
            ""
        } else {
            "#[allow(unused_variables)]\n"
        };
        let (comment, params) = (
            function.comment("///", ""),
            function.parameter_list(declare, ","),
        );
        format!(
            "{comment}{allow}pub fn {}{params} -> {returns} {{\n{conversions}{cases}    {}\n}}\n",
            function.name,
            function.body.join("\n        ")
        )
    }
}
