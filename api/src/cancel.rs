//! Stopping a run.

use graybox_core::Budget;

/// Stops runs from another thread. Clones share one switch, and once thrown it stays thrown.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Budget);

impl Cancel {
    /// A switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes each run that was given this switch return soon, with the best formulas so far if it has any.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}
