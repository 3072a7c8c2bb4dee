//! Stopping in time. Ctrl-C and SIGTERM end the budget, so that a command can still print the best that it has.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use graybox_api::commands::Budget;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::Failure;

/// A budget that a signal cancels. Where no handler can be installed, signals keep their default effect.
pub(crate) fn budget() -> Budget {
    let flag = Arc::<AtomicBool>::default();
    let _ = watch(flag.clone());
    Budget::with_flag(flag)
}

#[cfg(unix)]
fn watch(flag: Arc<AtomicBool>) -> std::io::Result<()> {
    use std::sync::atomic::Ordering;

    /// A later signal kills the process. An earlier one is an echo: `timeout` sends each signal twice.
    const GRACE: Duration = Duration::from_millis(500);

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let listen = move || {
        let mut first = None;
        for signal in signals.forever() {
            flag.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > GRACE {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    };
    std::thread::Builder::new().spawn(listen).map(drop)
}

#[cfg(not(unix))]
fn watch(flag: Arc<AtomicBool>) -> std::io::Result<()> {
    [SIGINT, SIGTERM]
        .into_iter()
        .try_for_each(|signal| signal_hook::flag::register(signal, flag.clone()).map(drop))
}

/// Runs a `job` that cannot watch the budget on a thread of its own, and abandons it `grace` after the budget ends.
pub(crate) fn within<T: Send + 'static>(
    budget: &Budget,
    grace: Duration,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Failure> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .spawn(move || drop(sender.send(job())))
        .map_err(Failure::new)?;
    let mut in_time = Instant::now();
    loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(result) => return Ok(Some(result)),
            Err(RecvTimeoutError::Timeout) if !budget.is_spent() => in_time = Instant::now(),
            Err(RecvTimeoutError::Timeout) if in_time.elapsed() >= grace => return Ok(None),
            Err(RecvTimeoutError::Timeout) => {}
            Err(error) => return Err(Failure::new(error)),
        }
    }
}
