//! What learning from a table returns.

use graybox_formats::Frame;

use crate::{Error, PictureOptions, Report, Rule, Score};

/// A rule that makes this share of a guess's mistakes is no finding: on a few dozen rows, luck does as well.
const NEAR_GUESSING: f64 = 0.7;

/// A rule that was learned from a table, and checked against it. It keeps the table's values, for its picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The rule.
    pub rule: Rule,
    /// How it does on the table.
    pub report: Report,
    /// With [`Learner::review`](crate::Learner::review) and an automatic tolerance: how a rule learned in the same way
    /// from three quarters of the rows does on the others.
    pub held_out: Option<Score>,
    /// Whether the rule is so large for its data that it is unlikely to hold on other rows.
    pub memorises: bool,
    /// Whether a timeout or a cancellation ended the search for a smaller rule.
    pub was_cut_short: bool,
    pub(crate) is_chance: bool,
    pub(crate) frame: Frame,
    pub(crate) losses: Vec<(u32, f32)>,
}

impl Fit {
    /// An SVG of the rule over the table. `axes` is as for [`Rule::picture`].
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `axes` names two different input columns, or none.
    pub fn picture(&self, axes: &[&str]) -> Result<String, Error> {
        self.draw(&PictureOptions::new().axes(axes))
    }

    /// The same, at another width or with the loss curve.
    ///
    /// # Errors
    /// As [`Self::picture`].
    pub fn draw(&self, options: &PictureOptions) -> Result<String, Error> {
        options.draw(&self.rule.0.rule, &self.frame, &self.losses)
    }

    /// Whether the rule tells nothing of other rows: it memorises, chance would fit as well, or it is wrong on some rows
    /// and either uses no column or does little better on the rows held out than guessing the commonest class.
    pub fn is_doubtful(&self) -> bool {
        let is_constant = self.rule.0.rule.program.inputs().next().is_none();
        let commonest = self
            .report
            .classes
            .iter()
            .map(|(_, score)| score.rows)
            .max();
        let guessing = 1.0 - commonest.unwrap_or(0) as f64 / self.report.rows as f64;
        let is_no_better =
            |score: Score| score.mistakes as f64 > NEAR_GUESSING * guessing * score.rows as f64;
        let is_idle = is_constant || self.held_out.is_some_and(is_no_better);
        self.memorises || self.is_chance || (is_idle && !self.report.mistakes.is_empty())
    }
}
