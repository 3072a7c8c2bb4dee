//! What learning from a table returns.

use graybox_formats::Frame;

use crate::{Error, Report, Rule, Score};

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
    pub(crate) frame: Frame,
    pub(crate) losses: Vec<(u32, f32)>,
}

impl Fit {
    /// An SVG of the rule over the table, with the loss curve. `axes` is as for [`Rule::picture`].
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `axes` names two different input columns, or none.
    pub fn picture(&self, axes: &[&str]) -> Result<String, Error> {
        crate::rule::picture(&self.rule.0.rule, &self.frame, &self.losses, axes)
    }
}
