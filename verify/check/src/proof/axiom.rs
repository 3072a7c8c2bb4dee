//! The axioms that a proof may use. The solver only names an instance; its formula is made here.

use graybox_logic::{Op, Sort, Term};

/// An instance of an axiom of integers or arrays.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each variant's formula names its fields")]
pub enum Axiom {
    /// Unless `divisor = 0`, `dividend = divisor * div + mod` and `0 <= mod < |divisor|`.
    Division { dividend: Term, divisor: Term },
    /// Two quotients, or two remainders, are equal if their operands are. That holds for a zero divisor too.
    SameDivision { left: Term, right: Term },
    /// `left >= 0` and `right >= 0` imply `left * right >= 0`.
    Product { left: Term, right: Term },
    /// `zero = 0` implies `cofactor * zero = 0`.
    Cofactor { zero: Term, cofactor: Term },
    /// `store` has its element at its own index, and at any other `index` that of the array before.
    ReadOverWrite { store: Term, index: Term },
    /// Equal `arrays` have equal elements at equal `indices`.
    Congruence {
        arrays: [Term; 2],
        indices: [Term; 2],
    },
    /// `left = right`, or they differ at `index`, which is a new variable.
    Extensionality {
        left: Term,
        right: Term,
        index: Term,
    },
}

fn read(array: &Term, index: &Term) -> Option<Term> {
    (array.sort().as_array()?.index == index.sort()).then(|| array.clone().select(index.clone()))
}

fn equal(left: &Term, right: &Term) -> Option<Term> {
    (left.sort() == right.sort()).then(|| left.clone().equals(right.clone()))
}

fn integers(left: &Term, right: &Term) -> Option<(Term, Term)> {
    (left.sort() == Sort::Int && right.sort() == Sort::Int).then(|| (left.clone(), right.clone()))
}

impl Axiom {
    /// What it says. `None` if the sorts do not fit.
    pub fn formula(&self) -> Option<Term> {
        let zero = || Term::int(0);
        Some(match self {
            Self::Division { dividend, divisor } => {
                let (a, d) = integers(dividend, divisor)?;
                let quotient = a.clone().quotient(d.clone());
                let remainder = a.clone().modulo(d.clone());
                let is_small = match d.as_int() {
                    Some(_) => remainder.clone().lt(d.clone().abs()),
                    None => Term::or([
                        remainder.clone().lt(d.clone()),
                        remainder.clone().lt(-d.clone()),
                    ]),
                };
                let is_exact = a.equals(d.clone() * quotient + remainder.clone());
                Term::or([
                    d.equals(zero()),
                    Term::and([is_exact, remainder.ge(zero()), is_small]),
                ])
            }
            Self::SameDivision { left, right } => {
                let ((Op::Div, Op::Div) | (Op::Mod, Op::Mod), [a, b], [c, d]) =
                    ((left.op(), right.op()), left.args(), right.args())
                else {
                    return None;
                };
                Term::or([!equal(a, c)?, !equal(b, d)?, equal(left, right)?])
            }
            Self::Product { left, right } => {
                let (p, q) = integers(left, right)?;
                Term::or([
                    p.clone().lt(zero()),
                    q.clone().lt(zero()),
                    (p * q).ge(zero()),
                ])
            }
            Self::Cofactor { zero: p, cofactor } => {
                let (p, h) = integers(p, cofactor)?;
                p.clone().equals(zero()).implies((h * p).equals(zero()))
            }
            Self::ReadOverWrite { store, index } => {
                let (Op::Store, [before, own, element]) = (store.op(), store.args()) else {
                    return None;
                };
                let found = read(store, index)?;
                Term::ite(
                    equal(own, index)?,
                    equal(&found, element)?,
                    equal(&found, &read(before, index)?)?,
                )
            }
            Self::Congruence {
                arrays: [a, b],
                indices: [i, j],
            } => Term::or([
                !equal(a, b)?,
                !equal(i, j)?,
                equal(&read(a, i)?, &read(b, j)?)?,
            ]),
            Self::Extensionality { left, right, index } => Term::or([
                equal(left, right)?,
                !equal(&read(left, index)?, &read(right, index)?)?,
            ]),
        })
    }
}
