//! Runs the restarts of a round, on several threads if the `parallel` feature is on.

/// Threads, started when first needed.
pub(crate) struct Workers {
    #[cfg(feature = "parallel")]
    jobs: usize,
    #[cfg(feature = "parallel")]
    pool: std::sync::OnceLock<Option<rayon::ThreadPool>>,
}

#[cfg(feature = "parallel")]
impl Workers {
    /// A round has no use for more.
    const MAX_JOBS: usize = 4;

    /// `jobs` threads; 0 for one a core.
    pub(crate) fn new(jobs: usize) -> Self {
        Self { jobs, pool: std::sync::OnceLock::new() }
    }

    /// The results in the order of `items`, whichever thread made them.
    pub(crate) fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        use rayon::prelude::*;
        let start = || {
            let jobs = if self.jobs == 0 {
                std::thread::available_parallelism().map_or(1, usize::from)
            } else {
                self.jobs
            };
            // Where threads cannot be had, the caller's own does the work.
            (jobs > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(jobs.min(Self::MAX_JOBS)).build().ok())?
        };
        match (items.len() > 1).then(|| self.pool.get_or_init(start).as_ref()).flatten() {
            Some(pool) => pool.install(|| items.into_par_iter().with_max_len(1).map(work).collect()),
            None => items.into_iter().map(work).collect(),
        }
    }
}

#[cfg(not(feature = "parallel"))]
impl Workers {
    pub(crate) fn new(_jobs: usize) -> Self {
        Self {}
    }

    pub(crate) fn map<T, R>(&self, items: Vec<T>, work: impl Fn(T) -> R) -> Vec<R> {
        items.into_iter().map(work).collect()
    }
}
