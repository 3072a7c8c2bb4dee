//! Rules as SQL expressions. They are standard but for `min`, `max` and the date functions, which are SQLite's.

use graybox_core::calendar::MONTHS;
use graybox_core::{Aspect, Derived, Int, Kind, Rule, Unit};

use super::infix::Infix;
use super::syntax::{Builtin, Expression, Level, Named, Syntax};
use super::text;

struct Sql;

impl Syntax for Sql {
    const TRUNCATING_REMAINDER: Option<&'static str> = Some("%");
    const AND: &'static str = "AND";
    const OR: &'static str = "OR";
    const NOT: &'static str = "NOT ";
    const EQUAL: &'static str = "=";
    const UNEQUAL: &'static str = "<>";

    fn constant(value: bool) -> String {
        value.to_string().to_uppercase()
    }

    fn string(text: &str) -> String {
        format!("'{}'", text.replace('\'', "''"))
    }

    /// An empty cell is a category of its own, and a database may hold it as `NULL`.
    fn member(name: &str, values: &[String], inside: bool) -> String {
        let holds_if_empty = values.iter().any(String::is_empty) == inside;
        let name = if holds_if_empty {
            format!("COALESCE({name}, '')")
        } else {
            name.into()
        };
        let list = values
            .iter()
            .map(|value| Self::string(value))
            .collect::<Vec<_>>()
            .join(", ");
        match values.len() {
            1 => format!("{name} {} {list}", if inside { "=" } else { "<>" }),
            _ => format!("{name} {} ({list})", if inside { "IN" } else { "NOT IN" }),
        }
    }

    fn residue(operand: &str, modulus: &Int) -> String {
        format!("({operand} % {modulus} + {modulus}) % {modulus}")
    }

    fn blank(input: Named<'_>, is_blank: bool) -> String {
        format!(
            "{} IS {}NULL",
            input.name,
            if is_blank { "" } else { "NOT " }
        )
    }

    fn builtin(builtin: Builtin, _: bool) -> String {
        builtin.name().to_uppercase()
    }

    fn choice(condition: &str, then: &Expression, otherwise: &Expression) -> Expression {
        Expression::new(
            Level::Atom,
            format!(
                "CASE WHEN {condition} THEN {} ELSE {} END",
                then.text, otherwise.text
            ),
        )
    }

    fn moments(Named { name, input }: Named<'_>, key: &Int) -> (String, String) {
        match input.kind {
            Kind::Clock => (format!("time({name})"), Self::time_literal(key)),
            kind if kind.has_time() => (
                format!("datetime({name})"),
                Self::string(&text::date(key).replace('T', " ")),
            ),
            _ => (format!("date({name})"), Self::string(&text::date(key))),
        }
    }

    fn time_literal(key: &Int) -> String {
        let key = i64::try_from(key).unwrap_or_default();
        format!(
            "'{:02}:{:02}:{:02}'",
            key / 10_000,
            key / 100 % 100,
            key % 100
        )
    }

    fn derived(derived: Derived, inputs: &[Named<'_>]) -> Expression {
        let field = |letter: char, moment: &str| {
            format!("CAST(strftime('%{letter}', {moment}) AS INTEGER)")
        };
        let name = inputs[0].name;
        let text = match derived {
            Derived::Of(Aspect::Weekday, _) => {
                format!(
                    "substr('SunMonTueWedThuFriSat', 3 * {} + 1, 3)",
                    field('w', name)
                )
            }
            Derived::Of(Aspect::Month, _) => {
                format!(
                    "substr('{}', 3 * {} - 2, 3)",
                    MONTHS.concat(),
                    field('m', name)
                )
            }
            Derived::Of(Aspect::Day, _) => field('d', name),
            Derived::Of(Aspect::Hour, _) => field('H', name),
            Derived::Of(Aspect::Time | Aspect::Blank, _) => format!("time({name})"),
            Derived::Duration(unit, _) => {
                let [later, earlier] = [name, inputs[1].name].map(|name| match unit {
                    Unit::Days => field('s', &format!("date({name})")),
                    Unit::Minutes => field('s', &format!("strftime('%Y-%m-%d %H:%M', {name})")),
                    Unit::Seconds => field('s', name),
                });
                return Expression::new(
                    Level::Product,
                    format!("({later} - {earlier}) / {}", unit.seconds()),
                );
            }
        };
        Expression::new(Level::Atom, text)
    }
}

/// An expression for each rule, over columns of the inputs' own names. Of several, each has its name in a comment.
pub(super) fn expressions(rules: &[Rule]) -> String {
    let expression = |rule: &Rule| {
        let Rule { schema, body } = &rule.guarded();
        let names: Vec<String> = schema
            .inputs
            .iter()
            .map(|input| format!("\"{}\"", input.name.replace('"', "\"\"")))
            .collect();
        let title = if rules.len() > 1 {
            format!("-- {}\n", text::Printer::of(schema).name())
        } else {
            String::new()
        };
        let (cases, otherwise) = Infix::<Sql>::new(schema, &names).cases(body);
        let cases: String = cases
            .iter()
            .map(|(condition, value)| format!("  WHEN {condition} THEN {value}\n"))
            .collect();
        title
            + &if cases.is_empty() {
                otherwise + "\n"
            } else {
                format!("CASE\n{cases}  ELSE {otherwise}\nEND\n")
            }
    };
    rules.iter().map(expression).collect()
}
