//! Runs the engines of the [table](mod@table) against each other, and certifies the winner's answer.

mod stage;
mod table;

use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use graybox_core::Budget;

use self::stage::{Profile, Stages};
use self::table::{Claim, Row, table};
use crate::CheckError;
use crate::scheduler::{Entry, Stop, Task, Work, race};
use crate::shrink::{lists_cases, respelled, shrink};
use crate::teacher::Teacher;
use crate::tuning::portfolio::{FIRST_LAWS, FULL_SHARES, STACK_BYTES};
use crate::{Options, Solver, System, Verdict, check};

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome<A = graybox_core::Int> {
    /// Its certificate has been checked against the caller's clauses.
    pub verdict: Verdict<A>,
    /// The engine that answered, for reports.
    pub engine: Option<&'static str>,
    /// The certificates that were found to be wrong on the way.
    pub rejected: Vec<Rejection>,
}

/// A certificate that the checker found to be wrong. That is an internal error; the other engines go on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[error("internal error: the certificate from `{engine}` was rejected: {reason}")]
pub struct Rejection {
    /// The engine that made it.
    pub engine: &'static str,
    /// What the checker said.
    pub reason: String,
}

impl<A> Outcome<A> {
    /// No answer, for this reason.
    pub fn unknown(reason: String) -> Self {
        Self {
            verdict: Verdict::Unknown(reason),
            engine: None,
            rejected: Vec::new(),
        }
    }
}

/// Decides whether `system` has a model.
pub fn solve(system: &System, options: &Options, solver: &Solver, budget: &Budget) -> Outcome {
    let certifier = Certifier {
        system,
        solver,
        rejected: Mutex::default(),
    };
    let answer = thread::scope(|scope| {
        let search = || search(&certifier, options, budget);
        let thread = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, search)
            .ok()?;
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    let mut rejected = certifier
        .rejected
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    rejected.sort();
    debug_assert!(rejected.is_empty(), "{}", rejected[0]);
    let outcome = answer.unwrap_or_else(|| {
        let ending = if budget.is_spent() {
            "the time ran out"
        } else {
            "every engine gave up"
        };
        let fault = solver
            .breakdown()
            .or_else(|| rejected.first().map(Rejection::to_string));
        Outcome::unknown(fault.unwrap_or(ending.to_owned()))
    });
    Outcome {
        rejected,
        ..outcome
    }
}

fn search(certifier: &Certifier<'_>, options: &Options, budget: &Budget) -> Option<Outcome> {
    let stages = &Stages::new(certifier.system, options, certifier.solver, budget);
    let deadline = options.work.map_or(Work::MAX, |work| work / FULL_SHARES);
    let entry = |Row {
                     parts,
                     after,
                     pace,
                     run,
                 }| {
        let engine = move |task: Task| {
            let task = match parts {
                [] => task,
                _ if !parts.iter().any(|&part| options.uses(part)) => return Err(Stop::GaveUp),
                [part, ..] => task.reporting(&options.progress, part.name()),
            };
            let mut teacher = Teacher::new(certifier.solver, task.until(deadline));
            certifier.certify(run(stages, &mut teacher)?, &mut teacher.task)
        };
        Entry {
            after,
            pace,
            engine: Box::new(engine),
        }
    };
    let entries = table(&Profile::of(&stages.narrow.simplified.system))
        .into_iter()
        .map(entry)
        .collect();
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    race(
        entries,
        if options.jobs == 0 {
            cores()
        } else {
            options.jobs
        },
        budget,
    )
}

/// Turns claims about a stage into checked answers about the caller's system.
struct Certifier<'a> {
    system: &'a System,
    solver: &'a Solver,
    rejected: Mutex<Vec<Rejection>>,
}

impl Certifier<'_> {
    /// Runs off the clock, so that no other task can overtake the one that has an answer. Only a list of cases that comes
    /// very early waits, since Houdini may be about to find the law behind it.
    fn certify(
        &self,
        Claim {
            engine,
            stage,
            mut verdict,
        }: Claim<'_>,
        task: &mut Task,
    ) -> Result<Outcome, Stop> {
        let budget = &task.budget().clone();
        if let Verdict::Safe(model) = &mut verdict {
            let part = budget.limited_to(budget.remaining().map_or(Duration::MAX, |time| time / 3));
            let mut teacher = Teacher::new(self.solver, Task::alone(&part));
            if let Some(smaller) = shrink(stage.rules(), model, task.time(), &mut teacher) {
                *model = smaller;
            }
            if model.formulas.iter().any(lists_cases) {
                task.idle_until(FIRST_LAWS);
            }
        }
        let mut teacher = Teacher::new(self.solver, Task::alone(budget));
        let verdict = respelled(stage.simplified.restore(verdict, &mut teacher)?);
        match check(self.system, &verdict, self.solver, budget) {
            Ok(()) => {
                return Ok(Outcome {
                    verdict,
                    engine: Some(engine),
                    rejected: Vec::new(),
                });
            }
            Err(CheckError::Rejected(reason)) => {
                self.rejected
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .push(Rejection { engine, reason });
            }
            Err(CheckError::Undecided(_)) => {}
        }
        Err(Stop::GaveUp)
    }
}
