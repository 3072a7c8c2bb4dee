//! Ranges of inputs, as `LO..HI` and in the `.spec` files of NeuGuS.

use std::fmt;
use std::str::FromStr;

use crate::syntax::wrap;
use crate::{Domain, Error, Options, Sketch, SourceError};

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

impl Sketch {
    /// A range for each of [`Self::inputs`], if the options ask for any.
    pub(crate) fn ranges(&self, options: &Options) -> Result<Option<Vec<Range>>, Error> {
        let domains = self.inputs();
        let given = options.ranges.len();
        let integers = domains
            .iter()
            .filter(|domain| **domain == Domain::Int)
            .count();
        if given == 0 {
            return options
                .spec
                .as_ref()
                .map(|text| self.read_spec(text).map_err(Error::Spec))
                .transpose();
        } else if given > 1 && given != integers {
            return Err(Error::Ranges { given, integers });
        }
        let mut ranges = options.ranges.iter().copied().cycle();
        let range = |domain: &Domain| {
            if *domain == Domain::Int {
                ranges.next()
            } else {
                Some(domain.range())
            }
        };
        Ok(domains.iter().map(range).collect())
    }

    /// Reads the text of a `.spec` file: the arity of a hole, that of `main`, and two bounds for each input.
    ///
    /// The hole's arity comes from its type, so the first number is not used.
    pub fn read_spec(&self, text: &str) -> Result<Vec<Range>, SourceError> {
        let mut words = text.split_whitespace().map(|word| {
            let start = word.as_ptr() as usize - text.as_ptr() as usize;
            (word, start..start + word.len())
        });
        let mut number = |what: &str| {
            let end = text.trim_end().len();
            let (word, span) = words
                .next()
                .ok_or_else(|| SourceError::new(end..end, format!("{what} is missing")))?;
            match word.parse::<i64>() {
                Ok(value) if wrap(value) == value => Ok((value, span)),
                _ => Err(SourceError::new(
                    span,
                    format!("expected {what}, a 63-bit integer"),
                )),
            }
        };
        number("the oracle's arity")?;
        let (arity, span) = number("the arity of `main`")?;
        let domains = self.inputs();
        if arity != domains.len() as i64 {
            return Err(SourceError::new(
                span,
                format!("`main` has {} input(s), not {arity}", domains.len()),
            ));
        }
        let mut ranges = Vec::new();
        for (position, domain) in (1..).zip(domains) {
            let (low, start) = number(&format!("the low bound of input {position}"))?;
            let (high, end) = number(&format!("the high bound of input {position}"))?;
            let range = Range::new(low, high)
                .map_err(|error| SourceError::new(start.start..end.end, error.to_string()))?;
            ranges.push(Range {
                low: domain.range().clamp(range.low),
                high: domain.range().clamp(range.high),
            });
        }
        words.next().map_or(Ok(ranges), |(_, span)| {
            Err(SourceError::new(span, "this follows the last bound"))
        })
    }
}
