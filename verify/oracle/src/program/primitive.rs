//! The operations that need no call.

use crate::syntax::wrap;

/// The tags of the library's constructors that the machine builds itself.
pub(crate) mod tag {
    pub(crate) const ASSERT_FAILURE: u16 = 0;
    pub(crate) const MATCH_FAILURE: u16 = 1;
    pub(crate) const DIVISION_BY_ZERO: u16 = 2;
    pub(crate) const INVALID_ARGUMENT: u16 = 3;
    pub(crate) const EMPTY_LIST: u16 = 0;
    pub(crate) const CONS: u16 = 1;
}

/// A strict binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Compare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Binary(Operator),
    /// An immutable block with this tag. Tuples, records and the unit have 0.
    Block(u16),
    /// A block that can change: a reference, an array, or a record with a mutable field.
    Cells,
    /// Whether a block has this tag.
    Is(u16),
    Field(u32),
    SetField(u32),
    Length,
    Get,
    Set,
    /// `Array.make`.
    Repeat,
    Assert,
    Raise,
    /// A call of the hole with this index.
    Ask(u32),
}

impl Operator {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "+" => Self::Add,
            "-" => Self::Sub,
            "*" => Self::Mul,
            "/" => Self::Div,
            "mod" => Self::Mod,
            "land" => Self::And,
            "lor" => Self::Or,
            "lxor" => Self::Xor,
            "lsl" => Self::ShiftLeft,
            "lsr" => Self::ShiftRight,
            "asr" => Self::ShiftRightSigned,
            "=" | "==" => Self::Eq,
            "<>" | "!=" => Self::Ne,
            "<" => Self::Lt,
            "<=" => Self::Le,
            ">" => Self::Gt,
            ">=" => Self::Ge,
            "compare" => Self::Compare,
            _ => return None,
        })
    }

    /// The result on two integers of 63 bits, and whether it has wrapped round. `None` for a zero divisor.
    /// OCaml leaves shifts by less than 0 or more than 63 open; these are those of x86-64.
    #[inline(always)]
    pub(crate) fn on_words(self, a: i64, b: i64) -> Option<(i64, bool)> {
        // Only a product can leave 64 bits.
        let (exact, has_left_word) = match self {
            Self::Add => (a + b, false),
            Self::Sub => (a - b, false),
            Self::Mul => a.overflowing_mul(b),
            Self::Div => (a.checked_div(b)?, false),
            Self::Mod => (a.checked_rem(b)?, false),
            Self::And => (a & b, false),
            Self::Or => (a | b, false),
            Self::Xor => (a ^ b, false),
            Self::ShiftLeft => (a << (b & 63), (a << (b & 63)) >> (b & 63) != a),
            Self::ShiftRight => (((a << 1) as u64 >> (b & 63)) as i64 >> 1, false),
            Self::ShiftRightSigned => (a >> (b & 63), false),
            Self::Eq => ((a == b).into(), false),
            Self::Ne => ((a != b).into(), false),
            Self::Lt => ((a < b).into(), false),
            Self::Le => ((a <= b).into(), false),
            Self::Gt => ((a > b).into(), false),
            Self::Ge => ((a >= b).into(), false),
            Self::Compare => (a.cmp(&b) as i64, false),
        };
        Some((wrap(exact), has_left_word || wrap(exact) != exact))
    }
}
