//! Formulas as Python.

use graybox_core::{Decimal, Int, Kind};

use super::export::{Function, Parameter, Returns, Target};
use super::syntax::{Builtin, Expression, Level, Named, Syntax};

const DATE_KEY: &str = r#"def date_key(text: str, year: int, month: int, day: int, fields: int) -> int:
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

const CLOCK_KEY: &str = r#"def clock_key(text: str) -> int:
    """A time of day as a number like 183000."""
    n = [int(word) for word in re.findall("[0-9]+", text)] + [0] * 3
    if text.lower().endswith(("am", "pm")):
        n[0] = n[0] % 12 + (12 if text.lower().endswith("pm") else 0)
    return n[0] * 10000 + n[1] * 100 + n[2]
"#;

const DAY_NUMBER: &str = r#"def day_number(key: int) -> int:
    """A count of days, for a key like 20240131."""
    year, month = divmod((key // 10000 + 400) * 12 + key // 100 % 100 - 3, 12)
    return 365 * year + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 + key % 100 + 1
"#;

const SECOND_NUMBER: &str = r#"def second_number(key: int) -> int:
    """A count of seconds, for a key like 20240131093000 or 93000."""
    return day_number(key // 1000000) * 86400 + key // 10000 % 100 * 3600 + key // 100 % 100 * 60 + key % 100
"#;

const WEEKDAY_OF: &str = r#"def weekday_of(key: int) -> str:
    return ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][day_number(key) % 7]
"#;

const MONTH_OF: &str = r#"def month_of(key: int) -> str:
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    return months[key // 100 % 100 - 1]
"#;

pub(super) struct Python;

impl Syntax for Python {
    const AND: &'static str = "and";
    const OR: &'static str = "or";
    const NOT: &'static str = "not ";
    const DIVISION: [&'static str; 2] = ["//", "%"];

    fn constant(value: bool) -> String {
        if value { "True" } else { "False" }.into()
    }

    fn string(text: &str) -> String {
        let escape = |c: char| match c {
            '"' | '\\' | '\n' | '\t' => c.escape_default().to_string(),
            _ if c.is_alphanumeric() || matches!(c, ' '..='~') => c.to_string(),
            ..='\u{ffff}' => format!("\\u{:04x}", u32::from(c)),
            _ => format!("\\U{:08x}", u32::from(c)),
        };
        format!("\"{}\"", text.chars().map(escape).collect::<String>())
    }

    fn member(name: &str, values: &[String], inside: bool) -> String {
        let list = values
            .iter()
            .map(|value| Self::string(value))
            .collect::<Vec<_>>()
            .join(", ");
        match values.len() {
            1 => format!("{name} {} {list}", if inside { "==" } else { "!=" }),
            _ => format!("{name} {} ({list})", if inside { "in" } else { "not in" }),
        }
    }

    fn residue(operand: &str, modulus: &Int) -> String {
        format!("{operand} % {modulus}")
    }

    fn blank(input: Named<'_>, is_blank: bool) -> String {
        format!(
            "{} is {}None",
            input.name,
            if is_blank { "" } else { "not " }
        )
    }

    fn builtin(builtin: Builtin, _: bool) -> String {
        let module = if matches!(builtin, Builtin::Floor | Builtin::Ceil) {
            "math."
        } else {
            ""
        };
        format!("{module}{}", builtin.name())
    }

    fn choice(condition: &str, then: &Expression, otherwise: &Expression) -> Expression {
        Expression::new(
            Level::Choice,
            format!(
                "{} if {condition} else {}",
                then.at(Level::Sum),
                otherwise.text
            ),
        )
    }

    fn floor_division(dividend: &Expression, divisor: &Decimal) -> Expression {
        Expression::new(
            Level::Product,
            format!("{} // {divisor}", dividend.at(Level::Product)),
        )
    }
}

impl Target for Python {
    const RESERVED: &'static str = "False None True and as assert async await break class continue def del elif else \
        except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
        bool float int str re";
    const BUILTINS: &'static str = "min max abs math";
    const HELPERS: &'static [(&'static [&'static str], &'static str)] = &[
        (&["math.floor(", "math.ceil("], "import math\n"),
        (&["re.findall("], "import re\n"),
        (&["date_key("], DATE_KEY),
        (&["clock_key("], CLOCK_KEY),
        (&["day_number("], DAY_NUMBER),
        (&["second_number("], SECOND_NUMBER),
        (&["weekday_of("], WEEKDAY_OF),
        (&["month_of("], MONTH_OF),
    ];
    const BETWEEN: &'static str = "\n\n";

    fn function(function: &Function<'_>) -> String {
        let declare = |Parameter { name, input, .. }: &Parameter<'_>| {
            let kind = match input.kind {
                Kind::Int => "int",
                Kind::Real => "float",
                Kind::Bool => "bool",
                Kind::Text | Kind::Date(_) | Kind::Clock => "str",
            };
            format!(
                "{name}: {kind}{}",
                if input.has_blanks { " | None" } else { "" }
            )
        };
        let returns = match function.returns {
            Returns::Bool => "bool",
            Returns::Class => "str",
            Returns::Int => "int",
            Returns::Real => "float",
        };
        let cases = function
            .cases(|condition, value| format!("    if {condition}:\n        return {value}\n"));
        let body = match function.body.as_slice() {
            [line] => line.clone(),
            lines => format!("(\n        {}\n    )", lines.join("\n        ")),
        };
        // On the first two lines, a comment that holds `coding:` would set the file's encoding.
        let comment = function
            .comment("    #", "")
            .replace("coding:", "coding\\x3a")
            .replace("coding=", "coding\\x3d");
        format!(
            "def {}{} -> {returns}:\n{comment}{cases}    return {body}\n",
            function.name,
            function.parameter_list(declare, ",")
        )
    }
}
