//! Operations on data: building, reading, changing and comparing it.

use std::cmp::Ordering;

use super::calls::Frame;
use super::exceptions::Abrupt;
use super::run::{End, Machine, Oracles};
use super::value::{Kind, Value};
use crate::layout::Layout;
use crate::program::{Operator, Primitive, tag};

/// OCaml's `Sys.max_array_length`.
const MAX_ARRAY_LENGTH: i64 = (1 << 54) - 1;

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Result<Value, Abrupt> {
        let (a, b, affected) = match left.kind {
            Kind::Scalar => (left.word, right.word, left.affected | right.affected),
            _ => self
                .compare(operator, left, right)
                .map(|(order, affected)| (order as i64, 0, affected))?,
        };
        let Some((word, wrapped)) = operator.on_words(a, b) else {
            return Err(self.exception(tag::DIVISION_BY_ZERO, Value::UNIT));
        };
        self.run.wrapped |= wrapped;
        Ok(Value::scalar(word, affected))
    }

    /// The order of `compare`, and whether an oracle affects it. Shared fields can make a small heap stand for a
    /// huge value, so the walk counts as steps.
    #[inline(never)]
    fn compare(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Result<(Ordering, bool), Abrupt> {
        let mut pairs = vec![(left, right)];
        let mut affected = false;
        while let Some((a, b)) = pairs.pop() {
            affected |= a.affected | b.affected;
            self.effects += u64::from(a.kind == Kind::Cells);
            let order = match a.kind {
                Kind::Scalar => a.word.cmp(&b.word),
                // `compare`, unlike `=`, does not look into a value that is the very same on both sides.
                _ if operator == Operator::Compare
                    && (a.kind, a.word, a.extra, a.tag) == (b.kind, b.word, b.extra, b.tag) =>
                {
                    continue;
                }
                Kind::Block | Kind::Cells => (a.tag, a.extra).cmp(&(b.tag, b.extra)),
                Kind::Closure | Kind::Partial => {
                    return Err(self.invalid_argument(self.code.messages.functional_value));
                }
            };
            if order.is_ne() {
                return Ok((order, affected));
            }
            self.spend(a.extra.into(), Frame::default())?;
            pairs.extend(
                a.fields()
                    .zip(b.fields())
                    .rev()
                    .map(|(a, b)| (self.heap[a], self.heap[b])),
            );
        }
        Ok((Ordering::Equal, affected))
    }

    /// Counts the steps of an operation whose cost depends on its data.
    fn spend(&mut self, steps: u64, frame: Frame) -> Result<(), Abrupt> {
        if self.run.steps + steps > self.limit {
            self.run.steps = self.run.steps.max(self.limit);
            return Err(Abrupt::Ended(self.cut_short(frame)));
        }
        self.run.steps += steps;
        Ok(())
    }

    /// Pops `fields` values, first on top, into a block.
    fn block(&mut self, kind: Kind, tag: u16, fields: usize) -> Value {
        let block = Value {
            tag,
            ..Value::on_heap(kind, self.heap.len(), fields as u32)
        };
        self.effects += u64::from(kind == Kind::Cells);
        self.heap
            .extend(self.stack.drain(self.stack.len() - fields..).rev());
        block
    }

    fn read(&mut self, block: Value, index: usize) -> Value {
        self.effects += u64::from(block.kind == Kind::Cells);
        self.heap[block.address() + index].affected_if(block.affected)
    }

    /// Pops a value into a field.
    fn write(&mut self, block: Value, index: usize, frame: &Frame) -> Value {
        self.effects += 1;
        self.heap[block.address() + index] =
            self.pop().affected_if(frame.is_steered() || frame.chosen);
        Value::UNIT
    }

    /// Pops an array and an index within it. What an oracle does to the index counts for the array.
    fn element(&mut self) -> Result<(Value, usize), Abrupt> {
        let array = self.pop();
        let index = self.pop();
        match (0..i64::from(array.extra)).contains(&index.word) {
            true => Ok((array.affected_if(index.affected), index.word as usize)),
            false => Err(self.invalid_argument(self.code.messages.out_of_bounds)),
        }
    }

    fn repeat(&mut self, frame: &Frame) -> Result<Value, Abrupt> {
        let length = self.pop();
        let element = self.pop();
        if !(0..=MAX_ARRAY_LENGTH).contains(&length.word) {
            return Err(self.invalid_argument(self.code.messages.array_length));
        }
        self.spend(length.word as u64, *frame)?;
        let array = Value::on_heap(Kind::Cells, self.heap.len(), length.word as u32);
        self.heap.resize(array.fields().end, element);
        self.effects += 1;
        Ok(array.affected_if(length.affected))
    }

    fn flatten(&mut self, value: Value) {
        match value.kind {
            Kind::Block => value
                .fields()
                .for_each(|cell| self.flatten(self.heap[cell])),
            _ => self.scalars.push(value.word),
        }
    }

    fn ask(&mut self, hole: u32, args: u32, oracles: &mut Oracles) -> Result<Value, Abrupt> {
        self.scalars.clear();
        for _ in 0..args {
            let arg = self.pop();
            self.flatten(arg);
        }
        self.run.asked = true;
        let answer = oracles(hole as usize, &self.scalars).ok_or(Abrupt::Ended(End::Stopped))?;
        Ok(Value::scalar(answer, true))
    }

    /// Pops `args` operands and returns the result.
    #[inline(always)]
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        args: u32,
        frame: &Frame,
        oracles: &mut Oracles,
    ) -> Result<Value, Abrupt> {
        Ok(match primitive {
            Primitive::Binary(operator) => {
                let left = self.pop();
                let right = self.pop();
                self.binary(operator, left, right)?
            }
            Primitive::Block(tag) => self.block(Kind::Block, tag, args as usize),
            Primitive::Cells => self.block(Kind::Cells, 0, args as usize),
            Primitive::Is(tag) => {
                let block = self.pop();
                Value::scalar((block.tag == tag).into(), block.affected)
            }
            Primitive::Field(index) => {
                let block = self.pop();
                self.read(block, index as usize)
            }
            Primitive::SetField(index) => {
                let block = self.pop();
                self.write(block, index as usize, frame)
            }
            Primitive::Length => {
                let array = self.pop();
                Value::scalar(array.extra.into(), array.affected)
            }
            Primitive::Get => self
                .element()
                .map(|(array, index)| self.read(array, index))?,
            Primitive::Set => self
                .element()
                .map(|(array, index)| self.write(array, index, frame))?,
            Primitive::Repeat => self.repeat(frame)?,
            Primitive::Assert if self.pop().word != 0 => Value::UNIT,
            Primitive::Assert => return Err(self.exception(tag::ASSERT_FAILURE, Value::UNIT)),
            Primitive::Raise => return Err(Abrupt::Raised(self.pop())),
            Primitive::Ask(hole) => self.ask(hole, args, oracles)?,
        })
    }

    /// Pushes the value whose scalars start at `start` in `row`.
    pub(super) fn push_input(&mut self, layout: &Layout, row: &[i64], start: usize) {
        if matches!(layout, Layout::Int | Layout::Bool) {
            return self
                .stack
                .push(Value::scalar(row.get(start).copied().unwrap_or(0), false));
        }
        let choice = layout.choice(row, start);
        let parts = layout.parts(start, choice);
        if let Layout::Sequence {
            is_array: false, ..
        } = layout
        {
            self.stack.push(Value {
                tag: tag::EMPTY_LIST,
                ..Value::UNIT
            });
            for (element, start) in parts.into_iter().rev() {
                self.push_input(element, row, start);
                let list = self.block(Kind::Block, tag::CONS, 2);
                self.stack.push(list);
            }
            return;
        }
        parts
            .iter()
            .rev()
            .for_each(|&(part, start)| self.push_input(part, row, start));
        let value = match layout {
            Layout::Variant {
                is_enumeration: true,
                ..
            } => Value::scalar(choice as i64, false),
            Layout::Variant { alternatives, .. } => {
                self.block(Kind::Block, alternatives[choice].tag, parts.len())
            }
            Layout::Record {
                is_mutable: true, ..
            }
            | Layout::Sequence { .. } => self.block(Kind::Cells, 0, parts.len()),
            _ => self.block(Kind::Block, 0, parts.len()),
        };
        self.stack.push(value);
    }
}
