//! The public library. Users reach it through the package `graybox`, which re-exports all but `commands`.

mod audit;
mod cancel;
#[cfg(feature = "commands")]
#[doc(hidden)]
pub mod commands;
mod error;
mod evidence;
mod examples;
mod export;
#[cfg(feature = "fill")]
mod filler;
mod fit;
mod format;
mod learner;
mod message;
mod model;
mod picture;
mod progress;
mod report;
mod rule;
mod run;
#[cfg(feature = "solve")]
mod solver;
mod table;
mod table_options;
mod value;

pub use audit::{Audit, Auditor, Relation, RelationKind, Suspect};
pub use cancel::Cancel;
pub use error::Error;
pub use evidence::{Branch, Evidence, Exception, Explanation, Gap};
pub use examples::{Atom, Examples, Predicate};
#[cfg(feature = "fill")]
pub use filler::{Filler, Filling, Status};
pub use fit::Fit;
pub use format::Format;
pub use graybox_formats::Remedy;
pub use learner::Learner;
pub use message::Message;
pub use model::{Formula, Model};
pub use picture::PictureOptions;
pub use progress::Progress;
pub use report::{Report, Score};
pub use rule::{Outcome, Rule};
#[cfg(feature = "solve")]
pub use solver::{SmtSolver, Solution, Solver, Verdict};
pub use table::{Column, Table};
pub use table_options::{DateOrder, OutcomeKind, TableOptions};
pub use value::{Sort, Value};

/// The network on its own.
pub mod nn {
    pub use graybox_nn::{
        Activation, Clauses, Data, Engine, Error, Evaluation, Literal, Loss, Network, Settings,
        Shape, SimdLevel, Trainer,
    };
    pub use ndarray;
}
