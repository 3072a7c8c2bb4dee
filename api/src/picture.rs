//! What a caller may say about a picture.

use graybox_formats::{Frame, plot};

use crate::Error;

/// How to draw a rule, for [`Fit::draw`](crate::Fit::draw).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PictureOptions {
    axes: Vec<String>,
    width: Option<u32>,
    has_loss: bool,
}

impl PictureOptions {
    /// The axes that tell most, a width for a desktop, and no loss curve.
    pub fn new() -> Self {
        Self::default()
    }

    /// The two columns to draw. A quantity is drawn against the first.
    pub fn axes(mut self, axes: &[&str]) -> Self {
        self.axes = axes.iter().map(|&name| name.into()).collect();
        self
    }

    /// The most pixels that it may be wide, from 280 up. Its text keeps its size, and its panels move below each other.
    pub fn width(mut self, pixels: u32) -> Self {
        self.width = Some(pixels);
        self
    }

    /// Whether it ends with the loss curve of the training.
    pub fn loss(mut self, has_loss: bool) -> Self {
        self.has_loss = has_loss;
        self
    }

    pub(crate) fn draw(
        &self,
        rule: &graybox_core::Rule,
        frame: &Frame,
        losses: &[(u32, f32)],
    ) -> Result<String, Error> {
        let axes = plot::axes(&self.axes, &rule.schema).filter(|axes| match &axes[..] {
            [first, second] => first != second,
            others => others.is_empty(),
        });
        let axes = axes.ok_or_else(|| {
            Error::invalid("the axes must be two different input columns; on another table, two that the rule uses")
        })?;
        let layout = plot::Layout {
            width: self.width.unwrap_or(plot::Layout::WIDTH),
            losses: self.has_loss.then_some(losses),
        };
        let outcomes = graybox_tables::outcomes_for(frame, rule);
        let mistakes = graybox_tables::mistakes(frame, rule);
        Ok(plot::of_rule(
            rule,
            &frame.points,
            outcomes,
            &mistakes,
            &axes,
            layout,
        ))
    }
}
