//! Expressions, from the loosest construct to the tightest.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Expr, ExprId, Literal, MentionId, Pattern, wrap};

const ASSIGNMENT: u8 = 1;
const TUPLE: u8 = 2;

/// The precedence of an infix token, which its first characters decide, and whether it groups to the right.
fn infix(text: &str) -> Option<(u8, bool)> {
    Some(match text {
        "|" | "|]" | "&" | "->" | "<-" => return None,
        ":=" => (ASSIGNMENT, true),
        "," => (TUPLE, false),
        "||" => (3, true),
        "&&" => (4, true),
        "!=" => (5, false),
        "::" => (7, true),
        "mod" | "land" | "lor" | "lxor" => (9, false),
        "lsl" | "lsr" | "asr" => (10, true),
        _ => match text.as_bytes() {
            [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] => (5, false),
            [b'@' | b'^', ..] => (6, true),
            [b'+' | b'-', ..] => (8, false),
            [b'*', b'*', ..] => (10, true),
            [b'*' | b'/' | b'%', ..] => (9, false),
            _ => return None,
        },
    })
}

fn is_prefix(text: &str) -> bool {
    (text.starts_with('!') && text != "!=") || (text.starts_with(['~', '?']) && text.len() > 1)
}

fn opens_atom(token: &Token) -> bool {
    match token {
        Token::Literal(_) | Token::Name(_) | Token::Constructor(_) => true,
        Token::Fixed("(" | "[" | "[|" | "{" | "begin" | "true" | "false") => true,
        Token::Fixed(text) => is_prefix(text),
        Token::TypeVariable(_) | Token::End => false,
    }
}

fn opens_expression(token: &Token) -> bool {
    let openers = [
        "let", "fun", "function", "match", "try", "if", "while", "for", "assert", "-", "+",
    ];
    opens_atom(token) || matches!(token, Token::Fixed(text) if openers.contains(text))
}

impl<'a> Parser<'a> {
    pub(super) fn sequence(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let mut parts = vec![self.statement()?];
        while self.eat(";") && opens_expression(self.peek(0)) {
            parts.push(self.statement()?);
        }
        if let [only] = parts[..] {
            Ok(only)
        } else {
            self.expr(Expr::Sequence(parts), start)
        }
    }

    /// An expression that ends at `;`.
    fn statement(&mut self) -> Parsed<ExprId> {
        self.binary(ASSIGNMENT)
    }

    /// An expression with no operator looser than `loosest`.
    fn binary(&mut self, loosest: u8) -> Parsed<ExprId> {
        let start = self.start();
        let mut left = self.nested(Self::operand)?;
        while let Token::Fixed(text) = *self.peek(0)
            && let Some((level, groups_right)) = infix(text).filter(|(level, _)| *level >= loosest)
        {
            let operator_start = self.start();
            self.advance();
            let tighter =
                |parser: &mut Self| parser.nested(|p| p.binary(level + u8::from(!groups_right)));
            let kind = match text {
                "," => Expr::Tuple([vec![left], self.separated(",", tighter)?].concat()),
                "::" => {
                    let tail = tighter(self)?;
                    self.cons(left, tail, start)?
                }
                _ => Expr::Apply(
                    self.named(text, operator_start)?,
                    vec![left, tighter(self)?],
                ),
            };
            left = self.expr(kind, start)?;
        }
        Ok(left)
    }

    fn named(&mut self, name: &str, start: usize) -> Parsed<ExprId> {
        self.expr(Expr::Name(name.into()), start)
    }

    fn cons(&mut self, head: ExprId, tail: ExprId, start: usize) -> Parsed<Expr> {
        let pair = self.expr(Expr::Tuple(vec![head, tail]), start)?;
        Ok(Expr::Construct(self.mention("::", start), Some(pair)))
    }

    /// A sequence and the keyword after it.
    fn until(&mut self, keyword: &str) -> Parsed<ExprId> {
        let inner = self.sequence()?;
        self.expect(keyword)?;
        Ok(inner)
    }

    /// Constructs that open with a keyword may stand as operands, and then reach as far right as they can.
    fn operand(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let kind = if self.eat("let") {
            let group = self.group()?;
            self.expect("in")?;
            Expr::Let(group, self.sequence()?)
        } else if self.eat("fun") {
            return self.function("->", start);
        } else if self.eat("function") {
            return self.function_of_cases(start);
        } else if self.eat("match") {
            Expr::Match(self.until("with")?, self.cases()?)
        } else if self.eat("try") {
            Expr::Try(self.until("with")?, self.cases()?)
        } else if self.eat("if") {
            let condition = self.until("then")?;
            let yes = self.statement()?;
            Expr::If(
                condition,
                yes,
                if self.eat("else") {
                    Some(self.statement()?)
                } else {
                    None
                },
            )
        } else if self.eat("while") {
            Expr::While(self.until("do")?, self.until("done")?)
        } else if self.eat("for") {
            self.for_loop()?
        } else if self.eat("assert") {
            Expr::Assert(self.atom()?)
        } else if self.is_at("-") || self.is_at("+") {
            self.signed()?
        } else {
            return self.application();
        };
        self.expr(kind, start)
    }

    fn for_loop(&mut self) -> Parsed<Expr> {
        let unfit = self.expected("a name");
        let counter = self.simple_pattern()?;
        let node = &self.ast.patterns[counter];
        if !matches!(node.kind, Pattern::Name(_) | Pattern::Any) || !node.annotations.is_empty() {
            return Err(unfit);
        }
        self.expect("=")?;
        let from = self.sequence()?;
        let is_rising = !self.eat("downto");
        if is_rising {
            self.expect("to")?;
        }
        Ok(Expr::For {
            counter,
            from,
            to: self.until("do")?,
            is_rising,
            body: self.until("done")?,
        })
    }

    fn signed(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let is_minus = self.is_at("-");
        self.advance();
        let inner = self.nested(Self::operand)?;
        Ok(match *self.ast.expr(inner) {
            Expr::Literal(Literal::Int(value)) if self.ast.exprs[inner].annotations.is_empty() => {
                Expr::Literal(Literal::Int(if is_minus { wrap(-value) } else { value }))
            }
            _ => Expr::Apply(
                self.named(if is_minus { "~-" } else { "~+" }, start)?,
                vec![inner],
            ),
        })
    }

    /// An atom with its arguments, or an assignment to a field or an element.
    fn application(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        if let Token::Constructor(name) = *self.peek(0)
            && opens_atom(self.peek(1))
        {
            self.advance();
            let kind = Expr::Construct(self.mention(name, start), Some(self.atom()?));
            return self.expr(kind, start);
        }
        let head = self.primary()?;
        let function = self.accesses(head, start, true)?;
        let mut args = Vec::new();
        while opens_atom(self.peek(0)) {
            args.push(self.atom()?);
        }
        if args.is_empty() {
            Ok(function)
        } else {
            self.expr(Expr::Apply(function, args), start)
        }
    }

    fn atom(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let head = self.primary()?;
        self.accesses(head, start, false)
    }

    /// Any `.field` and `.(index)` after `whole`, and with `may_assign` a `<-` after the last of them.
    fn accesses(&mut self, mut whole: ExprId, start: usize, may_assign: bool) -> Parsed<ExprId> {
        while self.eat(".") {
            let kind = if self.eat("(") {
                let index = self.nested(|parser| parser.until(")"))?;
                if may_assign && self.eat("<-") {
                    let kind = Expr::Apply(
                        self.named("Array.set", start)?,
                        vec![whole, index, self.statement()?],
                    );
                    return self.expr(kind, start);
                }
                Expr::Apply(self.named("Array.get", start)?, vec![whole, index])
            } else {
                let label = self.label("a field or `(`")?;
                if may_assign && self.eat("<-") {
                    let kind = Expr::SetField(whole, label, self.statement()?);
                    return self.expr(kind, start);
                }
                Expr::Field(whole, label)
            };
            whole = self.expr(kind, start)?;
        }
        Ok(whole)
    }

    /// The operator of a name such as `( + )`, if one comes next.
    pub(super) fn bracketed_operator(&self) -> Option<&'a str> {
        match (self.peek(0), self.peek(1), self.peek(2)) {
            (Token::Fixed("("), &Token::Fixed(text), Token::Fixed(")"))
                if !matches!(text, "," | "::") =>
            {
                (infix(text).is_some() || is_prefix(text)).then_some(text)
            }
            _ => None,
        }
    }

    fn primary(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let token = self.peek(0).clone();
        if let Some(operator) = self.bracketed_operator() {
            (0..3).for_each(|_| self.advance());
            return self.named(operator, start);
        } else if !opens_atom(&token) {
            return Err(self.expected("an expression"));
        }
        self.advance();
        let kind = match token {
            Token::Literal(literal) => Expr::Literal(literal),
            Token::Constructor(name) => Expr::Construct(self.mention(name, start), None),
            Token::Fixed(word @ ("true" | "false")) => Expr::Literal(Literal::Bool(word == "true")),
            Token::Fixed("(") => return self.bracketed(")", start),
            Token::Fixed("begin") => return self.bracketed("end", start),
            Token::Fixed("[") => return self.list(start),
            Token::Fixed("[|") if self.eat("|]") => Expr::Array(Vec::new()),
            Token::Fixed("[|") => Expr::Array(self.closed_by("|]", Self::statement)?),
            Token::Fixed("{") => self.nested(Self::record)?,
            Token::Fixed(prefix) => Expr::Apply(
                self.named(prefix, start)?,
                vec![self.nested(Self::primary)?],
            ),
            Token::Name(name) | Token::TypeVariable(name) => Expr::Name(name.into()),
            Token::End => return Err(self.expected("an expression")),
        };
        self.expr(kind, start)
    }

    fn bracketed(&mut self, closer: &str, start: usize) -> Parsed<ExprId> {
        if self.eat(closer) {
            return self.expr(Expr::Literal(Literal::Unit), start);
        }
        let inner = self.sequence()?;
        if closer == ")" && self.eat(":") {
            let annotation = self.annotation()?;
            self.ast.exprs[inner].annotations.push(annotation);
        }
        self.expect(closer)?;
        self.ast.exprs[inner].span = start..self.end();
        Ok(inner)
    }

    fn list(&mut self, start: usize) -> Parsed<ExprId> {
        let elements = if self.eat("]") {
            Vec::new()
        } else {
            self.closed_by("]", Self::statement)?
        };
        let empty = Expr::Construct(self.mention("[]", start), None);
        elements
            .into_iter()
            .try_rfold(self.expr(empty, start)?, |tail, head| {
                let kind = self.cons(head, tail, start)?;
                self.expr(kind, start)
            })
    }

    /// What follows `{`.
    fn record(&mut self) -> Parsed<Expr> {
        let opens_with_field = matches!(self.peek(1), Token::Fixed("=" | ";" | "}"));
        let base = if opens_with_field {
            None
        } else {
            Some(self.atom()?)
        };
        if base.is_some() {
            self.expect("with")?;
        }
        Ok(Expr::Record(base, self.closed_by("}", Self::field)?))
    }

    /// `label = value`, or a label that names a variable too.
    fn field(&mut self) -> Parsed<(MentionId, ExprId)> {
        let start = self.start();
        let label = self.label("a field")?;
        if self.eat("=") {
            return Ok((label, self.statement()?));
        }
        Ok((
            label,
            self.expr(Expr::Name(self.ast.mentions[label].0.clone()), start)?,
        ))
    }
}
