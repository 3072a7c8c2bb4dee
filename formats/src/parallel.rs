//! Work on several threads, where the caller runs in a pool. Elsewhere no thread is started.

/// How many items are worked on at once.
pub(crate) fn width() -> usize {
    #[cfg(feature = "parallel")]
    if rayon::current_thread_index().is_some() {
        return rayon::current_num_threads();
    }
    1
}

/// What `work` makes of each item, in their order.
pub(crate) fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    #[cfg(feature = "parallel")]
    if width() > 1 {
        use rayon::prelude::*;
        let items = Vec::from_iter(items);
        return items.into_par_iter().with_max_len(1).map(work).collect();
    }
    items.into_iter().map(work).collect()
}

/// The results of two jobs, which may run side by side.
pub(crate) fn join<T: Send, U: Send>(
    first: impl FnOnce() -> T + Send,
    second: impl FnOnce() -> U + Send,
) -> (T, U) {
    #[cfg(feature = "parallel")]
    if width() > 1 {
        return rayon::join(first, second);
    }
    (first(), second())
}
