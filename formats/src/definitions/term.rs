//! The walk over a definition's body: names, `let`, literals and calls.

use graybox_core::{Decimal, Formula, Param, Qualifier, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::{Algebra, Meaning, Plain};
use super::polynomial::Polynomial;
use super::{Function, fault};
use crate::error::quoted;
use crate::sexpr::{Kind, Sexpr};
use crate::{Fault, limits};

/// For each name, its meanings from the outermost binding inwards.
type Scope<'a> = FxHashMap<&'a str, Vec<Meaning>>;

pub(super) struct Walk<'a> {
    algebra: Algebra<'a>,
    /// The definitions above this one.
    functions: &'a FxHashMap<&'a str, Function<'a>>,
    /// Those of them that it calls.
    pub(super) called: FxHashSet<String>,
    depth: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn new(params: &'a [Param], functions: &'a FxHashMap<&'a str, Function<'a>>) -> Self {
        Self { algebra: Algebra::new(params), functions, called: FxHashSet::default(), depth: 0 }
    }

    /// The body of a predicate, over its own parameters.
    pub(super) fn predicate(&mut self, function: &'a Function<'a>) -> Result<Formula, Fault> {
        let argument = |(arg, param): (usize, &Param)| match param.sort {
            Sort::Bool => Meaning::Truth(Qualifier::Flag { arg, value: true }.into()),
            Sort::Text => Meaning::plain(Plain::TextArg(arg)),
            _ => Meaning::plain(Plain::Number(Polynomial::term(Term::Arg(arg)))),
        };
        let body = self.call(function, function.params.iter().enumerate().map(argument).collect())?;
        body.truth().map_err(|cause| fault(function.body, cause))
    }

    fn call(&mut self, function: &'a Function<'a>, arguments: Vec<Meaning>) -> Result<Meaning, Fault> {
        let names = function.params.iter().map(|param| param.name.as_str());
        self.term(function.body, &mut names.zip(arguments).map(|(name, value)| (name, vec![value])).collect())
    }

    fn term(&mut self, term: &'a Sexpr, scope: &mut Scope<'a>) -> Result<Meaning, Fault> {
        self.algebra.spend(1).map_err(|cause| fault(term, cause))?;
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(fault(term, format!("terms nested more than {} deep", limits::NESTING)));
        }
        let meaning = match term.call() {
            Some(("let", [bindings, body])) => self.binding(bindings, body, scope),
            Some(("!", [inner, ..])) => self.term(inner, scope),
            Some(("forall" | "exists", _)) => Err(fault(term, "quantifiers are not supported here")),
            Some((name, operands)) => {
                let operands =
                    operands.iter().map(|operand| self.term(operand, scope)).collect::<Result<_, _>>()?;
                self.apply(term, name, operands)
            }
            None => self.leaf(term, scope),
        };
        self.depth -= 1;
        meaning
    }

    fn apply(&mut self, term: &Sexpr, name: &str, operands: Vec<Meaning>) -> Result<Meaning, Fault> {
        match self.functions.get(name).filter(|function| function.params.len() == operands.len()) {
            Some(function) => {
                self.called.insert(name.into());
                self.call(function, operands)
            }
            None => self.algebra.apply(name, operands).map_err(|cause| fault(term, cause)),
        }
    }

    fn binding(
        &mut self,
        bindings: &'a Sexpr,
        body: &'a Sexpr,
        scope: &mut Scope<'a>,
    ) -> Result<Meaning, Fault> {
        let malformed = || fault(bindings, "expected bindings: ((name term) ...)");
        let mut bound = Vec::new();
        for binding in bindings.list().ok_or_else(malformed)? {
            let Some((name, [value])) = binding.call() else { return Err(malformed()) };
            bound.push((name, self.term(value, scope)?));
        }
        let names: Vec<&str> = bound.iter().map(|(name, _)| *name).collect();
        bound.into_iter().for_each(|(name, value)| scope.entry(name).or_default().push(value));
        let meaning = self.term(body, scope);
        names.into_iter().for_each(|name| drop(scope.entry(name).or_default().pop()));
        meaning
    }

    fn leaf(&mut self, term: &Sexpr, scope: &Scope<'a>) -> Result<Meaning, Fault> {
        let number = |number: &Decimal| Meaning::plain(Plain::Number(Polynomial::number(number)));
        match (&term.kind, term.symbol()) {
            (_, Some(name)) if let Some(meaning) = scope.get(name).and_then(|meanings| meanings.last()) => {
                self.algebra.copy(meaning).map_err(|cause| fault(term, cause))
            }
            (_, Some(name)) if let Ok(value) = name.parse() => Ok(Meaning::Truth(Formula::constant(value))),
            (_, Some(name)) if self.functions.contains_key(name) => self.apply(term, name, Vec::new()),
            (Kind::Numeral(value), _) => Ok(number(&value.clone().into())),
            // `-3` is a symbol to the standard, but people mean a number.
            (Kind::Decimal(text) | Kind::Symbol(text), _) if let Ok(value) = text.parse() => {
                Ok(number(&value))
            }
            (Kind::Text(text), _) => Ok(Meaning::plain(Plain::Text(unescaped(text)))),
            (_, Some(name)) => Err(fault(term, format!("unknown name {}", quoted(name)))),
            _ => Err(fault(term, format!("unsupported term {}", quoted(&term.to_string())))),
        }
    }
}

/// Replaces `\u{e9}` and `\u00e9`. Any other backslash stands for itself.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split("\\u");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let split = piece.strip_prefix('{').map_or(piece.split_at_checked(4), |rest| rest.split_once('}'));
        let escape =
            split.and_then(|(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest)));
        match escape {
            Some((c, rest)) => plain.extend([c.to_string().as_str(), rest]),
            None => plain.extend(["\\u", piece]),
        }
    }
    plain
}
