//! Which program to run, and how it has behaved.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use graybox_core::Budget;

use super::process::{KillSwitch, Process};
use super::search_path::resolve;

/// After this many failures with no answer between them, the program is not started again.
const FAILURES_TOLERATED: u32 = 6;

/// Dialogues keep this many idle processes between them. Beyond that, one is reset for another, which then has
/// to send all its assertions again.
const MOST_IDLE: usize = 6;

/// A way to start Z3 or cvc5. Clones share its processes, which are killed when the last is dropped.
#[derive(Clone)]
pub(crate) struct Program {
    path: PathBuf,
    is_cvc5: bool,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// The process that showed that the program exists. The first dialogue takes it over.
    spare: Option<Process>,
    /// Processes with no query pending, oldest first, each with the ticket of the dialogue that may want it back.
    idle: Vec<(Option<u64>, Process)>,
    tickets: u64,
    started: Vec<KillSwitch>,
    is_shut_down: bool,
    failures_in_a_row: u32,
    last_failure: Option<String>,
}

impl Program {
    /// The program that `path` names. `None` if that is this very program.
    ///
    /// One process starts at once, so that it loads while the caller prepares its first query.
    pub(crate) fn at(path: &Path, budget: &Budget) -> io::Result<Option<Self>> {
        let Some(path) = resolve(path)? else {
            return Ok(None);
        };
        let program = Self {
            is_cvc5: is_cvc5(&path, budget),
            path,
            state: Arc::default(),
        };
        let spare = program.start()?;
        program.state().spare = Some(spare);
        Ok(Some(program))
    }

    /// Why the solver was given up, if it kept dying, stalling or refusing its input. Every query is unknown from then on.
    pub(crate) fn breakdown(&self) -> Option<String> {
        let state = self.state();
        let failure = state
            .last_failure
            .as_ref()
            .filter(|_| state.failures_in_a_row >= FAILURES_TOLERATED)?;
        Some(format!(
            "the SMT solver `{}` {failure}",
            self.path.display()
        ))
    }

    /// Kills every process that this solver or a clone has started, and lets no other start.
    pub(crate) fn shut_down(&self) {
        let mut state = self.state();
        state.is_shut_down = true;
        state.started.iter().for_each(KillSwitch::kill);
    }

    /// Its path, for people.
    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub(super) fn is_cvc5(&self) -> bool {
        self.is_cvc5
    }

    pub(super) fn start(&self) -> io::Result<Process> {
        let mut state = self.state();
        if state.is_shut_down {
            return Err(ErrorKind::Interrupted.into());
        }
        if let Some(spare) = state.spare.take() {
            return Ok(spare);
        }
        let abandoned = state.idle.iter().position(|(ticket, _)| ticket.is_none());
        if let Some(at) = abandoned.or((state.idle.len() >= MOST_IDLE).then_some(0)) {
            let (_, used) = state.idle.remove(at);
            used.send(format!(
                "(set-option :reproducible-resource-limit 0)\n(reset)\n{}",
                self.preamble()
            ));
            return Ok(used);
        }
        let arguments = if self.is_cvc5 {
            ["--lang=smt2", "--incremental"]
        } else {
            ["-smt2", "-in"]
        };
        let process = Process::start(&self.path, &arguments)?;
        state.started.retain(KillSwitch::is_live);
        state.started.push(process.switch());
        process.send(self.preamble());
        Ok(process)
    }

    /// The commands that a new or reset process gets first.
    pub(super) fn preamble(&self) -> String {
        // Z3's older arithmetic counts its work faithfully, so a limit on a query is kept.
        let own = if self.is_cvc5 {
            "(set-logic ALL)"
        } else {
            "(set-option :smt.arith.solver 2)"
        };
        format!(
            "(set-option :produce-models true)\n(set-option :produce-unsat-assumptions true)\n{own}\n"
        )
    }

    /// Keeps an idle process, and returns a ticket for it.
    pub(super) fn take_back(&self, process: Process) -> u64 {
        let mut state = self.state();
        state.tickets += 1;
        let ticket = state.tickets;
        state.idle.push((Some(ticket), process));
        ticket
    }

    pub(super) fn reclaim(&self, ticket: u64) -> Option<Process> {
        let mut state = self.state();
        let at = state.idle.iter().position(|idle| idle.0 == Some(ticket))?;
        Some(state.idle.remove(at).1)
    }

    pub(super) fn abandon(&self, ticket: u64) {
        self.state()
            .idle
            .iter_mut()
            .filter(|idle| idle.0 == Some(ticket))
            .for_each(|idle| idle.0 = None);
    }

    pub(super) fn record_answer(&self) {
        self.state().failures_in_a_row = 0;
    }

    pub(super) fn record_failure(&self, what: String) {
        let mut state = self.state();
        state.failures_in_a_row += 1;
        state.last_failure = Some(what);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The two take different flags. The file's name tells them apart, or else the first words of `--version`.
fn is_cvc5(path: &Path, budget: &Budget) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    if name.contains("cvc") || name.contains("z3") {
        return name.contains("cvc");
    }
    let Ok(process) = Process::start(path, &["--version"]) else {
        return false;
    };
    let budget = budget.limited_to(Duration::from_secs(1));
    let mut words = std::iter::from_fn(|| process.receive(&budget).ok()).take(3);
    words.any(|word| word.symbol() == Some("cvc5"))
}
