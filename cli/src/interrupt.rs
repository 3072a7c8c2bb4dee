//! Ctrl-C and SIGTERM end the budget, so that a command can still print the best that it has.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use graybox_core::Budget;
use signal_hook::consts::{SIGINT, SIGTERM};

/// A budget that a signal cancels. Where no handler can be installed, signals keep their default effect.
pub(crate) fn budget() -> Budget {
    let flag = Arc::<AtomicBool>::default();
    let _ = watch(flag.clone());
    Budget::with_flag(flag)
}

#[cfg(unix)]
fn watch(flag: Arc<AtomicBool>) -> std::io::Result<()> {
    use std::sync::atomic::Ordering;
    use std::time::{Duration, Instant};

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
