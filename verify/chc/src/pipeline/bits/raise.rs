//! The way back for a model: a formula over integers as one over the bit-vectors that they stand for.
//!
//! Each integer first becomes a conversion of its word. Then each comparison of words alone is computed in words so
//! wide that nothing overflows, since other solvers check those far better than conversions.

use graybox_core::Int;
use graybox_logic::Signedness::{self, Signed, Unsigned};
use graybox_logic::{BitOp, Interval, Lowering, power_of_two};

use crate::{Op, Sort, Term};

/// `formula` over arguments of these sorts. `None` if it writes to an array of words, or quantifies over words.
pub(super) fn formula(formula: &Term, sorts: &[Sort], lowering: &Lowering) -> Option<Term> {
    let as_lowered = |term: Term| match term.sort() {
        Sort::BitVec(width) => {
            Term::bits(BitOp::ToInt(lowering.signedness(width)), &[term], Sort::Int)
        }
        Sort::Int | Sort::Bool | Sort::Array(_) => term,
    };
    let converted = formula.fold(|term, args: Vec<Option<Term>>| {
        let args = args.into_iter().collect::<Option<Vec<_>>>()?;
        match (term.op(), &args[..]) {
            (Op::Var(index), _) => Some(
                sorts
                    .get(*index)
                    .map_or(term.clone(), |&sort| as_lowered(Term::var(*index, sort))),
            ),
            (Op::Select, [array, index]) => {
                let index = match array.sort().as_array()?.index {
                    Sort::BitVec(_) if index.variables().last() >= Some(&sorts.len()) => {
                        return None;
                    }
                    sort @ Sort::BitVec(_) => {
                        Term::bits(BitOp::FromInt, std::slice::from_ref(index), sort)
                    }
                    sort => (index.sort() == sort).then(|| index.clone())?,
                };
                Some(as_lowered(array.clone().select(index)))
            }
            (Op::Eq, [left, right]) if left.sort() == right.sort() => Some(term.with_args(args)),
            _ if args.iter().any(|arg| arg.sort().has_bits()) => None,
            _ => Some(term.with_args(args)),
        }
    })?;
    let in_words = converted.fold(|term, args| {
        let term = term.with_args(args);
        without_integers(&term).unwrap_or(term)
    });
    Some(in_words.fold(|term, args| portable(term.with_args(args))))
}

/// The same comparison or conversion in words, if its integers come from words alone.
fn without_integers(term: &Term) -> Option<Term> {
    match (term.op(), term.args()) {
        (Op::Le | Op::Eq, [left, right]) if left.sort() == Sort::Int && term.has_bits() => {
            let (signedness, words) = match as_they_are(term.args()) {
                Some(found) => found,
                None => {
                    let width = width_for(left)?.max(width_for(right)?);
                    (Signed, vec![widened(left, width)?, widened(right, width)?])
                }
            };
            Some(match term.op() {
                Op::Le => Term::bits(BitOp::Le(signedness), &words, Sort::Bool),
                _ => words[0].clone().equals(words[1].clone()),
            })
        }
        (Op::Bits(BitOp::FromInt), [integer]) => match conversion(integer) {
            Some((_, word)) if word.sort() == term.sort() => Some(word.clone()),
            _ => {
                let wide = widened(integer, width_for(integer)?.max(term.sort().width()?))?;
                Some(Term::bits(BitOp::Extract(0), &[wide], term.sort()))
            }
        },
        _ => None,
    }
}

/// The word of which `term` is the integer.
fn conversion(term: &Term) -> Option<(Signedness, &Term)> {
    match (term.op(), term.args()) {
        (Op::Bits(BitOp::ToInt(signedness)), [word]) => Some((*signedness, word)),
        _ => None,
    }
}

/// The words, if each of `integers` is a word of one kind, or a constant that fits such a one.
fn as_they_are(integers: &[Term]) -> Option<(Signedness, Vec<Term>)> {
    let (signedness, first) = integers.iter().find_map(conversion)?;
    let range = Interval::of_word(signedness, first.sort().width()?);
    let word = |integer: &Term| match conversion(integer) {
        Some((own, word)) => {
            (own == signedness && word.sort() == first.sort()).then(|| word.clone())
        }
        None => integer
            .as_int()
            .filter(|value| range.contains(value))
            .map(|value| Term::constant(value, first.sort())),
    };
    Some((
        signedness,
        integers.iter().map(word).collect::<Option<_>>()?,
    ))
}

fn is_arithmetic(term: &Term) -> bool {
    term.sort() == Sort::Int && matches!(term.op(), Op::Add | Op::Mul | Op::Div | Op::Mod | Op::Ite)
}

/// A width in which no part of an integer term overflows, even if it is doubled. `None` if it has no bounds.
fn width_for(integer: &Term) -> Option<u32> {
    let mut bits = 0;
    integer.fold_within(is_arithmetic, |term, args: Vec<Option<Interval>>| {
        let arg = |index: usize| args[index].clone();
        let divisor = || {
            term.args()[1]
                .as_int()
                .filter(|divisor| **divisor > Int::ZERO)
        };
        let bounds = match term.op() {
            Op::Int(value) => Interval::point(value.clone()),
            _ if !is_arithmetic(term) => {
                let (signedness, word) = conversion(term)?;
                Interval::of_word(signedness, word.sort().width()?)
            }
            Op::Add => (1..args.len()).try_fold(arg(0)?, |sum, at| Some(sum.plus(&arg(at)?)))?,
            Op::Mul => arg(0)?.times(&arg(1)?),
            Op::Div => arg(0)?.quotient(divisor()?),
            Op::Mod => arg(0).and(Some(Interval {
                low: Int::ZERO,
                high: divisor()? - Int::ONE,
            }))?,
            _ => arg(1)?.hull(&arg(2)?),
        };
        bits = bits.max(bounds.signed_bits());
        Some(bounds)
    })?;
    // Whole hexadecimal digits, with two bits to spare.
    u32::try_from((bits + 2).next_multiple_of(4)).ok()
}

/// An integer term as a word of a [`width_for`] it.
fn widened(integer: &Term, width: u32) -> Option<Term> {
    let sort = Sort::BitVec(width);
    let constant = |value: &Int| Term::constant(value, sort);
    let binary = |op: BitOp, a: Term, b: Term| Term::bits(op, &[a, b], sort);
    integer.fold_within(is_arithmetic, |term, args: Vec<Option<Term>>| {
        let arg = |index: usize| args[index].clone();
        Some(match term.op() {
            Op::Int(value) => constant(value),
            _ if !is_arithmetic(term) => {
                let (signedness, word) = conversion(term)?;
                let is_narrower = word.sort().width()? < width;
                is_narrower.then(|| {
                    Term::bits(BitOp::Extend(signedness), std::slice::from_ref(word), sort)
                })?
            }
            Op::Add => (1..args.len())
                .try_fold(arg(0)?, |sum, at| Some(binary(BitOp::Add, sum, arg(at)?)))?,
            Op::Mul => binary(BitOp::Mul, arg(0)?, arg(1)?),
            Op::Mod => binary(BitOp::SignedMod, arg(0)?, arg(1)?),
            Op::Div => {
                // Words divide towards zero, so a multiple of the divisor lifts the dividend above zero first.
                let divisor = term.args()[1].as_int()?;
                let lift = power_of_two(width - 2) / divisor;
                let lifted = binary(BitOp::Add, arg(0)?, constant(&(&lift * divisor)));
                binary(
                    BitOp::Sub,
                    binary(BitOp::Div(Signed), lifted, arg(1)?),
                    constant(&lift),
                )
            }
            _ => Term::ite(term.args()[0].clone(), arg(1)?, arg(2)?),
        })
    })
}

/// The term without a signed conversion at its root, which older solvers lack.
fn portable(term: Term) -> Term {
    let Some((Signed, word)) = conversion(&term) else {
        return term;
    };
    let half = -Signed.least(word.sort().width().unwrap_or(1));
    let lifted = Term::bits(
        BitOp::Add,
        &[word.clone(), Term::constant(&half, word.sort())],
        word.sort(),
    );
    Term::bits(BitOp::ToInt(Unsigned), &[lifted], Sort::Int) - Term::int(half)
}
