//! Patterns. From the loosest to the tightest: `as`, `|`, `,`, `::` and a constructor's application.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Literal, MentionId, Pattern, PatternId, wrap};
use crate::SourceError;

const ALTERNATIVES: u8 = 1;
const TUPLE: u8 = 2;
const CONS: u8 = 3;

impl Parser<'_> {
    pub(super) fn opens_pattern(&self, ahead: usize) -> bool {
        matches!(
            self.peek(ahead),
            Token::Name(_)
                | Token::Constructor(_)
                | Token::Literal(_)
                | Token::Fixed("_" | "(" | "[" | "[|" | "{" | "true" | "false" | "-" | "+")
        )
    }

    pub(super) fn pattern(&mut self) -> Parsed<PatternId> {
        self.pattern_from(0)
    }

    /// A pattern with no operator looser than `loosest`.
    fn pattern_from(&mut self, loosest: u8) -> Parsed<PatternId> {
        self.nested(|parser| {
            let start = parser.start();
            let first = match *parser.peek(0) {
                Token::Constructor(name) if parser.opens_pattern(1) => {
                    parser.advance();
                    let name = parser.mention(name, start);
                    let argument = parser.pattern_from(CONS + 1)?;
                    parser.pattern_node(Pattern::Construct(name, Some(argument)), start)?
                }
                _ => parser.simple_pattern()?,
            };
            parser.pattern_after(first, start, loosest)
        })
    }

    /// The rest of a pattern that opens with `left`.
    pub(super) fn pattern_after(
        &mut self,
        mut left: PatternId,
        start: usize,
        loosest: u8,
    ) -> Parsed<PatternId> {
        loop {
            let kind = if loosest <= CONS && self.eat("::") {
                let tail = self.pattern_from(CONS)?;
                self.cons_pattern(left, tail, start)?
            } else if loosest <= TUPLE && self.eat(",") {
                Pattern::Tuple(
                    [
                        vec![left],
                        self.separated(",", |parser| parser.pattern_from(CONS))?,
                    ]
                    .concat(),
                )
            } else if loosest <= ALTERNATIVES && self.eat("|") {
                let others = self.separated("|", |parser| parser.pattern_from(TUPLE))?;
                others
                    .iter()
                    .try_for_each(|&other| self.check_distinct([other]))?;
                Pattern::Or([vec![left], others].concat())
            } else if loosest == 0 && self.eat("as") {
                if !matches!(self.peek(0), Token::Name(_)) {
                    return Err(self.expected("a name"));
                }
                Pattern::Alias(left, self.simple_pattern()?)
            } else {
                return Ok(left);
            };
            left = self.pattern_node(kind, start)?;
        }
    }

    fn cons_pattern(&mut self, head: PatternId, tail: PatternId, start: usize) -> Parsed<Pattern> {
        let pair = self.pattern_node(Pattern::Tuple(vec![head, tail]), start)?;
        Ok(Pattern::Construct(self.mention("::", start), Some(pair)))
    }

    /// Takes `:` and a type for `pattern`.
    pub(super) fn annotate_pattern(&mut self, pattern: PatternId) -> Parsed<PatternId> {
        self.expect(":")?;
        let annotation = self.annotation()?;
        self.ast.patterns[pattern].annotations.push(annotation);
        Ok(pattern)
    }

    pub(super) fn simple_pattern(&mut self) -> Parsed<PatternId> {
        let start = self.start();
        let (kind, length) = match (self.peek(0), self.peek(1), self.peek(2)) {
            (Token::Name(name), ..) if self.in_library || !name.contains('.') => {
                (Pattern::Name((*name).into()), 1)
            }
            (Token::Fixed("_"), ..) => (Pattern::Any, 1),
            (
                &Token::Literal(Literal::Char(a)),
                Token::Fixed(".."),
                &Token::Literal(Literal::Char(b)),
            ) => (Pattern::Between(a.min(b), a.max(b)), 3),
            (Token::Literal(literal), ..) => (Pattern::Literal(literal.clone()), 1),
            (Token::Fixed(sign @ ("-" | "+")), &Token::Literal(Literal::Int(value)), _) => (
                Pattern::Literal(Literal::Int(if *sign == "-" {
                    wrap(-value)
                } else {
                    value
                })),
                2,
            ),
            (Token::Fixed(word @ ("true" | "false")), ..) => {
                (Pattern::Literal(Literal::Bool(*word == "true")), 1)
            }
            (Token::Fixed("("), Token::Fixed(")"), _) => (Pattern::Literal(Literal::Unit), 2),
            (&Token::Constructor(name), ..) => {
                self.advance();
                (Pattern::Construct(self.mention(name, start), None), 0)
            }
            (Token::Fixed("("), ..) => match self.bracketed_operator() {
                Some(operator) => (Pattern::Name(operator.into()), 3),
                None => return self.bracketed_pattern(),
            },
            (Token::Fixed("["), ..) => return self.list_pattern(),
            (Token::Fixed("{"), ..) => (self.record_pattern()?, 0),
            (Token::Fixed("[|"), ..) => {
                return Err(SourceError::outside(self.span(), "array patterns are"));
            }
            (Token::Fixed("exception"), ..) => {
                return Err(SourceError::outside(
                    self.span(),
                    "`exception` patterns are",
                ));
            }
            _ => return Err(self.expected("a name or a pattern")),
        };
        (0..length).for_each(|_| self.advance());
        self.pattern_node(kind, start)
    }

    fn bracketed_pattern(&mut self) -> Parsed<PatternId> {
        self.advance();
        let inner = self.pattern()?;
        if self.is_at(":") {
            self.annotate_pattern(inner)?;
        }
        self.expect(")")?;
        Ok(inner)
    }

    fn list_pattern(&mut self) -> Parsed<PatternId> {
        let start = self.start();
        self.advance();
        let elements = if self.eat("]") {
            Vec::new()
        } else {
            self.closed_by("]", Self::pattern)?
        };
        let empty = Pattern::Construct(self.mention("[]", start), None);
        elements
            .into_iter()
            .try_rfold(self.pattern_node(empty, start)?, |tail, head| {
                let kind = self.cons_pattern(head, tail, start)?;
                self.pattern_node(kind, start)
            })
    }

    fn record_pattern(&mut self) -> Parsed<Pattern> {
        self.advance();
        let mut fields = vec![self.field_pattern()?];
        while self.eat(";") && !self.is_at("}") {
            if self.eat("_") {
                self.eat(";");
                break;
            }
            fields.push(self.field_pattern()?);
        }
        self.expect("}")?;
        Ok(Pattern::Record(fields))
    }

    /// `label = pattern`, or a label that names a variable too.
    fn field_pattern(&mut self) -> Parsed<(MentionId, PatternId)> {
        let start = self.start();
        let label = self.label("a field")?;
        if self.eat("=") {
            return Ok((label, self.pattern()?));
        }
        Ok((
            label,
            self.pattern_node(Pattern::Name(self.ast.mentions[label].0.clone()), start)?,
        ))
    }
}
