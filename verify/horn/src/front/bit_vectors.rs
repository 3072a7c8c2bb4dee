//! The constants and functions of SMT-LIB's bit-vectors, with the conversions and spellings that Z3 adds.

use graybox_core::Int;
use graybox_logic::Signedness::{self, Signed, Unsigned};
use graybox_logic::sexpr::Sexpr;
use graybox_logic::{BitOp, Interval};

use super::builtins::check_sorts;
use super::flat::Flat;
use super::{Fault, invalid, unsupported};
use crate::types::Type;
use crate::{Sort, Term};

/// A bitwise operation takes a term for each bit, with a constant of as many bits.
const MOST_WIDTH: u32 = 4096;

/// The sort of words of `width` bits.
pub(super) fn sort(width: u64, place: &Sexpr) -> Result<Sort, Fault> {
    match u32::try_from(width) {
        Ok(0) => invalid(place, "a bit-vector has at least one bit"),
        Ok(width @ ..=MOST_WIDTH) => Ok(Sort::BitVec(width)),
        _ => unsupported(place, &format!("bit-vectors of over {MOST_WIDTH} bits")),
    }
}

/// `#x1f` or `#b101`.
pub(super) fn literal(text: &str, place: &Sexpr) -> Result<Term, Fault> {
    let (prefix, digits) = text.split_at(2);
    let digit_bits = if prefix == "#x" { 4 } else { 1 };
    let sort = sort(digit_bits * digits.len() as u64, place)?;
    match Int::from_str_radix(digits, 1 << digit_bits) {
        Ok(value) => Ok(Term::constant(&value, sort)),
        Err(_) => invalid(place, format!("`{text}` is no bit-vector")),
    }
}

/// `(_ bv31 8)`. `None` for any other indexed name.
pub(super) fn indexed_literal(name: &Sexpr, width: &Sexpr) -> Option<Result<Term, Fault>> {
    let digits = name.word()?.strip_prefix("bv")?;
    let value: Int = digits
        .starts_with(|first: char| first.is_ascii_digit())
        .then(|| digits.parse().ok())??;
    let sort = index(width).and_then(|bits| sort(bits, width));
    Some(sort.map(|sort| Term::constant(&value, sort)))
}

fn index(text: &Sexpr) -> Result<u64, Fault> {
    let index = text.integer().and_then(|index| u32::try_from(index).ok());
    index.map_or_else(
        || invalid(text, "expected a number of bits"),
        |index| Ok(index.into()),
    )
}

fn width_of(name: &str, call: &Sexpr, arg: Option<&Flat>) -> Result<u32, Fault> {
    match arg.map(Flat::sort) {
        Some(Type::Plain(Sort::BitVec(width))) => Ok(width),
        _ => invalid(call, format!("`{name}` takes bit-vectors")),
    }
}

/// An operation whose result is as wide as its operands.
fn binary(op: BitOp, a: &Term, b: &Term) -> Term {
    Term::bits(op, &[a.clone(), b.clone()], a.sort())
}

fn not(word: &Term) -> Term {
    Term::bits(BitOp::Not, std::slice::from_ref(word), word.sort())
}

fn to_int(signedness: Signedness, word: &Term) -> Term {
    Term::bits(
        BitOp::ToInt(signedness),
        std::slice::from_ref(word),
        Sort::Int,
    )
}

fn extract(word: &Term, lowest: u32, count: u32) -> Term {
    Term::bits(
        BitOp::Extract(lowest),
        std::slice::from_ref(word),
        Sort::BitVec(count),
    )
}

fn concat(high: Term, low: Term, place: &Sexpr) -> Result<Term, Fault> {
    let width = [&high, &low]
        .iter()
        .filter_map(|part| part.sort().width())
        .map(u64::from)
        .sum();
    Ok(Term::bits(BitOp::Concat, &[high, low], sort(width, place)?))
}

/// The function `name` at `args`; `None` if there is no such function of bit-vectors.
pub(super) fn apply(name: &str, call: &Sexpr, args: &[Flat]) -> Result<Option<Term>, Fault> {
    if name == "concat" {
        width_of(name, call, args.first())?;
        let append = |high: Term, low: &Flat| {
            width_of(name, call, Some(low))?;
            concat(high, low.term(), call)
        };
        return args[1..].iter().try_fold(args[0].term(), append).map(Some);
    }
    let Some((arity, meaning)) = function(name) else {
        return Ok(None);
    };
    let width = width_of(name, call, args.first())?;
    let count = match arity {
        Arity::One => 1,
        Arity::Two => 2,
        Arity::Chain => args.len(),
    };
    check_sorts(
        name,
        call,
        args,
        &vec![Type::Plain(Sort::BitVec(width)); count],
    )?;
    let first = args[0].term();
    Ok(Some(match arity {
        Arity::One => meaning(&first, &first),
        Arity::Two | Arity::Chain => args[1..]
            .iter()
            .fold(first, |left, right| meaning(&left, &right.term())),
    }))
}

#[derive(Clone, Copy)]
enum Arity {
    One,
    Two,
    /// Any number, taken from the left.
    Chain,
}

/// What a function makes of its first and its last operand, which are equally wide.
type Meaning = fn(&Term, &Term) -> Term;

fn function(name: &str) -> Option<(Arity, Meaning)> {
    let one = |meaning: Meaning| Some((Arity::One, meaning));
    let two = |meaning: Meaning| Some((Arity::Two, meaning));
    let chain = |meaning: Meaning| Some((Arity::Chain, meaning));
    match name {
        "bvnot" => one(|a, _| not(a)),
        "bvneg" => one(|a, _| binary(BitOp::Sub, &word(0, a), a)),
        "bv2nat" | "bv2int" | "ubv_to_int" => one(|a, _| to_int(Unsigned, a)),
        "sbv_to_int" => one(|a, _| to_int(Signed, a)),
        "bvredor" => one(|a, _| bit(!a.clone().equals(word(0, a)))),
        "bvredand" => one(|a, _| bit(a.clone().equals(word(-1, a)))),
        "bvadd" => chain(|a, b| binary(BitOp::Add, a, b)),
        "bvsub" => chain(|a, b| binary(BitOp::Sub, a, b)),
        "bvmul" => chain(|a, b| binary(BitOp::Mul, a, b)),
        "bvand" => chain(|a, b| binary(BitOp::And, a, b)),
        "bvor" => chain(|a, b| binary(BitOp::Or, a, b)),
        "bvxor" => chain(|a, b| binary(BitOp::Xor, a, b)),
        "bvnand" => two(|a, b| not(&binary(BitOp::And, a, b))),
        "bvnor" => two(|a, b| not(&binary(BitOp::Or, a, b))),
        "bvxnor" => two(|a, b| not(&binary(BitOp::Xor, a, b))),
        "bvcomp" => two(|a, b| bit(a.clone().equals(b.clone()))),
        "bvudiv" | "bvudiv_i" => two(|a, b| binary(BitOp::Div(Unsigned), a, b)),
        "bvsdiv" | "bvsdiv_i" => two(|a, b| binary(BitOp::Div(Signed), a, b)),
        "bvurem" | "bvurem_i" => two(|a, b| binary(BitOp::Rem(Unsigned), a, b)),
        "bvsrem" | "bvsrem_i" => two(|a, b| binary(BitOp::Rem(Signed), a, b)),
        "bvsmod" | "bvsmod_i" => two(|a, b| binary(BitOp::SignedMod, a, b)),
        "bvshl" => two(|a, b| binary(BitOp::ShiftLeft, a, b)),
        "bvlshr" => two(|a, b| binary(BitOp::ShiftRight(Unsigned), a, b)),
        "bvashr" => two(|a, b| binary(BitOp::ShiftRight(Signed), a, b)),
        "bvule" => two(|a, b| at_most(Unsigned, a, b)),
        "bvuge" => two(|a, b| at_most(Unsigned, b, a)),
        "bvult" => two(|a, b| !at_most(Unsigned, b, a)),
        "bvugt" => two(|a, b| !at_most(Unsigned, a, b)),
        "bvsle" => two(|a, b| at_most(Signed, a, b)),
        "bvsge" => two(|a, b| at_most(Signed, b, a)),
        "bvslt" => two(|a, b| !at_most(Signed, b, a)),
        "bvsgt" => two(|a, b| !at_most(Signed, a, b)),
        "bvnego" => one(|a, _| overflows(Signed, a, a, |x, _| -x)),
        "bvuaddo" => two(|a, b| overflows(Unsigned, a, b, |x, y| x + y)),
        "bvsaddo" => two(|a, b| overflows(Signed, a, b, |x, y| x + y)),
        "bvusubo" => two(|a, b| overflows(Unsigned, a, b, |x, y| x - y)),
        "bvssubo" => two(|a, b| overflows(Signed, a, b, |x, y| x - y)),
        "bvumulo" => two(|a, b| overflows(Unsigned, a, b, |x, y| x * y)),
        "bvsmulo" => two(|a, b| overflows(Signed, a, b, |x, y| x * y)),
        "bvsdivo" => two(|a, b| {
            Term::and([
                overflows(Signed, a, a, |x, _| -x),
                b.clone().equals(word(-1, b)),
            ])
        }),
        _ => None,
    }
}

/// A constant as wide as `like`.
fn word(value: i64, like: &Term) -> Term {
    Term::constant(&value.into(), like.sort())
}

/// A formula as a word of one bit.
fn bit(formula: Term) -> Term {
    let constant = |value: Int| Term::constant(&value, Sort::BitVec(1));
    Term::ite(formula, constant(Int::ONE), constant(Int::ZERO))
}

fn at_most(signedness: Signedness, a: &Term, b: &Term) -> Term {
    Term::bits(BitOp::Le(signedness), &[a.clone(), b.clone()], Sort::Bool)
}

/// Whether the true result of `operation` does not fit the width of its operands.
fn overflows(
    signedness: Signedness,
    a: &Term,
    b: &Term,
    operation: fn(Term, Term) -> Term,
) -> Term {
    let result = operation(to_int(signedness, a), to_int(signedness, b));
    let range = Interval::of_word(signedness, a.sort().width().unwrap_or(1));
    Term::or([
        result.clone().lt(Term::int(range.low)),
        result.gt(Term::int(range.high)),
    ])
}

/// `((_ name indices) args)`
pub(super) fn apply_indexed(
    name: &str,
    indices: &[Sexpr],
    call: &Sexpr,
    args: &[Flat],
) -> Result<Term, Fault> {
    if let ("int2bv" | "int_to_bv" | "nat2bv", [width]) = (name, indices) {
        check_sorts(name, call, args, &[Type::INT])?;
        return Ok(Term::bits(
            BitOp::FromInt,
            &[args[0].term()],
            sort(index(width)?, width)?,
        ));
    }
    let operand = || {
        let width = width_of(name, call, args.first())?;
        check_sorts(name, call, args, &[Type::Plain(Sort::BitVec(width))])?;
        Ok((args[0].term(), width))
    };
    match (name, indices) {
        ("extract", [highest, lowest]) => {
            let (word, width) = operand()?;
            let bits = index(lowest)?..index(highest)? + 1;
            if bits.is_empty() || bits.end > width.into() {
                return invalid(call, format!("these are no bits of a word of {width}"));
            }
            Ok(extract(
                &word,
                bits.start as u32,
                (bits.end - bits.start) as u32,
            ))
        }
        ("zero_extend" | "sign_extend", [count]) => {
            let (word, width) = operand()?;
            let signedness = if name == "sign_extend" {
                Signed
            } else {
                Unsigned
            };
            let wider = sort(u64::from(width) + index(count)?, call)?;
            Ok(Term::bits(BitOp::Extend(signedness), &[word], wider))
        }
        ("repeat", [count]) => {
            let (word, width) = operand()?;
            sort(u64::from(width) * index(count)?, call)?;
            (1..index(count)?).try_fold(word.clone(), |high, _| concat(high, word.clone(), call))
        }
        ("rotate_left" | "rotate_right", [count]) => {
            let (word, width) = operand()?;
            let count = (index(count)? % u64::from(width)) as u32;
            if count == 0 {
                return Ok(word);
            }
            let rising = if name == "rotate_left" {
                width - count
            } else {
                count
            };
            concat(
                extract(&word, 0, rising),
                extract(&word, rising, width - rising),
                call,
            )
        }
        ("bv2int", [_]) => Ok(to_int(Unsigned, &operand()?.0)),
        _ => unsupported(call, "indexed functions"),
    }
}
