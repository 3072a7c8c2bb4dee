//! Rules for people: `pred(x, y) := 2*x + y > -1 && x - y > 9`.

use std::borrow::Cow;

use graybox_core::{
    Body, Derived, Formula, Function, Int, Kind, Predicate, Qualifier, Rule, Schema, Term, Unit,
    Value,
};

use super::infix::{Infix, WIDTH};
use super::names::{distinct, identifier, is_among};
use super::syntax::{Expression, Level, Named, Syntax};

struct Text;

impl Syntax for Text {
    const TIMES: &'static str = "*";
    const NESTS_CHOICES: bool = true;
    const IS_PROSE: bool = true;

    fn string(text: &str) -> String {
        format!("{text:?}")
    }

    fn member(name: &str, values: &[String], inside: bool) -> String {
        let list = values
            .iter()
            .map(|value| Self::string(value))
            .collect::<Vec<_>>()
            .join(", ");
        match values.len() {
            1 => format!("{name} {} {list}", if inside { "==" } else { "!=" }),
            _ => format!("{name} {} {{{list}}}", if inside { "in" } else { "not in" }),
        }
    }

    fn residue(operand: &str, modulus: &Int) -> String {
        format!("{operand} mod {modulus}")
    }

    fn blank(input: Named<'_>, is_blank: bool) -> String {
        format!(
            "{} is {}blank",
            input.name,
            if is_blank { "" } else { "not " }
        )
    }

    fn choice(condition: &str, then: &Expression, otherwise: &Expression) -> Expression {
        Expression::new(
            Level::Choice,
            format!(
                "if {condition} then {} else {}",
                then.at(Level::Sum),
                otherwise.text
            ),
        )
    }

    fn moments(Named { name, input }: Named<'_>, key: &Int) -> (String, String) {
        (
            name.into(),
            if input.kind == Kind::Clock {
                clock(key)
            } else {
                date(key)
            },
        )
    }

    fn time_literal(key: &Int) -> String {
        clock(key)
    }

    fn derived(derived: Derived, inputs: &[Named<'_>]) -> Expression {
        let text = match derived {
            Derived::Of(aspect, _) => format!("{}({})", aspect.name(), inputs[0].name),
            Derived::Duration(unit, _) => {
                format!("{}({})", unit.name(), ends(unit, inputs).join(" - "))
            }
        };
        Expression::new(Level::Atom, text)
    }
}

/// The two ends of a duration. Days are those of the calendar, so `date` shows where a time is dropped.
fn ends(unit: Unit, inputs: &[Named<'_>]) -> [String; 2] {
    [inputs[0], inputs[1]].map(|Named { name, input }| {
        if unit == Unit::Days && input.kind.has_time() {
            format!("date({name})")
        } else {
            name.into()
        }
    })
}

/// The two sides of `returned - bought > 30 days`, or of `returned > bought`.
pub(super) fn duration(unit: Unit, inputs: &[Named<'_>], count: &Int) -> (String, String) {
    let ([later, earlier], seconds): (_, Int) = (ends(unit, inputs), count * unit.seconds());
    let units = [(86_400i64, "day"), (3600, "hour"), (60, "minute")];
    let (length, name) = units
        .into_iter()
        .find(|(length, _)| &seconds % *length == 0)
        .unwrap_or((1, "second"));
    match seconds / Int::from(length) {
        count if count.is_zero() => (later, earlier),
        count => {
            let plural = if count == Int::ONE || count == Int::NEG_ONE {
                ""
            } else {
                "s"
            };
            (
                format!("{later} - {earlier}"),
                format!("{count} {name}{plural}"),
            )
        }
    }
}

/// The key of a time of day as `18:30`, or with its seconds as `18:30:15`.
pub fn clock(key: &Int) -> String {
    let key = i64::try_from(key).unwrap_or_default();
    let seconds = if key % 100 == 0 {
        String::new()
    } else {
        format!(":{:02}", key % 100)
    };
    format!("{:02}:{:02}{seconds}", key / 10_000, key / 100 % 100)
}

/// A value of a column of this kind, as rules write it.
pub fn value(kind: Kind, value: &Value) -> String {
    match (kind, value) {
        (Kind::Date(_), Value::Number(key)) => date(key.mantissa()),
        (Kind::Clock, Value::Number(key)) => clock(key.mantissa()),
        _ => value.to_string(),
    }
}

/// A value of [`graybox_core::Sort::Date`] as `2024-01-31`, or with its time as `2024-01-31T09:30:00`.
pub fn date(key: &Int) -> String {
    let digits = key.to_string();
    let part = |from: usize| &digits[from..from + 2];
    match digits.len() {
        8 => format!("{}-{}-{}", &digits[..4], part(4), part(6)),
        14 => format!(
            "{}-{}-{}T{}:{}:{}",
            &digits[..4],
            part(4),
            part(6),
            part(8),
            part(10),
            part(12)
        ),
        _ => digits,
    }
}

/// Prints formulas over the arguments of one predicate or rule.
pub struct Printer<'a> {
    schema: Cow<'a, Schema>,
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    /// For a predicate.
    pub fn new(predicate: &'a Predicate) -> Self {
        Self::naming(Cow::Owned(predicate.into()))
    }

    /// For a rule.
    pub fn of(schema: &'a Schema) -> Self {
        Self::naming(Cow::Borrowed(schema))
    }

    /// Chooses the names: `left-weight` would read as a difference, so it becomes `left_weight`.
    fn naming(schema: Cow<'a, Schema>) -> Self {
        let names = schema.inputs.iter().map(|input| input.name.as_str());
        Self {
            names: distinct(names, "x", identifier, |name| {
                is_among(name, "true false mod")
            }),
            schema,
        }
    }

    fn infix(&self) -> Infix<'_, Text> {
        Infix::new(&self.schema, &self.names)
    }

    /// What formulas call each input.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What formulas call an argument, such as `weekday(shipped)`.
    pub fn argument(&self, arg: usize) -> String {
        self.names
            .get(arg)
            .cloned()
            .unwrap_or_else(|| self.infix().argument(arg).text)
    }

    /// The outcome's name, on one line.
    pub fn name(&self) -> String {
        self.schema
            .name
            .replace(|c: char| c.is_whitespace() || c.is_control(), "_")
    }

    /// The inputs that are not ignored. Of very many, only those that the body uses.
    fn head(&self, body: &Body) -> String {
        let list = |wanted: &dyn Fn(usize) -> bool| -> Vec<&str> {
            (0..self.names.len())
                .filter(|&arg| wanted(arg))
                .map(|arg| self.names[arg].as_str())
                .collect()
        };
        let mut shown = list(&|arg| !self.schema.inputs[arg].ignored);
        if shown.join(", ").chars().count() > WIDTH {
            let sources: Vec<usize> = body
                .args()
                .into_iter()
                .flat_map(|arg| self.schema.sources(arg))
                .collect();
            let used = list(&|arg| sources.contains(&arg));
            let rest = (used.len() < shown.len()).then_some("...");
            shown = used.into_iter().chain(rest).collect();
        }
        format!("{}({}) :=", self.name(), shown.join(", "))
    }

    /// `pred(x, y) := ...` and a line end. A long body has a line for each clause or case.
    pub fn definition(&self, body: &Body) -> String {
        let head = self.head(body);
        let width = head.chars().count() + 1;
        let (lines, indent) = match body {
            Body::Truth(formula) => (self.infix().lines(formula, width), "       "),
            _ => (self.cases(body), "    "),
        };
        let line = lines.join(" ");
        match lines.len() {
            ..=2 if width + line.chars().count() <= WIDTH => format!("{head} {line}\n"),
            1 => format!("{head}\n    {line}\n"),
            _ => format!("{head}\n{indent}{}\n", lines.join("\n    ")),
        }
    }

    fn cases(&self, body: &Body) -> Vec<String> {
        let (cases, last) = self.infix().cases(body);
        let cases = cases
            .into_iter()
            .map(|(condition, value)| format!("if {condition} then {value}"));
        cases
            .chain([last])
            .enumerate()
            .map(|(at, case)| {
                if at == 0 {
                    case
                } else {
                    format!("else {case}")
                }
            })
            .collect()
    }

    /// The body alone, on one line.
    pub fn body(&self, body: &Body) -> String {
        self.cases(body).join(" ")
    }

    /// A formula, on one line.
    pub fn formula(&self, formula: &Formula) -> String {
        self.infix().formula(formula)
    }

    /// A number, on one line.
    pub fn function(&self, function: &Function) -> String {
        self.infix().function(function, false).text
    }

    /// One test.
    pub fn qualifier(&self, qualifier: &Qualifier) -> String {
        self.infix().qualifier(qualifier)
    }

    /// One summand, fit to be multiplied.
    pub fn term(&self, term: &Term) -> String {
        self.infix().term(term, false, false)
    }
}

/// `pred(x, y) := ...` and a line end.
pub fn definition(predicate: &Predicate, formula: &Formula) -> String {
    rule(&Rule::of(predicate, formula))
}

/// The same for a rule.
pub fn rule(rule: &Rule) -> String {
    Printer::of(&rule.schema).definition(&rule.body)
}
