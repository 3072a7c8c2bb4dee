//! S-expressions in the lexical syntax of SMT-LIB 2.6, with positions.
//!
//! Reading, printing and dropping use no recursion, so any depth is safe. Code that walks a tree by recursion
//! should first look at [`Sexpr::depth`].

mod read;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt;

use graybox_core::Int;
pub use read::{Reader, SyntaxError, parse};

/// Where a token starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// Bytes since the start of the input.
    pub offset: usize,
}

/// A token or a parenthesised list.
pub struct Sexpr {
    /// What was written.
    pub kind: Kind,
    /// Where it starts.
    pub at: Position,
}

/// The forms of an S-expression.
#[derive(Debug)]
pub enum Kind {
    /// `( ... )`
    List(Vec<Sexpr>),
    /// A symbol without bars, or a reserved word. `-3` is a symbol, as in the standard.
    Symbol(String),
    /// `|...|`, without the bars. It names the same thing as the bare symbol, but is never a reserved word.
    Quoted(String),
    /// `:name`, without the colon.
    Keyword(String),
    /// A run of digits.
    Numeral(Int),
    /// Digits, a point and digits, as written.
    Decimal(String),
    /// `#x1f` or `#b101`, as written.
    Bits(String),
    /// `"..."`, with doubled quotes made single.
    Text(String),
}

impl Sexpr {
    /// The items, if this is a list.
    pub fn list(&self) -> Option<&[Sexpr]> {
        match &self.kind {
            Kind::List(items) => Some(items),
            _ => None,
        }
    }

    /// The name, if this is a symbol with or without bars.
    pub fn symbol(&self) -> Option<&str> {
        match &self.kind {
            Kind::Symbol(name) | Kind::Quoted(name) => Some(name),
            _ => None,
        }
    }

    /// The name, if this is a symbol without bars: the only kind that can be a reserved word.
    pub fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// The name and the arguments, if this is a list that starts with a symbol.
    pub fn call(&self) -> Option<(&str, &[Sexpr])> {
        let (head, arguments) = self.list()?.split_first()?;
        Some((head.symbol()?, arguments))
    }

    /// The value of `7`, `(- 7)` or the non-standard `-7`.
    pub fn integer(&self) -> Option<Int> {
        match (&self.kind, self.call()) {
            (Kind::Numeral(value), _) => Some(value.clone()),
            (Kind::Symbol(name), _) if name.strip_prefix('-').is_some_and(is_digits) => {
                name.parse().ok()
            }
            (
                _,
                Some((
                    "-",
                    [
                        Sexpr {
                            kind: Kind::Numeral(value),
                            ..
                        },
                    ],
                )),
            ) => Some(-value),
            _ => None,
        }
    }

    /// The most lists that are open at once: 0 for a token.
    pub fn depth(&self) -> usize {
        let mut deepest = 0;
        let mut todo = vec![(self, 1)];
        while let Some((next, depth)) = todo.pop() {
            if let Some(items) = next.list() {
                deepest = deepest.max(depth);
                todo.extend(items.iter().map(|item| (item, depth + 1)));
            }
        }
        deepest
    }
}

impl Drop for Sexpr {
    fn drop(&mut self) {
        let Kind::List(items) = &mut self.kind else {
            return;
        };
        while let Some(mut item) = items.pop() {
            if let Kind::List(inner) = &mut item.kind {
                items.append(inner);
            }
        }
    }
}

impl fmt::Display for Sexpr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = vec![std::slice::from_ref(self).iter().enumerate()];
        while let Some(items) = open.last_mut() {
            let Some((index, item)) = items.next() else {
                open.pop();
                out.write_str(if open.is_empty() { "" } else { ")" })?;
                continue;
            };
            out.write_str(if index == 0 { "" } else { " " })?;
            match &item.kind {
                Kind::List(inner) => {
                    open.push(inner.iter().enumerate());
                    out.write_str("(")
                }
                Kind::Symbol(text) | Kind::Decimal(text) | Kind::Bits(text) => out.write_str(text),
                Kind::Quoted(name) => write!(out, "|{name}|"),
                Kind::Keyword(name) => write!(out, ":{name}"),
                Kind::Numeral(value) => write!(out, "{value}"),
                Kind::Text(text) => write!(out, "\"{}\"", text.replace('"', "\"\"")),
            }?;
        }
        Ok(())
    }
}

impl fmt::Debug for Sexpr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// The standard's reserved words, which include the names of its commands.
const RESERVED: &str = "! _ as BINARY DECIMAL exists HEXADECIMAL forall let match NUMERAL par STRING assert \
    check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort \
    define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
    get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset \
    reset-assertions set-info set-logic set-option";

/// `name` as a symbol, between bars where it needs them. No symbol can hold `|` or `\`: the caller sees to that.
pub fn quote(name: &str) -> Cow<'_, str> {
    let simple = name
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte));
    let numeric = name
        .strip_prefix('-')
        .unwrap_or(name)
        .starts_with(|first: char| first.is_ascii_digit());
    if simple && !numeric && !name.is_empty() && !RESERVED.split(' ').any(|word| word == name) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(format!("|{name}|"))
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
