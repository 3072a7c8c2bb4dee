//! SMT-LIB terms as expressions. A `let` or an argument of a call becomes a step.

use graybox_core::expr::{Constant, Expr, Program, Step};
use graybox_core::{Budget, Decimal, Input};

use super::{Defined, operators};
use crate::definitions::fault;
use crate::definitions::term::{plain_comparison, unescaped};
use crate::error::quoted;
use crate::print::smt2::library::{AMOUNT, KEYS, KNOWN, PREFIX};
use crate::sexpr::{Kind, Sexpr};
use crate::{Fault, limits};

/// The most terms that are read for one rule. Calls can double it at each level.
const MOST_TERMS: usize = 2_000_000;

pub(super) struct Reader<'a> {
    inputs: &'a [Input],
    /// The definitions above the one that is being read.
    functions: &'a [Defined<'a>],
    /// From the outermost binding inwards.
    scope: Vec<(&'a str, Expr)>,
    steps: Vec<Step>,
    depth: usize,
    terms: usize,
    budget: &'a Budget,
}

/// The program of the last of `functions`, whose parameters are `inputs`.
pub(super) fn program<'a>(
    functions: &'a [Defined<'a>],
    inputs: &'a [Input],
    budget: &'a Budget,
) -> Result<Program, Fault> {
    let mut reader = Reader {
        inputs,
        functions,
        scope: Vec::new(),
        steps: Vec::new(),
        depth: 0,
        terms: 0,
        budget,
    };
    let arguments = (0..inputs.len()).map(Expr::Input).collect();
    let result = reader.call(functions.len() - 1, arguments)?;
    let steps = reader.steps;
    let program = Program { steps, result };
    Ok(program.giving(&program.result))
}

impl<'a> Reader<'a> {
    fn call(&mut self, function: usize, arguments: Vec<Expr>) -> Result<Expr, Fault> {
        let functions = self.functions;
        let Defined { params, body, .. } = &functions[function];
        let mut scope = Vec::new();
        for (param, argument) in params.iter().zip(arguments) {
            scope.push((param.name.as_str(), self.named(&param.name, argument)));
        }
        let outer_scope = std::mem::replace(&mut self.scope, scope);
        self.functions = &functions[..function];
        let value = self.term(body);
        self.functions = functions;
        self.scope = outer_scope;
        value
    }

    /// What can be mentioned many times in the place of `value`.
    fn named(&mut self, name: &str, value: Expr) -> Expr {
        if value.parts().is_empty() {
            return value;
        }
        let name = name.into();
        self.steps.push(Step { name, value });
        Expr::Step(self.steps.len() - 1)
    }

    pub(super) fn term(&mut self, term: &'a Sexpr) -> Result<Expr, Fault> {
        self.terms += 1;
        if self.terms > MOST_TERMS {
            return Err(fault(
                term,
                "the formula is too large once it is written out",
            ));
        }
        if self.depth == limits::NESTING {
            let cause = format!("terms nested more than {} deep", limits::NESTING);
            return Err(fault(term, cause));
        }
        self.depth += 1;
        let value = match term.call() {
            Some(("let", [bindings, body])) => self.binding(bindings, body),
            Some(("!", [inner, ..])) => self.term(inner),
            Some(("graybox.given", [_, test])) => self.term(test),
            Some(("graybox.lacks", [_, mention])) => {
                let value = mention.list().and_then(<[_]>::last).unwrap_or(mention);
                self.term(value).map(|value| Expr::IsBlank(value.into()))
            }
            Some(("forall" | "exists", _)) => {
                Err(fault(term, "quantifiers are not supported here"))
            }
            Some((name, operands)) => self.application(term, name, operands),
            None => self.leaf(term),
        };
        self.depth -= 1;
        value
    }

    fn application(
        &mut self,
        term: &'a Sexpr,
        name: &str,
        operands: &'a [Sexpr],
    ) -> Result<Expr, Fault> {
        if operators::relation(name).is_some() && self.budget.is_spent() {
            return Err(fault(term, "reading was cut short"));
        }
        if let Some(comparison) = self.normal_comparison(term) {
            return Ok(comparison);
        }
        let mut values = Vec::new();
        for operand in operands {
            values.push(self.term(operand)?);
        }
        let is_it = |one: &Defined<'_>| one.name == name && one.params.len() == values.len();
        if let Some(function) = self.functions.iter().rposition(is_it) {
            return self.call(function, values);
        }
        // `(< a b c)` and `(distinct a b c)` mention their operands more than once.
        if values.len() > 2 && operators::relation(name).is_some() {
            self.terms += values.len() * values.len();
            values = Vec::from_iter(values.into_iter().map(|value| self.named("operand", value)));
        }
        if self.terms > MOST_TERMS {
            return Err(fault(
                term,
                "the formula is too large once it is written out",
            ));
        }
        let count = values.len();
        let own_name = name
            .strip_prefix(PREFIX)
            .map(|own| own.trim_end_matches("_real"));
        let value = match own_name {
            Some(own_name) => operators::own(own_name, values),
            None => operators::standard(name, values),
        };
        let cause = || {
            format!(
                "no supported function {} takes these {count} argument(s)",
                quoted(name)
            )
        };
        value.ok_or_else(|| fault(term, cause()))
    }

    /// A comparison of polynomials in the inputs, in the normal form of formulas.
    fn normal_comparison(&self, term: &'a Sexpr) -> Option<Expr> {
        let input = |name: &str| match self.meaning(name)? {
            Expr::Input(input) => Some((*input, self.inputs[*input].kind.sort())),
            _ => None,
        };
        let formula = plain_comparison(term, &input)?;
        Some(graybox_core::expr::Arguments::new(self.inputs, Vec::new()).formula(&formula))
    }

    fn meaning(&self, name: &str) -> Option<&Expr> {
        let binding = self.scope.iter().rfind(|(bound, _)| *bound == name);
        binding.map(|(_, value)| value)
    }

    fn binding(&mut self, bindings: &'a Sexpr, body: &'a Sexpr) -> Result<Expr, Fault> {
        let malformed = || fault(bindings, "expected bindings: ((name term) ...)");
        let mut bound = Vec::new();
        for binding in bindings.list().ok_or_else(malformed)? {
            let Some((name, [value])) = binding.call() else {
                return Err(malformed());
            };
            // Only guards mention these, and a program needs none.
            if !name.starts_with(KNOWN) {
                bound.push((name, self.term(value)?));
            }
        }
        let names = Vec::from_iter(bound.iter().map(|(name, _)| *name));
        if names == KEYS[..1] || names == KEYS {
            return self.lookup(bound.into_iter().map(|(_, key)| key).collect(), body);
        }
        if names == [AMOUNT] {
            return self.brackets(bound.remove(0).1, body);
        }

        let outer = self.scope.len();
        for (name, value) in bound {
            let value = self.named(name, value);
            self.scope.push((name, value));
        }
        let value = self.term(body);
        self.scope.truncate(outer);
        value
    }

    fn leaf(&mut self, term: &Sexpr) -> Result<Expr, Fault> {
        let unsupported = || {
            fault(
                term,
                format!("unsupported term {}", quoted(&term.to_string())),
            )
        };
        let name = match &term.kind {
            Kind::Numeral(value) => return Ok(Expr::number(value.clone())),
            Kind::Decimal(text) => {
                return Ok(Expr::number(
                    text.parse::<Decimal>().map_err(|_| unsupported())?,
                ));
            }
            Kind::Text(text) => return Ok(Expr::text(unescaped(text))),
            _ => term.symbol().ok_or_else(unsupported)?,
        };
        if let Some(value) = self.meaning(name) {
            return Ok(value.clone());
        }
        if let Ok(truth) = name.parse() {
            return Ok(Expr::truth(truth));
        }
        let is_it = |one: &Defined<'_>| one.name == name && one.params.is_empty();
        if let Some(function) = self.functions.iter().rposition(is_it) {
            return self.call(function, Vec::new());
        }
        // `-3` is a symbol to the standard, but people mean a number.
        let number = term.word().and_then(|word| word.parse::<Decimal>().ok());
        let unknown = || fault(term, format!("unknown name {}", quoted(name)));
        number.map(Expr::number).ok_or_else(unknown)
    }

    pub(super) fn constant(&mut self, term: &'a Sexpr) -> Result<Constant, Fault> {
        match self.term(term)? {
            Expr::Constant(constant) => Ok(constant),
            _ => Err(fault(term, "expected a constant")),
        }
    }
}
