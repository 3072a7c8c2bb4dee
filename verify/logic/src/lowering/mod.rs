//! Bit-vectors as bounded integers.
//!
//! 1. A variable or an array's element becomes the integer that its bits spell, and a fact states its range. Words of
//!    one width are all read as signed or all as unsigned, whichever most operations on them do.
//! 2. An operation becomes integer arithmetic that is right modulo `2^width`, with bounds on its value.
//! 3. A term is wrapped round only where its exact value matters, as in a comparison, and the bounds say how.
//!
//! Each model of a formula gives a model of its lowered form and the facts. So the checker may take a refutation of
//! those for one of the formula, provided that [`Lowering::is_faithful`] holds.

mod interval;
mod operations;
#[cfg(test)]
mod tests;
mod word;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::interval::Interval;
use self::word::Word;
use crate::{Array, BitOp, Bits, Op, Signedness, Sort, Term, Value};

#[derive(Clone)]
enum Lowered {
    Word(Word),
    Other(Term),
}

/// Lowers terms over one set of variables, which keep their indices.
#[derive(Clone, Default)]
pub struct Lowering {
    /// By width: how many more operations read a word as signed than as unsigned.
    votes: FxHashMap<u32, isize>,
    done: FxHashMap<Term, Lowered>,
    facts: Vec<Term>,
}

impl Lowering {
    /// One that reads words in the way that suits `terms`.
    pub fn suited_to<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        let mut votes = FxHashMap::default();
        for term in terms.into_iter().flat_map(Term::subterms) {
            let Op::Bits(
                BitOp::ToInt(sign)
                | BitOp::Le(sign)
                | BitOp::Div(sign)
                | BitOp::Rem(sign)
                | BitOp::ShiftRight(sign)
                | BitOp::Extend(sign),
            ) = term.op()
            else {
                continue;
            };
            let vote = if *sign == Signedness::Signed { 1 } else { -1 };
            *votes.entry(width_of(&term.args()[0])).or_default() += vote;
        }
        Self {
            votes,
            ..Self::default()
        }
    }

    /// How a variable of this width is read.
    pub fn signedness(&self, width: u32) -> Signedness {
        match self.votes.get(&width) {
            Some(1..) => Signedness::Signed,
            _ => Signedness::Unsigned,
        }
    }

    /// The sort with integers in place of bit-vectors.
    pub fn sort(sort: Sort) -> Sort {
        match sort {
            Sort::Int | Sort::Bool => sort,
            Sort::BitVec(_) => Sort::Int,
            Sort::Array(array) => Sort::array(Self::sort(array.index), Self::sort(array.element)),
        }
    }

    /// The term without bit-vectors.
    pub fn term(&mut self, term: &Term) -> Term {
        let mut pending = vec![(term, false)];
        while let Some((part, is_ready)) = pending.pop() {
            if self.done.contains_key(part) {
                continue;
            }
            if !part.has_bits() {
                self.done.insert(part.clone(), Lowered::Other(part.clone()));
            } else if is_ready {
                let lowered = self.root(part);
                self.done.insert(part.clone(), lowered);
            } else {
                pending.push((part, true));
                pending.extend(part.args().iter().map(|arg| (arg, false)));
            }
        }
        self.exact(term)
    }

    /// What is true of the lowered terms so far, since they stand for bit-vectors.
    pub fn facts(&self) -> &[Term] {
        &self.facts
    }

    /// The value of `sort` that a value of its lowered sort stands for.
    pub fn value(&self, lowered: &Value, sort: Sort) -> Value {
        match (sort, lowered) {
            (Sort::BitVec(width), Value::Int(value)) => Bits::wrapping(value, width).into(),
            (Sort::Array(sort), Value::Array(lowered)) => {
                let mut array =
                    Array::constant(sort, self.value(lowered.default_element(), sort.element));
                let range = sort
                    .index
                    .width()
                    .map(|width| Interval::of_word(self.signedness(width), width));
                for (index, element) in lowered.entries() {
                    if range
                        .as_ref()
                        .zip(index.as_int())
                        .is_none_or(|(range, index)| range.contains(index))
                    {
                        array.set(
                            self.value(index, sort.index),
                            self.value(element, sort.element),
                        );
                    }
                }
                array.into()
            }
            (Sort::Int | Sort::Bool | Sort::BitVec(_) | Sort::Array(_), _) => lowered.clone(),
        }
    }

    /// Whether each model of `formula` gives a model of its lowered form.
    ///
    /// Distinct variables must stay distinct. An array also gains the indices outside the range of its own. There it
    /// can repeat its element at an index that no `store` writes, so there must be such a one.
    pub fn is_faithful(formula: &Term) -> bool {
        let mut variables = FxHashSet::default();
        let mut stores = FxHashMap::<Sort, usize>::default();
        for term in formula.subterms() {
            if let Some(index) = term.as_var()
                && !variables.insert((index, Self::sort(term.sort())))
            {
                return false;
            }
            if *term.op() == Op::Store && term.args()[1].sort().has_bits() {
                *stores.entry(term.args()[1].sort()).or_default() += 1;
            }
        }
        stores
            .into_iter()
            .all(|(index, count)| index.cardinality().is_none_or(|indices| count < indices))
    }

    /// The lowered form of a term that has been seen, with a word read as the variables are.
    fn exact(&self, term: &Term) -> Term {
        match &self.done[term] {
            Lowered::Word(word) => word.exactly(self.signedness(word.width)).term,
            Lowered::Other(term) => term.clone(),
        }
    }

    fn word(&self, term: &Term) -> Word {
        match &self.done[term] {
            Lowered::Word(word) => word.clone(),
            Lowered::Other(_) => unreachable!("`{term}` is a bit-vector"),
        }
    }

    /// Lowers a term whose operands have been.
    fn root(&mut self, term: &Term) -> Lowered {
        let args = term.args();
        let arg = |index: usize| self.exact(&args[index]);
        let lowered = match (term.op(), term.sort()) {
            (Op::Bits(BitOp::ToInt(sign)), _) => self.word(&args[0]).exactly(*sign).term,
            (Op::Bits(BitOp::Le(sign)), _) => {
                let exact = |index: usize| self.word(&args[index]).exactly(*sign).term;
                exact(0).le(exact(1))
            }
            (Op::Bits(op), _) => return Lowered::Word(self.operation(*op, term)),
            (Op::Ite, Sort::BitVec(_)) => {
                return Lowered::Word(Word::ite(
                    arg(0),
                    &self.word(&args[1]),
                    &self.word(&args[2]),
                ));
            }
            (Op::Var(index), sort) => Term::var(*index, Self::sort(sort)),
            (Op::ConstArray, Sort::Array(array)) => {
                Term::const_array(Self::sort(array.index), arg(0))
            }
            _ => term.with_args((0..args.len()).map(arg).collect()),
        };
        let Sort::BitVec(width) = term.sort() else {
            return Lowered::Other(lowered);
        };
        let range = Interval::of_word(self.signedness(width), width);
        self.facts
            .push(Term::int(range.low.clone()).le(lowered.clone()));
        self.facts
            .push(lowered.clone().le(Term::int(range.high.clone())));
        Lowered::Word(Word::new(lowered, range, width))
    }

    fn operation(&mut self, op: BitOp, term: &Term) -> Word {
        let width = width_of(term);
        let usual = self.signedness(width);
        let first = &term.args()[0];
        if op == BitOp::FromInt {
            return Word::of_integer(self.exact(first), usual, width);
        }
        let a = self.word(first);
        let b = self.word(&term.args()[term.args().len() - 1]);
        let result = operations::apply(op, &a, &b, width, usual, &mut self.facts);
        // Without this, a chain of multiplications would make ever longer coefficients.
        if result.bounds.signed_bits() > 2 * (width as usize + 1) {
            result.exactly(usual)
        } else {
            result
        }
    }
}

fn width_of(term: &Term) -> u32 {
    term.sort().width().expect("the term is a bit-vector")
}
