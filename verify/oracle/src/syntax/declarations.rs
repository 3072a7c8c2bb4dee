//! Types as they are written, and the declarations of types and exceptions.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Annotation, Constructor, Declaration, Definition};

fn height(annotations: &[Annotation]) -> usize {
    let of_one = |annotation: &Annotation| match annotation {
        Annotation::Any | Annotation::Variable(_) => 0,
        Annotation::Named(_, parts) | Annotation::Tuple(parts) => height(parts),
        Annotation::Arrow(from, to) => {
            height(std::slice::from_ref(from)).max(height(std::slice::from_ref(to)))
        }
    };
    1 + annotations.iter().map(of_one).max().unwrap_or(0)
}

impl Parser<'_> {
    /// What follows `type` or its `and`.
    pub(super) fn declaration(&mut self) -> Parsed<Declaration> {
        let mut params = Vec::new();
        if self.eat("(") {
            params = self.separated(",", Self::type_variable)?;
            self.expect(")")?;
        } else if matches!(self.peek(0), Token::TypeVariable(_)) {
            params.push(self.type_variable()?);
        }
        let name = self.label("the name of a type")?;
        let definition = if !self.eat("=") {
            Definition::Abstract
        } else if self.eat("{") {
            Definition::Record(self.closed_by("}", |parser| {
                let is_mutable = parser.eat("mutable");
                let label = parser.label("a field")?;
                parser.expect(":")?;
                Ok((label, is_mutable, parser.annotation()?))
            })?)
        } else if self.eat("|") || self.in_library || matches!(self.peek(0), Token::Constructor(_))
        {
            Definition::Variant(self.separated("|", Self::constructor)?)
        } else {
            Definition::Abbreviation(self.annotation()?)
        };
        Ok(Declaration {
            name,
            params,
            definition,
        })
    }

    fn type_variable(&mut self) -> Parsed<String> {
        let Token::TypeVariable(name) = *self.peek(0) else {
            return Err(self.expected("a type variable"));
        };
        self.advance();
        Ok(name.into())
    }

    pub(super) fn constructor(&mut self) -> Parsed<Constructor> {
        let start = self.start();
        let (name, length) = match *self.peek(0) {
            Token::Constructor(name) => (name, 1),
            Token::Fixed("[") if self.in_library => ("[]", 2),
            Token::Fixed("(") if self.in_library => ("::", 3),
            _ => return Err(self.expected("a constructor")),
        };
        (0..length).for_each(|_| self.advance());
        let name = self.mention(name, start);
        Ok((
            name,
            if self.eat("of") {
                self.separated("*", Self::simple_annotation)?
            } else {
                Vec::new()
            },
        ))
    }

    pub(super) fn annotation(&mut self) -> Parsed<Annotation> {
        self.nested(|parser| {
            let mut parts = parser.separated("*", Self::simple_annotation)?;
            let left = if parts.len() == 1 {
                parts.remove(0)
            } else {
                Annotation::Tuple(parts)
            };
            if !parser.eat("->") {
                return Ok(left);
            }
            Ok(Annotation::Arrow(left.into(), parser.annotation()?.into()))
        })
    }

    /// A type without a `*` or an arrow outside its parentheses.
    pub(super) fn simple_annotation(&mut self) -> Parsed<Annotation> {
        let mut args = match self.peek(0) {
            Token::Name(_) => Vec::new(),
            Token::TypeVariable(_) => vec![Annotation::Variable(self.type_variable()?)],
            Token::Fixed("_") => {
                self.advance();
                vec![Annotation::Any]
            }
            Token::Fixed("(") => {
                self.advance();
                let inner = self.separated(",", Self::annotation)?;
                self.expect(")")?;
                inner
            }
            _ => return Err(self.expected("a type")),
        };
        let mut depth = if matches!(self.peek(0), Token::Name(_)) {
            height(&args)
        } else {
            0
        };
        while args.len() != 1 || matches!(self.peek(0), Token::Name(_)) {
            depth += 1;
            self.check_depth(depth)?;
            args = vec![Annotation::Named(self.label("the name of a type")?, args)];
        }
        Ok(args.remove(0))
    }
}
