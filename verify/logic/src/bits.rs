//! Bit-vector values, and the operations of SMT-LIB on them.

use std::fmt;

use dashu_int::ops::BitTest;
use graybox_core::Int;

/// A word of a fixed number of bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bits {
    width: u32,
    /// From 0 up to, but not including, `2^width`.
    unsigned: Int,
}

/// An operation with a bit-vector as its result or its operand. The others of SMT-LIB are spelled with these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitOp {
    /// An integer modulo `2^width`. Of a numeral, this is a constant.
    FromInt,
    /// The integer that the bits spell.
    ToInt(Signedness),
    /// `a <= b`.
    Le(Signedness),
    /// `bvadd`
    Add,
    /// `bvsub`
    Sub,
    /// `bvmul`
    Mul,
    /// The quotient, rounded towards zero. For a zero divisor it is -1, or 1 if the dividend is negative.
    Div(Signedness),
    /// The remainder, which has the sign of the dividend. For a zero divisor it is the dividend.
    Rem(Signedness),
    /// `bvsmod`: the remainder that has the sign of the divisor.
    SignedMod,
    /// `bvnot`
    Not,
    /// `bvand`
    And,
    /// `bvor`
    Or,
    /// `bvxor`
    Xor,
    /// `bvshl`
    ShiftLeft,
    /// `bvlshr` or `bvashr`
    ShiftRight(Signedness),
    /// The first operand above the second.
    Concat,
    /// The bits from this one up, as many as the result has.
    Extract(u32),
    /// The same number in as many bits as the result has.
    Extend(Signedness),
}

/// How bits spell an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signedness {
    /// From 0 up.
    Unsigned,
    /// In two's complement.
    Signed,
}

/// `2^exponent`
pub fn power_of_two(exponent: u32) -> Int {
    Int::ONE << exponent as usize
}

impl Signedness {
    /// The least integer that `width` bits spell.
    pub fn least(self, width: u32) -> Int {
        match self {
            Self::Unsigned => Int::ZERO,
            Self::Signed => -power_of_two(width - 1),
        }
    }

    /// The greatest.
    pub fn greatest(self, width: u32) -> Int {
        self.least(width) + power_of_two(width) - Int::ONE
    }
}

impl Bits {
    /// `value` modulo `2^width`. The width is at least 1.
    pub fn wrapping(value: &Int, width: u32) -> Self {
        let unsigned = value & (power_of_two(width) - Int::ONE);
        Self { width, unsigned }
    }

    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The integer that it spells.
    pub fn to_int(&self, signedness: Signedness) -> Int {
        if signedness == Signedness::Signed && self.unsigned.bit(self.width as usize - 1) {
            &self.unsigned - power_of_two(self.width)
        } else {
            self.unsigned.clone()
        }
    }

    /// An operation from one or two words to a word of `width` bits. `None` for any other.
    pub(crate) fn apply(op: BitOp, operands: &[&Self], width: u32) -> Option<Self> {
        let first = operands.first()?;
        let last = operands.last()?;
        let a = &first.unsigned;
        let b = &last.unsigned;
        let shift = || usize::try_from(b).unwrap_or(usize::MAX).min(width as usize);
        let result = match op {
            BitOp::FromInt | BitOp::ToInt(_) | BitOp::Le(_) => return None,
            BitOp::Add => a + b,
            BitOp::Sub => a - b,
            BitOp::Mul => a * b,
            BitOp::Div(sign) if b.is_zero() && first.to_int(sign) < Int::ZERO => Int::ONE,
            BitOp::Div(_) if b.is_zero() => Int::NEG_ONE,
            BitOp::Div(sign) => first.to_int(sign) / last.to_int(sign),
            BitOp::Rem(_) | BitOp::SignedMod if b.is_zero() => a.clone(),
            BitOp::Rem(sign) => first.to_int(sign) % last.to_int(sign),
            BitOp::SignedMod => {
                let divisor = last.to_int(Signedness::Signed);
                let remainder = first.to_int(Signedness::Signed) % &divisor;
                let has_other_sign = remainder.signum() == -divisor.signum();
                if has_other_sign {
                    remainder + divisor
                } else {
                    remainder
                }
            }
            BitOp::Not => !a,
            BitOp::And => a & b,
            BitOp::Or => a | b,
            BitOp::Xor => a ^ b,
            BitOp::ShiftLeft => a << shift(),
            BitOp::ShiftRight(sign) => first.to_int(sign) >> shift(),
            BitOp::Concat => (a << last.width as usize) + b,
            BitOp::Extract(lowest) => a >> lowest as usize,
            BitOp::Extend(sign) => first.to_int(sign),
        };
        Some(Self::wrapping(&result, width))
    }
}

impl BitOp {
    /// Its SMT-LIB name, given the widths of its result and of its first operand.
    pub(crate) fn name(self, width: u32, operand_width: u32) -> String {
        use Signedness::{Signed, Unsigned};
        let name = match self {
            Self::FromInt => return format!("(_ int2bv {width})"),
            Self::Extract(lowest) => return format!("(_ extract {} {lowest})", lowest + width - 1),
            Self::Extend(Unsigned) => return format!("(_ zero_extend {})", width - operand_width),
            Self::Extend(Signed) => return format!("(_ sign_extend {})", width - operand_width),
            Self::ToInt(Unsigned) => "bv2nat",
            Self::ToInt(Signed) => "sbv_to_int",
            Self::Le(Unsigned) => "bvule",
            Self::Le(Signed) => "bvsle",
            Self::Add => "bvadd",
            Self::Sub => "bvsub",
            Self::Mul => "bvmul",
            Self::Div(Unsigned) => "bvudiv",
            Self::Div(Signed) => "bvsdiv",
            Self::Rem(Unsigned) => "bvurem",
            Self::Rem(Signed) => "bvsrem",
            Self::SignedMod => "bvsmod",
            Self::Not => "bvnot",
            Self::And => "bvand",
            Self::Or => "bvor",
            Self::Xor => "bvxor",
            Self::ShiftLeft => "bvshl",
            Self::ShiftRight(Unsigned) => "bvlshr",
            Self::ShiftRight(Signed) => "bvashr",
            Self::Concat => "concat",
        };
        name.to_owned()
    }
}

/// SMT-LIB.
impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.width as usize;
        if width.is_multiple_of(4) {
            write!(f, "#x{:01$x}", self.unsigned, width / 4)
        } else {
            write!(f, "#b{:0width$b}", self.unsigned)
        }
    }
}
