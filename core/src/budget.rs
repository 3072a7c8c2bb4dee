//! How long work may go on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline and a way to cancel. Clones share the cancellation; the default never expires.
///
/// A budget only ever cuts work short. Schedules count work, so that results don't depend on the clock.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    /// The flags of all ancestors, then our own.
    flags: Vec<Arc<AtomicBool>>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::with_flag(Arc::default())
    }
}

impl Budget {
    /// A budget that ends when `flag` is set, as by a signal handler.
    pub fn with_flag(flag: Arc<AtomicBool>) -> Self {
        Self {
            deadline: None,
            flags: vec![flag],
        }
    }

    /// A budget that ends with this one, and can also be cancelled alone.
    pub fn child(&self) -> Self {
        let mut child = self.clone();
        child.flags.push(Arc::default());
        child
    }

    /// A child that ends `limit` from now at the latest. Bare WebAssembly has no clock, so there it sets no limit.
    pub fn limited_to(&self, limit: Duration) -> Self {
        if cfg!(all(target_family = "wasm", target_os = "unknown")) {
            return self.child();
        }
        let deadline = [self.deadline, Instant::now().checked_add(limit)]
            .into_iter()
            .flatten()
            .min();
        Self {
            deadline,
            ..self.child()
        }
    }

    /// Ends this budget, its clones and its children.
    pub fn cancel(&self) {
        if let Some(own) = self.flags.last() {
            own.store(true, Ordering::Relaxed);
        }
    }

    /// Whether this budget or an ancestor was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.flags.iter().any(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether work must stop. Reads the clock, which takes some tens of nanoseconds.
    pub fn is_spent(&self) -> bool {
        self.is_cancelled()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancellation_reaches_children_but_not_parents() {
        let parent = Budget::default();
        let first = parent.child();
        let second = parent.child();
        first.cancel();
        assert!(first.is_spent() && !second.is_spent() && !parent.is_spent());
        parent.cancel();
        assert!(second.is_spent());
    }

    #[test]
    fn a_child_cannot_outlast_its_parent() {
        let parent = Budget::default().limited_to(Duration::ZERO);
        assert!(parent.limited_to(Duration::MAX).is_spent());
        assert!(!Budget::default().limited_to(Duration::MAX).is_spent());
    }
}
