//! Restarts on several threads, with the effect of running them one after another.
//!
//! A run has one `rayon` pool, whose threads end with it. So a program that embeds us may fork or unload us
//! afterwards, and rayon's global pool is never started. Without the feature `parallel` there are no threads.

#[cfg(feature = "parallel")]
mod pool;

use std::ops::ControlFlow;

use graybox_core::Budget;

/// Runs `work` in a pool of up to `jobs` threads (0: one a core), which all parallel code within it shares.
///
/// What `work` reports goes to `progress` on the caller's thread, and `work` waits until that has returned. With one
/// job, or where no thread can be had, `work` runs on the caller's.
pub fn with_threads<P: Send, R: Send>(
    jobs: usize,
    budget: &Budget,
    progress: &mut dyn FnMut(P),
    work: impl Fn(&Budget, &mut dyn FnMut(P)) -> R + Sync,
) -> R {
    #[cfg(feature = "parallel")]
    if let Some(result) = pool::scoped(jobs, |pool| pool::relay(pool, budget, progress, &work)) {
        return result;
    }
    #[cfg(not(feature = "parallel"))]
    let _ = jobs;
    work(budget, progress)
}

/// Gives `take` the result of `work` for each number below `count`, in order, until it breaks.
///
/// The threads of the current pool work ahead; outside a pool, up to `jobs` new ones do. What they have begun past
/// the break is cancelled and dropped, so the result does not depend on how many there are.
pub fn in_order<R: Send>(
    count: usize,
    jobs: usize,
    budget: &Budget,
    work: impl Fn(usize, &Budget) -> R + Sync,
    mut take: impl FnMut(R) -> ControlFlow<()> + Send,
) -> ControlFlow<()> {
    #[cfg(feature = "parallel")]
    if jobs != 1 && count > 1 {
        let mut run = || pool::in_order(count, budget, &work, &mut take);
        if rayon::current_thread_index().is_some() {
            return run();
        }
        if let Some(flow) = pool::scoped(jobs, |pool| pool.install(run)) {
            return flow;
        }
    }
    #[cfg(not(feature = "parallel"))]
    let _ = jobs;
    (0..count).try_for_each(|number| take(work(number, budget)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_up_to_the_break() {
        for jobs in [0, 1, 2, 5] {
            let mut taken = Vec::new();
            // Work past the break ends only once it is cancelled.
            let work = |number: usize, budget: &Budget| {
                while number > 20 && !budget.is_spent() {
                    std::thread::yield_now();
                }
                number
            };
            let take = |number| {
                taken.push(number);
                if number == 20 {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            assert!(in_order(1000, jobs, &Budget::default(), work, take).is_break());
            assert_eq!(taken, Vec::from_iter(0..=20));
        }
    }

    #[test]
    fn progress_is_handled_on_the_callers_thread_before_work_goes_on() {
        let caller = std::thread::current().id();
        let budget = Budget::default();
        let mut progress = |()| {
            assert_eq!(std::thread::current().id(), caller);
            budget.cancel();
        };
        let was_cancelled = with_threads(2, &budget, &mut progress, |budget, report| {
            report(());
            budget.is_cancelled()
        });
        assert!(was_cancelled);
    }
}
