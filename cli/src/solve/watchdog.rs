//! Keeps `--timeout` even where one step of the search takes long to notice it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use graybox_chc::{Options, Outcome, Solver, System, Value};
use graybox_core::Budget;

use crate::progress::Spinner;

/// How often a wait looks at the budget.
pub(super) const POLL: Duration = Duration::from_millis(20);
/// How long the search may take to return once the budget has ended.
const GRACE: Duration = Duration::from_millis(200);

/// Solves on a thread, which is abandoned if it is late. Meanwhile `spinner` shows its progress.
pub(super) fn solve(
    system: &System,
    options: &Options,
    solver: &Solver,
    budget: &Budget,
    spinner: Spinner,
) -> Outcome<Value> {
    let (sender, receiver) = mpsc::channel();
    let job = (
        system.clone(),
        options.clone(),
        solver.clone(),
        budget.clone(),
    );
    let search = move || drop(sender.send(graybox_chc::decide(&job.0, &job.1, &job.2, &job.3)));
    if let Err(error) = thread::Builder::new().spawn(search) {
        return Outcome::unknown(format!("cannot start a thread: {error}"));
    }
    let mut ended = None;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Disconnected) => {
                return Outcome::unknown("the search failed; this is a bug".to_owned());
            }
            Err(RecvTimeoutError::Timeout) => {
                spinner.set(|| format!("solving  {}", options.progress))
            }
        }
        if budget.is_spent() && ended.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            return Outcome::unknown("the time ran out".to_owned());
        }
    }
}
