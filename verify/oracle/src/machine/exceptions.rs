//! Raising exceptions, and finding their handlers.

use super::calls::Frame;
use super::run::{End, Machine};
use super::value::{Kind, Value};
use crate::program::tag;

/// The exception that ends a failing run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// `Assert_failure`.
    Assertion,
    /// `Match_failure`.
    NoMatch,
    /// `Division_by_zero`.
    DivisionByZero,
    /// Another, by its place among the program's exceptions.
    Other(u16),
}

/// Why an operation has no result.
pub(super) enum Abrupt {
    Raised(Value),
    Ended(End),
}

/// The state at a `try`.
pub(super) struct Handler {
    /// Its next instruction is the handler's first.
    frame: Frame,
    stack: usize,
    callers: usize,
    pending: usize,
}

impl Machine<'_> {
    pub(super) fn push_handler(&mut self, frame: Frame) {
        let stack = self.stack.len();
        let callers = self.callers.len();
        let pending = self.pending.len();
        self.handlers.push(Handler {
            frame,
            stack,
            callers,
            pending,
        });
    }

    /// One of the library's exceptions, with an argument that is ignored where it takes none.
    #[cold]
    pub(super) fn exception(&mut self, tag: u16, argument: Value) -> Abrupt {
        self.heap.push(argument);
        let fields = u32::from(tag != tag::DIVISION_BY_ZERO);
        Abrupt::Raised(Value {
            tag,
            ..Value::on_heap(Kind::Block, self.heap.len() - 1, fields)
        })
    }

    pub(super) fn invalid_argument(&mut self, message: i64) -> Abrupt {
        self.exception(tag::INVALID_ARGUMENT, Value::scalar(message, false))
    }

    /// The frame to go on in, if there is a handler.
    #[cold]
    pub(super) fn unwind(&mut self, abrupt: Abrupt) -> Result<Frame, End> {
        let exception = match abrupt {
            Abrupt::Raised(exception) => exception,
            Abrupt::Ended(end) => return Err(end),
        };
        let handler = self.handlers.pop().ok_or(End::Failed(match exception.tag {
            tag::ASSERT_FAILURE => Fault::Assertion,
            tag::MATCH_FAILURE => Fault::NoMatch,
            tag::DIVISION_BY_ZERO => Fault::DivisionByZero,
            other => Fault::Other(other),
        }))?;
        self.stack.truncate(handler.stack);
        self.callers.truncate(handler.callers);
        self.pending.truncate(handler.pending);
        self.stack.push(exception.affected_if(self.run.asked));
        Ok(handler.frame)
    }
}
