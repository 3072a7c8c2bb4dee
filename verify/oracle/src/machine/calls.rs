//! Calls and returns: partial and surplus arguments, tail calls, and remembered results.
//!
//! Within a run a call that touches nothing mutable is pure, so remembering its result changes nothing but the
//! cost: a naive Fibonacci takes linear time.

use super::run::{End, MAX_STACK_WORDS, Machine};
use super::value::{Kind, Value};

const MEMO_ARGS: usize = 4;
/// What OCaml's bytecode stacks for a call, besides the arguments, and for a `try`.
const CALL_WORDS: usize = 3;
const HANDLER_WORDS: usize = 4;

/// (function, its captures, its arguments).
pub(super) type MemoKey = (u32, u32, [i64; MEMO_ARGS]);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    /// The next instruction.
    pub(super) next: u32,
    /// Where its slots start on the stack.
    pub(super) base: u32,
    /// Where its captures start on the heap.
    pub(super) captures: u32,
    /// Arguments under `base` that its result will be applied to.
    pub(super) surplus: u32,
    /// The end of the outermost conditional whose branch an oracle chose.
    pub(super) affected_until: u32,
    /// Whether it was an oracle's choice that this call is made.
    pub(super) chosen: bool,
    /// Whether its result belongs to the last pending key.
    pub(super) remembered: bool,
}

impl Frame {
    /// Whether the instruction just fetched lies in a branch that an oracle chose.
    pub(super) fn is_steered(&self) -> bool {
        self.next <= self.affected_until
    }
}

impl Machine<'_> {
    /// Applies the function on top of the stack to `args` values under it. Returns the frame to go on in.
    #[inline(always)]
    pub(super) fn apply(&mut self, caller: Frame, mut args: u32, tail: bool) -> Result<Frame, End> {
        let mut closure = self.pop();
        if closure.kind == Kind::Partial {
            self.stack.extend_from_slice(&self.heap[closure.fields()]);
            self.run.steps += u64::from(closure.extra);
            args += closure.extra;
            closure = self.heap[closure.fields().end].affected_if(closure.affected);
        }
        let function = self.code.functions[closure.extra as usize];
        let first = self.stack.len() - args as usize;
        if args < function.arity {
            let partial = Value::on_heap(Kind::Partial, self.heap.len(), args);
            self.heap.extend(self.stack.drain(first..).chain([closure]));
            self.stack.push(partial);
            return Ok(caller);
        }
        let mut callee = Frame {
            next: function.entry,
            captures: closure.address() as u32,
            surplus: args - function.arity,
            chosen: closure.affected || caller.is_steered(),
            ..Frame::default()
        };
        if tail {
            let base = caller.base as usize;
            (0..args as usize).for_each(|arg| self.stack[base + arg] = self.stack[first + arg]);
            self.stack.truncate(base + args as usize);
            // With surplus arguments this callee's result is no longer the caller's.
            callee.remembered = caller.remembered && callee.surplus == 0;
            if caller.remembered && !callee.remembered {
                self.pending.pop();
            }
            callee.surplus += caller.surplus;
            callee.chosen |= caller.chosen;
        } else {
            if function.remembered
                && callee.surplus == 0
                && let Some(key) = self.memo_key(closure, first)
            {
                if let Some(&known) = self.memo.get(&key) {
                    let affected = self.stack.drain(first..).any(|arg| arg.affected);
                    self.stack.push(known.affected_if(affected));
                    return Ok(caller);
                }
                self.pending.push((key, self.effects));
                callee.remembered = true;
            }
            self.callers.push(caller);
            let words = self.stack.len()
                + CALL_WORDS * self.callers.len()
                + HANDLER_WORDS * self.handlers.len();
            self.run.stack_words = self.run.stack_words.max(words);
        }
        callee.base = self.stack.len() as u32 - function.arity;
        self.run.steps += u64::from(function.cost);
        if self.run.steps > self.limit || self.run.stack_words > MAX_STACK_WORDS {
            return Err(self.cut_short(callee));
        }
        Ok(callee)
    }

    fn memo_key(&self, closure: Value, first: usize) -> Option<MemoKey> {
        let mut words = [0; MEMO_ARGS];
        for (index, arg) in self.stack[first..].iter().enumerate() {
            // A polymorphic function may get a closure here once and a scalar the next time.
            *words.get_mut(index).filter(|_| arg.kind == Kind::Scalar)? = arg.word;
        }
        Some((closure.extra, closure.address() as u32, words))
    }

    /// Returns the value on top of the stack from `frame`.
    #[inline(always)]
    pub(super) fn leave(&mut self, frame: Frame) -> Result<Frame, End> {
        let result = self.pop().affected_if(frame.is_steered() || frame.chosen);
        if frame.remembered
            && let Some((key, effects)) = self.pending.pop()
            && effects == self.effects
        {
            self.memo.insert(key, result);
        }
        self.stack.truncate(frame.base as usize);
        self.stack.push(result);
        let caller = self.callers.pop().unwrap_or_default();
        if frame.surplus == 0 {
            Ok(caller)
        } else {
            self.apply_surplus(caller, frame.surplus)
        }
    }

    /// Rare, so kept out of the main loop.
    #[inline(never)]
    fn apply_surplus(&mut self, caller: Frame, args: u32) -> Result<Frame, End> {
        self.apply(caller, args, false)
    }
}
