//! Run-time values. They are plain words; what they point to lives until the end of the run.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// An integer, or a Boolean as 0 or 1, in `word`.
    Scalar,
    /// `extra` fields on the heap from `word`. The unit has none.
    Block,
    /// Likewise, but the fields can change.
    Cells,
    /// The function `extra`, with its captures on the heap from `word`.
    Closure,
    /// On the heap from `word`: `extra` arguments, last first, then the closure that waits for more.
    Partial,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub(super) word: i64,
    pub(super) extra: u32,
    /// The constructor of a block.
    pub(super) tag: u16,
    pub(super) kind: Kind,
    /// Whether another answer of an oracle could have made it different.
    pub(super) affected: bool,
}

impl Value {
    pub(super) const UNIT: Self = Self {
        word: 0,
        extra: 0,
        tag: 0,
        kind: Kind::Block,
        affected: false,
    };

    pub(super) fn scalar(word: i64, affected: bool) -> Self {
        Self {
            word,
            extra: 0,
            tag: 0,
            kind: Kind::Scalar,
            affected,
        }
    }

    pub(super) fn on_heap(kind: Kind, address: usize, extra: u32) -> Self {
        Self {
            word: address as i64,
            extra,
            tag: 0,
            kind,
            affected: false,
        }
    }

    pub(super) fn address(self) -> usize {
        self.word as usize
    }

    /// The heap cells of a block's fields.
    pub(super) fn fields(self) -> std::ops::Range<usize> {
        self.address()..self.address() + self.extra as usize
    }

    pub(super) fn affected_if(self, condition: bool) -> Self {
        Self {
            affected: self.affected | condition,
            ..self
        }
    }
}
