//! Independent jobs on several threads, with the effect of running them one after another.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use graybox_core::Budget;

/// Gives `take` the result of `work` for each number below `count`, in order, until it breaks. Up to `jobs` threads
/// (0: one a core) work ahead, and what they have begun past the break is cancelled and dropped. No thread outlives
/// the call, so a program that embeds us may fork or unload us afterwards.
pub(crate) fn in_order<R: Send>(
    count: usize,
    jobs: usize,
    budget: &Budget,
    work: impl Fn(usize, &Budget) -> R + Sync,
    mut take: impl FnMut(R) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let threads = match jobs {
        _ if cfg!(not(feature = "parallel")) || count < 2 => 1,
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        _ => jobs,
    };
    if threads == 1 {
        return (0..count).try_for_each(|number| take(work(number, budget)));
    }
    let (ahead, next) = (budget.child(), AtomicUsize::new(0));
    std::thread::scope(|scope| {
        let (sender, results) = std::sync::mpsc::channel();
        for _ in 0..threads.min(count) {
            let (sender, ahead, next, work) = (sender.clone(), &ahead, &next, &work);
            // Where a thread cannot be had, the others or the caller's own do its share.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                let mut numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                while let Some(number) = numbers.next().filter(|&number| number < count)
                    && sender.send((number, work(number, ahead))).is_ok()
                {}
            });
        }
        drop(sender);
        let mut waiting = BTreeMap::new();
        let flow = (0..count).try_for_each(|number| {
            while !waiting.contains_key(&number)
                && let Ok((other, result)) = results.recv()
            {
                waiting.insert(other, result);
            }
            take(
                waiting
                    .remove(&number)
                    .unwrap_or_else(|| work(number, budget)),
            )
        });
        next.store(count, Ordering::Relaxed);
        ahead.cancel();
        flow
    })
}
