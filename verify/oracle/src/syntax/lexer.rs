//! Tokens. OCaml's other keywords and literals are refused here, by name.

use std::ops::Range;

use super::quoted::{character, comment_end, count, is_name_part, newline, quoted_string, string};
use super::{Literal, wrap};
use crate::SourceError;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// An integer, a character or a string.
    Literal(Literal),
    /// The name of a value, with its module if it has one: `List.map`.
    Name(&'a str),
    Constructor(&'a str),
    TypeVariable(&'a str),
    /// A keyword, an operator or a punctuation mark.
    Fixed(&'a str),
    End,
}

pub(super) type Tokens<'a> = Vec<(Token<'a>, Range<usize>)>;

/// `Some(true)` for a keyword of the subset, and `Some(false)` for OCaml's others.
fn keyword(word: &str) -> Option<bool> {
    match word {
        "_" | "and" | "as" | "asr" | "assert" | "begin" | "do" | "done" | "downto" | "else"
        | "end" | "exception" | "external" | "false" | "for" | "fun" | "function" | "if" | "in"
        | "land" | "let" | "lor" | "lsl" | "lsr" | "lxor" | "match" | "mod" | "mutable" | "of"
        | "rec" | "then" | "to" | "true" | "try" | "type" | "when" | "while" | "with" => Some(true),
        "class" | "constraint" | "functor" | "include" | "inherit" | "initializer" | "lazy"
        | "method" | "module" | "new" | "nonrec" | "object" | "open" | "or" | "private" | "sig"
        | "struct" | "val" | "virtual" => Some(false),
        _ => None,
    }
}

fn is_operator_part(byte: u8) -> bool {
    b"!$%&*+-./:<=>?@^|~".contains(&byte)
}

/// The tokens of `text` with their spans. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Tokens<'_>, SourceError> {
    let mut tokens = Tokens::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text.as_bytes()[at..];
        if b" \t\x0c".contains(&rest[0]) {
            at += 1;
        } else if let Some(length) = newline(rest) {
            at += length;
        } else if rest.starts_with(b"(*") {
            at = comment_end(text.as_bytes(), at)?;
        } else {
            let (token, length) = token(text, at)?;
            tokens.push((token, at..at + length));
            at += length;
        }
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

/// The token that starts at `at`, and its length.
fn token(text: &str, at: usize) -> Result<(Token<'_>, usize), SourceError> {
    let rest = &text[at..];
    let bytes = &text.as_bytes()[at..];
    let outside = |length: usize, what: &str| Err(SourceError::outside(at..at + length, what));
    let fixed = |length: usize| Ok((Token::Fixed(&rest[..length]), length));
    let literal = |literal, length: usize| Ok((Token::Literal(literal), length));
    let word = &rest[..count(bytes, is_name_part)];
    match bytes {
        [b'0'..=b'9', ..] if rest[word.len()..].starts_with('.') => outside(
            count(bytes, |byte| is_name_part(byte) || byte == b'.'),
            "floats are",
        ),
        [b'0'..=b'9', ..] => match integer(word) {
            Some(value) => literal(Literal::Int(value), word.len()),
            None => Err(SourceError::new(
                at..at + word.len(),
                format!("`{word}` is not a 63-bit integer"),
            )),
        },
        [b'A'..=b'Z', ..] if rest[word.len()..].starts_with('.') => qualified(rest, at),
        [b'A'..=b'Z', ..] => Ok((Token::Constructor(word), word.len())),
        [b'l', b'e', b't', symbol, ..] | [b'a', b'n', b'd', symbol, ..]
            if b"$&*+-/<=>@^|".contains(symbol) =>
        {
            outside(4, "binding operators are")
        }
        [b'a'..=b'z' | b'_', ..] => match keyword(word) {
            Some(true) => fixed(word.len()),
            Some(false) => outside(word.len(), &format!("`{word}` is")),
            None => Ok((Token::Name(word), word.len())),
        },
        [b'\'', ..] => match character(bytes).map(|(code, length)| (u8::try_from(code), length)) {
            Some((Ok(code), length)) => literal(Literal::Char(code), length),
            None if bytes.get(1).is_some_and(u8::is_ascii_alphabetic)
                && keyword(&word[1..]).is_none() =>
            {
                Ok((Token::TypeVariable(word), word.len()))
            }
            _ => Err(SourceError::new(
                at..at + 1,
                "this opens neither a character nor a type variable",
            )),
        },
        [b'"', ..] => {
            let (bytes, end) = string(text.as_bytes(), at, false)?;
            literal(Literal::String(bytes), end - at)
        }
        [b'{', ..] => match quoted_string(text.as_bytes(), at, false)? {
            Some((bytes, end)) => literal(Literal::String(bytes.into()), end - at),
            None => fixed(1),
        },
        [b'[', b'@' | b'%', ..] => outside(2, "attributes and extensions are"),
        [b';', b';', ..] | [b'[', b'|', ..] | [b'|', b']', ..] | [b':', b':' | b'=' | b'>', ..] => {
            fixed(2)
        }
        [b'(' | b')' | b'[' | b']' | b'}' | b',' | b';' | b':', ..] => fixed(1),
        [b'~' | b'?', b'a'..=b'z' | b'_' | b'(', ..] => outside(1, "labelled arguments are"),
        [b'`', ..] => outside(1, "polymorphic variants are"),
        [b'.', b'.', ..] => fixed(2),
        [first, ..] if is_operator_part(*first) => fixed(count(bytes, is_operator_part)),
        _ => {
            let first = rest.chars().next().unwrap_or_default();
            Err(SourceError::new(
                at..at + first.len_utf8(),
                format!("unexpected character {first:?}"),
            ))
        }
    }
}

/// A name such as `List.map`, which opens `rest`.
fn qualified(rest: &str, at: usize) -> Result<(Token<'_>, usize), SourceError> {
    let module = count(rest.as_bytes(), is_name_part);
    let member = &rest[module + 1..][..count(&rest.as_bytes()[module + 1..], is_name_part)];
    if !member.starts_with(|first: char| first.is_ascii_lowercase()) || keyword(member).is_some() {
        return Err(SourceError::outside(
            at..at + module,
            "modules, but for names such as `List.map`, are",
        ));
    }
    let length = module + 1 + member.len();
    Ok((Token::Name(&rest[..length]), length))
}

/// As in OCaml, a decimal literal may reach 2^62 and any other 2^63 - 1; both wrap round to negative.
fn integer(word: &str) -> Option<i64> {
    let (radix, digits) = match word.get(..2) {
        Some("0x" | "0X") => (16, &word[2..]),
        Some("0o" | "0O") => (8, &word[2..]),
        Some("0b" | "0B") => (2, &word[2..]),
        _ => (10, word),
    };
    let value = i64::from_str_radix(&digits.replace('_', ""), radix).ok()?;
    (!digits.starts_with('_') && (radix != 10 || value <= 1 << 62)).then(|| wrap(value))
}
