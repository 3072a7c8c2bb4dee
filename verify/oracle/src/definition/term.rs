//! The bodies of integer holes, with OCaml's arithmetic.
//!
//! These are not [`Expr`](graybox_core::expr::Expr)s, whose numbers are exact. A term wraps at 63 bits, its `/` and
//! `mod` round toward zero and take any term as a divisor, and a zero divisor fails the run. A proof is about just that
//! meaning. The bank also holds many thousands of terms, which share their parts and are run on machine words.

use std::rc::Rc;

use graybox_core::{Formula, Predicate, Sort};

use super::{Rough, condition_text};
use crate::program::Operator;

/// What a condition's size is divided by to give a cost: a test is worth about five nodes.
const SIZE_PER_NODE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Constant(i64),
    /// An argument. A Boolean one counts as 0 or 1.
    Arg(usize),
    Negated(Rc<Term>),
    Abs(Rc<Term>),
    Binary(Function, Rc<[Term; 2]>),
    If(Rc<(Formula, Rough)>, Rc<[Term; 2]>),
}

impl Function {
    /// `None` for a zero divisor.
    #[inline]
    pub(crate) fn at(self, a: i64, b: i64) -> Option<i64> {
        let operator = match self {
            Self::Add => Operator::Add,
            Self::Sub => Operator::Sub,
            Self::Mul => Operator::Mul,
            Self::Div => Operator::Div,
            Self::Mod => Operator::Mod,
            Self::Min => return Some(a.min(b)),
            Self::Max => return Some(a.max(b)),
        };
        operator.on_words(a, b).map(|(word, _)| word)
    }

    /// Functions with cases cost more than the ring's operations.
    pub(crate) fn cost(self) -> usize {
        if matches!(self, Self::Add | Self::Sub | Self::Mul) {
            1
        } else {
            2
        }
    }
}

// How tightly a text binds.
const CONDITIONAL: u8 = 0;
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const APPLICATION: u8 = 3;
const ATOM: u8 = 4;

impl Term {
    pub(crate) const ZERO: Self = Self::Constant(0);

    pub(crate) fn binary(function: Function, left: Self, right: Self) -> Self {
        Self::Binary(function, [left, right].into())
    }

    pub(crate) fn conditional(condition: Formula, yes: Self, no: Self) -> Self {
        let rough = Rough::new(&condition);
        Self::If((condition, rough).into(), [yes, no].into())
    }

    /// A sum of multiples and a constant, as one would write it: what is added comes first.
    pub(crate) fn sum(multiples: impl IntoIterator<Item = (i64, Self)>, constant: i64) -> Self {
        let all = multiples.into_iter().chain([(constant, Self::Constant(1))]);
        let mut parts: Vec<_> = all.filter(|(factor, _)| *factor != 0).collect();
        if let Some(first) = parts.iter().position(|(factor, _)| *factor > 0) {
            parts[..=first].rotate_right(1);
        }
        let times = |factor: i64, term: Self| match (factor, term) {
            (_, Self::Constant(1)) => Self::Constant(factor),
            (1, term) => term,
            (-1, term) => Self::Negated(term.into()),
            (_, term) => term.scaled(factor),
        };
        let total = parts
            .into_iter()
            .fold(None, |total, (factor, term)| match total {
                None => Some(times(factor, term)),
                Some(total) if factor < 0 => {
                    Some(Self::binary(Function::Sub, total, times(-factor, term)))
                }
                Some(total) => Some(Self::binary(Function::Add, total, times(factor, term))),
            });
        total.unwrap_or(Self::ZERO)
    }

    /// `3 * x * y` needs no parentheses.
    fn scaled(self, factor: i64) -> Self {
        match self {
            Self::Binary(Function::Mul, sides) => Self::binary(
                Function::Mul,
                sides[0].clone().scaled(factor),
                sides[1].clone(),
            ),
            other => Self::binary(Function::Mul, Self::Constant(factor), other),
        }
    }

    /// `None` if it divides by zero.
    pub(crate) fn at(&self, args: &[i64]) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Arg(arg) => Some(args[*arg]),
            Self::Negated(inner) => Function::Sub.at(0, inner.at(args)?),
            Self::Abs(inner) => inner.at(args).map(|value| crate::syntax::wrap(value.abs())),
            Self::Binary(function, sides) => function.at(sides[0].at(args)?, sides[1].at(args)?),
            Self::If(condition, arms) => arms[usize::from(!condition.1.holds(args))].at(args),
        }
    }

    /// About its number of nodes.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Self::Constant(value) => 1 + usize::from(*value < 0),
            Self::Arg(_) => 1,
            Self::Negated(inner) => 1 + inner.cost(),
            Self::Abs(inner) => 2 + inner.cost(),
            Self::Binary(function, sides) => function.cost() + sides[0].cost() + sides[1].cost(),
            Self::If(condition, arms) => {
                1 + condition.0.size() as usize / SIZE_PER_NODE + arms[0].cost() + arms[1].cost()
            }
        }
    }

    pub(crate) fn text(&self, predicate: &Predicate) -> String {
        self.text_within(predicate, CONDITIONAL)
    }

    /// In parentheses if it binds less tightly than `context`.
    fn text_within(&self, predicate: &Predicate, context: u8) -> String {
        let part = |term: &Self, context| term.text_within(predicate, context);
        let (text, own) = match self {
            Self::Constant(value) => (value.to_string(), if *value < 0 { SUM } else { ATOM }),
            Self::Arg(arg) if predicate.params[*arg].sort == Sort::Bool => (
                format!("if {} then 1 else 0", predicate.params[*arg].name),
                CONDITIONAL,
            ),
            Self::Arg(arg) => (predicate.params[*arg].name.clone(), ATOM),
            Self::Negated(inner) => (format!("-{}", part(inner, APPLICATION)), SUM),
            Self::Abs(inner) => (format!("abs {}", part(inner, ATOM)), APPLICATION),
            Self::Binary(function, sides) => {
                let infix = |symbol, own| {
                    (
                        format!(
                            "{} {symbol} {}",
                            part(&sides[0], own),
                            part(&sides[1], own + 1)
                        ),
                        own,
                    )
                };
                let prefix = |name| {
                    (
                        format!("{name} {} {}", part(&sides[0], ATOM), part(&sides[1], ATOM)),
                        APPLICATION,
                    )
                };
                match function {
                    Function::Add => infix("+", SUM),
                    Function::Sub => infix("-", SUM),
                    Function::Mul => infix("*", PRODUCT),
                    Function::Div => infix("/", PRODUCT),
                    Function::Mod => infix("mod", PRODUCT),
                    Function::Min => prefix("min"),
                    Function::Max => prefix("max"),
                }
            }
            Self::If(condition, arms) => {
                let condition = condition_text(predicate, &condition.0);
                let yes = part(&arms[0], SUM);
                (
                    format!(
                        "if {condition} then {yes} else {}",
                        part(&arms[1], CONDITIONAL)
                    ),
                    CONDITIONAL,
                )
            }
        };
        if own < context {
            format!("({text})")
        } else {
            text
        }
    }
}
