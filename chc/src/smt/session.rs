//! An incremental dialogue that survives the death of its solver.

use std::fmt::Write;
use std::time::Duration;

use graybox_core::Budget;
use graybox_formats::sexpr::Sexpr;

use super::Solver;
use super::process::{Process, Silence};

/// The reply to a satisfiability check. Every kind of failure is `Unknown`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Sat,
    Unsat,
    Unknown,
}

/// A limit on one query, in the solver's own deterministic resource units. Z3 spends a few million a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Effort(pub(crate) u32);

impl Effort {
    /// Only the budget ends the query.
    pub(crate) const UNLIMITED: Self = Self(0);

    /// Some of a solver's loops count nothing, so the clock backs the limit up, far behind it.
    fn backstop(self) -> Duration {
        match self {
            Self::UNLIMITED => Duration::MAX,
            Self(units) => Duration::from_secs(2) + Duration::from_micros(4 * u64::from(units)),
        }
    }
}

/// A stack of assertions in a solver process, which starts at the first query and is killed on drop.
///
/// A process that stalls, dies or reports an error is killed; the next query replays the stack in a new one.
pub(crate) struct Session {
    solver: Solver,
    process: Option<Process>,
    /// The commands in force, with their `push`es, and where each open scope starts in them.
    transcript: String,
    scopes: Vec<usize>,
    /// Commands that the running process has yet to be sent.
    unsent: String,
    /// The limit that the running process has been told.
    effort: Effort,
    queries: u64,
}

impl Session {
    pub(crate) fn new(solver: &Solver) -> Self {
        Self {
            solver: solver.clone(),
            process: None,
            transcript: String::new(),
            scopes: Vec::new(),
            unsent: String::new(),
            effort: Effort::UNLIMITED,
            queries: 0,
        }
    }

    /// Adds commands that have no reply: declarations, definitions and assertions.
    pub(crate) fn send(&mut self, commands: &str) {
        for text in [&mut self.transcript, &mut self.unsent] {
            text.push_str(commands);
            text.push('\n');
        }
    }

    pub(crate) fn push(&mut self) {
        self.scopes.push(self.transcript.len());
        self.send("(push 1)");
    }

    pub(crate) fn pop(&mut self) {
        self.transcript.truncate(self.scopes.pop().expect("a scope is open"));
        self.unsent.push_str("(pop 1)\n");
    }

    /// Checks the assertions together with `assumptions`: literals set apart by spaces, or nothing.
    pub(crate) fn check(&mut self, assumptions: &str, effort: Effort, budget: &Budget) -> Answer {
        self.queries += 1;
        if budget.is_spent() || (self.process.is_none() && !self.restart()) {
            return Answer::Unknown;
        }
        if std::mem::replace(&mut self.effort, effort) != effort {
            let _ = writeln!(self.unsent, "(set-option :reproducible-resource-limit {})", effort.0);
        }
        let command = match assumptions {
            "" => "(check-sat)".to_owned(),
            _ => format!("(check-sat-assuming ({assumptions}))"),
        };
        let Some(reply) = self.ask(&command, &budget.limited_to(effort.backstop())) else {
            return Answer::Unknown;
        };
        let answer = match reply.word() {
            Some("sat") => Answer::Sat,
            Some("unsat") => Answer::Unsat,
            Some("unknown") => Answer::Unknown,
            _ => {
                self.fail(format!("replied `{:.200}`", reply.to_string()));
                return Answer::Unknown;
            }
        };
        self.solver.record_answer();
        answer
    }

    /// The reply to a command about the last check, such as `get-value` or `get-unsat-assumptions`.
    pub(crate) fn ask(&mut self, command: &str, budget: &Budget) -> Option<Sexpr> {
        let process = self.process.as_ref()?;
        process.send(std::mem::take(&mut self.unsent) + command + "\n");
        match process.receive(budget) {
            Ok(reply) if !matches!(reply.call(), Some(("error", _))) => return Some(reply),
            Ok(error) => self.fail(format!("replied `{:.200}`", error.to_string())),
            Err(Silence::Dead) => self.fail("ended without an answer".to_owned()),
            Err(Silence::Late) => self.process = None,
        }
        None
    }

    /// How many checks were asked for: a measure of work that does not depend on the clock.
    pub(crate) fn queries(&self) -> u64 {
        self.queries
    }

    fn restart(&mut self) -> bool {
        if self.solver.breakdown().is_none() {
            match self.solver.start() {
                Ok(process) => self.process = Some(process),
                Err(error) => self.fail(format!("cannot be started: {error}")),
            }
            self.unsent.clone_from(&self.transcript);
            self.effort = Effort::UNLIMITED;
        }
        self.process.is_some()
    }

    fn fail(&mut self, what: String) {
        self.process = None;
        self.solver.record_failure(what);
    }
}
