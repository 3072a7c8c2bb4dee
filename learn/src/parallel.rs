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

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The results in the order of `items`, whichever thread made them. No thread outlives the call, so a program
    /// that embeds us may fork or unload us afterwards.
    pub(crate) fn map<T: Copy + Sync, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        #[cfg(feature = "parallel")]
        if self.count.min(items.len()) > 1 {
            use rayon::prelude::*;
            let all = || items.par_iter().with_max_len(1).map(|&item| work(item)).collect();
            let builder = rayon::ThreadPoolBuilder::new().num_threads(self.count.min(items.len()));
            // Where threads cannot be had, the caller's own does the work.
            if let Ok(results) = builder.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(all)) {
                return results;
            }
        }
        items.into_iter().map(work).collect()
    }
}
