//! A term as a flat list of gates: the checker's own evaluator and printer.

use std::fmt::{self, Write};

use dashu_int::ops::{DivEuclid, RemEuclid};
use graybox_core::Int;
use rustc_hash::FxHashMap;

use crate::{Op, Term};

/// Operands come before their gate; the last gate is the result.
pub(super) struct Circuit(Vec<(Op, Vec<usize>)>);

impl Circuit {
    pub(super) fn of(term: &Term) -> Self {
        let (mut gates, mut places) = (Vec::new(), FxHashMap::<&Term, usize>::default());
        for part in term.subterms() {
            if !places.contains_key(part) {
                gates.push((part.op().clone(), part.args().iter().map(|arg| places[arg]).collect()));
                places.insert(part, gates.len() - 1);
            }
        }
        Self(gates)
    }

    /// Whether the formula holds for every value of the variables beyond `values` and of divisions by zero.
    /// `None` where plain evaluation cannot tell.
    pub(super) fn holds(&self, values: &[Int]) -> Option<bool> {
        let mut results: Vec<Option<Int>> = Vec::with_capacity(self.0.len());
        for (op, operands) in &self.0 {
            results.push(evaluate(op, operands.iter().map(|&at| results[at].as_ref()), values));
        }
        results.pop()?.map(|result| result.is_one())
    }
}

fn evaluate<'a>(
    op: &Op,
    mut operands: impl Iterator<Item = Option<&'a Int>> + Clone,
    values: &[Int],
) -> Option<Int> {
    let all = operands.clone();
    let mut next = || operands.next().flatten();
    Some(match op {
        Op::Select | Op::Store | Op::ConstArray => return None,
        Op::Var(index) => values.get(*index)?.clone(),
        Op::Int(value) => value.clone(),
        Op::Bool(value) => Int::from(*value),
        Op::Not => Int::from(next()?.is_zero()),
        Op::And if all.clone().flatten().any(Int::is_zero) => Int::ZERO,
        Op::Or if all.clone().flatten().any(Int::is_one) => Int::ONE,
        Op::And | Op::Or => {
            all.clone().all(|operand| operand.is_some()).then(|| Int::from(*op == Op::And))?
        }
        Op::Ite => {
            let (test, yes, no) = (next()?, next(), next());
            (if test.is_one() { yes } else { no })?.clone()
        }
        Op::Eq => Int::from(next()? == next()?),
        Op::Le => Int::from(next()? <= next()?),
        Op::Add => all.sum::<Option<Int>>()?,
        Op::Mul => next()? * next()?,
        Op::Div => next()?.div_euclid(next().filter(|divisor| !divisor.is_zero())?),
        Op::Mod => next()?.rem_euclid(next().filter(|divisor| !divisor.is_zero())?).into(),
    })
}

/// SMT-LIB with a `let` for each gate. Variable `i` is `v{i}`.
impl fmt::Display for Circuit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |at: usize| match &self.0[at].0 {
            Op::Var(index) => format!("v{index}"),
            Op::Int(value) if *value < Int::ZERO => format!("(- {})", -value),
            Op::Int(value) => value.to_string(),
            Op::Bool(value) => value.to_string(),
            _ => format!("g{at}"),
        };
        let mut open = 0;
        for (at, (op, operands)) in self.0.iter().enumerate() {
            let symbol = match op {
                Op::Var(_) | Op::Int(_) | Op::Bool(_) => continue,
                Op::Not => "not",
                Op::And => "and",
                Op::Or => "or",
                Op::Ite => "ite",
                Op::Eq => "=",
                Op::Le => "<=",
                Op::Add => "+",
                Op::Mul => "*",
                Op::Div => "div",
                Op::Mod => "mod",
                Op::Select => "select",
                Op::Store => "store",
                Op::ConstArray => return Err(fmt::Error),
            };
            write!(out, "(let ((g{at} ({symbol}")?;
            operands.iter().try_for_each(|&operand| write!(out, " {}", name(operand)))?;
            out.write_str("))) ")?;
            open += 1;
        }
        out.write_str(&name(self.0.len() - 1))?;
        (0..open).try_for_each(|_| out.write_char(')'))
    }
}
