//! Saved formulas, compared with examples.

use graybox_core::{Budget, Formula, Predicate};
use graybox_formats::{
    Definition, Fault, Purpose, find_predicate, is_smtlib, read_definitions, read_predicates,
};

use super::dataset::Content;
use super::{Dataset, Document};
use crate::{Error, Evidence, Rule};

/// What a file of definitions holds.
pub struct Definitions(Kind);

enum Kind {
    /// For the predicates of a `.dat` file.
    Formulas(Vec<Definition>),
    /// The same in the text form, which is read once the predicates are known.
    Text(String),
    /// For a table.
    Rule(Box<Rule>),
}

impl Definitions {
    /// Reads `text` in order to check it against `document`.
    pub fn read(text: &str, document: &Document, budget: &Budget) -> Result<Self, Error> {
        if !document.is_dat() {
            return Ok(Self(Kind::Rule(Rule::read(text, budget)?.into())));
        }
        if !is_smtlib(text) {
            return Ok(Self(Kind::Text(text.into())));
        }
        let definitions = read_definitions(text, |_| true, budget)
            .map_err(|error| Error::of_reading(error, budget))?;
        if definitions.is_empty() {
            return Err(Error::of_fault(Fault::new(
                "no formula: expected a define-fun of sort Bool",
            )));
        }
        Ok(Self(Kind::Formulas(definitions)))
    }

    /// Reads the examples as the definitions need them. An error is one of `document`.
    pub fn dataset(&mut self, document: &Document) -> Result<Dataset, Error> {
        match &mut self.0 {
            Kind::Formulas(_) | Kind::Text(_) => Dataset::read(document),
            Kind::Rule(rule) => {
                **rule = rule.settled(&document.table)?.into_owned();
                Dataset::read_for(document, Purpose::Check(&rule.0.rule))
            }
        }
    }

    /// For a table, the evidence on the rule and its `mistakes`. An error is one of `document`.
    pub fn evidence(
        &self,
        document: &Document,
        data: &Dataset,
        mistakes: &[usize],
    ) -> Result<Option<Evidence>, Error> {
        let (Kind::Rule(rule), Some(frame)) = (&self.0, data.table()) else {
            return Ok(None);
        };
        Evidence::of_frame(&document.table, frame, &rule.0.rule, mistakes).map(Some)
    }

    /// The examples of [`Self::dataset`] that the definitions get wrong. An error is one of the definitions.
    pub fn mistakes(&self, data: &Dataset) -> Result<Vec<usize>, Error> {
        match (&self.0, &data.content) {
            (Kind::Formulas(definitions), Content::Examples(examples)) => {
                let formulas =
                    assign(definitions, examples.predicates()).map_err(Error::of_fault)?;
                Ok(examples.mistakes(&formulas))
            }
            (Kind::Text(text), Content::Examples(examples)) => {
                let rules =
                    read_predicates(text, examples.predicates()).map_err(Error::of_fault)?;
                let truths = rules.iter().enumerate().map(|(index, rule)| {
                    let points = examples.points(index);
                    rule.program
                        .truths(points, &Vec::from_iter(0..points.len() as u32))
                });
                Ok(examples.mistakes_of(&Vec::from_iter(truths)))
            }
            (Kind::Rule(rule), Content::Table(frame)) => {
                Ok(graybox_tables::mistakes(frame, &rule.0.rule))
            }
            _ => Err(Error::invalid("the definitions were read for another file")),
        }
    }
}

/// The one definition of each predicate. Definitions of other names are passed over.
fn assign(definitions: &[Definition], predicates: &[Predicate]) -> Result<Vec<Formula>, Fault> {
    let mut formulas = vec![None; predicates.len()];
    for definition in definitions {
        let is_only = definitions.len() == 1 && predicates.len() == 1;
        if (is_only || find_predicate(predicates, &definition.predicate.name).is_some())
            && formulas[definition.target(predicates)?]
                .replace(definition.formula.clone())
                .is_some()
        {
            return Err(Fault::at(
                definition.line,
                format!("`{}` is defined twice", definition.predicate.name),
            ));
        }
    }
    let required = |(formula, predicate): (Option<Formula>, &Predicate)| {
        formula
            .ok_or_else(|| Fault::new(format!("no formula for the predicate `{}`", predicate.name)))
    };
    formulas.into_iter().zip(predicates).map(required).collect()
}
