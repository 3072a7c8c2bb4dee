//! Runs restarts, on several threads if the `parallel` feature is on.

/// How many restarts may run at once.
pub(crate) struct Workers {
    count: usize,
}

impl Workers {
    /// `jobs` of them, or for 0 one a core, but no more than are `useful`.
    pub(crate) fn new(jobs: usize, useful: usize) -> Self {
        let count = match jobs {
            _ if cfg!(not(feature = "parallel")) => 1,
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            _ => jobs,
        };
        Self { count: count.min(useful) }
    }

    /// How many items to give `map` at a time, so that a thread seldom waits for a slower one.
    pub(crate) fn batch(&self) -> usize {
        if self.count > 1 { self.count.saturating_mul(16) } else { 1 }
    }

    /// Starts the `items` in order, and gives their results in that order. No thread outlives the call, so a program
    /// that embeds us may fork or unload us afterwards.
    pub(crate) fn map<T: Copy + Sync, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        #[cfg(feature = "parallel")]
        if self.count.min(items.len()) > 1 {
            use rayon::prelude::*;
            let all = || {
                let mut results: Vec<_> =
                    items.iter().enumerate().par_bridge().map(|(at, &item)| (at, work(item))).collect();
                results.sort_by_key(|(at, _)| *at);
                results.into_iter().map(|(_, result)| result).collect()
            };
            let builder = rayon::ThreadPoolBuilder::new().num_threads(self.count.min(items.len()));
            // Where threads cannot be had, the caller's own does the work.
            if let Ok(results) = builder.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(all)) {
                return results;
            }
        }
        items.into_iter().map(work).collect()
    }
}
