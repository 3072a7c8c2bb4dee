//! Rust, with nothing but its standard library.

use graybox_core::Kind;
use graybox_core::expr::Place;

use super::Numeric::{Exact, Float, Whole};
use super::{Function, Helper, Op, Parameter, Repr, Reserved, Returns, Syntax, symbol};
use crate::export::spelling::{Code, Level, Pattern, list};

const HELPERS: &[Helper] = &[
    Helper {
        names: "Exact",
        needs: "",
        source: r#"/// A fraction. If it outgrows its integers, `bottom` is 0 and it goes on as the float `value`.
#[derive(Clone, Copy)]
struct Exact {
    top: i128,
    bottom: i128,
    value: f64,
}

impl Exact {
    /// (a * b + c * d) / (e * f) in lowest terms, or else `value`.
    fn of([a, b, c, d, e, f]: [i128; 6], value: f64) -> Self {
        let fits = |x: i128, y: i128| (x as f64 * y as f64).abs() < 8e37;
        if e == 0 || f == 0 || !(fits(a, b) && fits(c, d) && fits(e, f)) {
            return Self { top: 0, bottom: 0, value };
        }
        let mut common = e * f;
        let mut rest = a * b + c * d;
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        let common = common.abs() * (e * f).signum();
        let top = (a * b + c * d) / common;
        let bottom = e * f / common;
        Self { top, bottom, value: top as f64 / bottom as f64 }
    }
}

impl std::ops::Add for Exact {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::of([self.top, other.bottom, other.top, self.bottom, self.bottom, other.bottom], self.value + other.value)
    }
}

impl std::ops::Sub for Exact {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::of([self.top, other.bottom, -other.top, self.bottom, self.bottom, other.bottom], self.value - other.value)
    }
}

impl std::ops::Mul for Exact {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::of([self.top, other.top, 0, 0, self.bottom, other.bottom], self.value * other.value)
    }
}

impl std::ops::Div for Exact {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::of([self.top, other.bottom, 0, 0, self.bottom, other.top], self.value / other.value)
    }
}

impl std::ops::Neg for Exact {
    type Output = Self;
    fn neg(self) -> Self {
        Self { top: -self.top, bottom: self.bottom, value: -self.value }
    }
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        (*self - *other).value == 0.0
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        (*self - *other).value.partial_cmp(&0.0)
    }
}
"#,
    },
    Helper {
        names: "exact",
        needs: "Exact",
        source: r#"/// A float stands for its decimal of 15 digits, so that 0.1 + 0.2 is 0.3.
fn exact(x: f64) -> Exact {
    for scale in (0..=22).map(|places| 10i128.pow(places)) {
        let digits = (x * scale as f64).round();
        if digits.abs() <= 1e15 && (digits / scale as f64 == x || digits.abs() >= 1e14) {
            return Exact::of([digits as i128, 1, 0, 0, scale, 1], x);
        }
    }
    Exact::of([0; 6], x)
}
"#,
    },
    Helper {
        names: "exact_int",
        needs: "Exact",
        source: r#"fn exact_int(n: i64) -> Exact {
    Exact::of([n.into(), 1, 0, 0, 1, 1], n as f64)
}
"#,
    },
    Helper {
        names: "exact_abs",
        needs: "Exact",
        source: r#"fn exact_abs(a: Exact) -> Exact {
    if a.value < 0.0 { -a } else { a }
}
"#,
    },
    Helper {
        names: "exact_min",
        needs: "Exact",
        source: r#"fn exact_min(a: Exact, b: Exact) -> Exact {
    if a < b { a } else { b }
}
"#,
    },
    Helper {
        names: "exact_max",
        needs: "Exact",
        source: r#"fn exact_max(a: Exact, b: Exact) -> Exact {
    if a > b { a } else { b }
}
"#,
    },
    Helper {
        names: "exact_floor",
        needs: "Exact",
        source: r#"fn exact_floor(a: Exact) -> Exact {
    match a.top.checked_div_euclid(a.bottom) {
        Some(whole) => Exact::of([whole, 1, 0, 0, 1, 1], a.value),
        None => Exact::of([0; 6], a.value.floor()),
    }
}
"#,
    },
    Helper {
        names: "exact_whole",
        needs: "Exact",
        source: r#"fn exact_whole(a: Exact) -> i64 {
    if a.bottom == 0 { a.value as i64 } else { a.top as i64 }
}
"#,
    },
    Helper {
        names: "date_key",
        needs: "",
        source: r#"/// A date as a number like 20240131, or with six fields 20240131093000.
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
"#,
    },
    Helper {
        names: "clock_key",
        needs: "",
        source: r#"/// A time of day as a number like 183000.
fn clock_key(text: &str) -> i64 {
    let text = text.to_ascii_lowercase();
    let mut n: Vec<i64> = text.split(|c: char| !c.is_ascii_digit()).filter_map(|word| word.parse().ok()).collect();
    n.resize(3, 0);
    if text.ends_with("am") || text.ends_with("pm") {
        n[0] = n[0] % 12 + if text.ends_with("pm") { 12 } else { 0 };
    }
    n[0] * 10000 + n[1] * 100 + n[2]
}
"#,
    },
    Helper {
        names: "moment_text",
        needs: "",
        source: r#"/// 20240131 as 2024-01-31, 93000 as 09:30:00, and both as 2024-01-31T09:30:00.
fn moment_text(key: i64) -> String {
    match key {
        i64::MIN..=999999 => format!("{:02}:{:02}:{:02}", key / 10000, key / 100 % 100, key % 100),
        1000000..=99999999 => format!("{}-{:02}-{:02}", key / 10000, key / 100 % 100, key % 100),
        _ => format!("{}T{}", moment_text(key / 1000000), moment_text(key.rem_euclid(1000000))),
    }
}
"#,
    },
];

pub(in crate::export) struct Rust;

fn type_name(repr: Repr) -> &'static str {
    match repr {
        Repr::Truth => "bool",
        Repr::Text => "&str",
        Repr::Number(Whole) => "i64",
        Repr::Number(Float) => "f64",
        Repr::Number(Exact) => "Exact",
    }
}

/// Whether a blank of this kind is `None`, and not empty text.
fn is_optional(kind: Kind) -> bool {
    matches!(kind, Kind::Int | Kind::Real | Kind::Bool)
}

/// The type of a parameter that takes `None`. Callers can pass it with or without `Some`.
fn option(parameter: &Parameter) -> Option<String> {
    let is_option = parameter.takes_blanks && parameter.repr != Repr::Text;
    is_option.then(|| format!("Option<{}>", type_name(parameter.repr)))
}

const GAP: &str = "\n        ";

impl Syntax for Rust {
    fn reserved(&self) -> Reserved {
        Reserved {
            everywhere: "abstract as async await become box break const continue crate do dyn else enum \
        extern false final fn for gen if impl in let loop macro main match mod move mut override priv pub ref return \
        self static struct super trait true try type typeof unsafe unsized use virtual where while yield",
            with_numbers: "",
        }
    }

    fn helpers(&self) -> &'static [Helper] {
        HELPERS
    }

    fn integer_bits(&self) -> Option<u32> {
        Some(64)
    }

    fn fraction_digits(&self) -> Option<u32> {
        Some(37)
    }

    fn blanks(&self) -> Option<&'static str> {
        Some("a blank is `None` or empty text; as the outcome, it is `i64::MIN`, NaN or empty text")
    }

    fn string(&self, text: &str) -> String {
        format!("{text:?}")
    }

    fn nothing(&self, returns: Returns) -> Pattern {
        Pattern::atom(match returns {
            Returns::Value(Repr::Truth) => "false",
            Returns::Value(Repr::Text) => "\"\"",
            Returns::Value(Repr::Number(Whole)) => "i64::MIN",
            Returns::Value(Repr::Number(Float | Exact)) => "f64::NAN",
            Returns::Copy | Returns::Moment(_) => "String::new()",
        })
    }

    fn pattern(&self, op: Op) -> Pattern {
        let function = |name: &str, numeric| match numeric {
            Whole => Pattern::call(&format!("i64::{name}")),
            Float => Pattern::call(&format!("f64::{name}")),
            Exact => Pattern::call(&format!("exact_{name}")),
        };
        match op {
            Op::Add(_) => Pattern::sum("+"),
            Op::Subtract(_) => Pattern::sum("-"),
            Op::Multiply(_) => Pattern::product("*"),
            Op::Negate(_) => Pattern::new(Level::Sum, "-*0"),
            Op::Abs(numeric) => function("abs", numeric),
            Op::Extreme(extreme, numeric) => function(extreme.name(), numeric),
            Op::Compare(relation, _) | Op::CompareText(relation) => Pattern::test(symbol(relation)),
            Op::Divide { .. } => Pattern::quotient("/"),
            Op::Floor => function("floor", Exact),
            Op::FloorDivide => function("div_euclid", Whole),
            Op::Modulo => function("rem_euclid", Whole),
            Op::Remainder => Pattern::quotient("%"),
            Op::Widen => Pattern::new(Level::Sum, "0_i64 + /0"),
            // As the least tight of all, it gets the parentheses that `as f64 < x` needs.
            Op::WholeToFloat => Pattern::new(Level::Logic, "@0 as f64"),
            Op::WholeToExact { .. } => function("int", Exact),
            Op::FloatToExact => Pattern::call("exact"),
            Op::ExactToFloat => Pattern::atom("@0.value"),
            Op::ExactToWhole => function("whole", Exact),
            Op::Not => Pattern::new(Level::Application, "!@0"),
            Op::Matches(Place::Start) => Pattern::atom("@0.starts_with($1)"),
            Op::Matches(Place::End) => Pattern::atom("@0.ends_with($1)"),
            Op::Matches(Place::Anywhere) => Pattern::atom("@0.contains($1)"),
            Op::Blank { kind, is_blank } => match (is_optional(kind), is_blank) {
                (true, true) => Pattern::atom("$0.is_none()"),
                (true, false) => Pattern::atom("$0.is_some()"),
                (false, true) => Pattern::atom("$0.is_empty()"),
                (false, false) => Pattern::new(Level::Application, "!$0.is_empty()"),
            },
            Op::Unwrap(_) => Pattern::atom("$0.unwrap_or_default()"),
            Op::Name => Pattern::atom("[$1][@0 as usize]"),
            Op::Return(Returns::Value(_)) => Pattern::same(),
            Op::Return(Returns::Copy) => Pattern::call("String::from"),
            Op::Return(Returns::Moment(_)) => Pattern::call("moment_text"),
        }
    }

    fn member(&self, text: &Code, set: &[Code], inside: bool) -> Option<Code> {
        let not = if inside { "" } else { "!" };
        let test = format!("{not}matches!({}, {})", text.text, list(set, " | "));
        Some(Code::new(Level::Application, test))
    }

    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, gap: &str) -> String {
        let case = |(condition, value): &(Code, Code)| {
            format!("if {} {{ {} }}{gap}else ", condition.text, value.text)
        };
        format!(
            "{}{{ {} }}",
            cases.iter().map(case).collect::<String>(),
            otherwise.text
        )
    }

    fn function(&self, function: &Function) -> String {
        let declare = |parameter: &Parameter| match option(parameter) {
            Some(option) => format!("{}: impl Into<{option}>", parameter.name),
            None => format!("{}: {}", parameter.name, type_name(parameter.repr)),
        };
        let returns = match function.returns {
            Returns::Value(Repr::Text) => "&'static str",
            Returns::Value(repr) => type_name(repr),
            Returns::Copy | Returns::Moment(_) => "String",
        };
        let mut source = function.comment("///", "");
        if function
            .parameters
            .iter()
            .any(|parameter| !parameter.is_used)
        {
            source += "#[allow(unused_variables)]\n";
        }
        let names = function.parameters.iter().map(|parameter| &parameter.name);
        let mut names = names.chain(function.steps.iter().map(|step| &step.name));
        if function.name.contains("__") || names.any(|name| name.contains("__")) {
            source += "#[allow(non_snake_case)]\n";
        }
        let visibility = if function.is_helper { "" } else { "pub " };
        let parameters = function.parameter_list(declare, ",");
        source += &format!(
            "{visibility}fn {}{parameters} -> {returns} {{\n",
            function.name
        );
        for parameter in function
            .parameters
            .iter()
            .filter(|parameter| parameter.is_used)
        {
            if let Some(option) = option(parameter) {
                source += &format!("    let {0}: {option} = {0}.into();\n", parameter.name);
            }
        }
        for step in &function.steps {
            let value = step.body.expression(self, GAP);
            source += &format!(
                "    let {}: {} = {value};\n",
                step.name,
                type_name(step.repr)
            );
        }
        for (condition, value) in &function.body.cases {
            source += &format!(
                "    if {} {{\n        return {};\n    }}\n",
                condition.text, value.text
            );
        }
        source + &format!("    {}\n}}\n", function.body.last("    ".len(), GAP))
    }
}
