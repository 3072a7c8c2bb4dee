//! Long work that leaves the interpreter free, and gives way to Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use graybox::{Cancel, Error};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::errors::exception;

/// How often Python's signal handlers get their turn.
const POLL: Duration = Duration::from_millis(50);
/// That of a main thread, which the library's limits on nesting are made for.
const STACK_BYTES: usize = 8 << 20;

/// Runs `job` on a thread of its own, since only the calling thread can run signal handlers. If one of them raises,
/// the job is cancelled and left to wind down.
pub(crate) fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(&Cancel) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let cancel = Cancel::new();
    let (sender, mut receiver) = mpsc::channel();
    let switch = cancel.clone();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(job(&switch))))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("an internal error"));
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| cancel.cancel())?
            }
        }
    }
}

/// A `timeout` argument.
pub(crate) fn duration(seconds: Option<f64>) -> PyResult<Duration> {
    match seconds.unwrap_or(f64::INFINITY) {
        seconds if seconds > 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err(PyValueError::new_err(
            "timeout must be a positive number of seconds, or None",
        )),
    }
}
