//! `let` bindings, functions, patterns and type annotations.

use rustc_hash::FxHashSet;

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Annotation, Expr, ExprId, Group, Pattern, PatternId};
use crate::SourceError;

fn opens_pattern(token: Token) -> bool {
    matches!(token, Token::Name(_) | Token::Int(_) | Token::Fixed("_" | "(" | "true" | "false"))
}

impl Parser<'_> {
    /// What follows `let`, up to any `in`.
    pub(super) fn group(&mut self) -> Parsed<Group> {
        let recursive = self.eat("rec");
        let bindings = self.separated("and", Self::binding)?;
        self.check_distinct(bindings.iter().map(|(pattern, _)| *pattern))?;
        for &(pattern, value) in bindings.iter().filter(|_| recursive) {
            if !matches!((self.ast.pattern(pattern), self.ast.expr(value)), (Pattern::Name(_), Expr::Fun(..)))
            {
                let span = self.ast.patterns[pattern].span.clone();
                return Err(SourceError::outside(span, "a `let rec` that defines no function is"));
            }
        }
        Ok(Group { recursive, bindings })
    }

    fn binding(&mut self) -> Parsed<(PatternId, ExprId)> {
        if matches!(self.peek(0), Token::Name(_)) && opens_pattern(self.peek(1)) {
            return Ok((self.simple_pattern()?, self.function("=", self.start())?));
        }
        let pattern = self.annotated_pattern()?;
        self.expect("=")?;
        Ok((pattern, self.sequence()?))
    }

    /// Parameters, an optional result type, `separator` and a body.
    pub(super) fn function(&mut self, separator: &str, start: usize) -> Parsed<ExprId> {
        let mut params = vec![self.simple_pattern()?];
        while opens_pattern(self.peek(0)) {
            params.push(self.simple_pattern()?);
        }
        params.iter().try_for_each(|&param| self.check_distinct([param]))?;
        let result = match (self.eat(":"), separator) {
            (false, _) => None,
            (true, "=") => Some(self.annotation()?),
            (true, _) => Some(self.simple_annotation()?),
        };
        self.expect(separator)?;
        let body = self.sequence()?;
        self.ast.exprs[body].annotations.extend(result);
        self.expr(Expr::Fun(params, body), start)
    }

    fn check_distinct(&self, patterns: impl IntoIterator<Item = PatternId>) -> Parsed<()> {
        let mut seen = FxHashSet::default();
        let mut binders = patterns.into_iter().flat_map(|pattern| self.ast.binders(pattern));
        binders.find(|(_, name)| !seen.insert(*name)).map_or(Ok(()), |(binder, name)| {
            Err(SourceError::new(self.ast.patterns[binder].span.clone(), format!("`{name}` is bound twice")))
        })
    }

    fn annotated_pattern(&mut self) -> Parsed<PatternId> {
        let start = self.start();
        let parts = self.separated(",", Self::simple_pattern)?;
        let pattern =
            if let [only] = parts[..] { only } else { self.pattern_node(Pattern::Tuple(parts), start) };
        if self.eat(":") {
            let annotation = self.annotation()?;
            self.ast.patterns[pattern].annotations.push(annotation);
        }
        Ok(pattern)
    }

    fn simple_pattern(&mut self) -> Parsed<PatternId> {
        let start = self.start();
        let kind = match (self.peek(0), self.peek(1)) {
            (Token::Name(name), _) => Pattern::Name(name.into()),
            (Token::Fixed("_"), _) => Pattern::Any,
            (Token::Fixed("("), Token::Fixed(")")) => {
                self.advance();
                Pattern::Unit
            }
            (Token::Fixed("("), _) => {
                self.advance();
                let inner = self.nested(Self::annotated_pattern)?;
                self.expect(")")?;
                return Ok(inner);
            }
            (Token::Int(_) | Token::Fixed("true" | "false"), _) => {
                return Err(SourceError::outside(self.span(), "constant patterns are"));
            }
            _ => return Err(self.expected("a name or a pattern")),
        };
        self.advance();
        Ok(self.pattern_node(kind, start))
    }

    pub(super) fn annotation(&mut self) -> Parsed<Annotation> {
        self.nested(|parser| {
            let mut parts = parser.separated("*", Self::simple_annotation)?;
            let left = if parts.len() == 1 { parts.remove(0) } else { Annotation::Tuple(parts) };
            if !parser.eat("->") {
                return Ok(left);
            }
            Ok(Annotation::Arrow(left.into(), parser.annotation()?.into()))
        })
    }

    fn simple_annotation(&mut self) -> Parsed<Annotation> {
        let outside =
            |parser: &Self, name| SourceError::outside(parser.span(), &format!("the type `{name}` is"));
        let annotation = match self.peek(0) {
            Token::Name("int") => Annotation::Int,
            Token::Name("bool") => Annotation::Bool,
            Token::Name("unit") => Annotation::Unit,
            Token::Name(name) => return Err(outside(self, name)),
            Token::Fixed("_") => Annotation::Any,
            Token::TypeVariable(name) => Annotation::Variable(name.into()),
            Token::Fixed("(") => {
                self.advance();
                let inner = self.annotation()?;
                if self.peek(0) != Token::Fixed(")") {
                    return Err(self.expected("`)`"));
                }
                inner
            }
            _ => return Err(self.expected("a type")),
        };
        self.advance();
        if let Token::Name(name) = self.peek(0) { Err(outside(self, name)) } else { Ok(annotation) }
    }
}
