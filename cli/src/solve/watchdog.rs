//! Keeps `--timeout` even where one step of the search takes long to notice it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use graybox_chc::{Options, Outcome, Solver, System, Value};
use graybox_core::Budget;

/// How often a wait looks at the budget.
pub(super) const POLL: Duration = Duration::from_millis(20);
/// How long the search may take to return once the budget has ended.
const GRACE: Duration = Duration::from_millis(200);

/// Solves on a thread, which is abandoned if it is late. The caller then shuts `solver` down and exits.
pub(super) fn solve(system: &System, options: &Options, solver: &Solver, budget: &Budget) -> Outcome<Value> {
    let unknown = |reason: String| Outcome::unknown(reason);
    let (sender, receiver) = mpsc::channel();
    let job = (system.clone(), options.clone(), solver.clone(), budget.clone());
    let search = move || drop(sender.send(graybox_chc::decide(&job.0, &job.1, &job.2, &job.3)));
    if let Err(error) = thread::Builder::new().spawn(search) {
        return unknown(format!("cannot start a thread: {error}"));
    }
    let mut ended = None;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Disconnected) => {
                return unknown("the search failed; this is a bug".to_owned());
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if budget.is_spent() && ended.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            return unknown("the time ran out".to_owned());
        }
    }
}
