//! Expressions, from the loosest construct to the tightest.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Annotation, Expr, ExprId, Operator, Pattern, wrap};

/// The precedence of an infix token, and its operator unless it is `&&` or `||`.
fn infix(token: Token) -> Option<(u8, Option<Operator>)> {
    let Token::Fixed(text) = token else { return None };
    Some(match text {
        "||" => (1, None),
        "&&" => (2, None),
        "=" | "==" => (3, Some(Operator::Eq)),
        "<>" | "!=" => (3, Some(Operator::Ne)),
        "<" => (3, Some(Operator::Lt)),
        "<=" => (3, Some(Operator::Le)),
        ">" => (3, Some(Operator::Gt)),
        ">=" => (3, Some(Operator::Ge)),
        "+" => (4, Some(Operator::Add)),
        "-" => (4, Some(Operator::Sub)),
        "*" => (5, Some(Operator::Mul)),
        "/" => (5, Some(Operator::Div)),
        "mod" => (5, Some(Operator::Mod)),
        _ => return None,
    })
}

fn opens_atom(token: Token) -> bool {
    matches!(token, Token::Int(_) | Token::Name(_) | Token::Fixed("(" | "begin" | "true" | "false"))
}

fn opens_expression(token: Token) -> bool {
    opens_atom(token) || matches!(token, Token::Fixed("let" | "fun" | "if" | "assert" | "-" | "+"))
}

impl Parser<'_> {
    pub(super) fn sequence(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let mut parts = vec![self.tuple()?];
        while self.eat(";") && opens_expression(self.peek(0)) {
            parts.push(self.tuple()?);
        }
        if let [only] = parts[..] { Ok(only) } else { self.expr(Expr::Sequence(parts), start) }
    }

    fn tuple(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let parts = self.separated(",", |parser| parser.binary(1))?;
        if let [only] = parts[..] { Ok(only) } else { self.expr(Expr::Tuple(parts), start) }
    }

    fn binary(&mut self, loosest: u8) -> Parsed<ExprId> {
        let start = self.start();
        let mut left = self.nested(Self::operand)?;
        while let Some((level, operator)) = infix(self.peek(0)).filter(|(level, _)| *level >= loosest) {
            let token = self.peek(0);
            self.advance();
            left = if let Some(operator) = operator {
                let right = self.binary(level + 1)?;
                self.strict(token, operator, [left, right], start)?
            } else {
                let right = self.nested(|parser| parser.binary(level))?;
                self.ast.exprs[right].annotations.push(Annotation::Bool);
                let is_or = token == Token::Fixed("||");
                let shortcut = self.expr(Expr::Bool(is_or), start)?;
                let (yes, no) = if is_or { (shortcut, right) } else { (right, shortcut) };
                self.expr(Expr::If(left, yes, no), start)?
            };
        }
        Ok(left)
    }

    fn strict(
        &mut self,
        token: Token,
        operator: Operator,
        sides: [ExprId; 2],
        start: usize,
    ) -> Parsed<ExprId> {
        if matches!(token, Token::Fixed("==" | "!=")) {
            self.ast.exprs[sides[0]].annotations.push(Annotation::Immediate);
        }
        self.expr(Expr::Binary(operator, sides[0], sides[1]), start)
    }

    /// `let`, `fun` and `if` may stand as operands, and then reach as far to the right as they can.
    fn operand(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let kind = if self.eat("let") {
            let group = self.group()?;
            self.expect("in")?;
            Expr::Let(group, self.sequence()?)
        } else if self.eat("fun") {
            return self.function("->", start);
        } else if self.eat("if") {
            let condition = self.sequence()?;
            self.expect("then")?;
            let yes = self.tuple()?;
            let no = if self.eat("else") { self.tuple()? } else { self.expr(Expr::Unit, self.end())? };
            Expr::If(condition, yes, no)
        } else if self.eat("assert") {
            Expr::Assert(self.atom()?)
        } else if let sign @ Token::Fixed("-" | "+") = self.peek(0) {
            self.advance();
            let inner = self.nested(Self::operand)?;
            let is_minus = sign == Token::Fixed("-");
            match self.ast.expr(inner) {
                Expr::Int(value) if is_minus && self.ast.exprs[inner].annotations.is_empty() => {
                    Expr::Int(wrap(-value))
                }
                _ if is_minus => Expr::Binary(Operator::Sub, self.expr(Expr::Int(0), start)?, inner),
                _ => Expr::Binary(Operator::Add, self.expr(Expr::Int(0), start)?, inner),
            }
        } else {
            let (function, mut args) = (self.atom()?, Vec::new());
            while opens_atom(self.peek(0)) {
                args.push(self.atom()?);
            }
            if args.is_empty() {
                return Ok(function);
            }
            Expr::Apply(function, args)
        };
        self.expr(kind, start)
    }

    fn atom(&mut self) -> Parsed<ExprId> {
        let start = self.start();
        let kind = match self.peek(0) {
            Token::Int(value) => Expr::Int(value),
            Token::Name(name) => Expr::Name(name.into()),
            Token::Fixed("true") => Expr::Bool(true),
            Token::Fixed("false") => Expr::Bool(false),
            Token::Fixed("(") => return self.bracketed(")"),
            Token::Fixed("begin") => return self.bracketed("end"),
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        self.expr(kind, start)
    }

    fn bracketed(&mut self, closer: &str) -> Parsed<ExprId> {
        let start = self.start();
        self.advance();
        if self.eat(closer) {
            return self.expr(Expr::Unit, start);
        }
        if let (token, ")", Token::Fixed(")")) = (self.peek(0), closer, self.peek(1))
            && let Some((_, Some(operator))) = infix(token)
        {
            self.advance();
            self.advance();
            let params = ["a", "b"].map(|name| self.pattern_node(Pattern::Name(name.into()), start));
            let sides =
                [self.expr(Expr::Name("a".into()), start)?, self.expr(Expr::Name("b".into()), start)?];
            let body = self.strict(token, operator, sides, start)?;
            return self.expr(Expr::Fun(params.into(), body), start);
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
}
