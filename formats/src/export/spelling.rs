//! Text in some language, and the patterns that build it.

/// How tightly a piece of code binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    /// `and` and `or`. One inside the other always gets parentheses.
    Logic,
    Test,
    Sum,
    /// Division and remainder. Inside a product or after a minus sign they get parentheses.
    Quotient,
    Product,
    /// A cast, or OCaml's `f x`.
    Application,
    Atom,
}

/// A printed term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Code {
    pub(super) text: String,
    pub(super) level: Level,
}

impl Code {
    pub(super) fn new(level: Level, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { text, level }
    }

    pub(super) fn atom(text: impl Into<String>) -> Self {
        Self::new(Level::Atom, text)
    }

    /// A number as it is written.
    pub(super) fn number(text: String) -> Self {
        let level = if text.starts_with('-') {
            Level::Sum
        } else {
            Level::Atom
        };
        Self { text, level }
    }

    /// Its text, in parentheses if it binds less tightly than `level`.
    pub(super) fn at(&self, level: Level) -> String {
        if self.level >= level {
            self.text.clone()
        } else {
            format!("({})", self.text)
        }
    }
}

/// The texts of some operands, with `separator` between them.
pub(super) fn list<'a>(operands: impl IntoIterator<Item = &'a Code>, separator: &str) -> String {
    let texts: Vec<&str> = operands
        .into_iter()
        .map(|code| code.text.as_str())
        .collect();
    texts.join(separator)
}

/// How a language writes one operation.
///
/// In the text, one of the [`SIGILS`] and a digit stand for an operand: `$0` is the first as it is, and `@1` is the
/// second as an atom, in parentheses if it needs them. `$*` is all operands, with commas. Operands are never scanned,
/// so users' text in them stays text.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    level: Level,
    text: String,
}

impl Pattern {
    pub(super) fn new(level: Level, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { level, text }
    }

    pub(super) fn atom(text: impl Into<String>) -> Self {
        Self::new(Level::Atom, text)
    }

    /// The operand, unchanged.
    pub(super) fn same() -> Self {
        Self::atom("$0")
    }

    /// `name(a, b)`.
    pub(super) fn call(name: &str) -> Self {
        Self::atom(format!("{name}($*)"))
    }

    /// `a symbol b` for `+` and `-`.
    pub(super) fn sum(symbol: &str) -> Self {
        Self::new(Level::Sum, format!("+0 {symbol} /1"))
    }

    /// A product on the right keeps its parentheses: two literals that met could overflow their narrow type.
    pub(super) fn product(symbol: &str) -> Self {
        Self::new(Level::Product, format!("*0 {symbol} !1"))
    }

    pub(super) fn quotient(symbol: &str) -> Self {
        Self::new(Level::Quotient, format!("*0 {symbol} !1"))
    }

    pub(super) fn test(symbol: &str) -> Self {
        Self::new(Level::Test, format!("+0 {symbol} +1"))
    }

    pub(super) fn fill(&self, operands: &[&Code]) -> Code {
        if self.text == "$0" {
            return operands[0].clone();
        }
        let mut text = String::new();
        let mut rest = self.text.chars().peekable();
        while let Some(sigil) = rest.next() {
            let level = SIGILS.iter().find(|(known, _)| *known == sigil);
            let position = rest.peek().and_then(|next| next.to_digit(10));
            if let Some(((_, level), position)) = level.zip(position) {
                text += &operands[position as usize].at(*level);
                rest.next();
            } else if sigil == '$' && rest.next_if_eq(&'*').is_some() {
                text += &list(operands.iter().copied(), ", ");
            } else {
                text.push(sigil);
            }
        }
        Code::new(self.level, text)
    }

    /// The names that it mentions, other than those of fields and methods.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let in_path = |c: char| c.is_alphanumeric() || "_.:".contains(c);
        let paths = self.text.split(move |c| !in_path(c));
        let heads = paths.filter_map(|path| path.split(['.', ':']).next());
        heads.filter(|head| head.starts_with(char::is_alphabetic))
    }
}

/// Each sigil, and the least level at which its operand needs no parentheses.
const SIGILS: [(char, Level); 6] = [
    ('$', Level::Choice),
    ('+', Level::Sum),
    ('/', Level::Quotient),
    ('*', Level::Product),
    ('!', Level::Application),
    ('@', Level::Atom),
];
