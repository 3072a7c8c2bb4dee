//! The machine's state and its main loop.

use rustc_hash::FxHashMap;

use super::calls::{Frame, MemoKey};
use super::code::{Code, Op};
use super::exceptions::{Fault, Handler};
use super::value::{Kind, Value};

/// The largest stack. That of OCaml 4's bytecode holds 2^20 words, of which its toplevel needs some.
pub(crate) const MAX_STACK_WORDS: usize = 1_000_000;

/// So many steps without a decision that an oracle affects are taken for the specification's own work.
const LONG_STRETCH: u64 = 1000;

/// Answers the calls of holes, given the scalars of their arguments. Booleans are 0 and 1. `None` stops the run.
///
/// Within a run, equal calls must get equal answers.
pub(super) type Oracles<'a> = dyn FnMut(usize, &[i64]) -> Option<i64> + 'a;

/// How a run ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    /// `main` returned.
    #[default]
    Returned,
    /// An exception was raised.
    Failed(Fault),
    /// It was cut short in code that the oracles steer.
    Runaway,
    /// It was cut short, and most steps went into code that no oracle affects.
    Stalled {
        /// Whether other answers might have kept it from entering that code.
        avoidable: bool,
    },
    /// An oracle gave no answer.
    Stopped,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Run {
    pub(crate) end: End,
    pub(crate) steps: u64,
    /// The most that OCaml would have on its stack, or a little more.
    pub(crate) stack_words: usize,
    /// Whether some arithmetic left 63 bits.
    pub(crate) wrapped: bool,
    /// Whether any hole was called.
    pub(crate) asked: bool,
}

pub(crate) struct Machine<'a> {
    pub(super) code: &'a Code,
    pub(super) stack: Vec<Value>,
    pub(super) heap: Vec<Value>,
    pub(super) callers: Vec<Frame>,
    pub(super) handlers: Vec<Handler>,
    pub(super) memo: FxHashMap<MemoKey, Value>,
    /// The calls in progress whose results go to `memo`, and `effects` at their start.
    pub(super) pending: Vec<(MemoKey, u64)>,
    /// How often something mutable has been made, read or written.
    pub(super) effects: u64,
    pub(super) run: Run,
    pub(super) limit: u64,
    /// The arguments of the hole that is being called.
    pub(super) scalars: Vec<i64>,
    /// The step of the last decision that an oracle affected, and the sum of the long stretches before it.
    last_decision: u64,
    unaffected: u64,
    /// What a top level has left that asked nothing, and so need not run again.
    prepared: Option<Prepared>,
}

struct Prepared {
    stack: usize,
    heap: usize,
    /// The heap itself, if a run can change it.
    contents: Option<Vec<Value>>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(code: &'a Code) -> Self {
        let stack = Default::default();
        let heap = Default::default();
        let callers = Default::default();
        let handlers = Default::default();
        let memo = Default::default();
        let pending = Default::default();
        let scalars = Default::default();
        let prepared = Default::default();
        let effects = Default::default();
        let run = Default::default();
        let limit = Default::default();
        let last_decision = Default::default();
        let unaffected = Default::default();
        Self {
            code,
            stack,
            heap,
            callers,
            handlers,
            memo,
            pending,
            effects,
            run,
            limit,
            scalars,
            last_decision,
            unaffected,
            prepared,
        }
    }

    /// Runs the top level and then `main` on the scalars `input`, for about `limit` steps at most.
    pub(crate) fn run(&mut self, input: &[i64], oracles: &mut Oracles, limit: u64) -> Run {
        let result = self.top_level(oracles, limit).and_then(|()| {
            let layouts = &self.code.inputs;
            let mut start = layouts.iter().map(|layout| layout.width()).sum();
            for layout in layouts.iter().rev() {
                start -= layout.width();
                self.push_input(layout, input, start);
            }
            self.execute(self.code.driver, oracles)
        });
        Run {
            end: result.err().unwrap_or(End::Returned),
            ..self.run
        }
    }

    /// The integers and Booleans that the top level computes, unless it calls a hole or does not return.
    pub(crate) fn top_level_scalars(&mut self, limit: u64) -> Vec<i64> {
        let globals = if self.top_level(&mut |_, _| None, limit).is_ok() {
            &self.stack[..]
        } else {
            &[]
        };
        globals
            .iter()
            .filter(|value| value.kind == Kind::Scalar)
            .map(|value| value.word)
            .collect()
    }

    /// Starts a run.
    fn top_level(&mut self, oracles: &mut Oracles, limit: u64) -> Result<(), End> {
        self.run = Run::default();
        self.limit = limit;
        self.last_decision = 0;
        self.unaffected = 0;
        self.effects = 0;
        self.callers.clear();
        self.handlers.clear();
        self.pending.clear();
        if !self.memo.is_empty() {
            self.memo.clear();
            self.memo.shrink_to(1024);
        }
        if let Some(Prepared {
            stack,
            heap,
            contents,
        }) = &self.prepared
        {
            self.stack.truncate(*stack);
            self.heap.truncate(*heap);
            if let Some(contents) = contents {
                self.heap.copy_from_slice(contents);
                self.run.steps += contents.len() as u64 / 8;
            }
            return Ok(());
        }
        self.stack.clear();
        self.heap.clear();
        self.execute(0, oracles)?;
        self.prepared = (!self.run.asked).then(|| {
            let contents = (self.effects > 0).then(|| self.heap.clone());
            Prepared {
                stack: self.stack.len(),
                heap: self.heap.len(),
                contents,
            }
        });
        Ok(())
    }

    /// What `main` returned in the last run, if that is an integer or a Boolean.
    pub(crate) fn result(&self) -> i64 {
        self.stack.last().map_or(0, |value| value.word)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::UNIT)
    }

    fn note_decision(&mut self) {
        let stretch = self.run.steps - self.last_decision;
        self.unaffected += if stretch >= LONG_STRETCH { stretch } else { 0 };
        self.last_decision = self.run.steps;
    }

    /// The end of a run that has reached a limit in `frame`.
    #[cold]
    pub(super) fn cut_short(&mut self, frame: Frame) -> End {
        self.note_decision();
        if self.run.asked && self.unaffected * 2 < self.run.steps {
            return End::Runaway;
        }
        End::Stalled {
            avoidable: frame.chosen || self.callers.iter().any(|caller| caller.chosen),
        }
    }

    fn execute(&mut self, start: u32, oracles: &mut Oracles) -> Result<(), End> {
        let ops = &self.code.ops[..];
        let mut frame = Frame {
            next: start,
            ..Frame::default()
        };
        // Pushes the result of an operation, or goes to the handler of its exception.
        macro_rules! push {
            ($result:expr) => {
                match $result {
                    Ok(value) => self.stack.push(value),
                    Err(abrupt) => frame = self.unwind(abrupt)?,
                }
            };
        }
        loop {
            let op = ops[frame.next as usize];
            frame.next += 1;
            match op {
                Op::Int(value) => self.stack.push(Value::scalar(value, false)),
                Op::Local(slot) => self.stack.push(self.stack[(frame.base + slot) as usize]),
                Op::Captured(index) => self
                    .stack
                    .push(self.heap[(frame.captures + index) as usize]),
                Op::Global(slot) => self.stack.push(self.stack[slot as usize]),
                Op::Closure { function, captures } => {
                    self.stack
                        .push(Value::on_heap(Kind::Closure, self.heap.len(), function));
                    // Even without captures it takes a cell, so that no other closure has its address.
                    self.heap
                        .resize(self.heap.len() + captures.max(1) as usize, Value::UNIT);
                }
                Op::Capture { slot, index } => {
                    let cell = self.stack[(frame.base + slot) as usize].address() + index as usize;
                    self.heap[cell] = self.pop();
                }
                Op::Binary(operator) => {
                    let left = self.pop();
                    let right = self.pop();
                    push!(self.binary(operator, left, right));
                }
                Op::BinaryWith(operator, right) => {
                    let left = self.pop();
                    push!(self.binary(operator, left, Value::scalar(right, false)));
                }
                Op::Primitive(primitive, args) => {
                    push!(self.primitive(primitive, args, &frame, oracles))
                }
                Op::Branch { otherwise, join } => {
                    let condition = self.pop();
                    if condition.affected {
                        self.note_decision();
                        frame.affected_until = frame.affected_until.max(join);
                    }
                    if condition.word == 0 {
                        frame.next = otherwise;
                    }
                }
                Op::Jump(target) => frame.next = target,
                Op::Join => {
                    let value = self.pop();
                    self.stack.push(value.affected_if(frame.is_steered()));
                }
                Op::Try(handler) => self.push_handler(Frame {
                    next: handler,
                    ..frame
                }),
                Op::EndTry => drop(self.handlers.pop()),
                Op::Pop => drop(self.pop()),
                Op::Slide(count) => {
                    let value = self.pop();
                    self.stack.truncate(self.stack.len() - count as usize);
                    self.stack.push(value);
                }
                Op::Apply { args, tail } => frame = self.apply(frame, args, tail)?,
                Op::Return => frame = self.leave(frame)?,
                Op::Halt => return Ok(()),
            }
        }
    }
}
