//! The instructions. Arguments are pushed last first, which is the order in which OCaml evaluates them.

use crate::layout::Layout;
use crate::program::{Messages, Operator, Primitive};

#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Int(i64),
    /// Pushes a slot of the current frame.
    Local(u32),
    /// Pushes a capture of the current closure.
    Captured(u32),
    /// Pushes a slot of the top level, whose frame lies at the bottom of the stack.
    Global(u32),
    /// Pushes a closure whose captures are yet to be filled, so that recursive ones can hold each other.
    Closure {
        function: u32,
        captures: u32,
    },
    /// Pops a value into a capture of the closure in a slot.
    Capture {
        slot: u32,
        index: u32,
    },
    /// Pops the left operand, then the right.
    Binary(Operator),
    /// Pops the left operand. The right is this scalar.
    BinaryWith(Operator, i64),
    /// Pops that many operands, first on top, and pushes the result.
    Primitive(Primitive, u32),
    /// Pops a condition and jumps to `otherwise` if it is false. Both branches end before `join`.
    Branch {
        otherwise: u32,
        join: u32,
    },
    Jump(u32),
    /// Where two branches meet: their value depends on the condition.
    Join,
    /// Until the matching [`Op::EndTry`], an exception is pushed and taken to this instruction.
    Try(u32),
    EndTry,
    Pop,
    /// Drops that many values from under the top one.
    Slide(u32),
    /// Pops a function and applies it to the arguments under it.
    Apply {
        args: u32,
        tail: bool,
    },
    Return,
    Halt,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Function {
    pub(super) entry: u32,
    pub(super) arity: u32,
    /// The steps that a call counts for: its number of instructions, since no jump goes backwards.
    pub(super) cost: u32,
    /// It recurses more than once, so its results are worth remembering within a run.
    pub(super) remembered: bool,
}

/// A compiled program. The top level starts at instruction 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Code {
    pub(super) ops: Vec<Op>,
    pub(super) functions: Vec<Function>,
    /// Where to go, with the inputs on the stack, to apply `main`.
    pub(super) driver: u32,
    pub(super) inputs: Vec<Layout>,
    pub(super) messages: Messages,
}
