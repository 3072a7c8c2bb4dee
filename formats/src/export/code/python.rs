//! Python. Its integers and fractions are unbounded, and mix freely.

use graybox_core::Decimal;
use graybox_core::expr::Place;

use super::Numeric::{Exact, Float, Whole};
use super::{Function, Helper, Op, Parameter, Repr, Reserved, Returns, Syntax, symbol};
use crate::export::spelling::{Code, Level, Pattern, list};
use crate::export::term::Connective;
use crate::print::names::ascii_identifier;

const HELPERS: &[Helper] = &[
    Helper {
        names: "math",
        needs: "",
        source: "import math\n",
    },
    Helper {
        names: "re",
        needs: "",
        source: "import re\n",
    },
    Helper {
        names: "Fraction",
        needs: "",
        source: "from fractions import Fraction\n",
    },
    Helper {
        names: "exact",
        needs: "Fraction math isinstance",
        source: r#"def exact(number: float | Fraction) -> Fraction:
    """A float stands for its decimal of 15 digits, so that 0.1 + 0.2 is 0.3."""
    if isinstance(number, float):
        return Fraction(f"{number:.15g}") if math.isfinite(number) else number
    return Fraction(str(+number))
"#,
    },
    Helper {
        names: "date_key",
        needs: "re",
        source: r#"def date_key(text: str, year: int, month: int, day: int, fields: int) -> int:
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
"#,
    },
    Helper {
        names: "clock_key",
        needs: "re",
        source: r#"def clock_key(text: str) -> int:
    """A time of day as a number like 183000."""
    n = [int(word) for word in re.findall("[0-9]+", text)] + [0] * 3
    if text.lower().endswith(("am", "pm")):
        n[0] = n[0] % 12 + (12 if text.lower().endswith("pm") else 0)
    return n[0] * 10000 + n[1] * 100 + n[2]
"#,
    },
    Helper {
        names: "moment_text",
        needs: "",
        source: r#"def moment_text(key: int) -> str:
    """20240131 as 2024-01-31, 93000 as 09:30:00, and both as 2024-01-31T09:30:00."""
    if key < 1000000:
        return f"{key // 10000:02}:{key // 100 % 100:02}:{key % 100:02}"
    if key < 100000000:
        return f"{key // 10000}-{key // 100 % 100:02}-{key % 100:02}"
    return moment_text(key // 1000000) + "T" + moment_text(key % 1000000)
"#,
    },
];

pub(in crate::export) struct Python;

fn type_name(repr: Repr) -> &'static str {
    match repr {
        Repr::Truth => "bool",
        Repr::Text => "str",
        Repr::Number(Whole) => "int",
        Repr::Number(Float) => "float",
        Repr::Number(Exact) => "Fraction | int",
    }
}

fn or_none(is_optional: bool) -> &'static str {
    if is_optional { " | None" } else { "" }
}

/// In parentheses if it has several lines.
fn wrapped(expression: String) -> String {
    if expression.contains('\n') {
        format!("({GAP}{expression}\n    )")
    } else {
        expression
    }
}

const GAP: &str = "\n        ";

impl Syntax for Python {
    fn reserved(&self) -> Reserved {
        Reserved {
            everywhere: "False None True and as assert async await break class continue def del elif else \
        except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
        bool float int str re",
            with_numbers: "min max abs math",
        }
    }

    fn helpers(&self) -> &'static [Helper] {
        HELPERS
    }

    fn integer_bits(&self) -> Option<u32> {
        None
    }

    fn fraction_digits(&self) -> Option<u32> {
        None
    }

    fn blanks(&self) -> Option<&'static str> {
        None
    }

    fn spell(&self, name: &str) -> String {
        ascii_identifier(name)
    }

    fn truth(&self, truth: bool) -> &'static str {
        if truth { "True" } else { "False" }
    }

    fn string(&self, text: &str) -> String {
        let escape = |c: char| match c {
            '"' | '\\' | '\n' | '\t' => c.escape_default().to_string(),
            _ if c.is_alphanumeric() || matches!(c, ' '..='~') => c.to_string(),
            ..='\u{ffff}' => format!("\\u{:04x}", u32::from(c)),
            _ => format!("\\U{:08x}", u32::from(c)),
        };
        format!("\"{}\"", text.chars().map(escape).collect::<String>())
    }

    fn long_fraction(&self, number: &Decimal) -> Option<Pattern> {
        Some(Pattern::atom(format!("Fraction(\"{number}\")")))
    }

    fn nothing(&self, _: Returns) -> Pattern {
        Pattern::atom("None")
    }

    fn pattern(&self, op: Op) -> Pattern {
        match op {
            Op::Add(_) => Pattern::sum("+"),
            Op::Subtract(_) => Pattern::sum("-"),
            Op::Multiply(_) => Pattern::product("*"),
            Op::Negate(_) => Pattern::new(Level::Sum, "-*0"),
            Op::Abs(_) => Pattern::call("abs"),
            Op::Extreme(extreme, _) => Pattern::call(extreme.name()),
            Op::Compare(relation, _) | Op::CompareText(relation) => Pattern::test(symbol(relation)),
            Op::Divide { is_plain: true } => Pattern::new(Level::Quotient, "exact($0) / !1"),
            Op::Divide { is_plain: false } => Pattern::quotient("/"),
            Op::Floor => Pattern::call("math.floor"),
            Op::FloorDivide => Pattern::quotient("//"),
            Op::Modulo | Op::Remainder => Pattern::quotient("%"),
            Op::WholeToExact { is_literal: false } | Op::FloatToExact => Pattern::call("exact"),
            Op::ExactToFloat => Pattern::call("float"),
            Op::ExactToWhole => Pattern::call("int"),
            Op::Not => Pattern::new(Level::Test, "not +0"),
            Op::Matches(Place::Start) => Pattern::atom("@0.startswith($1)"),
            Op::Matches(Place::End) => Pattern::atom("@0.endswith($1)"),
            Op::Matches(Place::Anywhere) => Pattern::new(Level::Test, "$1 in +0"),
            Op::Blank { is_blank: true, .. } => Pattern::new(Level::Test, "$0 is None"),
            Op::Blank {
                is_blank: false, ..
            } => Pattern::new(Level::Test, "$0 is not None"),
            Op::Name => Pattern::atom("[$1][$0]"),
            Op::Return(Returns::Moment(_)) => Pattern::call("moment_text"),
            Op::Widen
            | Op::WholeToFloat
            | Op::WholeToExact { is_literal: true }
            | Op::Unwrap(_)
            | Op::Return(Returns::Value(_) | Returns::Copy) => Pattern::same(),
        }
    }

    fn connective(&self, connective: Connective) -> &'static str {
        match connective {
            Connective::And => "and",
            Connective::Or => "or",
        }
    }

    fn member(&self, text: &Code, set: &[Code], inside: bool) -> Option<Code> {
        let relation = if inside { "in" } else { "not in" };
        let test = format!("{} {relation} ({})", text.at(Level::Sum), list(set, ", "));
        Some(Code::new(Level::Test, test))
    }

    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, gap: &str) -> String {
        let case = |(condition, value): &(Code, Code)| {
            format!(
                "{} if {}{gap}else ",
                value.at(Level::Logic),
                condition.at(Level::Logic)
            )
        };
        cases.iter().map(case).collect::<String>() + &otherwise.text
    }

    fn function(&self, function: &Function) -> String {
        let declare = |parameter: &Parameter| {
            let Parameter {
                name,
                repr,
                takes_blanks,
                ..
            } = parameter;
            format!("{name}: {}{}", type_name(*repr), or_none(*takes_blanks))
        };
        let returns = match function.returns {
            Returns::Value(repr) => type_name(repr),
            Returns::Copy | Returns::Moment(_) => "str",
        };
        let mut source = format!(
            "def {}{} -> {returns}{}:\n{}",
            function.name,
            function.parameter_list(declare, ","),
            or_none(function.is_partial),
            function.comment("    #", "")
        );
        for step in &function.steps {
            source += &format!(
                "    {} = {}\n",
                step.name,
                wrapped(step.body.expression(self, GAP))
            );
        }
        for (condition, value) in &function.body.cases {
            source += &format!(
                "    if {}:\n        return {}\n",
                condition.text, value.text
            );
        }
        source
            + &format!(
                "    return {}\n",
                wrapped(function.body.last("    return ".len(), GAP))
            )
    }

    fn file(&self, parts: &[String]) -> String {
        let is_import = |part: &&String| part.starts_with("import ") || part.starts_with("from ");
        let imports: String = parts.iter().filter(is_import).cloned().collect();
        let mut blocks = Vec::from_iter(Some(imports).filter(|imports| !imports.is_empty()));
        blocks.extend(parts.iter().filter(|part| !is_import(part)).cloned());
        blocks.join("\n\n")
    }
}
