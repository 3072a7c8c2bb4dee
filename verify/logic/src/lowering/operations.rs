//! The operations from words to words, in integer arithmetic.

use dashu_int::ops::{Abs, BitTest};
use graybox_core::Int;

use super::Interval;
use super::word::Word;
use crate::Signedness::{self, Signed, Unsigned};
use crate::{BitOp, Term, power_of_two};

/// The result of `op`, which has `width` bits. `a` and `b` are its first and last operands, and `usual` is how
/// variables of that width are read. Adds to `facts` some true formulas that help a solver.
pub(super) fn apply(
    op: BitOp,
    a: &Word,
    b: &Word,
    width: u32,
    usual: Signedness,
    facts: &mut Vec<Term>,
) -> Word {
    match op {
        BitOp::FromInt | BitOp::ToInt(_) | BitOp::Le(_) => {
            unreachable!("{op:?} is not between words")
        }
        BitOp::Add => a.plus(b),
        BitOp::Sub => a.plus(&b.scaled(Int::NEG_ONE)),
        BitOp::Mul => match (a.as_constant(), b.as_constant()) {
            (Some(factor), _) => b.scaled(factor.to_int(Signed)),
            (_, Some(factor)) => a.scaled(factor.to_int(Signed)),
            (None, None) => a.exactly(usual).times(&b.exactly(usual)),
        },
        BitOp::Div(sign) => quotient(&a.exactly(sign), &b.exactly(sign)),
        BitOp::Rem(sign) => {
            let dividend = a.exactly(sign);
            remainder(&dividend, &b.exactly(sign), dividend.is_negative())
        }
        BitOp::SignedMod => {
            let divisor = b.exactly(Signed);
            remainder(&a.exactly(Signed), &divisor, divisor.is_negative())
        }
        BitOp::Not => a
            .scaled(Int::NEG_ONE)
            .plus(&Word::constant(Int::NEG_ONE, width)),
        BitOp::And => common_bits(a, b, facts),
        BitOp::Or | BitOp::Xor => {
            // A sum counts the common bits twice.
            let surplus = if op == BitOp::Or { 1 } else { 2 };
            let common = common_bits(a, b, facts);
            let a = a.exactly(Unsigned);
            let b = b.exactly(Unsigned);
            let length = a.bounds.high.bit_len().max(b.bounds.high.bit_len());
            let term = a.term + b.term - Term::int(surplus) * common.term;
            Word::new(term, Interval::of_word(Unsigned, length as u32), width)
        }
        BitOp::ShiftLeft => by_amount(b, |count| {
            a.scaled(power_of_two(count) % power_of_two(width))
        }),
        BitOp::ShiftRight(sign) => {
            let exact = a.exactly(sign);
            by_amount(b, |count| exact.shifted_right(count))
        }
        BitOp::Concat => a
            .scaled(power_of_two(b.width))
            .plus(&b.exactly(Unsigned))
            .with_width(width),
        BitOp::Extract(lowest) => a.shifted_right(lowest).with_width(width),
        BitOp::Extend(sign) => a.exactly(sign).with_width(width),
    }
}

fn is_zero(exact: &Word) -> Term {
    match exact.bounds.contains(&Int::ZERO) {
        true => exact.term.clone().equals(Term::int(0)),
        false => Term::bool(false),
    }
}

/// The greatest absolute value of its term.
fn magnitude(word: &Word) -> Int {
    (&word.bounds.low).abs().max((&word.bounds.high).abs())
}

/// Rounded towards zero. Both operands are exact.
fn quotient(dividend: &Word, divisor: &Word) -> Word {
    let width = dividend.width;
    let most = magnitude(dividend)
        / divisor
            .term
            .as_int()
            .map_or(Int::ONE, |known| known.abs().max(Int::ONE));
    let is_natural = dividend.bounds.low >= Int::ZERO && divisor.bounds.low >= Int::ZERO;
    let bounds = Interval {
        low: if is_natural { Int::ZERO } else { -&most },
        high: most,
    };
    let euclidean = |dividend: Term| dividend.quotient(divisor.term.clone());
    let term = Term::ite(
        dividend.is_negative(),
        -euclidean(-dividend.term.clone()),
        euclidean(dividend.term.clone()),
    );
    let by_zero = Word::ite(
        dividend.is_negative(),
        &Word::constant(Int::ONE, width),
        &Word::constant(Int::NEG_ONE, width),
    );
    Word::ite(is_zero(divisor), &by_zero, &Word::new(term, bounds, width))
}

/// The remainder that is at most zero where `is_negative` holds, and else at least zero. Both operands are exact.
fn remainder(dividend: &Word, divisor: &Word, is_negative: Term) -> Word {
    let most = (magnitude(divisor) - Int::ONE).max(Int::ZERO);
    let is_natural = is_negative.as_bool() == Some(false);
    let bounds = Interval {
        low: if is_natural { Int::ZERO } else { -&most },
        high: most,
    };
    let euclidean = |dividend: Term| dividend.modulo(divisor.term.clone());
    let term = Term::ite(
        is_negative,
        -euclidean(-dividend.term.clone()),
        euclidean(dividend.term.clone()),
    );
    Word::ite(
        is_zero(divisor),
        dividend,
        &Word::new(term, bounds, dividend.width),
    )
}

/// `bvand`, exactly and unsigned. A constant mask takes a term for each run of ones, and any other one for each bit.
fn common_bits(a: &Word, b: &Word, facts: &mut Vec<Term>) -> Word {
    let width = a.width;
    let mut sum = Word::constant(Int::ZERO, width);
    if let Some((mask, other)) = a
        .as_constant()
        .zip(Some(b))
        .or(b.as_constant().zip(Some(a)))
    {
        let mask = mask.to_int(Unsigned);
        let mut lowest = 0;
        while lowest < width {
            let ones = (lowest..width)
                .take_while(|&at| mask.bit(at as usize))
                .count() as u32;
            if ones > 0 {
                sum = sum.plus(&other.field(lowest, ones).scaled(power_of_two(lowest)));
            }
            lowest += ones + 1;
        }
        return sum;
    }
    let a = a.exactly(Unsigned);
    let b = b.exactly(Unsigned);
    let high = (&a.bounds.high).min(&b.bounds.high).clone();
    let bit = |at: u32| {
        let is_set = |word: &Word| word.field(at, 1).term.ge(Term::int(1));
        Term::ite(
            Term::and([is_set(&a), is_set(&b)]),
            Term::int(power_of_two(at)),
            Term::int(0),
        )
    };
    let term = Term::sum((0..high.bit_len() as u32).map(bit));
    // With these, what follows from bounds alone needs no look at the bits.
    let either = a.term.clone() + b.term.clone() - term.clone();
    facts.extend([
        term.clone().ge(Term::int(0)),
        term.clone().le(a.term),
        term.clone().le(b.term),
        either.le(Term::int(Unsigned.greatest(width))),
    ]);
    Word::new(
        term,
        Interval {
            low: Int::ZERO,
            high,
        },
        width,
    )
}

/// A case for each value of the amount of a shift. All from the width up are alike.
fn by_amount(amount: &Word, shifted: impl Fn(u32) -> Word) -> Word {
    let amount = amount.exactly(Unsigned);
    let capped = |bound: &Int| u32::try_from(bound).unwrap_or(u32::MAX).min(amount.width);
    let most = capped(&amount.bounds.high);
    (capped(&amount.bounds.low)..most).rfold(shifted(most), |larger, count| {
        Word::ite(
            amount.term.clone().le(Term::int(count)),
            &shifted(count),
            &larger,
        )
    })
}
