//! Symbolic values: the structure of tuples and closures is known, and scalars are terms.

use std::rc::Rc;

use graybox_chc::{Op, Sort, Term};

use crate::syntax::{ExprId, Operator};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Scalar(Term),
    /// The unit has no fields.
    Tuple(Rc<[Symbol]>),
    /// A function with its captures, and then the arguments that it has got so far.
    Closure(ExprId, Rc<[Symbol]>),
}

/// Terms are unbounded, but a constant that a loop keeps squaring must not be.
const MAX_CONSTANT_BITS: usize = 1 << 12;

impl Symbol {
    pub(super) fn unit() -> Self {
        Self::Tuple(Rc::new([]))
    }

    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Scalar(_) => &[],
            Self::Tuple(parts) | Self::Closure(_, parts) => parts,
        }
    }

    /// The term of a scalar, which the types vouch for.
    pub(super) fn term(&self) -> Term {
        if let Self::Scalar(term) = self { term.clone() } else { Term::int(0) }
    }

    /// Whether it has at most `room` nodes, counting shared ones each time. The other walks rely on that.
    pub(super) fn fits(&self, room: &mut usize) -> bool {
        room.checked_sub(1).map(|left| *room = left).is_some()
            && self.parts().iter().all(|part| part.fits(room))
    }

    fn with_parts(&self, parts: Rc<[Self]>) -> Self {
        if let Self::Closure(function, _) = self {
            Self::Closure(*function, parts)
        } else {
            Self::Tuple(parts)
        }
    }

    /// Replaces each scalar, from left to right. `change` is told whether it lies in a closure.
    pub(super) fn map(&self, in_closure: bool, change: &mut impl FnMut(&Term, bool) -> Term) -> Self {
        if let Self::Scalar(term) = self {
            return Self::Scalar(change(term, in_closure));
        }
        let in_closure = in_closure || matches!(self, Self::Closure(..));
        self.with_parts(self.parts().iter().map(|part| part.map(in_closure, change)).collect())
    }

    /// `if condition then self else other`, where the two have one structure.
    pub(super) fn merge(&self, condition: &Term, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) if a.sort() == b.sort() => {
                return Some(Self::Scalar(Term::ite(condition.clone(), a.clone(), b.clone())));
            }
            (Self::Tuple(a), Self::Tuple(b)) if a.len() == b.len() => {}
            (Self::Closure(f, a), Self::Closure(g, b)) if f == g && a.len() == b.len() => {}
            _ => return None,
        }
        let parts = self.parts().iter().zip(other.parts()).map(|(a, b)| a.merge(condition, b));
        Some(self.with_parts(parts.collect::<Option<_>>()?))
    }

    /// The scalars of a value that holds no function.
    fn scalars(&self) -> Option<Vec<Term>> {
        match self {
            Self::Scalar(term) => Some(vec![term.clone()]),
            Self::Tuple(parts) => Some(parts.iter().map(Self::scalars).collect::<Option<Vec<_>>>()?.concat()),
            Self::Closure(..) => None,
        }
    }

    /// The operator with OCaml's meaning, but for overflow. The caller has dealt with a zero divisor.
    /// `None` for a comparison of functions, and for an enormous constant.
    pub(super) fn binary(operator: Operator, left: &Self, right: &Self) -> Option<Self> {
        let (a, b) = (left.term(), right.term());
        let pairs = || Some(left.scalars()?.into_iter().zip(right.scalars()?));
        let flipped = || Some(pairs()?.map(|(a, b)| (b, a)));
        let term = match operator {
            Operator::Add => a + b,
            Operator::Sub => a - b,
            Operator::Mul => a * b,
            Operator::Div => toward_zero(a, |a| a.quotient(b.clone())),
            Operator::Mod => toward_zero(a, |a| a.modulo(b.clone())),
            Operator::Eq => Term::and(pairs()?.map(equal)),
            Operator::Ne => !Term::and(pairs()?.map(equal)),
            Operator::Le => at_most(pairs()?),
            Operator::Gt => !at_most(pairs()?),
            Operator::Ge => at_most(flipped()?),
            Operator::Lt => !at_most(flipped()?),
        };
        let constants = [&term].into_iter().chain(term.args()).filter_map(Term::as_int);
        let is_enormous = constants.into_iter().any(|c| c.as_sign_words().1.len() * 64 > MAX_CONSTANT_BITS);
        (!is_enormous).then_some(Self::Scalar(term))
    }
}

/// Euclidean division agrees with OCaml's on a dividend that is not negative, and OCaml's is odd in it.
fn toward_zero(dividend: Term, divide: impl Fn(Term) -> Term) -> Term {
    Term::ite(dividend.clone().ge(Term::int(0)), divide(dividend.clone()), -divide(-dividend))
}

/// Divisibility does not depend on the sign, which spares the solver a case split.
fn equal((a, b): (Term, Term)) -> Term {
    if let (Op::Ite, [_, positive, _], true) = (a.op(), a.args(), b == Term::int(0))
        && let (Op::Mod, [dividend, divisor]) = (positive.op(), positive.args())
        && a == toward_zero(dividend.clone(), |a| a.modulo(divisor.clone()))
    {
        return positive.clone().equals(b);
    }
    a.equals(b)
}

/// The lexicographic order, in which false comes before true.
fn at_most(pairs: impl DoubleEndedIterator<Item = (Term, Term)>) -> Term {
    let le = |a: Term, b: Term| if a.sort() == Sort::Bool { a.implies(b) } else { a.le(b) };
    pairs.rfold(Term::bool(true), |rest, (a, b)| match rest.as_bool() {
        Some(true) => le(a, b),
        _ => Term::and([le(a.clone(), b.clone()), le(b, a).implies(rest)]),
    })
}
