//! The network's part: inputs from rows, training, and tests read off the weights.

mod encoder;
mod harvest;
mod saved;
mod train;

pub(crate) use encoder::{Encoder, Scaling};
pub(crate) use harvest::harvest;
pub use saved::SavedNetwork;
pub(crate) use train::{Plan, Trained, clauses_of, run, stream, train};
