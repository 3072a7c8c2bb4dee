//! Which program to run, and how it has behaved.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use graybox_core::Budget;

use super::process::{KillSwitch, Process};

/// After this many failures with no answer between them, the program is not started again.
const FAILURES_TOLERATED: u32 = 6;

/// No SMT solver could be started.
#[derive(Debug, thiserror::Error)]
pub enum SolverError {
    /// Neither `z3` nor `cvc5` is on the PATH.
    #[error(
        "no SMT solver found: install Z3 (`apt install z3`, `brew install z3` or `pip install z3-solver`) \
         or cvc5, or name one with `--solver PATH`"
    )]
    NotInstalled,
    /// The program is missing or cannot be run.
    #[error("cannot run the SMT solver `{}`: {cause}", path.display())]
    CannotRun {
        /// The program.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

/// A way to start Z3 or cvc5. Clones share its processes, which are killed when the last is dropped.
#[derive(Clone)]
pub struct Solver {
    path: PathBuf,
    is_cvc5: bool,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// The process that showed that the program exists. The first session takes it over.
    spare: Option<Process>,
    /// Processes that sessions are done with. None has a query pending.
    idle: Vec<Process>,
    started: Vec<KillSwitch>,
    is_shut_down: bool,
    failures_in_a_row: u32,
    last_failure: Option<String>,
}

impl Solver {
    /// The program at `path`, else `z3`, else `cvc5` from the PATH.
    ///
    /// One process starts at once, so that it loads while the caller prepares its first query.
    pub fn find(path: Option<&Path>, budget: &Budget) -> Result<Self, SolverError> {
        if let Some(path) = path {
            return Self::at(path, budget);
        }
        for name in ["z3", "cvc5"] {
            match Self::at(Path::new(name), budget) {
                Err(SolverError::CannotRun { cause, .. }) if cause.kind() == ErrorKind::NotFound => {}
                found => return found,
            }
        }
        Err(SolverError::NotInstalled)
    }

    fn at(path: &Path, budget: &Budget) -> Result<Self, SolverError> {
        let solver = Self { path: path.to_owned(), is_cvc5: is_cvc5(path, budget), state: Arc::default() };
        let spare =
            solver.start().map_err(|cause| SolverError::CannotRun { path: path.to_owned(), cause })?;
        solver.state().spare = Some(spare);
        Ok(solver)
    }

    /// Why the solver was given up, if it kept dying, stalling or refusing its input. Every query is unknown from then on.
    pub fn breakdown(&self) -> Option<String> {
        let state = self.state();
        let failure =
            state.last_failure.as_ref().filter(|_| state.failures_in_a_row >= FAILURES_TOLERATED)?;
        Some(format!("the SMT solver `{}` {failure}", self.path.display()))
    }

    /// Kills every process that this solver or a clone has started, and lets no other start.
    ///
    /// This is for a caller that exits while threads still run.
    pub fn shut_down(&self) {
        let mut state = self.state();
        state.is_shut_down = true;
        state.started.iter().for_each(KillSwitch::kill);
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
        if let Some(used) = state.idle.pop() {
            used.send(format!("(set-option :reproducible-resource-limit 0)\n(reset)\n{}", self.preamble()));
            return Ok(used);
        }
        let arguments = if self.is_cvc5 { ["--lang=smt2", "--incremental"] } else { ["-smt2", "-in"] };
        let process = Process::start(&self.path, &arguments)?;
        state.started.retain(KillSwitch::is_live);
        state.started.push(process.switch());
        process.send(self.preamble());
        Ok(process)
    }

    /// The commands that a new or reset process gets first.
    pub(super) fn preamble(&self) -> String {
        // Z3's older arithmetic counts its work faithfully, so a limit on a query is kept.
        let own = if self.is_cvc5 { "(set-logic QF_NIA)" } else { "(set-option :smt.arith.solver 2)" };
        format!("(set-option :produce-models true)\n(set-option :produce-unsat-assumptions true)\n{own}\n")
    }

    pub(super) fn take_back(&self, process: Process) {
        self.state().idle.push(process);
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
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    if name.contains("cvc") || name.contains("z3") {
        return name.contains("cvc");
    }
    let Ok(process) = Process::start(path, &["--version"]) else { return false };
    let budget = budget.limited_to(Duration::from_secs(1));
    let mut words = std::iter::from_fn(|| process.receive(&budget).ok()).take(3);
    words.any(|word| word.symbol() == Some("cvc5"))
}
