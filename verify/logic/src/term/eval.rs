//! Exact evaluation.

use dashu_int::ops::BitTest;
use graybox_core::Int;

use super::{Op, Term};
use crate::{Array, BitOp, Bits, Sort, Value};

/// SMT-LIB's `div` and `mod`: the remainder is never negative. `None` for a zero divisor.
pub fn div_mod(dividend: &Int, divisor: &Int) -> Option<(Int, Int)> {
    if divisor.is_zero() {
        return None;
    }
    let mut remainder = dividend % divisor;
    if remainder < Int::ZERO {
        remainder += divisor * divisor.signum();
    }
    Some(((dividend - &remainder) / divisor, remainder))
}

/// The most bits of a product. Repeated squaring would fill any memory within forty steps.
pub const MOST_BITS: usize = 1 << 20;

/// `None` beyond [`MOST_BITS`].
pub(super) fn product(left: &Int, right: &Int) -> Option<Int> {
    (left.bit_len() + right.bit_len() <= MOST_BITS).then(|| left * right)
}

impl Term {
    /// Its value where variable `i` is `values[i]`, with 0 and 1 for false and true. `None` if that depends
    /// on a division by zero, on a variable of another sort or on a variable beyond `values`.
    pub fn value(&self, values: &[Int]) -> Option<Int> {
        if self.is_small()
            && let Some(value) = self.word_value(values)
        {
            return Some(value.into());
        }
        let variable = |index: usize, sort: Sort| {
            let scalar = values.get(index).filter(|_| sort.is_scalar())?;
            Some(Value::from_scalar(scalar, sort))
        };
        self.evaluate(variable)?.to_scalar()
    }

    /// [`Self::value`] without allocation, for a small term whose every step is defined and fits a word.
    fn word_value(&self, values: &[Int]) -> Option<i64> {
        let arg = |index: usize| self.args()[index].word_value(values);
        match self.op() {
            _ if !self.sort().is_scalar() => None,
            Op::Var(index) => values.get(*index)?.try_into().ok(),
            Op::Int(value) => value.try_into().ok(),
            Op::Bool(value) => Some((*value).into()),
            Op::Not => Some((arg(0)? == 0).into()),
            Op::And | Op::Or => {
                let decisive = i64::from(*self.op() == Op::Or);
                (0..self.args().len())
                    .map(arg)
                    .find(|part| *part != Some(1 - decisive))
                    .unwrap_or(Some(1 - decisive))
            }
            Op::Ite => arg(if arg(0)? == 0 { 2 } else { 1 }),
            Op::Eq => Some((arg(0)? == arg(1)?).into()),
            Op::Le => Some((arg(0)? <= arg(1)?).into()),
            Op::Add => (0..self.args().len())
                .try_fold(0_i64, |total, index| total.checked_add(arg(index)?)),
            Op::Mul => arg(0)?.checked_mul(arg(1)?),
            Op::Div => arg(0)?.checked_div_euclid(arg(1)?),
            Op::Mod => arg(0)?.checked_rem_euclid(arg(1)?),
            Op::Select | Op::Store | Op::ConstArray | Op::Bits(_) => None,
        }
    }

    /// Its value, for any sorts, where `variable` gives that of each variable. `None` if it depends on a
    /// division by zero, on a product beyond [`MOST_BITS`] or on a variable without a value.
    pub fn evaluate(
        &self,
        mut variable: impl FnMut(usize, Sort) -> Option<Value>,
    ) -> Option<Value> {
        self.fold_within(
            |_| true,
            |term, args| match term.op() {
                Op::Var(index) => variable(*index, term.sort()),
                _ => term.combine(&args),
            },
        )
    }

    /// The value of the root, for any sorts, given those of its operands. `None` for a variable.
    pub fn combine(&self, args: &[Option<Value>]) -> Option<Value> {
        let arg = |index: usize| args[index].as_ref();
        let int = |index: usize| arg(index)?.as_int();
        let bits = |index: usize| arg(index)?.as_bits();
        Some(match self.op() {
            Op::Var(_) => return None,
            Op::Int(value) => value.clone().into(),
            Op::Bool(value) => (*value).into(),
            Op::Not => (!arg(0)?.as_bool()?).into(),
            Op::And | Op::Or => {
                let decisive = *self.op() == Op::Or;
                if args.contains(&Some(decisive.into())) {
                    decisive.into()
                } else if args.contains(&None) {
                    return None;
                } else {
                    (!decisive).into()
                }
            }
            Op::Ite => arg(if arg(0)?.as_bool()? { 1 } else { 2 })?.clone(),
            Op::Eq => (arg(0)? == arg(1)?).into(),
            Op::Le => (int(0)? <= int(1)?).into(),
            Op::Add => (0..args.len()).map(int).sum::<Option<Int>>()?.into(),
            Op::Mul => product(int(0)?, int(1)?)?.into(),
            Op::Div => div_mod(int(0)?, int(1)?)?.0.into(),
            Op::Mod => div_mod(int(0)?, int(1)?)?.1.into(),
            Op::Bits(BitOp::FromInt) => Bits::wrapping(int(0)?, self.sort().width()?).into(),
            Op::Bits(BitOp::ToInt(sign)) => bits(0)?.to_int(*sign).into(),
            Op::Bits(BitOp::Le(sign)) => (bits(0)?.to_int(*sign) <= bits(1)?.to_int(*sign)).into(),
            Op::Bits(op) => {
                let operands = (0..args.len()).map(bits).collect::<Option<Vec<_>>>()?;
                Bits::apply(*op, &operands, self.sort().width()?)?.into()
            }
            Op::Select => arg(0)?.as_array()?.get(arg(1)?).clone(),
            Op::Store => {
                let mut array = arg(0)?.as_array()?.clone();
                array.set(arg(1)?.clone(), arg(2)?.clone());
                array.into()
            }
            Op::ConstArray => Array::constant(self.sort().as_array()?, arg(0)?.clone()).into(),
        })
    }

    /// Whether a formula holds; `None` as for [`Self::value`].
    pub fn holds(&self, values: &[Int]) -> Option<bool> {
        self.value(values).map(|value| !value.is_zero())
    }
}
