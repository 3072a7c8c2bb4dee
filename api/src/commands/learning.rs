//! The steps of `graybox learn` around the search: its inputs, and its picture.

use graybox_core::expr::Expr;
use graybox_core::{Budget, Features, Qualifier, Rule};
use graybox_formats::{ReadError, find_predicate, plot, read_definitions};
use graybox_learn::Options;

use super::Dataset;
use super::dataset::Content;
use crate::run::{Run, review};
use crate::{Error, Learner, Message, Progress};

/// A learner with settings that its builder does not offer.
pub fn learner(options: Options) -> Learner {
    let mut learner = Learner::new();
    learner.options = options;
    learner
}

/// For each schema, the two arguments to draw; none to leave the choice to the picture.
pub struct Axes(Vec<Vec<Expr>>);

impl Dataset {
    /// The tests in SMT-LIB definitions, each with the index of its predicate.
    pub fn hints(&self, text: &str, budget: &Budget) -> Result<Vec<(usize, Qualifier)>, Error> {
        self.read_hints(text, budget)
            .map_err(|error| Error::of_reading(error, budget))
    }

    fn read_hints(
        &self,
        text: &str,
        budget: &Budget,
    ) -> Result<Vec<(usize, Qualifier)>, ReadError> {
        let features = self.features();
        let predicates: Vec<_> = features.iter().map(|one| one.schema.head()).collect();
        let is_predicate = |name: &str| find_predicate(&predicates, name).is_some();
        let mut hints = Vec::new();
        for definition in read_definitions(text, is_predicate, budget)? {
            let index = if self.is_table() {
                0
            } else {
                definition.target(&predicates)?
            };
            let tests = definition.hints(&features[index])?;
            hints.extend(tests.into_iter().map(|test| (index, test)));
        }
        Ok(hints)
    }

    /// The axes that `names` chooses. `None` if it has names, and no predicate has all of them as inputs.
    pub fn axes(&self, names: &[String]) -> Option<Axes> {
        let choose = |one: &Features| plot::axes(names, &one.schema).unwrap_or_default();
        let axes: Vec<Vec<Expr>> = self.features().iter().map(choose).collect();
        let is_known = names.is_empty() || axes.iter().any(|args| !args.is_empty());
        is_known.then_some(Axes(axes))
    }

    /// Searches. `holds_out` says whether anyone will see the score on rows held out.
    pub fn learn(
        &self,
        learner: &Learner,
        holds_out: bool,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Run, Error> {
        let options = learner.options();
        let budget = learner.budget();
        match &self.content {
            Content::Examples(examples) => Run::on_examples(examples, &options, &budget, progress),
            Content::Table(frame) => Run::on_table(frame, &options, holds_out, &budget, progress),
        }
    }

    /// Doubts about the answer of `run` for a table, or what to try if there is none. It may search again.
    pub fn review(&self, learner: &Learner, run: Option<&Run>) -> Vec<Message> {
        let Some(frame) = self.table() else {
            return Vec::new();
        };
        let answer = run.and_then(|run| run.answer.as_ref());
        review(
            frame,
            answer,
            run.and_then(|run| run.approximation.as_ref()),
            &learner.options(),
            &learner.budget(),
        )
    }
}

impl Run {
    /// Whether it found rules.
    pub fn has_answer(&self) -> bool {
        self.answer.is_some()
    }

    /// What is to be said of the columns that the rule does not use.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The optimizer's steps, summed over restarts.
    pub fn steps(&self) -> u64 {
        self.search.stats.steps
    }

    /// An SVG of the answer over the data. It ends with the loss curve if it `has_loss`.
    pub fn picture(&self, data: &Dataset, Axes(axes): &Axes, has_loss: bool) -> Option<String> {
        let answer = self.answer.as_ref()?;
        let rules = &answer.rules;
        let layout = plot::Layout {
            width: plot::Layout::WIDTH,
            losses: has_loss.then_some(&self.search.losses),
        };
        Some(match &data.content {
            Content::Examples(examples) => plot::of_examples(examples, rules, axes, layout),
            Content::Table(frame) => {
                let outcomes = graybox_tables::outcomes_for(frame, &rules[0]);
                plot::of_rule(
                    &rules[0],
                    &frame.points,
                    outcomes,
                    &answer.mistakes,
                    &axes[0],
                    layout,
                )
            }
        })
    }

    pub(super) fn rule(&self, index: usize) -> Option<&Rule> {
        self.answer.as_ref().map(|answer| &answer.rules[index])
    }
}
