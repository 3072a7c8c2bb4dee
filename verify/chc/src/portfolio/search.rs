//! What all parts of one run share.

use std::sync::{Mutex, PoisonError};

use graybox_core::Budget;

use super::engine::Engine;
use crate::{Fault, Options, Solver};

#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) options: &'a Options,
    pub(crate) solver: &'a Solver,
    pub(crate) budget: &'a Budget,
    /// Engines to run beside those of the table.
    pub(crate) further_engines: &'a [Engine],
    /// For each of its threads.
    pub(crate) stack_bytes: usize,
    pub(crate) faults: &'a Mutex<Vec<Fault>>,
}

impl Search<'_> {
    pub(crate) fn record(&self, fault: Fault) {
        self.faults
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(fault);
    }
}
