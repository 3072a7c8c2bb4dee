//! OCaml's operators as terms.

use graybox_core::Int;
use graybox_logic::{Op, Sort, Term};

use super::{Evaluated, Overflow};
use crate::program::Operator;
use crate::syntax::{MAX_INT, MIN_INT, wrap};

/// Terms are unbounded, but a constant that a loop keeps squaring must not be.
const MAX_CONSTANT_BITS: usize = 1 << 12;

/// The value of a constant of 63 bits.
pub(super) fn word(term: &Term) -> Option<i64> {
    i64::try_from(term.as_int()?)
        .ok()
        .filter(|&value| wrap(value) == value)
}

/// 2^63.
fn period() -> Term {
    Term::int(Int::from(1) << 63)
}

/// An operator on integers that is no comparison. The caller has dealt with a zero divisor.
pub(super) fn arithmetic(
    operator: Operator,
    a: Term,
    b: Term,
    overflow: Overflow,
) -> Evaluated<Term> {
    let exact = match operator {
        Operator::Add => a + b,
        Operator::Sub => a - b,
        Operator::Mul => a * b,
        Operator::Div => toward_zero(a, |a| a.quotient(b.clone())),
        Operator::Mod => toward_zero(a, |a| a.modulo(b.clone())),
        _ => bitwise(operator, a, b)
            .ok_or("it has a bit operation that is no product, quotient or remainder")?,
    };
    let is_enormous = |constant: &Int| constant.as_sign_words().1.len() * 64 > MAX_CONSTANT_BITS;
    if [&exact]
        .into_iter()
        .chain(exact.args())
        .filter_map(Term::as_int)
        .any(is_enormous)
        || (overflow == Overflow::Stops && exact.as_int().is_some() && word(&exact).is_none())
    {
        return Err("a constant in it is enormous");
    }
    Ok(match operator {
        _ if overflow != Overflow::Wraps => exact,
        Operator::Mul | Operator::ShiftLeft => {
            (exact - Term::int(MIN_INT)).modulo(period()) + Term::int(MIN_INT)
        }
        Operator::Add | Operator::Sub | Operator::Div => {
            let raised = Term::ite(
                exact.clone().lt(Term::int(MIN_INT)),
                exact.clone() + period(),
                exact.clone(),
            );
            Term::ite(
                exact.clone().gt(Term::int(MAX_INT)),
                exact - period(),
                raised,
            )
        }
        _ => exact,
    })
}

/// Shifts by a constant, and masks of the lowest bits.
fn bitwise(operator: Operator, a: Term, b: Term) -> Option<Term> {
    let power = || {
        word(&b)
            .filter(|count| (0..63).contains(count))
            .map(|count| Term::int(1i64 << count))
    };
    let masked = |value: &Term, mask: &Term| {
        let mask = word(mask).filter(|&mask| mask >= 0 && mask & (mask + 1) == 0)?;
        Some(value.clone().modulo(Term::int(mask + 1)))
    };
    match (operator, word(&a).zip(word(&b))) {
        (Operator::ShiftLeft, _) => Some(a * power()?),
        (_, Some((a, b))) => Some(Term::int(operator.on_words(a, b)?.0)),
        (Operator::ShiftRightSigned, _) => Some(a.quotient(power()?)),
        (Operator::ShiftRight, _) if word(&b) != Some(0) => {
            Some(Term::ite(a.clone().ge(Term::int(0)), a.clone(), a + period()).quotient(power()?))
        }
        (Operator::And, _) => masked(&a, &b).or_else(|| masked(&b, &a)),
        _ => None,
    }
}

/// Euclidean division agrees with OCaml's on a dividend that is not negative, and OCaml's is odd in it.
fn toward_zero(dividend: Term, divide: impl Fn(Term) -> Term) -> Term {
    Term::ite(
        dividend.clone().ge(Term::int(0)),
        divide(dividend.clone()),
        -divide(-dividend),
    )
}

/// A comparison of two values, given as the pairs of scalars that decide it in turn. `None` for other operators.
pub(super) fn comparison(operator: Operator, pairs: &[(Term, Term)]) -> Option<Term> {
    let straight = || pairs.iter().cloned();
    let flipped = || pairs.iter().cloned().map(|(a, b)| (b, a));
    Some(match operator {
        Operator::Eq => Term::and(straight().map(equal)),
        Operator::Ne => !Term::and(straight().map(equal)),
        Operator::Le => at_most(straight()),
        Operator::Gt => !at_most(straight()),
        Operator::Ge => at_most(flipped()),
        Operator::Lt => !at_most(flipped()),
        Operator::Compare => {
            let unless_above = Term::ite(at_most(flipped()), Term::int(0), Term::int(-1));
            Term::ite(at_most(straight()), unless_above, Term::int(1))
        }
        _ => return None,
    })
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
    let le = |a: Term, b: Term| {
        if a.sort() == Sort::Bool {
            a.implies(b)
        } else {
            a.le(b)
        }
    };
    pairs.rfold(Term::bool(true), |rest, (a, b)| match rest.as_bool() {
        Some(true) => le(a, b),
        _ => Term::and([le(a.clone(), b.clone()), le(b, a).implies(rest)]),
    })
}
