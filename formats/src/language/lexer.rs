//! The tokens of the text form.
//!
//! Line ends matter in two places. A line that holds `:=` starts a definition, and all before that is its head, since
//! the name of an outcome may be any text. Directly inside braces, a line end closes a row, as `;` does.

use graybox_core::calendar::TIME_DIGITS;
use graybox_core::expr::Constant;

use super::tree::{Head, Position};
use crate::Fault;
use crate::error::quoted;
use crate::print::text::constant;

/// Each spelling with the symbol that it stands for. Longer ones come first.
const SYMBOLS: [(&str, &str); 30] = [
    ("&&", "&&"),
    ("||", "||"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("<>", "!="),
    ("**", "^"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("×", "*"),
    ("−", "-"),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
    ("!", "!"),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    ("{", "{"),
    ("}", "}"),
    (",", ","),
    (";", ";"),
    ("|", "|"),
    ("÷", "/"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Head(Head),
    Constant(Constant),
    /// A name or a keyword.
    Word(String),
    /// A name in backticks, which is never a keyword.
    Quoted(String),
    Symbol(&'static str),
    End,
}

impl Token {
    /// How a message calls it.
    pub(super) fn described(&self) -> String {
        match self {
            Self::Head(head) => format!("the definition of {}", quoted(&head.name)),
            Self::Constant(value) => quoted(&constant(value)),
            Self::Word(word) | Self::Quoted(word) => quoted(word),
            Self::Symbol(";") => "the end of the line".into(),
            Self::Symbol(symbol) => quoted(symbol),
            Self::End => "the end of the rule".into(),
        }
    }
}

/// The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Position, Token)>, Fault> {
    let mut lexer = Lexer {
        rest: text,
        at: Position { line: 1, column: 1 },
        open_brackets: Vec::new(),
        tokens: Vec::new(),
    };
    let mut may_define = true;
    let mut end = lexer.at;
    while let Some(next) = lexer.rest.chars().next() {
        let at = lexer.at;
        if next == '\n' {
            if lexer.open_brackets.last() == Some(&"{") {
                lexer.tokens.push((at, Token::Symbol(";")));
            }
            may_define = lexer.open_brackets.is_empty();
            lexer.take(1);
        } else if next.is_whitespace() {
            lexer.take(next.len_utf8());
        } else if next == '#' {
            lexer.take_while(|c| c != '\n');
        } else {
            let head = if may_define { lexer.head() } else { None };
            let token = match head {
                Some(head) => Token::Head(head),
                None => lexer.token(next)?,
            };
            may_define = token == Token::Symbol(";") && lexer.open_brackets.is_empty();
            lexer.tokens.push((at, token));
            end = lexer.at;
        }
    }
    lexer.tokens.push((end, Token::End));
    Ok(lexer.tokens)
}

struct Lexer<'a> {
    rest: &'a str,
    at: Position,
    open_brackets: Vec<&'static str>,
    tokens: Vec<(Position, Token)>,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c)
}

impl<'a> Lexer<'a> {
    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        for c in taken.chars() {
            if c == '\n' {
                self.at.line += 1;
                self.at.column = 0;
            }
            self.at.column += 1;
        }
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()))
    }

    /// The head that starts here, if one does.
    fn head(&mut self) -> Option<Head> {
        let mut is_quoted = false;
        let stop = self.rest.char_indices().find(|&(at, c)| {
            is_quoted ^= c == '`';
            let is_stop = matches!(c, '"' | '#' | ';') || self.rest[at..].starts_with(":=");
            c == '\n' || is_stop && !is_quoted
        });
        let Some((length, ':')) = stop else {
            return None;
        };
        let at = self.at;
        let written = self.take(length).trim_end();
        self.take(":=".len());

        let listed = written.strip_suffix(')').and_then(split_arguments);
        let (name, arguments) = listed.unwrap_or((written, Vec::new()));
        let name = unquoted(name.trim_end());
        Some(Head {
            at,
            name,
            arguments,
        })
    }

    fn token(&mut self, next: char) -> Result<Token, Fault> {
        let is_fraction = next == '.' && self.rest[1..].starts_with(|c: char| c.is_ascii_digit());
        if next.is_ascii_digit() || is_fraction {
            return self.number_or_moment().map(Token::Constant);
        }
        if is_in_word(next) {
            return Ok(match self.take_while(is_in_word) {
                "true" => Token::Constant(Constant::Truth(true)),
                "false" => Token::Constant(Constant::Truth(false)),
                word => Token::Word(word.into()),
            });
        }
        match next {
            '"' | '\'' => Ok(Token::Constant(Constant::Text(self.text(next)?))),
            '`' => self.quoted_name().map(Token::Quoted),
            _ => self.symbol(next).map(Token::Symbol),
        }
    }

    fn symbol(&mut self, next: char) -> Result<&'static str, Fault> {
        let found = SYMBOLS
            .iter()
            .find(|(spelling, _)| self.rest.starts_with(spelling));
        let Some(&(spelling, symbol)) = found else {
            let fault = self.at.fault(format!("unexpected {next:?}"));
            return Err(match next {
                '%' => fault.help("write 0.15 for 15%, and `mod` for a remainder"),
                ':' if !self.open_brackets.is_empty() && self.rest.starts_with(":=") => {
                    fault.help("a bracket before this definition is not closed")
                }
                _ => fault,
            });
        };
        self.take(spelling.len());
        match symbol {
            "(" | "{" => self.open_brackets.push(symbol),
            ")" | "}" => drop(self.open_brackets.pop()),
            _ => {}
        }
        Ok(symbol)
    }

    /// If the text has this shape, in which `9` is any digit, takes it and gives its digits as one number.
    fn shaped(&mut self, shape: &str) -> Option<i64> {
        let text = self.rest.get(..shape.len())?;
        let fits = |(wanted, c): (char, char)| c == wanted || wanted == '9' && c.is_ascii_digit();
        let goes_on = self.rest[shape.len()..].starts_with(|c: char| c.is_ascii_digit());
        if goes_on || !shape.chars().zip(text.chars()).all(fits) {
            return None;
        }
        let digits = self
            .take(shape.len())
            .replace(|c: char| !c.is_ascii_digit(), "");
        digits.parse().ok()
    }

    fn time(&mut self, shapes: [&str; 2]) -> Option<i64> {
        let minutes = shapes.into_iter().find_map(|shape| self.shaped(shape))?;
        Some(minutes * 100 + self.shaped(":99").unwrap_or(0))
    }

    fn number_or_moment(&mut self) -> Result<Constant, Fault> {
        let at = self.at;
        if let Some(date) = self.shaped("9999-99-99") {
            if date < 1000 * 10_000 {
                return Err(at.fault("years start at 1000"));
            }
            let time = self.time(["T99:99", " 99:99"]);
            let key = time.map_or(date, |time| date * TIME_DIGITS + time);
            return Ok(Constant::Moment(key));
        }
        if let Some(time) = self.time(["99:99", "9:99"]) {
            return Ok(Constant::Moment(time));
        }

        let start = self.rest;
        self.take_while(|c| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits.starts_with(|c: char| c.is_ascii_digit()) {
                self.take(self.rest.len() - digits.len());
                self.take_while(|c| c.is_ascii_digit());
            }
        }
        let written = &start[..start.len() - self.rest.len()];
        match written.parse() {
            Ok(number) => Ok(Constant::Number(number)),
            Err(error) => Err(at.fault(format!("{} is {error}", quoted(written)))),
        }
    }

    fn text(&mut self, quote: char) -> Result<String, Fault> {
        let at = self.at;
        let mut text = String::new();
        self.take(1);
        loop {
            text += self.take_while(|c| c != quote && c != '\\' && c != '\n');
            if self.rest.starts_with(quote) {
                self.take(1);
                return Ok(text);
            }
            if !self.rest.starts_with('\\') {
                return Err(at.fault("the quote is not closed on its line"));
            }
            let unknown = self.at.fault("unknown escape");
            let escaped = self.escape();
            text.push(escaped.ok_or_else(|| unknown.help("write a backslash as `\\\\`"))?);
        }
    }

    fn escape(&mut self) -> Option<char> {
        if self.rest.starts_with("\\u{") {
            self.take("\\u{".len());
            let digits = self.take_while(|c| c.is_ascii_hexdigit());
            self.rest.starts_with('}').then(|| self.take(1))?;
            return char::from_u32(u32::from_str_radix(digits, 16).ok()?);
        }
        let escaped = match self.rest[1..].chars().next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            itself @ ('\\' | '"' | '\'') => itself,
            _ => return None,
        };
        self.take(2);
        Some(escaped)
    }

    fn quoted_name(&mut self) -> Result<String, Fault> {
        let at = self.at;
        let start = self.rest;
        // A doubled backtick reads as two quoted pieces in a row.
        while self.rest.starts_with('`') {
            self.take(1);
            self.take_while(|c| c != '`' && c != '\n');
            if !self.rest.starts_with('`') {
                return Err(at.fault("the backtick is not closed on its line"));
            }
            self.take(1);
        }
        Ok(unquoted(&start[..start.len() - self.rest.len()]))
    }
}

fn unquoted(name: &str) -> String {
    match name
        .strip_prefix('`')
        .and_then(|rest| rest.strip_suffix('`'))
    {
        Some(inner) => inner.replace("``", "`"),
        None => name.into(),
    }
}

/// The name and the arguments of a head without its closing parenthesis, if it ends in a list of names.
fn split_arguments(head: &str) -> Option<(&str, Vec<String>)> {
    let mut is_quoted = false;
    let mut is_outside = |c: char, wanted: char| {
        is_quoted ^= c == '`';
        c == wanted && !is_quoted
    };
    let (opening, _) = head.char_indices().rfind(|&(_, c)| is_outside(c, '('))?;
    let mut arguments = Vec::new();
    for argument in head[opening + 1..].split(|c| is_outside(c, ',')) {
        match argument.trim() {
            "" | "..." => {}
            name if name.starts_with('`') || name.chars().all(is_in_word) => {
                arguments.push(unquoted(name));
            }
            _ => return None,
        }
    }
    Some((&head[..opening], arguments))
}
