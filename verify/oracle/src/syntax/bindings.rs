//! `let` bindings, functions and the cases of a `match`.

use rustc_hash::FxHashSet;

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Case, Expr, ExprId, Group, Pattern, PatternId};
use crate::SourceError;

impl Parser<'_> {
    /// What follows `let`, up to any `in`.
    pub(super) fn group(&mut self) -> Parsed<Group> {
        let recursive = self.eat("rec");
        let bindings = self.separated("and", Self::binding)?;
        self.check_distinct(bindings.iter().map(|(pattern, _)| *pattern))?;
        match bindings
            .iter()
            .find(|(pattern, _)| recursive && self.ast.name(*pattern).is_empty())
        {
            Some(&(pattern, _)) => Err(SourceError::new(
                self.ast.patterns[pattern].span.clone(),
                "`let rec` binds only names",
            )),
            None => Ok(Group {
                recursive,
                bindings,
            }),
        }
    }

    fn binding(&mut self) -> Parsed<(PatternId, ExprId)> {
        let name_length = match self.peek(0) {
            Token::Name(_) => Some(1),
            _ => self.bracketed_operator().map(|_| 3),
        };
        if name_length.is_some_and(|length| self.opens_pattern(length)) {
            return Ok((self.simple_pattern()?, self.function("=", self.start())?));
        }
        // Only a simple pattern may have a type without parentheses round both.
        let pattern = if matches!(self.peek(0), Token::Constructor(_)) && self.opens_pattern(1) {
            self.pattern()?
        } else {
            let start = self.start();
            let first = self.simple_pattern()?;
            if self.is_at(":") {
                self.annotate_pattern(first)?
            } else {
                self.pattern_after(first, start, 0)?
            }
        };
        self.expect("=")?;
        Ok((pattern, self.sequence()?))
    }

    /// Parameters, an optional result type, `separator` and a body.
    pub(super) fn function(&mut self, separator: &str, start: usize) -> Parsed<ExprId> {
        let mut params = vec![self.simple_pattern()?];
        while self.opens_pattern(0) {
            params.push(self.simple_pattern()?);
        }
        params
            .iter()
            .try_for_each(|&param| self.check_distinct([param]))?;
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

    /// What follows `function`, as a `fun` whose parameter has a name that no program can write.
    pub(super) fn function_of_cases(&mut self, start: usize) -> Parsed<ExprId> {
        let param = self.pattern_node(Pattern::Name("function".into()), start)?;
        let subject = self.expr(Expr::Name("function".into()), start)?;
        let cases = self.cases()?;
        let body = self.expr(Expr::Match(subject, cases), start)?;
        self.expr(Expr::Fun(vec![param], body), start)
    }

    pub(super) fn cases(&mut self) -> Parsed<Vec<Case>> {
        self.eat("|");
        self.separated("|", |parser| {
            let pattern = parser.pattern()?;
            parser.check_distinct([pattern])?;
            let guard = if parser.eat("when") {
                Some(parser.sequence()?)
            } else {
                None
            };
            parser.expect("->")?;
            Ok(Case {
                pattern,
                guard,
                body: parser.sequence()?,
            })
        })
    }

    pub(super) fn check_distinct(
        &self,
        patterns: impl IntoIterator<Item = PatternId>,
    ) -> Parsed<()> {
        let mut seen = FxHashSet::default();
        let mut binders = patterns
            .into_iter()
            .flat_map(|pattern| self.ast.binders(pattern));
        binders
            .find(|&binder| !seen.insert(self.ast.name(binder)))
            .map_or(Ok(()), |binder| {
                let message = format!("`{}` is bound twice", self.ast.name(binder));
                Err(SourceError::new(
                    self.ast.patterns[binder].span.clone(),
                    message,
                ))
            })
    }
}
