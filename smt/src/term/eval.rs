//! Exact evaluation.

use graybox_core::Int;

use super::{Op, Term};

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

impl Term {
    /// Its value where variable `i` is `values[i]`, with 0 and 1 for false and true. `None` if that depends
    /// on a division by zero or on a variable beyond `values`.
    pub fn value(&self, values: &[Int]) -> Option<Int> {
        self.fold_within(|_| true, |term, args| term.apply(&args, values))
    }

    /// Whether a formula holds; `None` as for [`Self::value`].
    pub fn holds(&self, values: &[Int]) -> Option<bool> {
        self.value(values).map(|value| !value.is_zero())
    }

    /// The value of the root, given those of its operands.
    pub fn apply(&self, args: &[Option<Int>], values: &[Int]) -> Option<Int> {
        let arg = |index: usize| args[index].as_ref();
        let truth = |value: bool| Some(Int::from(u8::from(value)));
        match self.op() {
            Op::Var(index) => values.get(*index).cloned(),
            Op::Int(value) => Some(value.clone()),
            Op::Bool(value) => truth(*value),
            Op::Not => truth(arg(0)?.is_zero()),
            Op::And | Op::Or => {
                let decisive = truth(*self.op() == Op::Or);
                if args.contains(&decisive) {
                    decisive
                } else if args.contains(&None) {
                    None
                } else {
                    truth(*self.op() == Op::And)
                }
            }
            Op::Ite => arg(if arg(0)?.is_zero() { 2 } else { 1 }).cloned(),
            Op::Eq => truth(arg(0)? == arg(1)?),
            Op::Le => truth(arg(0)? <= arg(1)?),
            Op::Add => args.iter().try_fold(Int::ZERO, |total, part| Some(total + part.as_ref()?)),
            Op::Mul => Some(arg(0)? * arg(1)?),
            Op::Div => Some(div_mod(arg(0)?, arg(1)?)?.0),
            Op::Mod => Some(div_mod(arg(0)?, arg(1)?)?.1),
        }
    }
}
