//! Terms compiled for fast evaluation on machine integers.

use crate::{Op, Term};

/// An operation on the results of earlier instructions.
#[derive(Clone, Copy, Debug)]
enum Instruction {
    Var(usize),
    Constant(i64),
    /// A constant that does not fit.
    Overflow,
    Not(usize),
    And(usize, usize),
    Or(usize, usize),
    Ite(usize, usize, usize),
    Eq(usize, usize),
    Le(usize, usize),
    Add(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Mod(usize, usize),
}

/// Programs up to this length keep their results on the stack.
const SHORT: usize = 16;

/// A straight-line program whose last instruction yields the term's value.
#[derive(Clone, Debug)]
pub(crate) struct Code(Vec<Instruction>);

impl Code {
    pub(crate) fn of(term: &Term) -> Self {
        let mut program = Vec::new();
        term.fold(|term, args: Vec<usize>| {
            let mut emit = |instruction| {
                program.push(instruction);
                program.len() - 1
            };
            let binary = match term.op() {
                Op::Var(index) => return emit(Instruction::Var(*index)),
                Op::Int(value) => {
                    return emit(
                        value
                            .try_into()
                            .map_or(Instruction::Overflow, Instruction::Constant),
                    );
                }
                Op::Bool(value) => return emit(Instruction::Constant(i64::from(*value))),
                Op::Not => return emit(Instruction::Not(args[0])),
                Op::Ite => return emit(Instruction::Ite(args[0], args[1], args[2])),
                Op::Select | Op::Store | Op::ConstArray | Op::Bits(_) => {
                    return emit(Instruction::Overflow);
                }
                Op::And => Instruction::And,
                Op::Or => Instruction::Or,
                Op::Eq => Instruction::Eq,
                Op::Le => Instruction::Le,
                Op::Add => Instruction::Add,
                Op::Mul => Instruction::Mul,
                Op::Div => Instruction::Div,
                Op::Mod => Instruction::Mod,
            };
            args[1..]
                .iter()
                .fold(args[0], |left, &right| emit(binary(left, right)))
        });
        Self(program)
    }

    /// The number of instructions.
    pub(crate) fn size(&self) -> usize {
        self.0.len()
    }

    /// `None` if any part of the term overflows or divides by zero.
    pub(crate) fn value(&self, vars: &[i64]) -> Option<i64> {
        match self.0[..] {
            [Instruction::Var(index)] => Some(vars[index]),
            _ if self.0.len() <= SHORT => self.run(vars, &mut [0; SHORT]),
            _ => self.run(vars, &mut vec![0; self.0.len()]),
        }
    }

    pub(crate) fn holds(&self, vars: &[i64]) -> Option<bool> {
        self.value(vars).map(|value| value != 0)
    }

    fn run(&self, vars: &[i64], results: &mut [i64]) -> Option<i64> {
        for (at, instruction) in self.0.iter().enumerate() {
            results[at] = match *instruction {
                Instruction::Var(index) => vars[index],
                Instruction::Constant(value) => value,
                Instruction::Overflow => return None,
                Instruction::Not(a) => results[a] ^ 1,
                Instruction::And(a, b) => results[a] & results[b],
                Instruction::Or(a, b) => results[a] | results[b],
                Instruction::Ite(condition, a, b) => {
                    results[if results[condition] != 0 { a } else { b }]
                }
                Instruction::Eq(a, b) => i64::from(results[a] == results[b]),
                Instruction::Le(a, b) => i64::from(results[a] <= results[b]),
                Instruction::Add(a, b) => results[a].checked_add(results[b])?,
                Instruction::Mul(a, b) => results[a].checked_mul(results[b])?,
                Instruction::Div(a, b) => results[a].checked_div_euclid(results[b])?,
                Instruction::Mod(a, b) => results[a].checked_rem_euclid(results[b])?,
            };
        }
        Some(results[self.0.len() - 1])
    }
}
