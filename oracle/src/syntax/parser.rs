//! The parser's state, and the top level of a program.

use std::ops::Range;

use super::ast::Node;
use super::lexer::{Token, tokens};
use super::{Ast, Expr, ExprId, Group, Pattern, PatternId};
use crate::SourceError;

/// How deep a tree may be. Every later pass recurses over it, and so relies on this bound.
const MAX_DEPTH: usize = 2000;

/// The part of OCaml's standard library that sketches may use.
const PRELUDE: &str = "
    let not b = if b then false else true
    let abs n = if n >= 0 then n else -n
    let min a b = if a <= b then a else b
    let max a b = if a >= b then a else b
    let fst (a, _) = a
    let snd (_, b) = b
    let succ n = n + 1
    let pred n = n - 1
    let ignore _ = ()
    let max_int = 4611686018427387903
    let min_int = -max_int - 1";

pub(super) type Parsed<T> = Result<T, SourceError>;

pub(super) struct Parser<'a> {
    tokens: Vec<(Token<'a>, Range<usize>)>,
    next: usize,
    nesting: usize,
    /// The height of each expression.
    heights: Vec<usize>,
    pub(super) ast: Ast,
}

/// Parses the prelude and then `text`. The prelude's nodes have empty spans.
pub(crate) fn parse(text: &str) -> Parsed<Ast> {
    let prelude = tokens(PRELUDE)?.into_iter().map(|(token, _)| (token, 0..0)).collect();
    let mut parser =
        Parser { tokens: prelude, next: 0, nesting: 0, heights: Vec::new(), ast: Ast::default() };
    parser.items()?;
    (parser.tokens, parser.next) = (tokens(text)?, 0);
    parser.items()?;
    Ok(parser.ast)
}

impl<'a> Parser<'a> {
    fn items(&mut self) -> Parsed<()> {
        let mut may_be_expression = true;
        while self.peek(0) != Token::End {
            if self.eat(";;") {
                may_be_expression = true;
                continue;
            }
            let (is_first, start) = (self.next == 0, self.start());
            let expression = if self.eat("let") {
                let group = self.group()?;
                if !(may_be_expression && self.eat("in")) {
                    self.ast.items.push(group);
                    may_be_expression = false;
                    continue;
                }
                let body = self.sequence()?;
                self.expr(Expr::Let(group, body), start)?
            } else if may_be_expression {
                self.sequence()?
            } else {
                return Err(self.expected("`let` or `;;`"));
            };
            let bindings = vec![(self.pattern_node(Pattern::Any, start), expression)];
            self.ast.items.push(Group { recursive: false, bindings });
            self.ast.opens_with_expression |= is_first;
            may_be_expression = false;
        }
        Ok(())
    }

    pub(super) fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens.get(self.next + ahead).map_or(Token::End, |(token, _)| *token)
    }

    /// The span of the next token.
    pub(super) fn span(&self) -> Range<usize> {
        self.tokens[self.next].1.clone()
    }

    pub(super) fn start(&self) -> usize {
        self.span().start
    }

    /// The end of the last token taken.
    pub(super) fn end(&self) -> usize {
        self.tokens[self.next.saturating_sub(1)].1.end
    }

    pub(super) fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    pub(super) fn eat(&mut self, fixed: &str) -> bool {
        let found = self.peek(0) == Token::Fixed(fixed);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, fixed: &str) -> Parsed<()> {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> SourceError {
        let found = match self.peek(0) {
            Token::Int(value) => format!("`{value}`"),
            Token::Name(text) | Token::TypeVariable(text) | Token::Fixed(text) => format!("`{text}`"),
            Token::End => "the end of the file".into(),
        };
        SourceError::new(self.span(), format!("syntax error: expected {what}, found {found}"))
    }

    /// One or more of `part`, with `separator` between them.
    pub(super) fn separated<T>(
        &mut self,
        separator: &str,
        part: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut parts = vec![part(self)?];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    /// Every cycle of the grammar passes through here, which bounds the parser's own stack.
    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.check_depth(self.nesting)?;
        self.nesting += 1;
        let result = inner(self);
        self.nesting -= 1;
        result
    }

    fn check_depth(&self, depth: usize) -> Parsed<()> {
        if depth < MAX_DEPTH {
            return Ok(());
        }
        Err(SourceError::new(self.span(), format!("this is nested more than {MAX_DEPTH} deep")))
    }

    /// Adds an expression that reaches from `start` to the last token taken.
    pub(super) fn expr(&mut self, kind: Expr, start: usize) -> Parsed<ExprId> {
        let height = kind.children().into_iter().map(|child| self.heights[child] + 1).max().unwrap_or(0);
        self.check_depth(height)?;
        self.heights.push(height);
        self.ast.exprs.push(Node { kind, span: start..self.end(), annotations: Vec::new() });
        Ok(self.ast.exprs.len() - 1)
    }

    /// Adds a pattern, likewise.
    pub(super) fn pattern_node(&mut self, kind: Pattern, start: usize) -> PatternId {
        self.ast.patterns.push(Node { kind, span: start..self.end(), annotations: Vec::new() });
        self.ast.patterns.len() - 1
    }
}
