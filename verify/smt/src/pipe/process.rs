//! One child process, with a thread on each pipe so that we only ever wait under a budget.

use std::io::{self, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use graybox_core::Budget;
use graybox_logic::sexpr::{Reader, Sexpr};

/// How often a wait looks at its budget.
const POLL: Duration = Duration::from_millis(10);

/// Why there is no reply.
pub(super) enum Silence {
    /// The budget ended first.
    Late,
    /// The process closed its output, or wrote what is no S-expression.
    Dead,
}

/// Dropping it kills the process and whatever that started.
pub(super) struct Process {
    child: Arc<Mutex<Option<Child>>>,
    requests: Sender<String>,
    replies: Receiver<Sexpr>,
}

impl Process {
    pub(super) fn start(program: &Path, arguments: &[&str]) -> io::Result<Self> {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        command.env(super::search_path::NESTED, "1");
        // A group of its own lets us end a wrapper script together with the solver inside it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let mut input = child.stdin.take().expect("the input is piped");
        let output = child.stdout.take().expect("the output is piped");
        let (requests, pending) = mpsc::channel::<String>();
        // Bounded, so that a solver that babbles cannot fill the memory.
        let (arrived, replies) = mpsc::sync_channel(16);
        let process = Self {
            child: Arc::new(Mutex::new(Some(child))),
            requests,
            replies,
        };
        thread::Builder::new().spawn(move || {
            pending
                .iter()
                .try_for_each(|text| input.write_all(text.as_bytes()))
        })?;
        thread::Builder::new().spawn(move || {
            Reader::new(BufReader::new(output))
                .map_while(Result::ok)
                .all(|reply| arrived.send(reply).is_ok())
        })?;
        Ok(process)
    }

    pub(super) fn switch(&self) -> KillSwitch {
        KillSwitch(Arc::downgrade(&self.child))
    }

    /// Queues `text`. If the process is gone, the next [`Self::receive`] says so.
    pub(super) fn send(&self, text: String) {
        let _ = self.requests.send(text);
    }

    pub(super) fn receive(&self, budget: &Budget) -> Result<Sexpr, Silence> {
        while !budget.is_spent() {
            match self.replies.recv_timeout(POLL) {
                Ok(reply) => return Ok(reply),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(Silence::Dead),
            }
        }
        Err(Silence::Late)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.switch().kill();
    }
}

/// Ends a process from any thread.
pub(super) struct KillSwitch(Weak<Mutex<Option<Child>>>);

impl KillSwitch {
    /// Returns once the process is gone.
    pub(super) fn kill(&self) {
        let Some(shared) = self.0.upgrade() else {
            return;
        };
        let mut guard = shared.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(mut child) = guard.take() else {
            return;
        };
        // The child has not been waited for, so its id cannot have passed to another process.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
        }
        let _ = child.kill();
        let _ = child.wait();
    }

    pub(super) fn is_live(&self) -> bool {
        self.0.strong_count() > 0
    }
}
