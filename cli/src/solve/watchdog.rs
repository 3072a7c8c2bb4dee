//! Keeps `--timeout` even where one step of the search takes long to notice it.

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
    let budget = budget.limited_to(question.timeout.unwrap_or(Duration::MAX));
    let progress = Progress::default();
    let (sender, receiver) = mpsc::channel();
    let search = {
        let session = Arc::clone(session);
        let question = question.clone();
        let progress = progress.clone();
        move || drop(sender.send(session.answer(question, &progress)))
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
        if budget.is_spent() && ended.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            break StopReason::OutOfTime;
        }
    };
    Ok(session.give_up(question, reason))
}
