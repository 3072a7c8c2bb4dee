//! Tokens. OCaml's other keywords, operators and literals are refused here, by name.

use std::ops::Range;

use super::wrap;
use crate::SourceError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Int(i64),
    Name(&'a str),
    TypeVariable(&'a str),
    /// A keyword, an operator or a punctuation mark.
    Fixed(&'a str),
    End,
}

const KEYWORDS: &str = "_ and assert begin else end false fun if in let mod rec then true";
const OTHER_KEYWORDS: &str = "as asr class constraint do done downto exception external for function functor \
    include inherit initializer land lazy lor lsl lsr lxor match method module mutable new nonrec object of \
    open or private sig struct to try type val virtual when while with";
const OPERATORS: &str = "+ - * / = <> < <= > >= == != && || ->";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// The longest prefix of `text` whose characters are all `wanted`.
fn prefix(text: &str, wanted: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !wanted(c)).unwrap_or(text.len())]
}

/// The tokens of `text` with their spans. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, SourceError> {
    let (mut tokens, mut at) = (Vec::<(Token, Range<usize>)>::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        if first.is_ascii_whitespace() {
            at += 1;
        } else if text[at..].starts_with("(*") {
            at = comment_end(text, at)?;
        } else {
            let (token, length) = token(&text[at..], first, at)?;
            tokens.push((token, at..at + length));
            at += length;
        }
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

/// The token that opens `rest`, and its length. `at` is its place in the whole text.
fn token(rest: &str, first: char, at: usize) -> Result<(Token<'_>, usize), SourceError> {
    let outside = |length: usize, what: &str| Err(SourceError::outside(at..at + length, what));
    let word = prefix(rest, is_name_part);
    let symbol = prefix(rest, |c| "!$%&*+-./:<=>?@^|~#".contains(c));
    match first {
        '0'..='9' if rest[word.len()..].starts_with('.') => {
            outside(prefix(rest, |c| is_name_part(c) || c == '.').len(), "floats are")
        }
        '0'..='9' => match integer(word) {
            Some(value) => Ok((Token::Int(value), word.len())),
            None => Err(SourceError::new(at..at + word.len(), format!("`{word}` is not a 63-bit integer"))),
        },
        'A'..='Z' => outside(word.len(), "modules, constructors and exceptions are"),
        'a'..='z' | '_' if is_among(KEYWORDS, word) => Ok((Token::Fixed(word), word.len())),
        'a'..='z' | '_' if is_among(OTHER_KEYWORDS, word) => outside(word.len(), &format!("`{word}` is")),
        'a'..='z' | '_' => Ok((Token::Name(word), word.len())),
        '\'' if word[1..].starts_with(|c: char| c.is_ascii_alphabetic()) && !word[1..].contains('\'') => {
            Ok((Token::TypeVariable(word), word.len()))
        }
        '\'' => outside(word.len(), "characters are"),
        '"' => outside(string_length(rest).unwrap_or(1), "strings are"),
        '[' | ']' => outside(1, "lists, arrays and attributes are"),
        '{' | '}' => outside(1, "records are"),
        ';' if rest.starts_with(";;") => Ok((Token::Fixed(";;"), 2)),
        '(' | ')' | ',' | ';' => Ok((Token::Fixed(&rest[..1]), 1)),
        _ if symbol == ":" || is_among(OPERATORS, symbol) => Ok((Token::Fixed(symbol), symbol.len())),
        _ if !symbol.is_empty() => outside(symbol.len(), &format!("the operator `{symbol}` is")),
        _ => Err(SourceError::new(at..at + first.len_utf8(), format!("unexpected character {first:?}"))),
    }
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

/// The length of the string literal that opens `rest`, if it is closed.
fn string_length(rest: &str) -> Option<usize> {
    let mut bytes = rest.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(index + 1),
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    None
}

/// Comments nest, and OCaml reads the strings and characters in them, so `"*)"` closes nothing.
fn comment_end(text: &str, start: usize) -> Result<usize, SourceError> {
    let (mut at, mut depth) = (start, 0usize);
    loop {
        let open_string = || SourceError::new(at..at + 1, "this string inside a comment is never closed");
        at += match &text.as_bytes()[at..] {
            [] => return Err(SourceError::new(start..start + 2, "this comment is never closed")),
            [b'(', b'*', ..] => {
                depth += 1;
                2
            }
            [b'*', b')', ..] if depth == 1 => return Ok(at + 2),
            [b'*', b')', ..] => {
                depth -= 1;
                2
            }
            [b'"', ..] => string_length(&text[at..]).ok_or_else(open_string)?,
            [b'{', ..] => {
                let tag = prefix(&text[at + 1..], |c| c.is_ascii_lowercase() || c == '_');
                match text[at + 1 + tag.len()..].strip_prefix('|') {
                    Some(inside) => {
                        inside.find(&format!("|{tag}}}")).ok_or_else(open_string)? + 2 * tag.len() + 4
                    }
                    None => 1,
                }
            }
            [b'\'', b'\'', ..] => 2,
            [b'\'', b'\\', _, b'\'', ..] => 4,
            [b'\'', inner, b'\'', ..] if *inner != b'\\' => 3,
            [first, ..] if first.is_ascii_alphabetic() => prefix(&text[at..], is_name_part).len(),
            _ => 1,
        };
    }
}
