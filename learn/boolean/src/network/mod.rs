//! The network's part: inputs from rows, training, and tests read off the weights.

mod encoder;
mod read;
mod train;

pub(crate) use encoder::{Encoder, Scaling};
pub(crate) use read::read_units;
pub(crate) use train::{Plan, Trained, clauses_of, run, stream, train};
