//! What the command line needs beyond the public library: the settings of training, the reports of `learn`, and
//! scripts that ask many questions. The package `graybox` does not re-export it, so none of it is promised.

mod audit;
mod check;
mod coverage;
mod dataset;
mod evidence;
mod explain;
mod files;
#[cfg(feature = "fill")]
pub mod fill;
mod json;
mod learning;
mod networks;
#[cfg(feature = "solve")]
mod protocol;
mod result;
#[cfg(feature = "solve")]
pub mod solve;
mod stream;
mod summary;

pub use graybox_core::Budget;
pub use graybox_formats::limits::FILE_BYTES;
pub use graybox_formats::lines as listed_lines;
pub use graybox_learn::{Effort, Hidden, Options, Part, Preset, Tolerance, Training, Use};

pub use self::audit::audit_report;
pub use self::check::Definitions;
pub use self::dataset::Dataset;
pub use self::evidence::{ListFormat, exceptions_file, explained_prediction};
pub use self::files::{Document, Text, definitions_in, read_rule};
pub use self::json::{check_report, unchecked_report, unread_report};
pub use self::learning::{Axes, learner};
pub use self::networks::ACTIVATIONS;
pub use self::stream::{Broken, Stream};
pub use self::summary::{counted, stop_cause};
use crate::Cancel;
pub use crate::run::Run;

/// A switch that is thrown when `budget` ends. If that is by its deadline, the run counts as timed out.
pub fn cancel(budget: &Budget) -> Cancel {
    Cancel(budget.clone())
}
