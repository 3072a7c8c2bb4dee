//! The lowered form of each operation has the operation's value, on all words of a small width.

use super::*;
use crate::Signedness::{Signed, Unsigned};

const WIDTH: u32 = 3;
const WORD: Sort = Sort::BitVec(WIDTH);

fn operations(a: &Term, b: &Term) -> Vec<Term> {
    let both = [a.clone(), b.clone()];
    let mut between_words = vec![
        BitOp::Add,
        BitOp::Sub,
        BitOp::Mul,
        BitOp::SignedMod,
        BitOp::And,
        BitOp::Or,
        BitOp::Xor,
        BitOp::ShiftLeft,
    ];
    let mut terms = vec![
        Term::bits(BitOp::Not, &both[..1], WORD),
        Term::bits(BitOp::Concat, &both, Sort::BitVec(2 * WIDTH)),
        Term::bits(BitOp::Extract(1), &both[..1], Sort::BitVec(1)),
        Term::ite(
            a.clone().equals(b.clone()),
            Term::constant(&5.into(), WORD),
            b.clone(),
        ),
    ];
    for sign in [Signed, Unsigned] {
        between_words.extend([BitOp::Div(sign), BitOp::Rem(sign), BitOp::ShiftRight(sign)]);
        let integer = Term::bits(BitOp::ToInt(sign), &both[..1], Sort::Int);
        terms.push(Term::bits(BitOp::FromInt, &[integer * Term::int(-3)], WORD));
        terms.push(Term::bits(BitOp::Le(sign), &both, Sort::Bool));
        terms.push(Term::bits(
            BitOp::Extend(sign),
            &both[..1],
            Sort::BitVec(WIDTH + 2),
        ));
    }
    terms.extend(
        between_words
            .into_iter()
            .map(|op| Term::bits(op, &both, WORD)),
    );
    terms
}

fn assert_agrees(term: &Term, vote: isize) {
    let mut lowering = Lowering::default();
    lowering.votes.insert(WIDTH, vote);
    let lowered = lowering.term(term);
    let facts = Term::and(lowering.facts().iter().cloned());
    for pair in 0..1 << (2 * WIDTH) {
        let words = [pair, pair >> WIDTH].map(|value: i64| Bits::wrapping(&value.into(), WIDTH));
        let integer = |at: usize, _| Some(words[at].to_int(lowering.signedness(WIDTH)).into());
        let expected = match term
            .evaluate(|at, _| Some(words[at].clone().into()))
            .unwrap()
        {
            Value::Bits(bits) => bits.to_int(lowering.signedness(bits.width())).into(),
            other => other,
        };
        assert_eq!(
            lowered.evaluate(integer),
            Some(expected),
            "{term} at {words:?}"
        );
        assert_eq!(
            facts.evaluate(integer),
            Some(true.into()),
            "{term} at {words:?}"
        );
    }
}

#[test]
fn each_operation_agrees_on_variables_constants_and_other_results() {
    let [x, y] = [0, 1].map(|index| Term::var(index, WORD));
    let mut operands = operations(&x, &y);
    operands.extend((0..1 << WIDTH).map(|value: i64| Term::constant(&value.into(), WORD)));
    operands.push(x);
    operands.retain(|operand| operand.sort() == WORD);
    for operand in &operands {
        for term in [operations(operand, &y), operations(&y, operand)].concat() {
            assert_agrees(&term, 1);
            assert_agrees(&term, -1);
        }
    }
}

#[test]
fn an_array_that_may_be_written_all_over_is_not_faithful() {
    let bit = |value: i64| Term::constant(&value.into(), Sort::BitVec(1));
    let filled = |value: i64| Term::const_array(Sort::BitVec(1), Term::int(value));
    let half = filled(0).store(bit(0), Term::int(1));
    let whole = half.clone().store(bit(1), Term::int(1));
    assert!(Lowering::is_faithful(&half.equals(filled(1))));
    assert!(!Lowering::is_faithful(&whole.equals(filled(1))));
}
