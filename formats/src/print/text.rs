//! Formulas for people: `pred(x, y) := 2*x + y > -1 && x - y > 9`.

use std::collections::BTreeSet;

use graybox_core::{Formula, Int, Predicate, Qualifier, Term};

use super::infix::{Infix, Syntax, WIDTH};
use super::names::{distinct, identifier, is_among};

struct Text;

impl Syntax for Text {
    const TIMES: &'static str = "*";

    fn member(&self, name: &str, values: &[String], inside: bool) -> String {
        let list = values.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(", ");
        match values.len() {
            1 => format!("{name} {} {list}", if inside { "==" } else { "!=" }),
            _ => format!("{name} {} {{{list}}}", if inside { "in" } else { "not in" }),
        }
    }

    fn residue(&self, operand: &str, modulus: &Int) -> String {
        format!("{operand} mod {modulus}")
    }

    fn dates(&self, _: usize, name: &str, key: &Int) -> (String, String) {
        (name.into(), date(key))
    }
}

/// A value of [`graybox_core::Sort::Date`] as `2024-01-31`, or with its time as `2024-01-31T09:30:00`.
pub fn date(key: &Int) -> String {
    let digits = key.to_string();
    let part = |from: usize| &digits[from..from + 2];
    match digits.len() {
        8 => format!("{}-{}-{}", &digits[..4], part(4), part(6)),
        14 => format!("{}-{}-{}T{}:{}:{}", &digits[..4], part(4), part(6), part(8), part(10), part(12)),
        _ => digits,
    }
}

/// Prints formulas over the parameters of one predicate.
pub struct Printer<'a> {
    predicate: &'a Predicate,
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    /// Chooses the names: `left-weight` would read as a difference, so it becomes `left_weight`.
    pub fn new(predicate: &'a Predicate) -> Self {
        let names = predicate.params.iter().map(|param| param.name.as_str());
        let reserved = |name: &str| is_among(name, "true false mod");
        Self { predicate, names: distinct(names, "x", identifier, reserved) }
    }

    fn infix(&self) -> Infix<'_, Text> {
        Infix { syntax: Text, predicate: self.predicate, names: &self.names }
    }

    /// What formulas call each parameter.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The predicate's name, on one line.
    pub fn name(&self) -> String {
        self.predicate.name.replace(|c: char| c.is_whitespace() || c.is_control(), "_")
    }

    /// The parameters that are not ignored. Of very many, only those that the formula uses.
    fn head(&self, formula: &Formula) -> String {
        let list = |wanted: &dyn Fn(usize) -> bool| -> Vec<&str> {
            (0..self.names.len()).filter(|&arg| wanted(arg)).map(|arg| self.names[arg].as_str()).collect()
        };
        let mut shown = list(&|arg| !self.predicate.params[arg].ignored);
        if shown.join(", ").chars().count() > WIDTH {
            let used: BTreeSet<usize> = formula.qualifiers().into_iter().flat_map(Qualifier::args).collect();
            let rest = (used.len() < shown.len()).then_some("...");
            shown = list(&|arg| used.contains(&arg)).into_iter().chain(rest).collect();
        }
        format!("{}({}) :=", self.name(), shown.join(", "))
    }

    /// `pred(x, y) := ...` and a line end. A long formula has a line for each clause.
    pub fn definition(&self, formula: &Formula) -> String {
        let head = self.head(formula);
        let width = head.chars().count() + 1;
        match self.infix().lines(formula, width).as_slice() {
            [line] if width + line.chars().count() <= WIDTH => format!("{head} {line}\n"),
            [line] => format!("{head}\n    {line}\n"),
            lines => format!("{head}\n       {}\n", lines.join("\n    ")),
        }
    }

    /// The formula alone, on one line.
    pub fn formula(&self, formula: &Formula) -> String {
        self.infix().formula(formula)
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
    Printer::new(predicate).definition(formula)
}
