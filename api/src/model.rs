//! What a run returns.

use std::fmt;
use std::ops::Index;

use graybox_core::Kind;
use graybox_formats::print::{smt2, text};

use crate::examples::sorts_of;
use crate::run::Answer;
use crate::value::unwrapped;
use crate::{Error, Examples, Format, Message, Predicate, Sort, Value, export};

/// The formula of one predicate. It displays as its body, such as `2*x + y > 3 && y < 0`.
#[derive(Clone, Debug)]
pub struct Formula {
    predicate: graybox_core::Predicate,
    body: graybox_core::Formula,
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
    /// The same, with what exports need to know of the examples.
    rules: Vec<graybox_core::Rule>,
    mistakes: Vec<usize>,
    memorises: bool,
    was_cut_short: bool,
}

impl Model {
    pub(crate) fn new(examples: &Examples, answer: Answer, was_cut_short: bool) -> Self {
        let mut formulas = Vec::new();
        let mut rules = answer.rules;
        let predicates = examples.inner.predicates().iter().zip(answer.formulas);
        for (rule, (predicate, body)) in rules.iter_mut().zip(predicates) {
            let predicate = predicate.clone();
            formulas.push(Formula { predicate, body });
            for (input, style) in rule.schema.inputs.iter_mut().zip(&examples.dates) {
                input.kind = style.map_or(input.kind, Kind::Date);
            }
        }
        Self {
            formulas,
            rules,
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
        Ok(export::code(language, &self.rules)?.0)
    }

    /// Where its code in `format` may differ from it, or needs its input in another form than the examples had.
    ///
    /// # Errors
    /// As [`Self::print`].
    pub fn export_warnings(&self, format: Format) -> Result<Vec<Message>, Error> {
        export::warnings(format, &self.rules)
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
