//! Ranges of inputs, as `LO..HI`.

use std::fmt;
use std::str::FromStr;

use crate::syntax::wrap;

/// The integers from one to another, both included. Never empty, and within 63 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub(crate) low: i64,
    pub(crate) high: i64,
}

/// Why two bounds make no range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum RangeError {
    #[error("expected LO..HI, two integers that fit in 63 bits")]
    Malformed,
    #[error("the low bound is above the high one")]
    Empty,
}

impl Range {
    /// The range from `low` to `high`.
    pub fn new(low: i64, high: i64) -> Result<Self, RangeError> {
        match wrap(low) == low && wrap(high) == high {
            false => Err(RangeError::Malformed),
            true if low > high => Err(RangeError::Empty),
            true => Ok(Self { low, high }),
        }
    }

    /// The least and the greatest value.
    pub fn bounds(self) -> (i64, i64) {
        (self.low, self.high)
    }

    pub(crate) fn clamp(self, value: i64) -> i64 {
        value.clamp(self.low, self.high)
    }
}

impl FromStr for Range {
    type Err = RangeError;

    fn from_str(text: &str) -> Result<Self, RangeError> {
        let (low, high) = text.split_once("..").ok_or(RangeError::Malformed)?;
        let bound = |text: &str| text.trim().parse().map_err(|_| RangeError::Malformed);
        Self::new(bound(low)?, bound(high)?)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.low, self.high)
    }
}
