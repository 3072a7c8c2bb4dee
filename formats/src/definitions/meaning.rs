//! What SMT-LIB's operators make of their operands.

use graybox_core::{Formula, Param, Qualifier, Relation};

use super::polynomial::Polynomial;
use crate::error::quoted;

/// The most work, in tests and coefficients built, that one definition may take. `let` and `ite` can double a
/// formula at each level.
const FUEL: usize = 2_000_000;

/// A value that is no truth value.
#[derive(Clone, Debug)]
pub(super) enum Plain {
    Number(Polynomial),
    Text(String),
    TextArg(usize),
}

/// What a term comes to.
#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Truth(Formula),
    /// (guard, value). Exactly one guard holds at each point; `ite` and `abs` make more than one.
    Cases(Vec<(Formula, Plain)>),
}

/// (tests and connectives, depth).
pub(super) fn extent(formula: &Formula) -> (usize, usize) {
    match formula {
        Formula::Atom(Qualifier::Compare(comparison)) => (1 + comparison.sum.len(), 0),
        Formula::Atom(Qualifier::Member { values, .. }) => (
            1 + values.iter().map(|v| 1 + v.len() / 64).sum::<usize>(),
            0,
        ),
        Formula::Atom(_) => (1, 0),
        Formula::And(parts) | Formula::Or(parts) => parts
            .iter()
            .map(extent)
            .fold((1, 0), |all, part| (all.0 + part.0, all.1.max(part.1 + 1))),
    }
}

impl Plain {
    fn weight(&self) -> usize {
        match self {
            Self::Number(number) => number.weight(),
            Self::Text(text) => 1 + text.len() / 64,
            Self::TextArg(_) => 1,
        }
    }

    fn number(&self) -> Result<&Polynomial, String> {
        if let Self::Number(number) = self {
            Ok(number)
        } else {
            Err("expected a number, found a string".into())
        }
    }
}

impl Meaning {
    pub(super) fn plain(value: Plain) -> Self {
        Self::Cases(vec![(Formula::constant(true), value)])
    }

    /// Its value, if it is one polynomial everywhere.
    pub(super) fn polynomial(&self) -> Option<&Polynomial> {
        let Self::Cases(cases) = self else {
            return None;
        };
        if let [(_, Plain::Number(number))] = cases.as_slice() {
            Some(number)
        } else {
            None
        }
    }

    pub(super) fn truth(self) -> Result<Formula, String> {
        if let Self::Truth(formula) = self {
            Ok(formula)
        } else {
            Err("expected a truth value".into())
        }
    }

    fn cases(self) -> Result<Vec<(Formula, Plain)>, String> {
        if let Self::Cases(cases) = self {
            Ok(cases)
        } else {
            Err("expected a number, found a truth value".into())
        }
    }
}

fn choose(test: Formula, then: Formula, otherwise: Formula) -> Formula {
    Formula::any([
        Formula::all([test.clone(), then]),
        Formula::all([test.negated(), otherwise]),
    ])
}

/// Applies operators within one definition.
pub(super) struct Algebra {
    /// The definition's parameters, and then the quantities derived from them.
    pub(super) params: Vec<Param>,
    fuel: usize,
}

impl Algebra {
    pub(super) fn new(params: &[Param]) -> Self {
        Self {
            params: params.to_vec(),
            fuel: FUEL,
        }
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<(), String> {
        self.fuel = self
            .fuel
            .checked_sub(work)
            .ok_or("the formula is too large once it is written out")?;
        Ok(())
    }

    /// A copy, paid for.
    pub(super) fn copy(&mut self, meaning: &Meaning) -> Result<Meaning, String> {
        let (work, depth) = match meaning {
            Meaning::Truth(formula) => extent(formula),
            Meaning::Cases(cases) => cases.iter().fold((0, 0), |all, (guard, value)| {
                let (work, depth) = extent(guard);
                (all.0 + work + value.weight(), all.1.max(depth))
            }),
        };
        self.spend(if depth > crate::limits::NESTING {
            usize::MAX
        } else {
            work
        })?;
        Ok(meaning.clone())
    }

    /// `join` of each case of `left` with each of `right`, under both guards.
    fn cross<T>(
        &mut self,
        left: Meaning,
        right: Meaning,
        join: impl Fn(&Plain, &Plain, &[Param]) -> Result<T, String>,
    ) -> Result<Vec<(Formula, T)>, String> {
        let left = left.cases()?;
        let right = right.cases()?;
        let mut joined = Vec::new();
        for ((if_a, a), (if_b, b)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            self.spend(extent(if_a).0 + extent(if_b).0 + a.weight() * b.weight() / 4)?;
            joined.push((
                Formula::all([if_a.clone(), if_b.clone()]),
                join(a, b, &self.params)?,
            ));
        }
        Ok(joined)
    }

    fn arithmetic(
        &mut self,
        operator: &str,
        left: Meaning,
        right: Meaning,
    ) -> Result<Meaning, String> {
        let join = |a: &Plain, b: &Plain, params: &[Param]| {
            let a = a.number()?;
            let b = b.number()?;
            Ok(Plain::Number(match operator {
                "+" => a.plus(1, b),
                "-" => a.plus(-1, b),
                "*" => a.times(b)?,
                "/" => a.over(b)?,
                "mod" => a.modulo(b, params)?,
                _ => a.plus(-1, &a.modulo(b, params)?).over(b)?,
            }))
        };
        self.cross(left, right, join).map(Meaning::Cases)
    }

    fn compare(
        &mut self,
        relation: Relation,
        left: &Meaning,
        right: &Meaning,
    ) -> Result<Formula, String> {
        let is_equal = relation == Relation::Eq;
        let is_equality = is_equal || relation == Relation::Ne;
        let join = |a: &Plain, b: &Plain, params: &[Param]| match (a, b) {
            (Plain::Text(a), Plain::Text(b)) if is_equality => {
                Ok(Formula::constant((a == b) == is_equal))
            }
            (Plain::TextArg(arg), Plain::Text(text)) | (Plain::Text(text), Plain::TextArg(arg))
                if is_equality =>
            {
                Ok(Qualifier::Member {
                    arg: *arg,
                    values: vec![text.clone()],
                    inside: is_equal,
                }
                .into())
            }
            (Plain::TextArg(_), Plain::TextArg(_)) => {
                Err("a string can only be compared with a constant".into())
            }
            _ => Ok(a.number()?.plus(-1, b.number()?).compared(relation, params)),
        };
        match (self.copy(left)?, self.copy(right)?) {
            (Meaning::Truth(a), Meaning::Truth(b)) if is_equality => {
                let b = if is_equal { b } else { b.negated() };
                Ok(choose(a, b.clone(), b.negated()))
            }
            (a, b) => Ok(Formula::any(
                self.cross(a, b, join)?
                    .into_iter()
                    .map(|(guard, test)| Formula::all([guard, test])),
            )),
        }
    }

    fn branch(
        &mut self,
        test: &Meaning,
        then: Meaning,
        otherwise: Meaning,
    ) -> Result<Meaning, String> {
        if let Meaning::Truth(then) = then {
            return Ok(Meaning::Truth(choose(
                self.copy(test)?.truth()?,
                then,
                otherwise.truth()?,
            )));
        }
        let mut cases = Vec::new();
        for (holds, branch) in [(true, then), (false, otherwise)] {
            for (guard, value) in branch.cases()? {
                let test = self.copy(test)?.truth()?;
                cases.push((
                    Formula::all([if holds { test } else { test.negated() }, guard]),
                    value,
                ));
            }
        }
        Ok(Meaning::Cases(cases))
    }

    pub(super) fn apply(
        &mut self,
        operator: &str,
        mut operands: Vec<Meaning>,
    ) -> Result<Meaning, String> {
        let zero = || Meaning::plain(Plain::Number(Polynomial::number(&0.into())));
        let truths = |operands: Vec<Meaning>| {
            operands
                .into_iter()
                .map(Meaning::truth)
                .collect::<Result<Vec<_>, _>>()
        };
        let relations = [
            ("<", Relation::Lt),
            ("<=", Relation::Le),
            ("=", Relation::Eq),
            (">=", Relation::Ge),
            (">", Relation::Gt),
        ];
        let relation = relations
            .iter()
            .find(|(name, _)| *name == operator)
            .map(|(_, relation)| *relation);
        if let Some(relation) = relation.filter(|_| operands.len() >= 2) {
            let tests = operands
                .windows(2)
                .map(|pair| self.compare(relation, &pair[0], &pair[1]));
            return Ok(Meaning::Truth(Formula::all(
                tests.collect::<Result<Vec<_>, _>>()?,
            )));
        }
        let formula = match (operator, operands.len()) {
            ("and", _) => Formula::all(truths(operands)?),
            ("or", _) => Formula::any(truths(operands)?),
            ("not", 1) => operands.remove(0).truth()?.negated(),
            ("=>", count @ 2..) => {
                let parts = truths(operands)?.into_iter().enumerate();
                Formula::any(
                    parts.map(|(at, part)| if at + 1 < count { part.negated() } else { part }),
                )
            }
            ("xor", 2..) => {
                let first = operands.remove(0);
                let differ = |a, b| self.compare(Relation::Ne, &a, &b).map(Meaning::Truth);
                return operands.into_iter().try_fold(first, differ);
            }
            ("distinct", count @ 2..) => {
                let pairs = (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
                let tests =
                    pairs.map(|(i, j)| self.compare(Relation::Ne, &operands[i], &operands[j]));
                Formula::all(tests.collect::<Result<Vec<_>, _>>()?)
            }
            ("ite", 3) => {
                let then = operands.remove(1);
                let otherwise = operands.remove(1);
                return self.branch(&operands[0], then, otherwise);
            }
            ("abs", 1) => {
                let is_negative =
                    Meaning::Truth(self.compare(Relation::Lt, &operands[0], &zero())?);
                let negated = self.arithmetic("-", zero(), operands[0].clone())?;
                return self.branch(&is_negative, negated, operands.remove(0));
            }
            ("-", 1) => return self.arithmetic("-", zero(), operands.remove(0)),
            ("to_real" | "+" | "*", 1) => return self.arithmetic("+", zero(), operands.remove(0)),
            ("+" | "-" | "*" | "/" | "div", 2..) | ("mod", 2) => {
                let first = operands.remove(0);
                return operands
                    .into_iter()
                    .try_fold(first, |a, b| self.arithmetic(operator, a, b));
            }
            (_, count) => {
                return Err(format!(
                    "no supported function {} takes {count} argument(s)",
                    quoted(operator)
                ));
            }
        };
        Ok(Meaning::Truth(formula))
    }
}
