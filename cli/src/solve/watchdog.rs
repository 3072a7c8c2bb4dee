//! Keeps the limits on time and memory, even where one step of the search takes long to notice them.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use graybox_api::Error;
use graybox_api::commands::Budget;
use graybox_api::commands::solve::{Answer, Fault, Progress, Question, Session, StopReason};

use crate::progress::Spinner;

/// How often a wait looks at the budget.
pub(super) const POLL: Duration = Duration::from_millis(20);
/// How long the search may take to return once the budget has ended.
const GRACE: Duration = Duration::from_millis(200);

/// Solves on a thread, which is abandoned if it is late. Meanwhile `spinner` shows its progress.
pub(super) fn solve(
    session: &Arc<Session>,
    question: Question,
    budget: &Budget,
    spinner: Spinner,
) -> Result<Answer, Error> {
    let limits = question.limits;
    let budget = budget.limited_to(limits.time.unwrap_or(Duration::MAX));
    let progress = Progress::default();
    let (sender, receiver) = mpsc::channel();
    let search = {
        let session = Arc::clone(session);
        let question = question.clone();
        let progress = progress.clone();
        let budget = budget.clone();
        move || drop(sender.send(session.answer(question, &progress, &budget)))
    };
    if let Err(error) = thread::Builder::new().spawn(search) {
        let fault = Fault::NoThread {
            engine: "solve",
            cause: error.to_string(),
        };
        return Ok(session.give_up(question, StopReason::Fault(fault)));
    }
    let mut ended = None;
    let reason = loop {
        match receiver.recv_timeout(POLL) {
            Ok(answer) => return answer,
            Err(RecvTimeoutError::Disconnected) => {
                let message = "it ended without an answer".to_owned();
                break StopReason::Fault(Fault::Panicked {
                    engine: "solve",
                    message,
                });
            }
            Err(RecvTimeoutError::Timeout) => spinner.set(|| format!("solving  {progress}")),
        }
        if limits
            .megabytes
            .is_some_and(|limit| resident_megabytes() > Some(limit))
        {
            budget.cancel();
            // The next question gets the memory back if the search returns in time.
            let _ = receiver.recv_timeout(GRACE);
            break StopReason::OutOfMemory;
        }
        if budget.is_spent() && ended.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            break StopReason::OutOfTime;
        }
    };
    Ok(session.give_up(question, reason))
}

/// The memory that this process holds. `None` where the system does not say.
fn resident_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let field = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?;
    let kilobytes: u64 = field.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024)
}
