//! One search, on a table or on a `.dat` file, in the form that the reports take.

use graybox_core::{Body, Budget, Predicate, Rule, Schema};
use graybox_learn::{Error, Options, Outcome, Progress, Stop, Tolerance};
use graybox_tables::HeldOut;

use crate::data::{Content, Data};

/// Rules that have been checked.
pub(super) struct Answer {
    /// One for each schema.
    pub(super) rules: Vec<Rule>,
    /// The examples or rows that they get wrong.
    pub(super) mistakes: Vec<usize>,
    pub(super) memorises: bool,
}

pub(super) struct Run {
    /// One for each predicate, or the table's.
    pub(super) schemas: Vec<Schema>,
    pub(super) answer: Option<Answer>,
    /// The candidates, the networks and the work done.
    pub(super) search: Outcome,
    pub(super) held_out: Option<HeldOut>,
}

impl Data {
    /// What the rules can speak of.
    pub(super) fn schemas(&self) -> Vec<Schema> {
        match &self.content {
            Content::Examples(examples) => examples.predicates().iter().map(Schema::from).collect(),
            Content::Table(frame) => vec![graybox_tables::schema(frame)],
        }
    }

    /// The same as the networks read it.
    pub(super) fn predicates(&self) -> Vec<Predicate> {
        self.schemas()
            .iter()
            .map(graybox_tables::predicate)
            .collect()
    }
}

impl Run {
    /// `holds_out` says whether anyone will see the score on rows held out.
    pub(super) fn new(
        data: &Data,
        options: &Options,
        holds_out: bool,
        budget: &Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Self, Error> {
        let schemas = data.schemas();
        match &data.content {
            Content::Examples(examples) => {
                let mut search = graybox_learn::learn(examples, options, budget, progress)?;
                let answer = search.answer.take().map(|answer| {
                    let rule = |(schema, formula): (&Schema, _)| Rule {
                        schema: schema.clone(),
                        body: Body::Truth(formula),
                    };
                    let rules = schemas.iter().zip(answer.formulas).map(rule).collect();
                    Answer {
                        rules,
                        mistakes: answer.mistakes,
                        memorises: answer.memorises,
                    }
                });
                Ok(Self {
                    schemas,
                    answer,
                    search,
                    held_out: None,
                })
            }
            Content::Table(frame) => {
                let graybox_tables::Learned { answer, search } =
                    graybox_tables::learn(frame, options, budget, progress)?;
                let is_tested = holds_out
                    && options.tolerance == Tolerance::Auto
                    && answer.is_some()
                    && search.stop == Stop::Finished;
                let held_out = is_tested
                    .then(|| graybox_tables::held_out(frame, options, budget))
                    .flatten();
                let answer = answer.map(|answer| Answer {
                    rules: vec![answer.rule],
                    mistakes: answer.mistakes,
                    memorises: answer.memorises,
                });
                Ok(Self {
                    schemas,
                    answer,
                    search,
                    held_out,
                })
            }
        }
    }

    pub(super) fn rule(&self, index: usize) -> Option<&Rule> {
        self.answer.as_ref().map(|answer| &answer.rules[index])
    }
}
