//! A line on the terminal that shows long work going on.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_millis(300);
const FRAME: Duration = Duration::from_millis(100);

/// Drawn on standard error if that is a terminal, and erased when dropped. Drop it before printing.
pub(crate) struct Spinner(Option<(ProgressBar, Sender<()>, JoinHandle<()>)>);

impl Spinner {
    pub(crate) fn new(wanted: bool, message: &str) -> Self {
        if !wanted || !stderr().is_terminal() {
            return Self(None);
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let bar = ProgressBar::hidden()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        bar.set_message(message.to_owned());
        let (alive, dropped) = mpsc::channel();
        let shown = bar.clone();
        let draw = move || {
            let is_alive_after =
                |wait| dropped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if is_alive_after(DELAY) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while is_alive_after(FRAME) {
                    shown.tick();
                }
                shown.finish_and_clear();
            }
        };
        Self(
            thread::Builder::new()
                .spawn(draw)
                .ok()
                .map(|thread| (bar, alive, thread)),
        )
    }

    /// Changes what the line says. `message` is only called if there is a terminal.
    pub(crate) fn set(&self, message: impl FnOnce() -> String) {
        if let Some((bar, ..)) = &self.0 {
            bar.set_message(message());
        }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some((_, alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
