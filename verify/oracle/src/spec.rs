//! The ranges of a sketch's inputs, from the options or from a `.spec` file of NeuGuS.

use crate::syntax::wrap;
use crate::{Domain, Error, Options, Range, Sketch, SourceError};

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
