//! What a run returns.

use std::fmt;
use std::ops::Index;

use graybox_core::{Body, Schema};
use graybox_formats::DateStyle;
use graybox_formats::print::{self, Language, smt2, text};

use crate::examples::sorts_of;
use crate::run::Answer;
use crate::value::unwrapped;
use crate::{Error, Examples, Message, Predicate, Sort, Value, export};

/// A language to print a [`Model`] or a [`Rule`](crate::Rule) in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people: `p(x, y) := 2*x + y > 3`.
    Text,
    /// One SMT-LIB `define-fun` for each predicate.
    Smt2,
    /// Rust functions.
    Rust,
    /// C99 functions.
    C,
    /// Python functions.
    Python,
    /// OCaml functions.
    Ocaml,
    /// SQL expressions, for SQLite.
    Sql,
}

impl Format {
    pub(crate) fn language(self) -> Option<Language> {
        match self {
            Self::Text | Self::Smt2 => None,
            Self::Rust => Some(Language::Rust),
            Self::C => Some(Language::C),
            Self::Python => Some(Language::Python),
            Self::Ocaml => Some(Language::Ocaml),
            Self::Sql => Some(Language::Sql),
        }
    }
}

/// The formula of one predicate. It displays as its body, such as `2*x + y > 3 && y < 0`.
#[derive(Clone, Debug)]
pub struct Formula {
    predicate: graybox_core::Predicate,
    body: graybox_core::Formula,
    /// The body with its decimal bounds placed so that floating point gets the examples right.
    steadied: graybox_core::Formula,
}

impl Formula {
    /// Whether it holds at a point, in exact arithmetic.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the arguments don't fit the predicate.
    pub fn holds(&self, args: impl IntoIterator<Item = impl Into<Value>>) -> Result<bool, Error> {
        let args = unwrapped(args);
        self.predicate.admits(&args).map_err(Error::invalid)?;
        Ok(self.body.holds(&args))
    }

    /// The name of its predicate.
    pub fn name(&self) -> &str {
        &self.predicate.name
    }

    /// The sorts of its parameters.
    pub fn sorts(&self) -> Vec<Sort> {
        sorts_of(&self.predicate)
    }

    /// How many comparisons and other tests it writes.
    pub fn tests(&self) -> usize {
        self.body.qualifiers().len()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::Printer::new(&self.predicate).formula(&self.body))
    }
}

/// A formula for each predicate, checked against the examples. It displays as [`Format::Text`].
#[derive(Clone, Debug)]
pub struct Model {
    formulas: Vec<Formula>,
    dates: Vec<Option<DateStyle>>,
    mistakes: Vec<usize>,
    memorises: bool,
    was_cut_short: bool,
}

impl Model {
    pub(crate) fn new(examples: &Examples, answer: Answer, was_cut_short: bool) -> Self {
        let mut formulas = Vec::new();
        for (index, rule) in answer.rules.into_iter().enumerate() {
            let Body::Truth(body) = rule.body else {
                unreachable!("a predicate has a formula");
            };
            let predicate = examples.inner.predicates()[index].clone();
            let (steadied, _) = print::steadied(&predicate, &body, examples.inner.points(index));
            formulas.push(Formula {
                predicate,
                body,
                steadied,
            });
        }
        Self {
            formulas,
            dates: examples.dates.clone(),
            mistakes: answer.mistakes,
            memorises: answer.memorises,
            was_cut_short,
        }
    }

    /// The formulas, in the order in which their predicates were declared.
    pub fn formulas(&self) -> &[Formula] {
        &self.formulas
    }

    /// The positions of the examples that it gets wrong: soft ones, and hard ones within the tolerance.
    pub fn mistakes(&self) -> &[usize] {
        &self.mistakes
    }

    /// Whether the formulas are so large for their data that they are unlikely to hold on other points.
    pub fn memorises(&self) -> bool {
        self.memorises
    }

    /// Whether a timeout or a cancellation ended the search for smaller formulas.
    pub fn was_cut_short(&self) -> bool {
        self.was_cut_short
    }

    /// The definitions of all predicates.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a constant is too large for the language's integers.
    pub fn print(&self, format: Format) -> Result<String, Error> {
        let predicates: Vec<_> = self
            .formulas
            .iter()
            .map(|formula| formula.predicate.clone())
            .collect();
        let language = match format.language() {
            Some(language) => language,
            None if format == Format::Text => return Ok(self.to_string()),
            None => {
                let bodies: Vec<_> = self
                    .formulas
                    .iter()
                    .map(|formula| formula.body.clone())
                    .collect();
                return Ok(smt2::definitions(&predicates, &bodies));
            }
        };
        let bodies: Vec<_> = self
            .formulas
            .iter()
            .map(|formula| formula.steadied.clone())
            .collect();
        print::export(language, &predicates, &bodies, &self.dates).map_err(Error::invalid)
    }

    /// Where code in `format` would get `examples` wrong, since its integers overflow or its floats lack digits.
    ///
    /// # Errors
    /// As [`Self::print`], and [`Error::Invalid`] for examples of other predicates.
    pub fn export_warnings(
        &self,
        format: Format,
        examples: &Examples,
    ) -> Result<Vec<Message>, Error> {
        let predicates = self.formulas.iter().map(|formula| &formula.predicate);
        if !predicates.eq(examples.inner.predicates()) {
            return Err(Error::invalid(
                "the examples have other predicates than the model",
            ));
        }
        let Some(language) = format.language() else {
            return Ok(Vec::new());
        };
        let mut warnings = Vec::new();
        for (index, formula) in self.formulas.iter().enumerate() {
            let rule = graybox_core::Rule {
                schema: Schema::from(&formula.predicate),
                body: Body::Truth(formula.body.clone()),
            };
            warnings
                .extend(export::prepare(language, &rule, examples.inner.points(index))?.warnings);
        }
        Ok(warnings)
    }
}

/// Panics for a predicate that the model's examples did not have.
impl Index<Predicate> for Model {
    type Output = Formula;

    fn index(&self, predicate: Predicate) -> &Formula {
        &self.formulas[predicate.0]
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formulas.iter().try_for_each(|formula| {
            f.write_str(&text::definition(&formula.predicate, &formula.body))
        })
    }
}
