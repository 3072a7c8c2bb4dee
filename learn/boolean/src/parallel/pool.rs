//! The part that uses `rayon`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError, mpsc};

use graybox_core::Budget;
use rayon::iter::{ParallelBridge, ParallelIterator};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

/// That of a main thread on Linux, since the whole search runs in the pool.
const STACK_BYTES: usize = 8 << 20;

/// Lends out a pool of `jobs` threads, or one a core if that is fewer. `None` if that makes just one, for which
/// the caller's thread will do, or if they cannot be started.
pub(super) fn scoped<R>(jobs: usize, borrow: impl FnOnce(&ThreadPool) -> R) -> Option<R> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = match jobs {
        0 => cores(),
        1 => 1,
        _ => jobs.min(cores()),
    };
    if threads == 1 {
        return None;
    }
    let builder = ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES);
    builder.build_scoped(ThreadBuilder::run, borrow).ok()
}

/// Ends the work that is still going on, also when a panic unwinds.
struct CancelOnDrop(Budget);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `work` in `pool`, while this thread passes its reports to `progress`.
pub(super) fn relay<P: Send, R: Send>(
    pool: &ThreadPool,
    budget: &Budget,
    progress: &mut dyn FnMut(P),
    work: &(impl Fn(&Budget, &mut dyn FnMut(P)) -> R + Sync),
) -> R {
    let budget = &budget.child();
    let mut result = None;
    let place = &mut result;
    pool.in_place_scope(|scope| {
        let _guard = CancelOnDrop(budget.clone());
        let (report_sender, reports) = mpsc::channel();
        let (receipt_sender, receipts) = mpsc::channel();
        scope.spawn(move |_| {
            // These fail only if `progress` has panicked, and then the work is cancelled.
            let mut report = |report| {
                let _ = report_sender.send(report);
                let _ = receipts.recv();
            };
            *place = Some(work(budget, &mut report));
        });
        for report in reports {
            progress(report);
            let _ = receipt_sender.send(());
        }
    });
    result.expect("the scope has waited for the work, or passed on its panic")
}

/// Puts results that arrive in any order back into that of their numbers.
struct Reorder<R, F> {
    waiting: BTreeMap<usize, R>,
    next: usize,
    take: F,
    flow: ControlFlow<()>,
}

impl<R, F: FnMut(R) -> ControlFlow<()>> Reorder<R, F> {
    fn deliver(&mut self, number: usize, result: R) -> ControlFlow<()> {
        self.waiting.insert(number, result);
        while self.flow.is_continue()
            && let Some(result) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            self.flow = (self.take)(result);
        }
        self.flow
    }
}

/// Whichever thread completes the next result calls `take`, so a break never waits for work that it makes needless.
pub(super) fn in_order<R: Send>(
    count: usize,
    budget: &Budget,
    work: &(impl Fn(usize, &Budget) -> R + Sync),
    take: impl FnMut(R) -> ControlFlow<()> + Send,
) -> ControlFlow<()> {
    let budget = budget.child();
    let reorder = Mutex::new(Reorder {
        waiting: BTreeMap::new(),
        next: 0,
        take,
        flow: ControlFlow::Continue(()),
    });
    // Unlike a parallel range, a bridge starts the numbers in order.
    (0..count).par_bridge().try_for_each(|number| {
        let result = work(number, &budget);
        let mut reorder = reorder.lock().unwrap_or_else(PoisonError::into_inner);
        let flow = reorder.deliver(number, result);
        if flow.is_break() {
            budget.cancel();
        }
        flow
    })
}
