//! Constructors. They fold constants and nothing that could copy a subterm. The caller has checked the sorts.

use std::ops::{Add, Mul, Neg, Not, Sub};
use std::sync::LazyLock;

use graybox_core::Int;

use super::eval::product;
use super::{Op, Term, div_mod};
use crate::{BitOp, Signedness, Sort, Value};

/// This many variables of each plain sort, and integers around zero, are made once and then need no look-up.
const COMMON_LEAVES: usize = 64;

impl Term {
    /// The variable with this index.
    pub fn var(index: usize, sort: Sort) -> Self {
        static COMMON: LazyLock<[Vec<Term>; 2]> = LazyLock::new(|| {
            [Sort::Int, Sort::Bool].map(|sort| {
                (0..COMMON_LEAVES)
                    .map(|index| Term::new(Op::Var(index), &[], sort))
                    .collect()
            })
        });
        match sort {
            Sort::Int if index < COMMON_LEAVES => COMMON[0][index].clone(),
            Sort::Bool if index < COMMON_LEAVES => COMMON[1][index].clone(),
            Sort::Int | Sort::Bool | Sort::BitVec(_) | Sort::Array(_) => {
                Self::new(Op::Var(index), &[], sort)
            }
        }
    }

    /// Variables of these sorts, numbered from `first`.
    pub fn vars(first: usize, sorts: &[Sort]) -> Vec<Self> {
        sorts
            .iter()
            .enumerate()
            .map(|(index, &sort)| Self::var(first + index, sort))
            .collect()
    }

    /// An integer constant.
    pub fn int(value: impl Into<Int>) -> Self {
        static COMMON: LazyLock<Vec<Term>> = LazyLock::new(|| {
            (0..COMMON_LEAVES)
                .map(|at| Term::new(Op::Int(Int::from(at) - COMMON_LEAVES / 2), &[], Sort::Int))
                .collect()
        });
        let value = value.into();
        let at = isize::try_from(&value)
            .ok()
            .and_then(|value| (COMMON_LEAVES / 2).checked_add_signed(value));
        at.and_then(|at| COMMON.get(at).cloned())
            .unwrap_or_else(|| Self::new(Op::Int(value), &[], Sort::Int))
    }

    /// `true` or `false`.
    pub fn bool(value: bool) -> Self {
        static BOTH: LazyLock<[Term; 2]> = LazyLock::new(|| {
            [false, true].map(|value| Term::new(Op::Bool(value), &[], Sort::Bool))
        });
        BOTH[usize::from(value)].clone()
    }

    /// The constant of `sort` for a scalar, as by [`Value::from_scalar`].
    pub fn constant(value: &Int, sort: Sort) -> Self {
        Value::from_scalar(value, sort).to_term()
    }

    /// The conjunction.
    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(Op::And, true, parts)
    }

    /// The disjunction.
    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(Op::Or, false, parts)
    }

    fn connect(op: Op, neutral: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part.as_bool() {
                Some(value) if value == neutral => {}
                Some(_) => return part,
                None if kept.last() == Some(&part) => {}
                None => kept.push(part),
            }
        }
        match kept.len() {
            0 => Self::bool(neutral),
            1 => kept.remove(0),
            _ => Self::new(op, &kept, Sort::Bool),
        }
    }

    /// `self => conclusion`.
    pub fn implies(self, conclusion: Self) -> Self {
        Self::or([!self, conclusion])
    }

    /// `if condition then yes else no`.
    pub fn ite(condition: Self, yes: Self, no: Self) -> Self {
        match (condition.as_bool(), yes.as_bool(), no.as_bool()) {
            (Some(true), ..) => yes,
            (Some(false), ..) => no,
            _ if yes == no => yes,
            (_, Some(true), _) => Self::or([condition, no]),
            (_, Some(false), _) => Self::and([!condition, no]),
            (_, _, Some(true)) => Self::or([!condition, yes]),
            (_, _, Some(false)) => Self::and([condition, yes]),
            _ => {
                let sort = yes.sort();
                Self::new(Op::Ite, &[condition, yes, no], sort)
            }
        }
    }

    /// `self = other`, for any sort.
    pub fn equals(self, other: Self) -> Self {
        match (self.op(), other.op()) {
            (Op::Int(a), Op::Int(b)) => Self::bool(a == b),
            (Op::Bool(true), _) => other,
            (Op::Bool(false), _) => !other,
            (_, Op::Bool(true)) => self,
            (_, Op::Bool(false)) => !self,
            _ if self == other => Self::bool(true),
            _ => Self::new(Op::Eq, &[self, other], Sort::Bool),
        }
    }

    /// `self <= other`.
    pub fn le(self, other: Self) -> Self {
        match (self.as_int(), other.as_int()) {
            (Some(a), Some(b)) => Self::bool(a <= b),
            _ if self == other => Self::bool(true),
            _ => Self::new(Op::Le, &[self, other], Sort::Bool),
        }
    }

    /// `self < other`.
    pub fn lt(self, other: Self) -> Self {
        !other.le(self)
    }

    /// `self >= other`.
    pub fn ge(self, other: Self) -> Self {
        other.le(self)
    }

    /// `self > other`.
    pub fn gt(self, other: Self) -> Self {
        !self.le(other)
    }

    /// The sum.
    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        let mut constant = Int::ZERO;
        for part in parts {
            match part.as_int() {
                Some(value) => constant += value,
                None => kept.push(part),
            }
        }
        if kept.is_empty() || !constant.is_zero() {
            kept.push(Self::int(constant));
        }
        if kept.len() == 1 {
            kept.remove(0)
        } else {
            Self::new(Op::Add, &kept, Sort::Int)
        }
    }

    /// SMT-LIB's `div`.
    pub fn quotient(self, divisor: Self) -> Self {
        match self
            .as_int()
            .zip(divisor.as_int())
            .and_then(|(a, b)| div_mod(a, b))
        {
            Some((quotient, _)) => Self::int(quotient),
            None if divisor.as_int().is_some_and(Int::is_one) => self,
            None => Self::new(Op::Div, &[self, divisor], Sort::Int),
        }
    }

    /// SMT-LIB's `mod`.
    pub fn modulo(self, divisor: Self) -> Self {
        match self
            .as_int()
            .zip(divisor.as_int())
            .and_then(|(a, b)| div_mod(a, b))
        {
            Some((_, remainder)) => Self::int(remainder),
            None if divisor.as_int().is_some_and(Int::is_one) => Self::int(0),
            None => Self::new(Op::Mod, &[self, divisor], Sort::Int),
        }
    }

    /// The element of this array at `index`.
    pub fn select(self, index: Self) -> Self {
        let element = self
            .sort()
            .as_array()
            .expect("only an array is read")
            .element;
        let mut array = &self;
        loop {
            match (array.op(), array.args()) {
                (Op::ConstArray, [element]) => return element.clone(),
                (Op::Store, [_, at, element]) if *at == index => return element.clone(),
                (Op::Store, [before, at, _]) if at.as_int().and(index.as_int()).is_some() => {
                    array = before
                }
                _ => return Self::new(Op::Select, &[array.clone(), index], element),
            }
        }
    }

    /// This array with `element` at `index`.
    pub fn store(self, index: Self, element: Self) -> Self {
        let sort = self.sort();
        Self::new(Op::Store, &[self, index, element], sort)
    }

    /// The array that has `element` at every index of sort `index`.
    pub fn const_array(index: Sort, element: Self) -> Self {
        let sort = Sort::array(index, element.sort());
        Self::new(Op::ConstArray, &[element], sort)
    }

    /// An operation on bit-vectors, whose result has this sort.
    pub fn bits(op: BitOp, args: &[Self], sort: Sort) -> Self {
        let term = Self::new(Op::Bits(op), args, sort);
        let constant = |arg: &Self| match arg.as_int() {
            Some(value) => Some(Value::Int(value.clone())),
            None => arg.as_bits().map(Value::from),
        };
        let values: Vec<_> = args.iter().map(constant).collect();
        term.combine(&values).map_or(term, |value| value.to_term())
    }

    /// The absolute value.
    pub fn abs(self) -> Self {
        Self::ite(self.clone().ge(Self::int(0)), self.clone(), -self)
    }

    /// This term's operator over other operands.
    pub fn with_args(&self, args: Vec<Self>) -> Self {
        self.over(&args)
    }

    pub(super) fn over(&self, args: &[Self]) -> Self {
        let arg = |index: usize| args[index].clone();
        match self.op() {
            _ if args.iter().zip(self.args()).all(|(a, b)| a == b) => self.clone(),
            Op::Var(_) | Op::Int(_) | Op::Bool(_) => self.clone(),
            Op::Not => !arg(0),
            Op::And => Self::and(args.iter().cloned()),
            Op::Or => Self::or(args.iter().cloned()),
            Op::Ite => Self::ite(arg(0), arg(1), arg(2)),
            Op::Eq => arg(0).equals(arg(1)),
            Op::Le => arg(0).le(arg(1)),
            Op::Add => Self::sum(args.iter().cloned()),
            Op::Mul => arg(0) * arg(1),
            Op::Div => arg(0).quotient(arg(1)),
            Op::Mod => arg(0).modulo(arg(1)),
            Op::Bits(op) => Self::bits(*op, args, self.sort()),
            Op::Select => arg(0).select(arg(1)),
            Op::Store => arg(0).store(arg(1), arg(2)),
            Op::ConstArray => {
                Self::const_array(self.sort().as_array().expect("an array").index, arg(0))
            }
        }
    }
}

impl Value {
    /// A term without variables that has this value.
    pub fn to_term(&self) -> Term {
        match self {
            Self::Int(value) => Term::int(value.clone()),
            Self::Bool(value) => Term::bool(*value),
            Self::Bits(bits) => {
                let unsigned = Term::int(bits.to_int(Signedness::Unsigned));
                Term::new(Op::Bits(BitOp::FromInt), &[unsigned], self.sort())
            }
            Self::Array(array) => {
                let base = Term::const_array(array.sort().index, array.default_element().to_term());
                array.entries().fold(base, |term, (index, element)| {
                    term.store(index.to_term(), element.to_term())
                })
            }
        }
    }
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        match self.op() {
            Op::Bool(value) => Self::bool(!value),
            Op::Not => self.args()[0].clone(),
            _ => Self::new(Op::Not, &[self], Sort::Bool),
        }
    }
}

impl Add for Term {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::sum([self, other])
    }
}

impl Sub for Term {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::sum([self, -other])
    }
}

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        Self::int(-1) * self
    }
}

impl Mul for Term {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match (self.as_int(), other.as_int()) {
            (Some(a), Some(b)) => match product(a, b) {
                Some(value) => Self::int(value),
                None => Self::new(Op::Mul, &[self, other], Sort::Int),
            },
            (None, Some(_)) => other * self,
            (Some(a), None) if a.is_zero() => self,
            (Some(a), None) if a.is_one() => other,
            (Some(_), None) if other.is_multiple() => {
                self * other.args()[0].clone() * other.args()[1].clone()
            }
            _ => Self::new(Op::Mul, &[self, other], Sort::Int),
        }
    }
}
