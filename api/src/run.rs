//! One search, on examples or on a table. Every client learns through it.

use graybox_core::{Budget, Examples, Formula, Rule};
use graybox_formats::Frame;
use graybox_learn::{Options, Outcome, Stop, Tolerance, with_threads};

use crate::{Error, Message, Progress, Score};

/// Rules that have been checked.
pub(crate) struct Answer {
    /// One for each predicate, or the table's.
    pub(crate) rules: Vec<Rule>,
    /// The same as formulas, for predicates.
    pub(crate) formulas: Vec<Formula>,
    /// The examples or rows that they get wrong.
    pub(crate) mistakes: Vec<usize>,
    pub(crate) memorises: bool,
    pub(crate) is_chance: bool,
}

/// What a search found, and how.
pub struct Run {
    pub(crate) answer: Option<Answer>,
    /// Where no rule fits numbers, a short formula that comes close to them.
    pub(crate) approximation: Option<Rule>,
    /// The candidates, the networks and the work done.
    pub(crate) search: Outcome,
    pub(crate) held_out: Option<Score>,
    /// What is to be said of the columns that the rule does not use.
    pub(crate) messages: Vec<Message>,
}

impl Run {
    pub(crate) fn on_examples(
        examples: &Examples,
        options: &Options,
        budget: &Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Self, Error> {
        let mut relay = |inner| progress(Progress::new(inner));
        let mut search = with_threads(options.jobs, budget, &mut relay, |budget, progress| {
            graybox_learn::learn(examples, options, budget, progress)
        })
        .map_err(|error| refusal(error, &[]))?;
        let rule = |(index, (predicate, formula)): (usize, (_, &Formula))| {
            let mut rule = Rule::of(predicate, formula);
            rule.schema.measure(examples.points(index));
            rule
        };
        let answer = search.answer.take().map(|answer| Answer {
            rules: examples
                .predicates()
                .iter()
                .zip(&answer.formulas)
                .enumerate()
                .map(rule)
                .collect(),
            formulas: answer.formulas,
            mistakes: answer.mistakes,
            memorises: answer.memorises,
            is_chance: false,
        });
        Ok(Self {
            answer,
            approximation: None,
            search,
            held_out: None,
            messages: Vec::new(),
        })
    }

    /// With `holds_out` and an automatic tolerance, it also scores the method on rows that are held out.
    pub(crate) fn on_table(
        frame: &Frame,
        options: &Options,
        holds_out: bool,
        budget: &Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Self, Error> {
        let mut relay = |inner| progress(Progress::new(inner));
        let learned = with_threads(options.jobs, budget, &mut relay, |budget, progress| {
            graybox_tables::learn(frame, options, budget, progress)
        });
        // A cell that does not fit may be why there is no rule.
        let found = learned.as_ref().ok().and_then(|one| one.answer.as_ref());
        let remarks = frame.conclude(found.map(|answer| &answer.rule));
        let remarks = remarks.map_err(Error::of_fault)?;
        let graybox_tables::Learned {
            mut answer,
            approximation,
            search,
        } = learned.map_err(|error| refusal(error, &frame.lines))?;
        let is_tested = holds_out
            && options.tolerance == Tolerance::Auto
            && answer.is_some()
            && search.stop == Stop::Finished;
        let held_out = is_tested
            .then(|| {
                quietly(options, budget, |budget| {
                    graybox_tables::held_out(frame, options, budget)
                })
            })
            .flatten()
            .map(|held_out| Score {
                rows: held_out.rows,
                mistakes: held_out.mistakes,
            });
        if let Some(answer) = &mut answer {
            let used = answer.rule.used();
            answer.rule.schema.forget_categories(|input| !used[input]);
            answer.rule.schema.measure(&frame.points);
        }
        let answer = answer.map(|answer| Answer {
            rules: vec![answer.rule],
            formulas: Vec::new(),
            mistakes: answer.mistakes,
            memorises: answer.memorises,
            is_chance: answer.is_chance,
        });
        Ok(Self {
            answer,
            approximation,
            search,
            held_out,
            messages: remarks.into_iter().map(Message).collect(),
        })
    }

    /// Whether a timeout or a cancellation ended the search.
    pub(crate) fn was_cut_short(&self) -> bool {
        self.search.stop != Stop::Finished
    }

    /// The answer, or why there is none.
    pub(crate) fn take_answer(&mut self) -> Result<Answer, Error> {
        self.answer.take().ok_or(match self.search.stop {
            Stop::Timeout => Error::Timeout,
            Stop::Cancelled => Error::Cancelled,
            Stop::Finished => Error::NotFound,
        })
    }
}

/// Doubts about the answer for a table, or what to try if there is none. It may search again.
pub(crate) fn review(
    frame: &Frame,
    answer: Option<&Answer>,
    approximation: Option<&Rule>,
    options: &Options,
    budget: &Budget,
) -> Vec<Message> {
    let answer = answer.map(|answer| graybox_tables::Answer {
        rule: answer.rules[0].clone(),
        mistakes: answer.mistakes.clone(),
        memorises: answer.memorises,
        is_chance: answer.is_chance,
    });
    let remarks = quietly(options, budget, |budget| {
        graybox_tables::review(frame, answer.as_ref(), approximation, options, budget)
    });
    remarks.into_iter().map(Message).collect()
}

/// Runs a search that reports no progress on the threads that `options` allows.
fn quietly<R: Send>(options: &Options, budget: &Budget, work: impl Fn(&Budget) -> R + Sync) -> R {
    with_threads(options.jobs, budget, &mut |()| {}, |budget, _| work(budget))
}

/// `lines` has one for each row of a table.
fn refusal(error: graybox_learn::Error, lines: &[u32]) -> Error {
    match error {
        graybox_learn::Error::Conflict { examples } => Error::Conflict {
            lines: examples
                .iter()
                .filter_map(|&row| lines.get(row))
                .copied()
                .collect(),
            examples,
        },
        graybox_learn::Error::Options(cause) => Error::Invalid(cause),
    }
}
