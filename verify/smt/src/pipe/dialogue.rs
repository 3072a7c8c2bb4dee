//! An incremental dialogue that survives the death of its solver.

use std::fmt::Write;
use std::time::Duration;

use graybox_core::Budget;
use graybox_logic::sexpr::Sexpr;

use super::Program;
use super::process::{Process, Silence};
use crate::Satisfiability;

/// The effort of the incremental try, for each `LARGE_QUERY` bytes of assertions or part of that.
const FIRST_TRY: u32 = 100_000;
const LARGE_QUERY: usize = 12_000;
/// What a reset costs, in the same units.
const RESET_EFFORT: u64 = 25_000;
/// Only tries at least this long may use Z3's default arithmetic.
const NEWER_ARITHMETIC_FROM: u32 = 1_000_000;

/// A limit on one query, in the solver's own deterministic resource units. Z3 spends a few million a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Resources(pub(super) u32);

impl Resources {
    /// Only the budget ends the query.
    const UNLIMITED: Self = Self(0);

    /// Some of a solver's loops count nothing, so the clock backs the limit up, far behind it.
    fn backstop(self) -> Duration {
        match self {
            Self::UNLIMITED => Duration::MAX,
            Self(units) => Duration::from_secs(2) + Duration::from_micros(4 * u64::from(units)),
        }
    }
}

/// A stack of assertions in a solver process, which it takes at the first query and hands back on drop.
///
/// A process that stalls, dies or reports an error is killed; the next query replays the stack in a new one.
pub(super) struct Dialogue {
    program: Program,
    process: Option<Process>,
    /// What gets back the process that it last released, unless another dialogue has taken that.
    ticket: Option<u64>,
    /// The commands in force, with their `push`es, and where each open scope starts in them.
    transcript: String,
    scopes: Vec<usize>,
    /// Commands that the running process has yet to be sent.
    unsent: String,
    /// The limit that the running process has been told.
    effort: Resources,
    /// The effort of the tries that ended without an answer.
    wasted: u64,
}

impl Dialogue {
    /// No process is taken yet.
    pub(super) fn new(program: &Program) -> Self {
        Self {
            program: program.clone(),
            ticket: None,
            process: None,
            transcript: String::new(),
            scopes: Vec::new(),
            unsent: String::new(),
            effort: Resources::UNLIMITED,
            wasted: 0,
        }
    }

    /// Adds commands that have no reply: declarations, definitions and assertions.
    pub(super) fn send(&mut self, commands: &str) {
        for text in [&mut self.transcript, &mut self.unsent] {
            text.push_str(commands);
            text.push('\n');
        }
    }

    /// Opens a scope.
    pub(super) fn push(&mut self) {
        self.scopes.push(self.transcript.len());
        self.send("(push 1)");
    }

    /// Forgets the commands of the innermost scope.
    pub(super) fn pop(&mut self) {
        self.transcript
            .truncate(self.scopes.pop().expect("a scope is open"));
        self.unsent.push_str("(pop 1)\n");
    }

    /// Checks the assertions together with `assumptions`: literals set apart by spaces, or nothing.
    ///
    /// Z3's time on integer problems has a heavy tail: where its incremental search is lost, a fresh one with
    /// another seed mostly answers at once. So the effort goes into several tries of growing length.
    pub(super) fn check(
        &mut self,
        assumptions: &str,
        effort: Resources,
        budget: &Budget,
    ) -> Satisfiability {
        if !assumptions.is_empty() {
            return self.try_once(
                &format!("(check-sat-assuming ({assumptions}))"),
                effort,
                budget,
            );
        } else if self.program.is_cvc5() {
            return self.try_once("(check-sat)", effort, budget);
        }
        let limit = if effort == Resources::UNLIMITED {
            u32::MAX
        } else {
            effort.0
        };
        let size = u32::try_from(self.transcript.len() / LARGE_QUERY).unwrap_or(u32::MAX);
        let mut units = limit.min(FIRST_TRY.saturating_mul(size.saturating_add(1)));
        let mut answer = self.try_once("(check-sat)", Resources(units), budget);
        for seed in 1.. {
            units = units.saturating_add(units / 2);
            if answer != Satisfiability::Unknown || self.process.is_none() || units > limit / 2 {
                break;
            }
            // The newer arithmetic is better with products, but can branch for ever without counting it as work.
            let arithmetic = if units > NEWER_ARITHMETIC_FROM && seed % 2 == 0 {
                6
            } else {
                2
            };
            let search =
                format!("(using-params smt :random_seed {seed} :arith.solver {arithmetic})");
            let command =
                format!("(check-sat-using (then simplify purify-arith solve-eqs {search}))");
            answer = self.try_once(&command, Resources(units), budget);
        }
        answer
    }

    fn try_once(&mut self, command: &str, effort: Resources, budget: &Budget) -> Satisfiability {
        if budget.is_spent() || (self.process.is_none() && !self.restart()) {
            return Satisfiability::Unknown;
        }
        // In Z3 4.8 the limit in force at a `push` also caps the total work until the matching `pop`.
        if self.effort != Resources::UNLIMITED && self.unsent.contains("(push") {
            self.unsent
                .insert_str(0, "(set-option :reproducible-resource-limit 0)\n");
            self.effort = Resources::UNLIMITED;
        }
        if std::mem::replace(&mut self.effort, effort) != effort {
            let _ = writeln!(
                self.unsent,
                "(set-option :reproducible-resource-limit {})",
                effort.0
            );
        }
        let Some(reply) = self.exchange(command, effort.backstop(), budget) else {
            return Satisfiability::Unknown;
        };
        let answer = match reply.word() {
            Some("sat") => Satisfiability::Sat,
            Some("unsat") => Satisfiability::Unsat,
            Some("unknown") => {
                // Z3 4.8 can be left inconsistent by a search that it broke off, and then answers wrongly.
                self.unsent = format!(
                    "(set-option :reproducible-resource-limit 0)\n(reset)\n{}{}",
                    self.program.preamble(),
                    self.transcript
                );
                self.effort = Resources::UNLIMITED;
                self.wasted = self.wasted + u64::from(effort.0) + RESET_EFFORT;
                Satisfiability::Unknown
            }
            _ => {
                self.fail(format!("replied `{:.200}`", reply.to_string()));
                return Satisfiability::Unknown;
            }
        };
        self.program.record_answer();
        answer
    }

    /// The reply to a command about the last check, such as `get-value` or `get-unsat-assumptions`.
    pub(super) fn ask(&mut self, command: &str, budget: &Budget) -> Option<Sexpr> {
        self.exchange(command, Duration::from_secs(10), budget)
    }

    /// Lets another dialogue have the process, should there be too many.
    pub(super) fn release(&mut self) {
        self.ticket = self
            .process
            .take()
            .map(|process| self.program.take_back(process))
            .or(self.ticket);
    }

    fn exchange(&mut self, command: &str, patience: Duration, budget: &Budget) -> Option<Sexpr> {
        let process = self.process.as_ref()?;
        process.send(std::mem::take(&mut self.unsent) + command + "\n");
        match process.receive(&budget.limited_to(patience)) {
            Ok(reply) if !matches!(reply.call(), Some(("error", _))) => return Some(reply),
            Ok(error) => self.fail(format!("replied `{:.200}`", error.to_string())),
            Err(Silence::Dead) => self.fail("ended without an answer".to_owned()),
            Err(Silence::Late) if budget.is_spent() => self.process = None,
            Err(Silence::Late) => self.fail("stalled".to_owned()),
        }
        None
    }

    /// The effort that went into tries without an answer since the last call. The solver's own count omits it.
    pub(super) fn take_wasted(&mut self) -> u64 {
        std::mem::take(&mut self.wasted)
    }

    fn restart(&mut self) -> bool {
        self.process = self
            .ticket
            .take()
            .and_then(|ticket| self.program.reclaim(ticket));
        if self.process.is_none() && self.program.breakdown().is_none() {
            match self.program.start() {
                Ok(process) => self.process = Some(process),
                Err(error) => self.fail(format!("cannot be started: {error}")),
            }
            self.unsent.clone_from(&self.transcript);
            self.effort = Resources::UNLIMITED;
        }
        self.process.is_some()
    }

    fn fail(&mut self, what: String) {
        self.process = None;
        self.program.record_failure(what);
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        self.release();
        self.ticket
            .into_iter()
            .for_each(|ticket| self.program.abandon(ticket));
    }
}
