//! Bytes to S-expressions, one top-level expression at a time.

use std::io::{BufRead, ErrorKind};

use super::{Kind, Position, Sexpr, is_digits};

/// Text that is no S-expression, or that could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {}: {message}", at.line)]
pub struct SyntaxError {
    /// Where the fault starts.
    pub at: Position,
    /// What is wrong.
    pub message: String,
}

impl SyntaxError {
    /// The input could not be opened.
    pub fn unreadable(error: &std::io::Error) -> Self {
        Self {
            at: Position {
                line: 1,
                column: 1,
                offset: 0,
            },
            message: format!("cannot read: {error}"),
        }
    }
}

/// Every top-level expression of `text`.
pub fn parse(text: &str) -> Result<Vec<Sexpr>, SyntaxError> {
    Reader::new(text.as_bytes()).collect()
}

/// Yields the top-level expressions of a stream, and ends after an error unless it is resumed.
///
/// It reads nothing past a closing parenthesis, so it can hold a dialogue over a pipe.
pub struct Reader<R> {
    input: R,
    at: Position,
    failed: bool,
    /// The lists that are open, which after an error are those left to skip.
    open: Vec<(Position, Vec<Sexpr>)>,
    is_unreadable: bool,
}

fn fault<T>(at: Position, message: impl Into<String>) -> Result<T, SyntaxError> {
    Err(SyntaxError {
        at,
        message: message.into(),
    })
}

impl<R: BufRead> Reader<R> {
    /// A reader at the start of `input`.
    pub fn new(input: R) -> Self {
        let at = Position {
            line: 1,
            column: 1,
            offset: 0,
        };
        Self {
            input,
            at,
            failed: false,
            open: Vec::new(),
            is_unreadable: false,
        }
    }

    /// After an error, skips what is left of the expression at fault, so that reading can go on.
    pub fn resume(&mut self) {
        while self.failed && !self.open.is_empty() && !self.is_unreadable {
            let _ = self.expression();
        }
        self.failed = self.is_unreadable;
    }

    fn peek(&mut self) -> Result<Option<u8>, SyntaxError> {
        loop {
            match self.input.fill_buf() {
                Ok(bytes) => return Ok(bytes.first().copied()),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    self.is_unreadable = true;
                    return Err(SyntaxError {
                        at: self.at,
                        ..SyntaxError::unreadable(&error)
                    });
                }
            }
        }
    }

    fn advance(&mut self, byte: u8) {
        self.input.consume(1);
        self.at.offset += 1;
        if byte == b'\n' {
            (self.at.line, self.at.column) = (self.at.line + 1, 1);
        } else if byte & 0xC0 != 0x80 {
            self.at.column += 1;
        }
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> Result<Vec<u8>, SyntaxError> {
        let mut bytes = Vec::new();
        while let Some(byte) = self.peek()?.filter(|&byte| wanted(byte)) {
            bytes.push(byte);
            self.advance(byte);
        }
        Ok(bytes)
    }

    /// What stands between the `mark` at the cursor and the next one.
    fn delimited(&mut self, mark: u8) -> Result<Vec<u8>, SyntaxError> {
        let start = self.at;
        self.advance(mark);
        let bytes = self.take_while(|byte| byte != mark)?;
        if self.peek()?.is_none() {
            return fault(
                start,
                format!("this `{}` is never closed", char::from(mark)),
            );
        }
        self.advance(mark);
        Ok(bytes)
    }

    /// A token without delimiters. A no-break space, which comes with pasted text, ends it like any other.
    fn bare(&mut self) -> Result<Vec<u8>, SyntaxError> {
        let mut bytes = Vec::new();
        while let Some(byte) = self
            .peek()?
            .filter(|byte| !byte.is_ascii_control() && !b" ()|\";".contains(byte))
        {
            bytes.push(byte);
            self.advance(byte);
            if let Some(before) = bytes.strip_suffix("\u{a0}".as_bytes()) {
                return Ok(before.to_vec());
            }
        }
        Ok(bytes)
    }

    fn string(&mut self) -> Result<Kind, SyntaxError> {
        let mut bytes = self.delimited(b'"')?;
        while self.peek()? == Some(b'"') {
            bytes.push(b'"');
            bytes.extend(self.delimited(b'"')?);
        }
        Ok(Kind::Text(String::from_utf8_lossy(&bytes).into_owned()))
    }

    fn expression(&mut self) -> Result<Option<Sexpr>, SyntaxError> {
        loop {
            let mut at = self.at;
            let Some(byte) = self.peek()? else {
                return std::mem::take(&mut self.open)
                    .first()
                    .map_or(Ok(None), |(start, _)| {
                        fault(*start, "this `(` is never closed")
                    });
            };
            let kind = match byte {
                b';' => {
                    self.take_while(|byte| byte != b'\n' && byte != b'\r')?;
                    continue;
                }
                b'(' => {
                    self.advance(byte);
                    self.open.push((at, Vec::new()));
                    continue;
                }
                b')' => {
                    self.advance(byte);
                    let Some((start, items)) = self.open.pop() else {
                        return fault(at, "this `)` closes nothing");
                    };
                    at = start;
                    Kind::List(items)
                }
                b'|' => Kind::Quoted(utf8(self.delimited(byte)?, at)?),
                b'"' => self.string()?,
                _ if byte.is_ascii_whitespace() => {
                    self.advance(byte);
                    continue;
                }
                _ if byte.is_ascii_control() => {
                    self.advance(byte);
                    return fault(at, format!("unexpected byte 0x{byte:02x}"));
                }
                _ => {
                    let text = utf8(self.bare()?, at)?;
                    match text.trim_start_matches('\u{feff}') {
                        "" => continue,
                        text => token(text.to_owned(), at)?,
                    }
                }
            };
            match self.open.last_mut() {
                Some((_, items)) => items.push(Sexpr { kind, at }),
                None => return Ok(Some(Sexpr { kind, at })),
            }
        }
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Result<Sexpr, SyntaxError>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if self.failed {
            None
        } else {
            self.expression().transpose()
        };
        self.failed |= matches!(next, Some(Err(_)));
        next
    }
}

fn utf8(bytes: Vec<u8>, at: Position) -> Result<String, SyntaxError> {
    String::from_utf8(bytes).or_else(|_| fault(at, "this symbol is not valid UTF-8"))
}

/// Symbols may hold more than the standard allows, such as `x'` and `a#1`, since front ends write those.
fn token(text: String, at: Position) -> Result<Kind, SyntaxError> {
    let in_radix = |prefix: &str, radix| {
        text.strip_prefix(prefix)
            .is_some_and(|rest| !rest.is_empty() && rest.chars().all(|c| c.is_digit(radix)))
    };
    if is_digits(&text) {
        text.parse()
            .map(Kind::Numeral)
            .or_else(|_| fault(at, format!("`{text}` is not a number")))
    } else if text
        .split_once('.')
        .is_some_and(|(whole, part)| is_digits(whole) && is_digits(part))
    {
        Ok(Kind::Decimal(text))
    } else if in_radix("#x", 16) || in_radix("#b", 2) {
        Ok(Kind::Bits(text))
    } else if text.starts_with(|first: char| first.is_ascii_digit() || first == '#') {
        fault(at, format!("`{text}` is neither a number nor a symbol"))
    } else if let Some(name) = text.strip_prefix(':') {
        Ok(Kind::Keyword(name.to_owned()))
    } else {
        Ok(Kind::Symbol(text))
    }
}
