//! Formulas as well-sorted SMT-LIB.

mod library;

use std::borrow::Cow;

use graybox_core::{
    Aspect, Body, Comparison, Decimal, Derived, Formula, Function, Int, Kind, Predicate, Qualifier,
    Relation, Rounding, Schema, Sort, Term,
};

pub(crate) use self::library::PREFIX;
use super::names::{distinct, is_among};
use super::{Sum, is_real, sides};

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
        .map(|(printer, formula)| printer.definition(formula))
        .collect()
}

/// Prints formulas over the arguments of one predicate or rule.
pub struct Printer<'a> {
    schema: Cow<'a, Schema>,
    predicate: Predicate,
    name: String,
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

    fn named(mut schema: Cow<'a, Schema>, name: &str) -> Self {
        // Guarding then adds no argument.
        for input in schema.blank_sources(0..schema.inputs.len()) {
            schema.to_mut().add(Derived::Of(Aspect::Blank, input));
        }
        let params = parameter_names(&schema.head())
            .iter()
            .map(|name| barred(name))
            .collect();
        Self {
            predicate: schema.predicate(),
            schema,
            name: barred(name),
            params,
        }
    }

    /// `(define-fun NAME ((arg Sort) ...) Bool BODY)` and a line end.
    pub fn definition(&self, formula: &Formula) -> String {
        self.rule(&Body::Truth(formula.clone()))
    }

    /// The same for any body, after the definitions of the functions that it calls.
    pub fn rule(&self, body: &Body) -> String {
        let sort = |sort| match sort {
            Sort::Int | Sort::Date => "Int",
            Sort::Real => "Real",
            Sort::Bool => "Bool",
            Sort::Text => "String",
        };
        let params = self.params.iter().zip(&self.predicate.params);
        let params: Vec<_> = params
            .map(|(name, param)| format!("({name} {})", sort(param.sort)))
            .collect();
        let returns = match body {
            Body::Truth(_) => Sort::Bool,
            Body::Classes { .. } => Sort::Text,
            Body::Number(function) if is_fractional(&self.schema, function) => Sort::Real,
            Body::Number(_) => Sort::Int,
        };
        let (params, returns, term) = (params.join(" "), sort(returns), self.term(body));
        library::needed_by(&term)
            + &format!("(define-fun {} ({params}) {returns} {term})\n", self.name)
    }

    /// A body alone.
    pub fn term(&self, body: &Body) -> String {
        match body {
            Body::Truth(formula) => self.body(formula),
            Body::Classes { cases, otherwise } => {
                cases
                    .iter()
                    .rfold(string(otherwise), |rest, (condition, class)| {
                        format!("(ite {} {} {rest})", self.body(condition), string(class))
                    })
            }
            Body::Number(function) => {
                self.function(function, is_fractional(&self.schema, function))
            }
        }
    }

    /// A formula alone.
    pub fn body(&self, formula: &Formula) -> String {
        if self.schema.inputs.iter().any(|input| input.has_blanks) {
            return self.formula(&self.schema.as_ref().clone().guarded(formula));
        }
        self.formula(formula)
    }

    fn formula(&self, formula: &Formula) -> String {
        match formula {
            Formula::Atom(qualifier) => self.qualifier(qualifier),
            Formula::And(parts) => fold("and", "true", parts.iter().map(|part| self.formula(part))),
            Formula::Or(parts) => fold("or", "false", parts.iter().map(|part| self.formula(part))),
        }
    }

    fn argument(&self, arg: usize) -> String {
        let Some(derived) = self.schema.derivation(arg) else {
            return self.params[arg].clone();
        };
        let name = match derived {
            Derived::Of(Aspect::Blank, input) if self.schema.kind(input) == Kind::Real => {
                "blank_real"
            }
            Derived::Of(aspect, _) => aspect.name(),
            Derived::Duration(unit, _) => unit.name(),
        };
        let inputs: Vec<&str> = derived
            .inputs()
            .iter()
            .map(|&input| self.params[input].as_str())
            .collect();
        format!("({PREFIX}{name} {})", inputs.join(" "))
    }

    /// `real` says whether it is to have sort `Real`.
    fn function(&self, function: &Function, real: bool) -> String {
        let convert = |integer: String| {
            if real {
                format!("(to_real {integer})")
            } else {
                integer
            }
        };
        let parts = function
            .parts()
            .into_iter()
            .map(|part| self.function(part, real));
        let suffix = if real { "_real" } else { "" };
        match function {
            Function::Arg(arg) if self.schema.kind(*arg) == Kind::Real => self.argument(*arg),
            Function::Arg(arg) => convert(self.argument(*arg)),
            Function::Sum { terms, constant } => {
                let summand = |((c, _), part): (&(Decimal, _), String)| {
                    if c.is_one() {
                        part
                    } else {
                        format!("(* {} {part})", number(c, real))
                    }
                };
                let constant =
                    (!constant.is_zero() || terms.is_empty()).then(|| number(constant, real));
                fold(
                    "+",
                    "0",
                    terms.iter().zip(parts).map(summand).chain(constant),
                )
            }
            Function::Product(_) => fold("*", "1", parts),
            Function::Min(_) | Function::Max(_) => {
                let name = if matches!(function, Function::Min(_)) {
                    "min"
                } else {
                    "max"
                };
                parts
                    .reduce(|left, right| format!("({PREFIX}{name}{suffix} {left} {right})"))
                    .unwrap_or_default()
            }
            Function::Abs(part) => format!("({PREFIX}abs{suffix} {})", self.function(part, real)),
            Function::Quotient {
                dividend,
                divisor,
                rounding,
            } => {
                let real = is_fractional(&self.schema, function);
                let operands = format!(
                    "{} {}",
                    self.function(dividend, real),
                    number(divisor, real)
                );
                convert(match rounding {
                    _ if real => format!("({PREFIX}{}_real {operands})", rounding_name(*rounding)),
                    Rounding::Down => format!("(div {operands})"),
                    _ => format!("({PREFIX}{} {operands})", rounding_name(*rounding)),
                })
            }
            Function::If { condition, .. } => {
                format!(
                    "(ite {} {})",
                    self.body(condition),
                    parts.collect::<Vec<_>>().join(" ")
                )
            }
        }
    }

    fn qualifier(&self, qualifier: &Qualifier) -> String {
        let (test, holds) = match qualifier {
            Qualifier::Compare(comparison) => (
                self.comparison(comparison),
                comparison.relation != Relation::Ne,
            ),
            Qualifier::Flag { arg, value } => (self.argument(*arg), *value),
            Qualifier::Member {
                arg,
                values,
                inside,
            } => {
                let equals =
                    |value: &String| format!("(= {} {})", self.argument(*arg), string(value));
                (fold("or", "false", values.iter().map(equals)), *inside)
            }
        };
        if holds { test } else { format!("(not {test})") }
    }

    /// The caller negates a disequality.
    fn comparison(&self, comparison: &Comparison) -> String {
        let real = is_real(&self.predicate, comparison);
        let (left, right) = sides(comparison);
        let right = if right.is_empty() {
            number(&comparison.bound, real)
        } else {
            self.sum(&right, real)
        };
        let relation = match comparison.relation {
            Relation::Lt => "<",
            Relation::Le => "<=",
            Relation::Eq | Relation::Ne => "=",
            Relation::Ge => ">=",
            Relation::Gt => ">",
        };
        format!("({relation} {} {right})", self.sum(&left, real))
    }

    fn sum(&self, sum: &Sum, real: bool) -> String {
        fold(
            "+",
            if real { "0.0" } else { "0" },
            sum.iter().map(|(term, c)| self.summand(term, c, real)),
        )
    }

    fn summand(&self, term: &Term, coefficient: &Int, real: bool) -> String {
        let convert = |integer: String| {
            if real {
                format!("(to_real {integer})")
            } else {
                integer
            }
        };
        let factors = if let Term::Residue {
            sum,
            offset,
            modulus,
        } = term
        {
            let summands = sum
                .iter()
                .map(|(arg, c)| self.summand(&Term::Arg(*arg), c, false));
            let offset = (!offset.is_zero()).then(|| number(&offset.clone().into(), false));
            vec![convert(format!(
                "(mod {} {modulus})",
                fold("+", "0", summands.chain(offset))
            ))]
        } else {
            let factor = |arg: usize| match self.predicate.params[arg].sort {
                Sort::Real => self.argument(arg),
                _ => convert(self.argument(arg)),
            };
            term.args().into_iter().map(factor).collect()
        };
        if *coefficient == Int::NEG_ONE {
            return format!("(- {})", fold("*", "1", factors.into_iter()));
        }
        let coefficient =
            (!coefficient.is_one()).then(|| number(&coefficient.clone().into(), real));
        fold("*", "1", coefficient.into_iter().chain(factors))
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

/// Whether integer arithmetic cannot express it.
fn is_fractional(schema: &Schema, function: &Function) -> bool {
    let own = match function {
        Function::Arg(arg) => schema.kind(*arg) == graybox_core::Kind::Real,
        Function::Sum { terms, constant } => {
            constant.scale() > 0 || terms.iter().any(|(c, _)| c.scale() > 0)
        }
        Function::Quotient { divisor, .. } => divisor.scale() > 0,
        _ => false,
    };
    own || function
        .parts()
        .into_iter()
        .any(|part| is_fractional(schema, part))
}

fn rounding_name(rounding: graybox_core::Rounding) -> &'static str {
    match rounding {
        graybox_core::Rounding::Down => "floor",
        graybox_core::Rounding::Up => "ceil",
        graybox_core::Rounding::Nearest => "round",
    }
}
