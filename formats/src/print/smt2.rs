//! Formulas and rules as well-sorted SMT-LIB.

mod guards;
pub(crate) mod library;
mod terms;

use std::borrow::Cow;

use graybox_core::expr::{Expr, Program};
use graybox_core::{Decimal, Formula, Predicate, Rule, Schema, Sort};

pub(crate) use self::library::PREFIX;
use self::terms::Terms;
use super::names::{distinct, is_among};

/// What solvers refuse to see redefined, even in bars. So are the dotted families, such as `str.len`.
const RESERVED: &str = "_ ! as let exists forall match par lambda true false not and or xor => = distinct ite \
    + - * / ^ < <= > >= mod div rem abs to_real to_int is_int divisible select store concat extract repeat exp sin \
    cos tan csc sec cot arcsin arccos arctan arccsc arcsec arccot sqrt pi euler fp tuple bag sep pto wand iand \
    int2bv bv2nat eqrange assert echo exit pop push reset simplify include is update char const witness implies \
    iff if RNE RNA RTP RTN RTZ BINARY DECIMAL HEXADECIMAL NUMERAL STRING Int Real Bool String";
const RESERVED_PREFIXES: [&str; 18] = [
    "str.", "re.", "seq.", "set.", "bag.", "fp.", "int.", "real.", "rel.", "table.", "tuple.",
    "get-", "set-", "check-", "declare-", "define-", "reset-", PREFIX,
];

fn symbols<'a>(names: impl Iterator<Item = &'a str>, fallback: &str) -> Vec<String> {
    let legal = |name: &str| {
        let name = name.replace(|c: char| c.is_control() || matches!(c, '|' | '\\'), "_");
        let is_solvers = RESERVED_PREFIXES
            .iter()
            .any(|prefix| name.starts_with(prefix));
        let name = if is_solvers {
            name.replace(['.', '-'], "_")
        } else {
            name
        };
        if name.starts_with(['.', '@']) {
            format!("_{name}")
        } else {
            name
        }
    };
    distinct(names, fallback, legal, |name| is_among(name, RESERVED))
}

/// What [`definitions`] calls the predicates, without bars.
pub(crate) fn predicate_names(predicates: &[Predicate]) -> Vec<String> {
    symbols(
        predicates.iter().map(|predicate| predicate.name.as_str()),
        "pred",
    )
}

/// What [`definitions`] calls the parameters, without bars.
pub(crate) fn parameter_names(predicate: &Predicate) -> Vec<String> {
    symbols(
        predicate.params.iter().map(|param| param.name.as_str()),
        "x",
    )
}

fn barred(name: &str) -> String {
    let is_simple = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    if is_simple {
        name.into()
    } else {
        format!("|{name}|")
    }
}

/// One `define-fun` for each predicate, a line each.
pub fn definitions(predicates: &[Predicate], formulas: &[Formula]) -> String {
    Printer::for_all(predicates)
        .iter()
        .zip(formulas)
        .map(|(printer, formula)| printer.definition(&printer.schema.arguments().formula(formula)))
        .collect()
}

/// One rule's `define-fun`, after those of the functions that it calls.
pub fn rule(rule: &Rule) -> String {
    Printer::of(&rule.schema).rule(&rule.program)
}

/// Prints expressions over the inputs of one predicate or rule.
pub struct Printer<'a> {
    schema: Cow<'a, Schema>,
    name: String,
    /// Without bars.
    params: Vec<String>,
}

impl<'a> Printer<'a> {
    /// A printer for each predicate, under distinct names.
    pub fn for_all(predicates: &'a [Predicate]) -> Vec<Self> {
        let printer = |(predicate, name): (&Predicate, String)| {
            Self::named(Cow::Owned(predicate.into()), &name)
        };
        predicates
            .iter()
            .zip(predicate_names(predicates))
            .map(printer)
            .collect()
    }

    /// The same for rules.
    pub fn for_schemas(schemas: impl Iterator<Item = &'a Schema> + Clone) -> Vec<Self> {
        let names = symbols(schemas.clone().map(|schema| schema.name.as_str()), "pred");
        schemas
            .zip(names)
            .map(|(schema, name)| Self::named(Cow::Borrowed(schema), &name))
            .collect()
    }

    /// For one rule.
    pub fn of(schema: &'a Schema) -> Self {
        Self::for_schemas([schema].into_iter()).remove(0)
    }

    fn named(schema: Cow<'a, Schema>, name: &str) -> Self {
        Self {
            params: parameter_names(&schema.head()),
            schema,
            name: barred(name),
        }
    }

    /// `(define-fun NAME ((arg Sort) ...) Bool BODY)` and a line end, for a condition without steps.
    pub fn definition(&self, condition: &Expr) -> String {
        self.rule(&condition.clone().into())
    }

    /// The same for any program, after the definitions of the functions that it calls.
    pub fn rule(&self, program: &Program) -> String {
        let params = self.params.iter().zip(&self.schema.inputs);
        let params: Vec<_> = params
            .map(|(name, input)| format!("({} {})", barred(name), sort_name(input.kind.sort())))
            .collect();
        let params = params.join(" ");
        let (term, sort) = Terms::new(&self.schema.inputs, &self.params).program(program);
        let returns = sort_name(sort);
        library::needed_by(&term)
            + &format!("(define-fun {} ({params}) {returns} {term})\n", self.name)
    }

    /// An expression without steps, alone.
    pub fn term(&self, expr: &Expr) -> String {
        let terms = Terms::new(&self.schema.inputs, &self.params);
        terms.program(&expr.clone().into()).0
    }
}

fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Int | Sort::Date => "Int",
        Sort::Real => "Real",
        Sort::Bool => "Bool",
        Sort::Text => "String",
    }
}

/// SMT-LIB's n-ary operators take two or more operands.
fn fold(operator: &str, neutral: &str, operands: impl Iterator<Item = String>) -> String {
    let mut operands: Vec<String> = operands.collect();
    match operands.len() {
        0 => neutral.into(),
        1 => operands.remove(0),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

fn number(number: &Decimal, real: bool) -> String {
    let text = if real && number.scale() == 0 {
        format!("{number}.0")
    } else {
        number.to_string()
    };
    text.strip_prefix('-')
        .map_or(text.clone(), |magnitude| format!("(- {magnitude})"))
}

pub(crate) fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' => "\"\"".into(),
        ' '..='~' if c != '\\' => c.to_string(),
        _ => c.escape_unicode().to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
