//! Formulas as well-sorted SMT-LIB.

use graybox_core::{Comparison, Decimal, Formula, Int, Predicate, Qualifier, Relation, Sort, Term};

use super::names::{distinct, is_among};
use super::{Sum, is_real, sides};

/// What solvers refuse to see redefined, even in bars. So are the dotted families, such as `str.len`.
const RESERVED: &str = "_ ! as let exists forall match par lambda true false not and or xor => = distinct ite \
    + - * / ^ < <= > >= mod div rem abs to_real to_int is_int divisible select store concat extract repeat exp sin \
    cos tan csc sec cot arcsin arccos arctan arccsc arcsec arccot sqrt pi euler fp tuple bag sep pto wand iand \
    int2bv bv2nat eqrange assert echo exit pop push reset simplify include is update char const witness implies \
    iff if RNE RNA RTP RTN RTZ BINARY DECIMAL HEXADECIMAL NUMERAL STRING Int Real Bool String";
const RESERVED_PREFIXES: [&str; 17] = [
    "str.", "re.", "seq.", "set.", "bag.", "fp.", "int.", "real.", "rel.", "table.", "tuple.", "get-",
    "set-", "check-", "declare-", "define-", "reset-",
];

fn symbols<'a>(names: impl Iterator<Item = &'a str>, fallback: &str) -> Vec<String> {
    let legal = |name: &str| {
        let name = name.replace(|c: char| c.is_control() || matches!(c, '|' | '\\'), "_");
        let is_solvers = RESERVED_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
        let name = if is_solvers { name.replace(['.', '-'], "_") } else { name };
        if name.starts_with(['.', '@']) { format!("_{name}") } else { name }
    };
    distinct(names, fallback, legal, |name| is_among(name, RESERVED))
}

/// What [`definitions`] calls the predicates, without bars.
pub(crate) fn predicate_names(predicates: &[Predicate]) -> Vec<String> {
    symbols(predicates.iter().map(|predicate| predicate.name.as_str()), "pred")
}

/// What [`definitions`] calls the parameters, without bars.
pub(crate) fn parameter_names(predicate: &Predicate) -> Vec<String> {
    symbols(predicate.params.iter().map(|param| param.name.as_str()), "x")
}

fn barred(name: &str) -> String {
    let is_simple = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    if is_simple { name.into() } else { format!("|{name}|") }
}

/// One `define-fun` for each predicate, a line each.
pub fn definitions(predicates: &[Predicate], formulas: &[Formula]) -> String {
    Printer::for_all(predicates)
        .iter()
        .zip(formulas)
        .map(|(printer, formula)| printer.definition(formula))
        .collect()
}

/// Prints formulas over the parameters of one predicate.
pub struct Printer<'a> {
    predicate: &'a Predicate,
    name: String,
    params: Vec<String>,
}

impl<'a> Printer<'a> {
    /// A printer for each predicate, under distinct names.
    pub fn for_all(predicates: &'a [Predicate]) -> Vec<Self> {
        let printer = |(predicate, name): (&'a Predicate, String)| {
            let params = parameter_names(predicate).iter().map(|name| barred(name)).collect();
            Self { predicate, name: barred(&name), params }
        };
        predicates.iter().zip(predicate_names(predicates)).map(printer).collect()
    }

    /// `(define-fun NAME ((arg Sort) ...) Bool BODY)` and a line end.
    pub fn definition(&self, formula: &Formula) -> String {
        let sort = |sort| match sort {
            Sort::Int | Sort::Date => "Int",
            Sort::Real => "Real",
            Sort::Bool => "Bool",
            Sort::Text => "String",
        };
        let params = self.params.iter().zip(&self.predicate.params);
        let params: Vec<_> = params.map(|(name, param)| format!("({name} {})", sort(param.sort))).collect();
        format!("(define-fun {} ({}) Bool {})\n", self.name, params.join(" "), self.body(formula))
    }

    /// The formula alone.
    pub fn body(&self, formula: &Formula) -> String {
        match formula {
            Formula::Atom(qualifier) => self.qualifier(qualifier),
            Formula::And(parts) => fold("and", "true", parts.iter().map(|part| self.body(part))),
            Formula::Or(parts) => fold("or", "false", parts.iter().map(|part| self.body(part))),
        }
    }

    fn qualifier(&self, qualifier: &Qualifier) -> String {
        let (test, holds) = match qualifier {
            Qualifier::Compare(comparison) => {
                (self.comparison(comparison), comparison.relation != Relation::Ne)
            }
            Qualifier::Flag { arg, value } => (self.params[*arg].clone(), *value),
            Qualifier::Member { arg, values, inside } => {
                let equals = |value: &String| format!("(= {} {})", self.params[*arg], string(value));
                (fold("or", "false", values.iter().map(equals)), *inside)
            }
        };
        if holds { test } else { format!("(not {test})") }
    }

    /// The caller negates a disequality.
    fn comparison(&self, comparison: &Comparison) -> String {
        let real = is_real(self.predicate, comparison);
        let (left, right) = sides(comparison);
        let right = if right.is_empty() { number(&comparison.bound, real) } else { self.sum(&right, real) };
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
        fold("+", if real { "0.0" } else { "0" }, sum.iter().map(|(term, c)| self.summand(term, c, real)))
    }

    fn summand(&self, term: &Term, coefficient: &Int, real: bool) -> String {
        let convert = |integer: String| if real { format!("(to_real {integer})") } else { integer };
        let factors = if let Term::Residue { sum, offset, modulus } = term {
            let summands = sum.iter().map(|(arg, c)| self.summand(&Term::Arg(*arg), c, false));
            let offset = (!offset.is_zero()).then(|| number(&offset.clone().into(), false));
            vec![convert(format!("(mod {} {modulus})", fold("+", "0", summands.chain(offset))))]
        } else {
            let factor = |arg: usize| match self.predicate.params[arg].sort {
                Sort::Real => self.params[arg].clone(),
                _ => convert(self.params[arg].clone()),
            };
            term.args().into_iter().map(factor).collect()
        };
        if *coefficient == Int::NEG_ONE {
            return format!("(- {})", fold("*", "1", factors.into_iter()));
        }
        let coefficient = (!coefficient.is_one()).then(|| number(&coefficient.clone().into(), real));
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
    let text = if real && number.scale() == 0 { format!("{number}.0") } else { number.to_string() };
    text.strip_prefix('-').map_or(text.clone(), |magnitude| format!("(- {magnitude})"))
}

fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' => "\"\"".into(),
        ' '..='~' if c != '\\' => c.to_string(),
        _ => c.escape_unicode().to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
