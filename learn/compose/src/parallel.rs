//! Restarts on the threads of the caller's pool.

/// `work` for each number below `count`. Outside a pool it runs on this thread, so that no global pool starts.
pub(crate) fn map_in_order<T: Send>(
    count: usize,
    work: impl Fn(usize) -> T + Send + Sync,
) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if rayon::current_thread_index().is_some() {
        use rayon::prelude::*;
        return (0..count)
            .into_par_iter()
            .with_max_len(1)
            .map(work)
            .collect();
    }
    (0..count).map(work).collect()
}
