//! Arithmetic in 63 bits, and structural comparison.

use std::cmp::Ordering;

use super::run::{End, Fault, Machine};
use super::value::{Kind, Value};
use crate::syntax::{Operator, wrap};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Result<Value, End> {
        let (a, b, affected) = match left.kind {
            Kind::Scalar => (left.word, right.word, left.affected | right.affected),
            _ => self.compare(left, right).map(|(ordering, affected)| (ordering as i64, 0, affected))?,
        };
        // Operands have 63 bits, so only a product can leave 64.
        let exact = match operator {
            Operator::Add => a + b,
            Operator::Sub => a - b,
            Operator::Mul => {
                let (product, overflowed) = a.overflowing_mul(b);
                self.run.wrapped |= overflowed;
                product
            }
            Operator::Div => a.checked_div(b).ok_or(End::Failed(Fault::DivisionByZero))?,
            Operator::Mod => a.checked_rem(b).ok_or(End::Failed(Fault::DivisionByZero))?,
            Operator::Eq => (a == b).into(),
            Operator::Ne => (a != b).into(),
            Operator::Lt => (a < b).into(),
            Operator::Le => (a <= b).into(),
            Operator::Gt => (a > b).into(),
            Operator::Ge => (a >= b).into(),
        };
        self.run.wrapped |= wrap(exact) != exact;
        Ok(Value::scalar(wrap(exact), affected))
    }

    /// The lexicographic order, and whether an oracle affects it. Shared fields can make a small heap stand
    /// for a huge tuple, so the walk counts as steps.
    #[inline(never)]
    fn compare(&mut self, left: Value, right: Value) -> Result<(Ordering, bool), End> {
        let (mut pairs, mut affected) = (vec![(left, right)], false);
        while let Some((a, b)) = pairs.pop() {
            self.run.steps += 1;
            if self.run.steps > self.limit {
                return Err(self.cut_short(Default::default()));
            }
            affected |= a.affected | b.affected;
            match a.kind {
                Kind::Scalar if a.word == b.word => {}
                Kind::Scalar => return Ok((a.word.cmp(&b.word), affected)),
                Kind::Tuple => {
                    pairs.extend(a.fields().zip(b.fields()).rev().map(|(a, b)| (self.heap[a], self.heap[b])))
                }
                Kind::Closure | Kind::Partial => return Err(End::Failed(Fault::ComparedFunctions)),
            }
        }
        Ok((Ordering::Equal, affected))
    }
}
