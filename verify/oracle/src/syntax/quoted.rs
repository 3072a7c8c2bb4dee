//! Strings, characters and comments, by the lexical rules of the OCaml manual (section "Lexical conventions").
//!
//! OCaml reads the strings and characters inside a comment, so `"*)"` closes nothing. A comment that ended
//! elsewhere here than there could hide a failing assertion.

use crate::SourceError;

pub(super) fn is_name_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

/// How many bytes at the start of `text` are `wanted`.
pub(super) fn count(text: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| wanted(byte)).count()
}

/// The length of the identifier that opens `text`, or 0.
fn identifier(text: &[u8]) -> usize {
    match text.first() {
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => count(text, is_name_part),
        _ => 0,
    }
}

/// The length of the line break that opens `text`. Carriage returns count only before a line feed.
pub(super) fn newline(text: &[u8]) -> Option<usize> {
    let returns = count(text, |byte| byte == b'\r');
    (text.get(returns) == Some(&b'\n')).then_some(returns + 1)
}

fn number(digits: &[u8], radix: u32) -> Option<u32> {
    digits.iter().try_fold(0u32, |value, &digit| {
        Some(
            value
                .saturating_mul(radix)
                .saturating_add(char::from(digit).to_digit(radix)?),
        )
    })
}

/// The code and the length of the escape that opens `text`, where that is one of those that strings and
/// characters share. The code may exceed 255.
fn escape(text: &[u8]) -> Option<(u32, usize)> {
    Some(match text {
        [b'\\', same @ (b'\\' | b'"' | b'\'' | b' '), ..] => ((*same).into(), 2),
        [b'\\', b'n', ..] => (10, 2),
        [b'\\', b't', ..] => (9, 2),
        [b'\\', b'b', ..] => (8, 2),
        [b'\\', b'r', ..] => (13, 2),
        [b'\\', b'x', _, _, ..] => (number(&text[2..4], 16)?, 4),
        [b'\\', b'o', _, _, _, ..] => (number(&text[2..5], 8)?, 5),
        [b'\\', _, _, _, ..] => (number(&text[1..4], 10)?, 4),
        _ => return None,
    })
}

/// The code and the length of the character literal that opens `text`. A decimal code may exceed 255.
pub(super) fn character(text: &[u8]) -> Option<(u32, usize)> {
    let inside = text.strip_prefix(b"'")?;
    let (code, length) = match inside {
        [b'\\', b'o', b'4'..=b'7', ..] | [b'\'', ..] | [] => return None,
        [b'\\', ..] => escape(inside)?,
        [b'\r' | b'\n', ..] => (10, newline(inside)?),
        [byte, ..] => ((*byte).into(), 1),
    };
    (inside.get(length) == Some(&b'\'')).then_some((code, length + 2))
}

/// The bytes and the end of the string whose opening quote is at `start`.
pub(super) fn string(
    text: &[u8],
    start: usize,
    in_comment: bool,
) -> Result<(Vec<u8>, usize), SourceError> {
    let mut bytes = Vec::new();
    let mut at = start + 1;
    loop {
        let rest = &text[at..];
        let illegal = |length: usize| {
            SourceError::new(at..at + length, "this escape stands for no character")
        };
        let digits = rest
            .strip_prefix(b"\\u{")
            .map_or(0, |rest| count(rest, |byte| byte.is_ascii_hexdigit()));
        at += if let Some((code, length)) = escape(rest) {
            bytes.push(u8::try_from(code).or(if in_comment {
                Ok(0)
            } else {
                Err(illegal(length))
            })?);
            length
        } else if digits > 0 && rest.get(3 + digits) == Some(&b'}') {
            let scalar = number(&rest[3..3 + digits], 16)
                .and_then(char::from_u32)
                .filter(|_| digits <= 6);
            bytes.extend(
                scalar
                    .ok_or_else(|| illegal(digits + 4))?
                    .to_string()
                    .bytes(),
            );
            digits + 4
        } else if let Some(length) = rest.strip_prefix(b"\\").and_then(newline) {
            1 + length + count(&rest[1 + length..], |byte| byte == b' ' || byte == b'\t')
        } else {
            match rest {
                [] => return Err(never_closed(start, in_comment)),
                [b'"', ..] => return Ok((bytes, at + 1)),
                [byte, ..] => bytes.push(*byte),
            }
            1
        };
    }
}

fn never_closed(start: usize, in_comment: bool) -> SourceError {
    let place = if in_comment { " inside a comment" } else { "" };
    SourceError::new(
        start..start + 1,
        format!("this string{place} is never closed"),
    )
}

/// The length of the `%name` or `%%name` that opens `text`, with the blanks after it.
fn extension(text: &[u8]) -> usize {
    let mut at = count(text, |byte| byte == b'%');
    if !(1..=2).contains(&at) || identifier(&text[at..]) == 0 {
        return 0;
    }
    at += identifier(&text[at..]);
    while text.get(at) == Some(&b'.') && identifier(&text[at + 1..]) > 0 {
        at += 1 + identifier(&text[at + 1..]);
    }
    at + count(&text[at..], |byte| b" \t\x0c".contains(&byte))
}

/// The bytes and the end of the string such as `{tag|...|tag}` that starts at `start`, if one does.
pub(super) fn quoted_string(
    text: &[u8],
    start: usize,
    in_comment: bool,
) -> Result<Option<(&[u8], usize)>, SourceError> {
    let from = start
        + 1
        + if in_comment {
            extension(&text[start + 1..])
        } else {
            0
        };
    let tag = &text[from..from
        + count(&text[from..], |byte| {
            byte.is_ascii_lowercase() || byte == b'_'
        })];
    let Some(inside) = text[from + tag.len()..].strip_prefix(b"|") else {
        return Ok(None);
    };
    let closer = [b"|", tag, b"}"].concat();
    let length =
        (0..inside.len()).find(|&at| inside[at] == b'|' && inside[at..].starts_with(&closer));
    let length = length.ok_or_else(|| never_closed(start, in_comment))?;
    Ok(Some((
        &inside[..length],
        text.len() - inside.len() + length + closer.len(),
    )))
}

/// The end of the comment that opens at `start`. Comments nest.
pub(super) fn comment_end(text: &[u8], start: usize) -> Result<usize, SourceError> {
    let mut at = start;
    let mut depth = 0usize;
    loop {
        let rest = &text[at..];
        at = match rest {
            [] => {
                return Err(SourceError::new(
                    start..start + 2,
                    "this comment is never closed",
                ));
            }
            [b'(', b'*', ..] => {
                depth += 1;
                at + 2
            }
            [b'*', b')', ..] if depth == 1 => return Ok(at + 2),
            [b'*', b')', ..] => {
                depth -= 1;
                at + 2
            }
            [b'"', ..] => string(text, at, true)?.1,
            [b'{', ..] => quoted_string(text, at, true)?.map_or(at + 1, |(_, end)| end),
            [b'\'', b'\'', ..] => at + 2,
            [b'\'', ..] => at + character(rest).map_or(1, |(_, length)| length),
            // An identifier swallows its primes.
            _ => at + identifier(rest).max(1),
        };
    }
}
