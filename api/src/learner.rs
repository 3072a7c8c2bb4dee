//! The settings of a run, and the run.

use std::time::Duration;

use graybox_core::Budget;
use graybox_formats::{Purpose, Saved};
use graybox_learn::{Effort, Options, Tolerance, Use};

use crate::run::{Run, review};
use crate::{Cancel, Error, Examples, Fit, Message, Model, Progress, Report, Rule, Table};

/// Learns formulas. The defaults need no tuning.
///
/// The same examples and settings give the same model on one machine, whatever [`Self::jobs`], unless a timeout
/// or a cancellation cuts in.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Learner {
    pub(crate) options: Options,
    /// `None` until the caller chooses.
    tolerance: Option<Tolerance>,
    reviews: bool,
    timeout: Option<Duration>,
    cancel: Cancel,
}

impl Learner {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects the random streams. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// The most threads to use. The default, 0, is one a core.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.options.jobs = jobs;
        self
    }

    /// Ends each run after this long, with the best formulas so far. By default there is no limit.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// The share of the hard examples that the formulas may get wrong: from 0, the default, to below 1.
    pub fn tolerance(mut self, share: f64) -> Self {
        self.tolerance = Some(Tolerance::Share(share));
        self
    }

    /// Lets the learner trade size against mistakes by itself. Where a small exact rule exists, it is still found.
    pub fn auto_tolerance(mut self) -> Self {
        self.tolerance = Some(Tolerance::Auto);
        self
    }

    /// The most tests in a formula or a rule. Unless [`Self::tolerance`] is set, it implies [`Self::auto_tolerance`].
    pub fn max_tests(mut self, tests: usize) -> Self {
        self.options.max_tests = Some(tests);
        self
    }

    /// Whether [`Self::learn_table`] goes on as the command line does, which takes up to twice as long: it fills in
    /// [`Fit::held_out`], and warns of a rule that is mostly patches or misses a class, showing a better one.
    pub fn review(mut self, reviews: bool) -> Self {
        self.reviews = reviews;
        self
    }

    /// The highest degree of a product of arguments: from 1, for none, to 6. The default is 2.
    pub fn degree(mut self, degree: u32) -> Self {
        self.options.degree = Some(degree);
        self
    }

    /// Whether formulas may use residues such as `x mod 3`, as they may by default.
    pub fn residues(mut self, allowed: bool) -> Self {
        self.options.residues = if allowed { Use::Auto } else { Use::Never };
        self
    }

    /// Settles for the first good formulas, as suits a loop that learns again and again.
    pub fn quick(mut self, quick: bool) -> Self {
        self.options.effort = if quick { Effort::Quick } else { Effort::Full };
        self
    }

    /// Lets `cancel` stop the runs.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }

    /// The smallest formulas found that satisfy the examples.
    ///
    /// # Errors
    /// [`Error::Conflict`] if none can, [`Error::Invalid`] for a setting out of range, and [`Error::Timeout`],
    /// [`Error::Cancelled`] or [`Error::NotFound`] if the run ends without any.
    pub fn learn(&self, examples: &Examples) -> Result<Model, Error> {
        self.learn_with_progress(examples, |_| {})
    }

    /// [`Self::learn`], calling `progress` on this thread after each round of restarts.
    ///
    /// # Errors
    /// As [`Self::learn`].
    pub fn learn_with_progress(
        &self,
        examples: &Examples,
        mut progress: impl FnMut(Progress),
    ) -> Result<Model, Error> {
        let mut run = Run::on_examples(
            &examples.inner,
            &self.options(),
            &self.budget(),
            &mut progress,
        )?;
        Ok(Model::new(
            examples,
            run.take_answer()?,
            run.was_cut_short(),
        ))
    }

    /// The smallest rule found that gives the outcomes of `table`: a formula, a decision list or a piecewise function.
    ///
    /// # Errors
    /// As [`Self::learn`], and [`Error::Read`] for a cell or an option that does not fit. After [`Error::Conflict`] and
    /// [`Error::NotFound`], [`Self::advise`] may know a way out.
    pub fn learn_table(&self, table: &Table) -> Result<Fit, Error> {
        self.learn_table_with_progress(table, |_| {})
    }

    /// [`Self::learn_table`], calling `progress` on this thread after each round of restarts.
    ///
    /// # Errors
    /// As [`Self::learn_table`].
    pub fn learn_table_with_progress(
        &self,
        table: &Table,
        mut progress: impl FnMut(Progress),
    ) -> Result<Fit, Error> {
        let options = self.options();
        let budget = self.budget();
        let frame = table.frame_on(self.options.jobs, Purpose::Learn, &budget)?;
        let mut run = Run::on_table(&frame, &options, self.reviews, &budget, &mut progress)?;
        let mut answer = run.take_answer()?;
        let mut report = Report::new(table, &frame, &answer.rules[0], &answer.mistakes);
        report.messages.append(&mut run.messages);
        if self.reviews {
            report.messages.extend(review(
                &frame,
                Some(&answer),
                run.approximation.as_ref(),
                &options,
                &budget,
            ));
        }
        let rule = answer.rules.swap_remove(0);
        Ok(Fit {
            rule: Rule(Saved::from(rule)),
            report,
            held_out: run.held_out,
            memorises: answer.memorises,
            is_chance: answer.is_chance,
            was_cut_short: run.was_cut_short(),
            frame,
            losses: run.search.losses,
        })
    }

    /// What to try where [`Self::learn_table`] found no rule: a tolerance, with the rule that it gives, or another
    /// column of outcomes.
    ///
    /// # Errors
    /// [`Error::Read`], [`Error::Timeout`] or [`Error::Cancelled`] while the cells are read.
    pub fn advise(&self, table: &Table) -> Result<Vec<Message>, Error> {
        let budget = self.budget();
        let frame = table.frame_on(self.options.jobs, Purpose::Learn, &budget)?;
        Ok(review(&frame, None, None, &self.options(), &budget))
    }

    pub(crate) fn options(&self) -> Options {
        let implied = self.options.max_tests.map(|_| Tolerance::Auto);
        Options {
            tolerance: self.tolerance.or(implied).unwrap_or_default(),
            ..self.options.clone()
        }
    }

    /// Without a timeout, no clock is read.
    pub(crate) fn budget(&self) -> Budget {
        self.timeout.map_or_else(
            || self.cancel.0.child(),
            |timeout| self.cancel.0.limited_to(timeout),
        )
    }
}
