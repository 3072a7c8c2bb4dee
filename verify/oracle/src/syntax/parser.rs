//! The parser's state, and the top level of a program.

use std::ops::Range;

use super::ast::Node;
use super::lexer::{Token, Tokens, tokens};
use super::{Ast, Expr, ExprId, Group, Item, Literal, MentionId, Pattern, PatternId, library};
use crate::SourceError;

/// How deep a tree may be. Every later pass recurses over it, and so relies on this bound.
const MAX_DEPTH: usize = 2000;

pub(super) type Parsed<T> = Result<T, SourceError>;

#[derive(Default)]
pub(super) struct Parser<'a> {
    tokens: Tokens<'a>,
    next: usize,
    nesting: usize,
    /// The height of each expression and of each pattern.
    heights: Vec<usize>,
    pattern_heights: Vec<usize>,
    /// Whether the library is being read, which may define externals and names such as `List.map`.
    pub(super) in_library: bool,
    pub(super) ast: Ast,
}

/// Parses what `text` needs of the library, and then `text`.
pub(crate) fn parse(text: &str) -> Parsed<Ast> {
    let own = tokens(text)?;
    let mut parser = Parser {
        tokens: library::needed_by(&own)?,
        in_library: true,
        ..Parser::default()
    };
    parser.items()?;
    parser.tokens = own;
    parser.next = 0;
    parser.in_library = false;
    parser.items()?;
    Ok(parser.ast)
}

impl<'a> Parser<'a> {
    fn items(&mut self) -> Parsed<()> {
        let mut may_be_expression = true;
        while *self.peek(0) != Token::End {
            if self.eat(";;") {
                may_be_expression = true;
                continue;
            }
            let item = self.item(may_be_expression)?;
            self.ast.items.push(item);
            may_be_expression = false;
        }
        Ok(())
    }

    fn item(&mut self, may_be_expression: bool) -> Parsed<Item> {
        let is_first = self.next == 0;
        let start = self.start();
        let expression = if self.eat("let") {
            let group = self.group()?;
            if !(may_be_expression && self.eat("in")) {
                return Ok(Item::Let(group));
            }
            let body = self.sequence()?;
            self.expr(Expr::Let(group, body), start)?
        } else if self.eat("type") {
            return Ok(Item::Types(self.separated("and", Self::declaration)?));
        } else if self.eat("exception") {
            return Ok(Item::Exception(self.constructor()?));
        } else if self.is_at("external") {
            return self.external();
        } else if may_be_expression {
            self.sequence()?
        } else {
            return Err(self.expected("`let` or `;;`"));
        };
        self.ast.opens_with_expression |= is_first;
        let bindings = vec![(self.pattern_node(Pattern::Any, start)?, expression)];
        Ok(Item::Let(Group {
            recursive: false,
            bindings,
        }))
    }

    fn external(&mut self) -> Parsed<Item> {
        if !self.in_library {
            return Err(SourceError::outside(self.span(), "`external` is"));
        }
        self.advance();
        let name = self.simple_pattern()?;
        self.annotate_pattern(name)?;
        Ok(Item::External(name))
    }

    pub(super) fn peek(&self, ahead: usize) -> &Token<'a> {
        self.tokens
            .get(self.next + ahead)
            .map_or(&Token::End, |(token, _)| token)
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

    pub(super) fn is_at(&self, fixed: &str) -> bool {
        *self.peek(0) == Token::Fixed(fixed)
    }

    pub(super) fn eat(&mut self, fixed: &str) -> bool {
        let found = self.is_at(fixed);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, fixed: &str) -> Parsed<()> {
        if self.eat(fixed) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{fixed}`")))
        }
    }

    pub(super) fn expected(&self, what: &str) -> SourceError {
        let found = match self.peek(0) {
            Token::Literal(Literal::Int(value)) => format!("`{value}`"),
            Token::Literal(_) => "a literal".into(),
            Token::Name(text)
            | Token::Constructor(text)
            | Token::TypeVariable(text)
            | Token::Fixed(text) => {
                format!("`{text}`")
            }
            Token::End => "the end of the file".into(),
        };
        SourceError::new(
            self.span(),
            format!("syntax error: expected {what}, found {found}"),
        )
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

    /// One or more of `part` with `;` between them, then perhaps another `;`, then `closer`.
    pub(super) fn closed_by<T>(
        &mut self,
        closer: &str,
        part: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut parts = vec![part(self)?];
        while self.eat(";") && !self.is_at(closer) {
            parts.push(part(self)?);
        }
        self.expect(closer)?;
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

    pub(super) fn check_depth(&self, depth: usize) -> Parsed<()> {
        if depth < MAX_DEPTH {
            return Ok(());
        }
        Err(SourceError::new(
            self.span(),
            format!("this is nested more than {MAX_DEPTH} deep"),
        ))
    }

    /// Adds an expression that reaches from `start` to the last token taken.
    pub(super) fn expr(&mut self, kind: Expr, start: usize) -> Parsed<ExprId> {
        // Cases become a chain of conditionals, and parameters may become a chain of functions.
        let own = match &kind {
            Expr::Match(_, cases) | Expr::Try(_, cases) => cases.len(),
            Expr::Fun(params, _) => params.len(),
            _ => 1,
        };
        let height = kind
            .children()
            .into_iter()
            .map(|child| self.heights[child] + own)
            .max()
            .unwrap_or(0);
        self.check_depth(height)?;
        self.heights.push(height);
        self.ast.exprs.push(Node {
            kind,
            span: start..self.end(),
            annotations: Vec::new(),
        });
        Ok(self.ast.exprs.len() - 1)
    }

    /// Adds a pattern, likewise.
    pub(super) fn pattern_node(&mut self, kind: Pattern, start: usize) -> Parsed<PatternId> {
        let children = kind.children();
        let height = children
            .iter()
            .map(|&child| self.pattern_heights[child] + children.len())
            .max();
        self.check_depth(height.unwrap_or(0))?;
        self.pattern_heights.push(height.unwrap_or(0));
        self.ast.patterns.push(Node {
            kind,
            span: start..self.end(),
            annotations: Vec::new(),
        });
        Ok(self.ast.patterns.len() - 1)
    }

    /// Adds the name of a constructor, a field or a type, likewise.
    pub(super) fn mention(&mut self, name: &str, start: usize) -> MentionId {
        self.ast.mentions.push((name.into(), start..self.end()));
        self.ast.mentions.len() - 1
    }

    /// Takes the name of a field or a type.
    pub(super) fn label(&mut self, what: &str) -> Parsed<MentionId> {
        let start = self.start();
        match *self.peek(0) {
            Token::Name(name) if !name.contains('.') => {
                self.advance();
                Ok(self.mention(name, start))
            }
            _ => Err(self.expected(what)),
        }
    }
}
