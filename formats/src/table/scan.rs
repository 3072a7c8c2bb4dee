//! Text to rows of cells. Unlike a strict CSV reader, it takes spaces around quotes, runs of spaces as a
//! separator and quotes inside bare cells, and it refuses a quote that is never closed.

use std::borrow::Cow;

use crate::{Fault, limits};

/// The cells of one row, unquoted and trimmed.
pub(super) type Cells<'a> = Vec<Cow<'a, str>>;

/// A cursor over the rows of a text. A copy resumes from the same place.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub(super) rest: &'a str,
    /// The number of the line that `rest` starts on.
    pub(super) line: u32,
    /// An ASCII character. A space stands for any run of spaces and tabs.
    pub(super) separator: u8,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        Self {
            rest: text,
            line: 1,
            separator,
        }
    }

    /// How many line ends are left.
    pub(super) fn lines(&self) -> u32 {
        memchr::memchr_iter(b'\n', self.rest.as_bytes()).count() as u32
    }

    /// Splits off whole rows of at least `bytes`, or all that is left. A quote that is never closed takes all, too.
    pub(super) fn next_block(&mut self, bytes: usize) -> Option<Self> {
        let start = *self;
        let text = start.rest.as_bytes();
        let line_end = memchr::memchr(b'\n', text.get(bytes..).unwrap_or_default());
        let mut length = line_end.map_or(text.len(), |at| bytes + at + 1);
        // Only reading the rows tells whether a line ends within quotes.
        if length < text.len() && memchr::memchr(b'"', &text[..length]).is_some() {
            let mut cells = Cells::new();
            while text.len() - self.rest.len() < length {
                if self.row(&mut cells).is_err() {
                    self.rest = "";
                }
            }
            length = text.len() - self.rest.len();
        }
        let (rows, rest) = start.rest.split_at(length);
        let block = Self {
            rest: rows,
            ..start
        };
        self.rest = rest;
        self.line = start.line + block.lines();
        (length > 0).then_some(block)
    }

    /// Reads the next row that is not empty into `cells`, and returns the number of its first line.
    pub(super) fn next(&mut self, cells: &mut Cells<'a>) -> Result<Option<u32>, Fault> {
        while !self.rest.is_empty() {
            let line = self.line;
            self.row(cells)?;
            // Rules and code fences come along when a table is copied from a document.
            let is_rule = |cell: &str| cell.bytes().all(|byte| b"-=:+".contains(&byte));
            let is_decoration = cells[0].starts_with("```")
                || cells.iter().all(|cell| is_rule(cell))
                    && cells.iter().any(|cell| cell.len() >= 3);
            if !is_decoration && cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n' || (byte == b'\t' && self.separator == b' ')
    }

    fn skip_padding(&self, mut at: usize) -> usize {
        loop {
            at += match self.rest.as_bytes()[at..] {
                [b' ', ..] => 1,
                [b'\t', ..] if self.separator != b'\t' => 1,
                [0xc2, 0xa0, ..] => 2,
                _ => return at,
            };
        }
    }

    /// Reads the usual row, a short line without quotes, eight bytes at a time. For any other, nothing is consumed.
    #[inline]
    fn bare_row(&mut self, cells: &mut Cells<'a>) -> Option<()> {
        if self.separator == b' ' {
            return None;
        }
        cells.clear();
        let bytes = self.rest.as_bytes();
        let mut start = 0;
        // No more bytes than there may be columns, so that no limit can be passed here.
        let words = bytes[..bytes.len().min(limits::COLUMNS)].as_chunks::<8>().0;
        for (index, word) in words.iter().enumerate() {
            let word = u64::from_le_bytes(*word);
            let mut stops = places(word, self.separator) | places(word, b'\n') | places(word, b'"');
            while stops != 0 {
                let end = 8 * index + stops.trailing_zeros() as usize / 8;
                stops &= stops - 1;
                if bytes[end] == b'"' {
                    return None;
                }
                cells.push(Cow::Borrowed(trim(&self.rest[start..end])));
                start = end + 1;
                if bytes[end] == b'\n' {
                    self.rest = &self.rest[start..];
                    self.line += 1;
                    return Some(());
                }
            }
        }
        None
    }

    fn row(&mut self, cells: &mut Cells<'a>) -> Result<(), Fault> {
        if self.bare_row(cells).is_some() {
            return Ok(());
        }
        cells.clear();
        let first_line = self.line;
        let bytes = &self.rest.as_bytes()[..self.rest.len().min(limits::LINE_BYTES + 1)];
        let mut at = 0;
        loop {
            at = self.skip_padding(at);
            let quoted = if bytes.get(at) == Some(&b'"') {
                self.quoted(at)?
            } else {
                None
            };
            let (cell, end) = quoted.unwrap_or_else(|| {
                let tail = bytes.get(at..).unwrap_or_default();
                let end = at
                    + tail
                        .iter()
                        .position(|&byte| self.ends_cell(byte))
                        .unwrap_or(tail.len());
                (
                    Cow::Borrowed(trim(self.rest.get(at..end).unwrap_or_default())),
                    end,
                )
            });
            if end > limits::LINE_BYTES {
                return Err(Fault::at(first_line, limits::too_long_a_row()));
            }
            cells.push(cell);
            if cells.len() > limits::COLUMNS {
                return Err(Fault::at(first_line, limits::too_many_columns()));
            }
            at = if self.separator == b' ' {
                self.skip_padding(end)
            } else {
                end
            };
            if matches!(self.rest.as_bytes().get(at), None | Some(b'\n')) {
                self.rest = self.rest.get(at + 1..).unwrap_or_default();
                self.line += 1;
                return Ok(());
            }
            at += usize::from(self.separator != b' ');
        }
    }

    /// The cell whose opening quote is at `open`, and its end. `None` for `"Big" Joe`, which is a bare cell.
    fn quoted(&mut self, open: usize) -> Result<Option<(Cow<'a, str>, usize)>, Fault> {
        let bytes = self.rest.as_bytes();
        let unclosed = || Fault::at(self.line, "a quote is never closed");
        let window = &self.rest[..self.rest.floor_char_boundary(open + limits::LINE_BYTES)];
        let mut close = open + 1;
        loop {
            close += window
                .get(close..)
                .and_then(|tail| tail.find('"'))
                .ok_or_else(unclosed)?;
            if bytes.get(close + 1) != Some(&b'"') {
                break;
            }
            close += 2;
        }
        let inner = &self.rest[open + 1..close];
        let breaks = inner.bytes().filter(|&byte| byte == b'\n').count() as u32;
        let end = if self.separator == b' ' {
            close + 1
        } else {
            self.skip_padding(close + 1)
        };
        if bytes.get(end).is_some_and(|&byte| !self.ends_cell(byte)) {
            return if breaks > 0 {
                Err(unclosed())
            } else {
                Ok(None)
            };
        }
        self.line += breaks;
        let inner = trim(inner);
        Ok(Some((
            if inner.contains('"') {
                inner.replace("\"\"", "\"").into()
            } else {
                inner.into()
            },
            end,
        )))
    }
}

/// The highest bit of each byte of `word` that is `byte`.
#[inline]
fn places(word: u64, byte: u8) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
    let difference = word ^ u64::from_le_bytes([byte; 8]);
    !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS)
}

/// `str::trim`, with a short cut for the usual cell.
#[inline]
fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim(),
    }
}
