//! Rules for people: `pred(x, y) := 2*x + y > -1 && x - y > 9`.

mod grid;
mod layout;
mod line;
mod steps;
pub(crate) mod words;

use std::borrow::Cow;

use graybox_core::expr::{Arguments, Constant, Expr, Program, Type, Typing};
use graybox_core::{Features, Formula, Int, Kind, Predicate, Qualifier, Rule, Schema, Term, Value};

use self::line::{Level, Line};
use super::names::{distinct, identifier};

/// A definition wider than this is broken over lines.
const WIDTH: usize = 100;
const INDENT: &str = "    ";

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

/// A constant as rules write it.
pub fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Number(number) => number.to_string(),
        Constant::Truth(truth) => truth.to_string(),
        Constant::Text(text) => format!("{text:?}"),
        Constant::Moment(key) if constant.type_of() == Type::Clock => clock(&Int::from(*key)),
        Constant::Moment(key) => date(&Int::from(*key)),
    }
}

/// The [key](graybox_core::calendar) of a date, a time or both, as rules write it.
pub fn moment(key: i64) -> String {
    constant(&Constant::Moment(key))
}

fn list(constants: &[Constant]) -> String {
    Vec::from_iter(constants.iter().map(constant)).join(", ")
}

/// Prints expressions over the inputs of one predicate or rule.
pub struct Printer<'a> {
    schema: Cow<'a, Schema>,
    names: Vec<String>,
    /// What the arguments of formulas after the inputs stand for.
    derived: Vec<Expr>,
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

    fn naming(schema: Cow<'a, Schema>) -> Self {
        let names = words::input_names(&schema.inputs);
        let derived = Vec::new();
        Self {
            schema,
            names,
            derived,
        }
    }

    /// For formulas over derived quantities too.
    pub fn of_features(features: &'a Features) -> Self {
        let derived = features.derived.iter().map(|derived| derived.to_expr());
        Self {
            derived: derived.collect(),
            ..Self::of(&features.schema)
        }
    }

    fn arguments(&self) -> Arguments<'_> {
        Arguments::new(&self.schema.inputs, self.derived.clone())
    }

    /// For expressions without steps.
    fn line(&self) -> Line<'_> {
        Line {
            inputs: &self.names,
            steps: Vec::new(),
            typing: Typing::new(&self.schema.inputs),
            is_literal: false,
        }
    }

    /// For the expressions of a program.
    fn line_in(&self, program: &Program) -> Line<'_> {
        let is_taken = |name: &str| {
            let is_input = self.names.iter().any(|input| input == name);
            let is_column = self.schema.inputs.iter().any(|input| input.name == name);
            is_input || is_column || name == self.schema.name || words::is_reserved(name)
        };
        let wanted = program.steps.iter().map(|step| step.name.as_str());
        let mut line = self.line();
        line.steps = distinct(wanted, "step", identifier, is_taken);
        if let Ok(typing) = Typing::of(&self.schema.inputs, program) {
            line.typing = typing;
        }
        line
    }

    /// What rules call each input.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The outcome's name, on one line.
    pub fn name(&self) -> String {
        self.schema
            .name
            .replace(|c: char| c.is_whitespace() || c.is_control(), "_")
    }

    /// The outcome's name where it opens a definition: in backticks if it would read as something else.
    fn head_name(&self, has_arguments: bool) -> String {
        let name = self.name();
        let seems_to_have_arguments = !has_arguments && name.ends_with(')');
        if name.contains(['"', '`', '#', ';']) || name.contains(":=") || seems_to_have_arguments {
            format!("`{}`", name.replace('`', "``"))
        } else {
            name
        }
    }

    fn bare_head(&self) -> String {
        format!("{} :=", self.head_name(false))
    }

    /// With the inputs that are not ignored. Of very many, only those that the program uses.
    fn head(&self, program: &Program) -> String {
        let list = |wanted: &dyn Fn(usize) -> bool| -> Vec<&str> {
            (0..self.names.len())
                .filter(|&input| wanted(input))
                .map(|input| self.names[input].as_str())
                .collect()
        };
        let mut shown = list(&|input| !self.schema.inputs[input].ignored);
        if shown.join(", ").chars().count() > WIDTH {
            let mentioned = Vec::from_iter(program.inputs());
            let used = list(&|input| mentioned.contains(&input));
            let rest = (used.len() < shown.len()).then_some("...");
            shown = used.into_iter().chain(rest).collect();
        }
        format!("{}({}) :=", self.head_name(true), shown.join(", "))
    }

    /// The steps, then `pred(x, y) := ...` and a line end. Tables and long operands become steps of their own.
    pub fn definition(&self, program: &Program) -> String {
        let named = steps::with_named_parts(program, self.line_in(program));
        definitions(&self.line_in(&named), &named, &self.head(program))
    }

    /// The whole rule without the list of its inputs: the result alone on one line, or if it has steps or tables,
    /// its definitions.
    pub fn whole(&self, program: &Program) -> String {
        let named = steps::with_named_parts(program, self.line_in(program));
        let is_grid = matches!(named.result, Expr::Lookup(_) | Expr::Brackets { .. });
        if named.steps.is_empty() && !is_grid {
            return self.body(program);
        }
        let text = definitions(&self.line_in(&named), &named, &self.bare_head());
        text.trim_end().into()
    }

    /// The steps and the result, on one line.
    pub fn body(&self, program: &Program) -> String {
        let line = self.line_in(program);
        let mut text = String::new();
        for (name, step) in line.steps.iter().zip(&program.steps) {
            text += &format!("{name} := {}; ", line.text(&step.value));
        }
        text + &line.text(&program.result)
    }

    /// An expression over the steps of `program`, on one line.
    pub fn part(&self, program: &Program, part: &Expr) -> String {
        self.line_in(program).text(part)
    }

    /// An expression without steps, on one line.
    pub fn expr(&self, expr: &Expr) -> String {
        self.line().text(expr)
    }

    /// A formula, on one line.
    pub fn formula(&self, formula: &Formula) -> String {
        self.expr(&self.arguments().formula(formula))
    }

    /// One test.
    pub fn qualifier(&self, qualifier: &Qualifier) -> String {
        self.expr(&self.arguments().qualifier(qualifier))
    }

    /// One summand, fit to be multiplied.
    pub fn term(&self, term: &Term) -> String {
        let term = self.arguments().term(term);
        self.line().at(&term, Level::Product)
    }
}

fn definitions(line: &Line<'_>, program: &Program, head: &str) -> String {
    let mut text = String::new();
    for (name, step) in line.steps.iter().zip(&program.steps) {
        text += &line.definition(&format!("{name} :="), &step.value);
    }
    text + &line.definition(head, &program.result)
}

/// `pred(x, y) := ...` and a line end.
pub fn definition(predicate: &Predicate, formula: &Formula) -> String {
    rule(&Rule::of(predicate, formula))
}

/// The same for a rule, after its steps.
pub fn rule(rule: &Rule) -> String {
    Printer::of(&rule.schema).definition(&rule.program)
}

/// A rule for saving: with its own steps and no others, and without the idioms that are read back in another form.
pub fn exact(rule: &Rule) -> String {
    let printer = Printer::of(&rule.schema);
    let program = &rule.program;
    let mut line = printer.line_in(program);
    line.is_literal = true;
    definitions(&line, program, &printer.bare_head())
}
