//! How far the engines have got, for a caller that shows a long run.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// Clones share one record, so another thread may print it while the search runs. It reads like
/// `regions at depth 12, unroll at depth 40`, and is empty at first.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<BTreeMap<&'static str, usize>>>);

impl Progress {
    pub(super) fn set(&self, engine: &'static str, depth: usize) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(engine, depth);
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let depths = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let parts: Vec<_> = depths
            .iter()
            .map(|(engine, depth)| format!("{engine} at depth {depth}"))
            .collect();
        f.write_str(&parts.join(", "))
    }
}
