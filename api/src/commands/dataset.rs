//! The examples of a `.dat` file or the rows of a table, as values.

use graybox_core::{Examples, Features, Points, Predicate, Schema};
use graybox_formats::{Frame, Purpose, read_dat};

use super::Document;
use crate::{Error, Message};

pub(super) enum Content {
    /// A `.dat` file.
    Examples(Examples),
    Table(Box<Frame>),
}

/// What `learn` learns from, and `check` checks against. Its examples go by their position, from 0.
pub struct Dataset {
    pub(super) content: Content,
}

impl Dataset {
    /// Reads a document in order to learn from it.
    pub fn read(document: &Document) -> Result<Self, Error> {
        Self::read_for(document, Purpose::Learn)
    }

    pub(super) fn read_for(document: &Document, purpose: Purpose<'_>) -> Result<Self, Error> {
        let budget = &document.table.budget;
        let content = if document.is_dat() {
            let examples = read_dat(document.as_ref(), budget);
            Content::Examples(examples.map_err(|error| Error::of_reading(error, budget))?)
        } else {
            Content::Table(document.table.frame(purpose, budget)?.into())
        };
        Ok(Self { content })
    }

    /// What was skipped or assumed while reading.
    pub fn messages(&self) -> Vec<Message> {
        let remarks = self.table().into_iter().flat_map(|frame| &frame.remarks);
        remarks.cloned().map(Message).collect()
    }

    /// Whether it is a table, and no `.dat` file.
    pub fn is_table(&self) -> bool {
        self.table().is_some()
    }

    /// Whether a column of the table is kept out of rules.
    pub fn has_ignored_columns(&self) -> bool {
        self.table()
            .is_some_and(|frame| frame.schema.inputs.iter().any(|input| input.ignored))
    }

    /// What messages call one example.
    pub fn noun(&self) -> &'static str {
        if self.is_table() { "row" } else { "example" }
    }

    /// How many examples there are.
    pub fn count(&self) -> usize {
        match &self.content {
            Content::Examples(examples) => examples.constraints().len(),
            Content::Table(frame) => frame.lines.len(),
        }
    }

    /// The line numbers of some examples.
    pub fn lines(&self, examples: &[usize]) -> Vec<u32> {
        let line = |&index: &usize| match &self.content {
            Content::Examples(examples) => examples.constraint(index).line,
            Content::Table(frame) => frame.lines[index],
        };
        examples.iter().map(line).collect()
    }

    /// Those among `examples` that a formula may break to be smaller.
    pub fn soft(&self, examples: &[usize]) -> Vec<usize> {
        let Content::Examples(all) = &self.content else {
            return Vec::new();
        };
        let is_soft = |&index: &usize| all.constraint(index).weight.is_some();
        examples.iter().copied().filter(is_soft).collect()
    }

    pub(super) fn table(&self) -> Option<&Frame> {
        match &self.content {
            Content::Examples(_) => None,
            Content::Table(frame) => Some(frame),
        }
    }

    /// What formulas can speak of, for each predicate or for the table.
    pub(super) fn features(&self) -> Vec<Features> {
        match &self.content {
            Content::Examples(examples) => {
                let schemas = examples.predicates().iter().map(Schema::from);
                schemas.map(Features::from).collect()
            }
            Content::Table(frame) => vec![graybox_tables::features(frame)],
        }
    }

    /// The features, as the networks read them.
    pub(super) fn predicates(&self) -> Vec<Predicate> {
        self.features()
            .iter()
            .map(graybox_tables::predicate)
            .collect()
    }

    /// The inputs of the rule for the schema at `index`.
    pub(super) fn points(&self, index: usize) -> &Points {
        match &self.content {
            Content::Examples(examples) => examples.points(index),
            Content::Table(frame) => &frame.points,
        }
    }
}
