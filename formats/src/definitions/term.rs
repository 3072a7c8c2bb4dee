//! The walk over a definition's body: names, `let`, literals and calls.

use graybox_core::{Aspect, Decimal, Derived, Formula, Param, Qualifier, Sort, Term, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::{Algebra, Meaning, Plain};
use super::polynomial::Polynomial;
use super::{Defined, fault};
use crate::error::quoted;
use crate::print::smt2::PREFIX;
use crate::sexpr::{Kind, Sexpr};
use crate::{Fault, limits};

/// For each name, its meanings from the outermost binding inwards.
pub(super) type Scope<'a> = FxHashMap<&'a str, Vec<Meaning>>;

pub(super) struct Walk<'a> {
    algebra: Algebra,
    /// The definitions above this one.
    functions: &'a FxHashMap<&'a str, &'a Defined<'a>>,
    /// Those of them that it calls.
    pub(super) called: FxHashSet<String>,
    /// What the arguments after the parameters stand for.
    pub(super) derived: Vec<Derived>,
    depth: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        params: &[Param],
        functions: &'a FxHashMap<&'a str, &'a Defined<'a>>,
    ) -> Self {
        Self {
            algebra: Algebra::new(params),
            functions,
            called: FxHashSet::default(),
            derived: Vec::new(),
            depth: 0,
        }
    }

    /// The scope of a definition's own parameters.
    pub(super) fn arguments(&self, function: &'a Defined<'_>) -> Scope<'a> {
        let params = function.params.iter().enumerate();
        params
            .map(|(arg, param)| (param.name.as_str(), vec![argument(arg, param.sort)]))
            .collect()
    }

    pub(super) fn condition(
        &mut self,
        term: &'a Sexpr,
        scope: &mut Scope<'a>,
    ) -> Result<Formula, Fault> {
        self.term(term, scope)?
            .truth()
            .map_err(|cause| fault(term, cause))
    }

    fn call(
        &mut self,
        function: &'a Defined<'a>,
        arguments: Vec<Meaning>,
    ) -> Result<Meaning, Fault> {
        let names = function.params.iter().map(|param| param.name.as_str());
        self.term(
            function.body,
            &mut names
                .zip(arguments)
                .map(|(name, value)| (name, vec![value]))
                .collect(),
        )
    }

    fn term(&mut self, term: &'a Sexpr, scope: &mut Scope<'a>) -> Result<Meaning, Fault> {
        self.algebra.spend(1).map_err(|cause| fault(term, cause))?;
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(fault(
                term,
                format!("terms nested more than {} deep", limits::NESTING),
            ));
        }
        let meaning = match term.call() {
            Some(("let", [bindings, body])) => self.binding(bindings, body, scope),
            Some(("!", [inner, ..])) => self.term(inner, scope),
            Some(("forall" | "exists", _)) => {
                Err(fault(term, "quantifiers are not supported here"))
            }
            Some((name, operands)) => {
                let operands = operands
                    .iter()
                    .map(|operand| self.term(operand, scope))
                    .collect::<Result<_, _>>()?;
                self.apply(term, name, operands)
            }
            None => self.leaf(term, scope),
        };
        self.depth -= 1;
        meaning
    }

    fn apply(
        &mut self,
        term: &Sexpr,
        name: &str,
        operands: Vec<Meaning>,
    ) -> Result<Meaning, Fault> {
        if let Some(derived) = name
            .strip_prefix(PREFIX)
            .and_then(|name| self.derivation(name, &operands))
        {
            let inputs = self.algebra.params.len() - self.derived.len();
            let at = self
                .derived
                .iter()
                .position(|known| *known == derived)
                .unwrap_or_else(|| {
                    self.algebra
                        .params
                        .push(Param::new("", derived.kind().sort()));
                    self.derived.push(derived);
                    self.derived.len() - 1
                });
            return Ok(argument(inputs + at, derived.kind().sort()));
        }
        match self
            .functions
            .get(name)
            .filter(|function| function.params.len() == operands.len())
        {
            Some(function) => {
                self.called.insert(name.into());
                self.call(function, operands)
            }
            None => self
                .algebra
                .apply(name, operands)
                .map_err(|cause| fault(term, cause)),
        }
    }

    /// What a function of our own library stands for, if it is applied to parameters.
    fn derivation(&self, name: &str, operands: &[Meaning]) -> Option<Derived> {
        let inputs = self.algebra.params.len() - self.derived.len();
        let input = |operand: &Meaning| operand.polynomial()?.as_arg().filter(|&arg| arg < inputs);
        let name = name.trim_end_matches("_real");
        match operands.iter().map(input).collect::<Option<Vec<_>>>()?[..] {
            [input] => Aspect::ALL
                .iter()
                .find(|(_, own)| *own == name)
                .map(|(aspect, _)| Derived::Of(*aspect, input)),
            [a, b] => Unit::ALL
                .iter()
                .find(|(_, own)| *own == name)
                .map(|(unit, _)| Derived::Duration(*unit, [a, b])),
            _ => None,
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
            let Some((name, [value])) = binding.call() else {
                return Err(malformed());
            };
            bound.push((name, self.term(value, scope)?));
        }
        let names: Vec<&str> = bound.iter().map(|(name, _)| *name).collect();
        bound
            .into_iter()
            .for_each(|(name, value)| scope.entry(name).or_default().push(value));
        let meaning = self.term(body, scope);
        names
            .into_iter()
            .for_each(|name| drop(scope.entry(name).or_default().pop()));
        meaning
    }

    fn leaf(&mut self, term: &Sexpr, scope: &Scope<'a>) -> Result<Meaning, Fault> {
        let number = |number: &Decimal| Meaning::plain(Plain::Number(Polynomial::number(number)));
        let unsupported = || {
            fault(
                term,
                format!("unsupported term {}", quoted(&term.to_string())),
            )
        };
        let name = match (&term.kind, term.symbol()) {
            (Kind::Numeral(value), _) => return Ok(number(&value.clone().into())),
            (Kind::Decimal(text), _) => {
                return text
                    .parse()
                    .map(|value| number(&value))
                    .map_err(|_| unsupported());
            }
            (Kind::Text(text), _) => return Ok(Meaning::plain(Plain::Text(unescaped(text)))),
            (_, name) => name.ok_or_else(unsupported)?,
        };
        if let Some(meaning) = scope.get(name).and_then(|meanings| meanings.last()) {
            self.algebra
                .copy(meaning)
                .map_err(|cause| fault(term, cause))
        } else if let Ok(value) = name.parse() {
            Ok(Meaning::Truth(Formula::constant(value)))
        } else if self.functions.contains_key(name) {
            self.apply(term, name, Vec::new())
        } else {
            // `-3` is a symbol to the standard, but people mean a number.
            let value = term.word().and_then(|word| word.parse().ok());
            value
                .map(|value| number(&value))
                .ok_or_else(|| fault(term, format!("unknown name {}", quoted(name))))
        }
    }
}

/// The formula that `term` is, if it compares polynomials and remainders. `input` gives the position and the sort of
/// the input that a name stands for.
pub(super) fn plain_comparison(
    term: &Sexpr,
    input: &dyn Fn(&str) -> Option<(usize, Sort)>,
) -> Option<Formula> {
    let ("<" | "<=" | "=" | "distinct" | ">=" | ">", operands) = term.call()? else {
        return None;
    };
    let mut params = Vec::new();
    let mut scope = Scope::default();
    let mut pending = Vec::from_iter(operands);
    while let Some(part) = pending.pop() {
        match (part.call(), &part.kind) {
            (Some(("+" | "-" | "*" | "mod" | "to_real", operands)), _) => pending.extend(operands),
            (None, Kind::Numeral(_) | Kind::Decimal(_)) => {}
            _ => {
                let name = part.symbol()?;
                let (arg, sort) =
                    input(name).filter(|(_, sort)| matches!(sort, Sort::Int | Sort::Real))?;
                params.resize(params.len().max(arg + 1), Param::new("", Sort::Int));
                params[arg].sort = sort;
                scope.insert(name, vec![argument(arg, sort)]);
            }
        }
    }
    let functions = FxHashMap::default();
    let formula = Walk::new(&params, &functions)
        .condition(term, &mut scope)
        .ok()?;
    // In `x - x == 0`, the normal form would lose the test for a blank.
    let kept = FxHashSet::from_iter(formula.qualifiers().into_iter().flat_map(Qualifier::args));
    (kept.len() == scope.len()).then_some(formula)
}

fn argument(arg: usize, sort: Sort) -> Meaning {
    match sort {
        Sort::Bool => Meaning::Truth(Qualifier::Flag { arg, value: true }.into()),
        Sort::Text => Meaning::plain(Plain::TextArg(arg)),
        _ => Meaning::plain(Plain::Number(Polynomial::term(Term::Arg(arg)))),
    }
}

/// Replaces `\u{e9}` and `\u00e9`. Any other backslash stands for itself.
pub(super) fn unescaped(text: &str) -> String {
    let mut pieces = text.split("\\u");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let split = piece
            .strip_prefix('{')
            .map_or(piece.split_at_checked(4), |rest| rest.split_once('}'));
        let escape = split.and_then(|(hex, rest)| {
            Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest))
        });
        match escape {
            Some((c, rest)) => plain.extend([c.to_string().as_str(), rest]),
            None => plain.extend(["\\u", piece]),
        }
    }
    plain
}
