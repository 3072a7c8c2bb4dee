//! The machine's state and its main loop.

use rustc_hash::FxHashMap;

use super::calls::{Frame, MemoKey};
use super::code::{Code, Op};
use super::value::{Kind, Value};
use crate::typing::Layout;

/// The deepest recursion. OCaml 4's bytecode stack holds a few times more of the smallest frames.
pub(crate) const MAX_DEPTH: usize = 100_000;

/// So many steps without a decision that an oracle affects are taken for the specification's own work.
const LONG_STRETCH: u64 = 1000;

/// Answers the calls of holes, given the scalars of their arguments. `None` stops the run.
///
/// Within a run, equal calls must get equal answers.
pub(crate) type Oracles<'a> = dyn FnMut(usize, &[i64]) -> Option<bool> + 'a;

/// The exception that ends a failing run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// `Assert_failure`.
    Assertion,
    /// `Division_by_zero`.
    DivisionByZero,
    /// `Invalid_argument`, from comparing functions.
    ComparedFunctions,
}

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// `main` returned.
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) end: End,
    pub(crate) steps: u64,
    pub(crate) depth: usize,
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
    pub(super) memo: FxHashMap<MemoKey, Value>,
    /// The calls in progress whose results go to `memo`.
    pub(super) pending: Vec<MemoKey>,
    pub(super) run: Run,
    pub(super) limit: u64,
    /// The step of the last decision that an oracle affected, and the sum of the long stretches before it.
    last_decision: u64,
    unaffected: u64,
    scalars: Vec<i64>,
    /// The sizes of the stack and the heap after a top level that asked nothing, and so need not run again.
    prepared: Option<(usize, usize)>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(code: &'a Code) -> Self {
        let (stack, heap, callers, memo, pending, scalars) = Default::default();
        let (run, limit, prepared) = (Self::FRESH, 0, None);
        Self {
            code,
            stack,
            heap,
            callers,
            memo,
            pending,
            run,
            limit,
            last_decision: 0,
            unaffected: 0,
            scalars,
            prepared,
        }
    }

    const FRESH: Run = Run { end: End::Returned, steps: 0, depth: 0, wrapped: false, asked: false };

    /// Runs the top level and then `main` on the scalars `input`, for about `limit` steps at most.
    pub(crate) fn run(&mut self, input: &[i64], oracles: &mut Oracles, limit: u64) -> Run {
        let result = self.top_level(oracles, limit).and_then(|()| {
            self.push_inputs(&self.code.inputs, &mut input.iter().rev());
            self.execute(self.code.driver, oracles)
        });
        Run { end: result.err().unwrap_or(End::Returned), ..self.run }
    }

    /// The integers and Booleans that the top level computes, unless it calls a hole or does not return.
    pub(crate) fn top_level_scalars(&mut self, limit: u64) -> Vec<i64> {
        let globals = if self.top_level(&mut |_, _| None, limit).is_ok() { &self.stack[..] } else { &[] };
        globals.iter().filter(|value| value.kind == Kind::Scalar).map(|value| value.word).collect()
    }

    /// Starts a run.
    fn top_level(&mut self, oracles: &mut Oracles, limit: u64) -> Result<(), End> {
        (self.run, self.limit, self.last_decision, self.unaffected) = (Self::FRESH, limit, 0, 0);
        self.callers.clear();
        self.pending.clear();
        if !self.memo.is_empty() {
            self.memo.clear();
            self.memo.shrink_to(1024);
        }
        let (stack, heap) = self.prepared.unwrap_or_default();
        self.stack.truncate(stack);
        self.heap.truncate(heap);
        if self.prepared.is_none() {
            self.execute(0, oracles)?;
            self.prepared = (!self.run.asked).then_some((self.stack.len(), self.heap.len()));
        }
        Ok(())
    }

    fn push_inputs(&mut self, layouts: &[Layout], reversed: &mut std::iter::Rev<std::slice::Iter<i64>>) {
        for layout in layouts.iter().rev() {
            match layout {
                Layout::Int | Layout::Bool => {
                    self.stack.push(Value::scalar(*reversed.next().unwrap_or(&0), false))
                }
                Layout::Unit => self.stack.push(Value::UNIT),
                Layout::Tuple(parts) => {
                    self.push_inputs(parts, reversed);
                    self.tuple(parts.len() as u32);
                }
            }
        }
    }

    /// What `main` returned in the last run, if that is a Boolean.
    pub(crate) fn returned_true(&self) -> bool {
        self.stack.last().is_some_and(|value| value.word != 0)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::UNIT)
    }

    fn tuple(&mut self, fields: u32) {
        let tuple = Value::on_heap(Kind::Tuple, self.heap.len(), fields);
        self.heap.extend(self.stack.drain(self.stack.len() - fields as usize..).rev());
        self.stack.push(tuple);
    }

    fn flatten(&mut self, value: Value) {
        match value.kind {
            Kind::Tuple => value.fields().for_each(|cell| self.flatten(self.heap[cell])),
            _ => self.scalars.push(value.word),
        }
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
        End::Stalled { avoidable: frame.chosen || self.callers.iter().any(|caller| caller.chosen) }
    }

    fn execute(&mut self, start: u32, oracles: &mut Oracles) -> Result<(), End> {
        let ops = &self.code.ops[..];
        let mut frame = Frame { next: start, ..Frame::default() };
        loop {
            let op = ops[frame.next as usize];
            frame.next += 1;
            match op {
                Op::Int(value) => self.stack.push(Value::scalar(value, false)),
                Op::Local(slot) => self.stack.push(self.stack[(frame.base + slot) as usize]),
                Op::Captured(index) => self.stack.push(self.heap[(frame.captures + index) as usize]),
                Op::Global(slot) => self.stack.push(self.stack[slot as usize]),
                Op::Tuple(fields) => self.tuple(fields),
                Op::Field { slot, index } => {
                    let tuple = self.stack[(frame.base + slot) as usize];
                    self.stack.push(self.heap[tuple.address() + index as usize].affected_if(tuple.affected));
                }
                Op::Closure { function, captures } => {
                    self.stack.push(Value::on_heap(Kind::Closure, self.heap.len(), function));
                    self.heap.resize(self.heap.len() + captures as usize, Value::UNIT);
                }
                Op::Capture { slot, index } => {
                    let cell = self.stack[(frame.base + slot) as usize].address() + index as usize;
                    self.heap[cell] = self.pop();
                }
                Op::Binary(operator) => {
                    let (left, right) = (self.pop(), self.pop());
                    let result = self.binary(operator, left, right)?;
                    self.stack.push(result);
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
                Op::Assert if self.pop().word == 0 => return Err(End::Failed(Fault::Assertion)),
                Op::Assert => self.stack.push(Value::UNIT),
                Op::Pop => drop(self.pop()),
                Op::Slide(count) => {
                    let value = self.pop();
                    self.stack.truncate(self.stack.len() - count as usize);
                    self.stack.push(value);
                }
                Op::Apply { args, tail } => frame = self.apply(frame, args, tail)?,
                Op::Ask { hole, args } => {
                    self.scalars.clear();
                    for _ in 0..args {
                        let arg = self.pop();
                        self.flatten(arg);
                    }
                    self.run.asked = true;
                    let answer = oracles(hole as usize, &self.scalars).ok_or(End::Stopped)?;
                    self.stack.push(Value::scalar(answer.into(), true));
                }
                Op::Return => frame = self.leave(frame)?,
                Op::Halt => return Ok(()),
            }
        }
    }
}
