//! Simplifies a system, and runs the engines of the [table](mod@table) on it against each other.

mod engine;
mod search;
mod stage;
mod table;

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use graybox_core::Budget;
use graybox_logic::Verdict;

use self::engine::Claim;
pub(crate) use self::engine::Engine;
pub(crate) use self::search::Search;
use self::stage::{Profile, Stages};
use self::table::table;
use crate::scheduler::{Entry, Stop, Task, Work, race};
use crate::shrink::{lists_cases, respelled, shrink};
use crate::teacher::Teacher;
use crate::tuning::portfolio::{FIRST_LAWS, FULL_SHARES, SHRINKING_SHARE};
use crate::{Options, Solver, StopReason, System, scalar};

/// An engine's verdict on the system that the portfolio was given. It has not been checked.
pub(crate) struct Proposal {
    pub(crate) engine: &'static str,
    pub(crate) verdict: Verdict,
}

/// Turns a proposal into the result of the search, within a budget. After a `None` the other engines go on.
pub(crate) type Accept<'a, T> = dyn Fn(Proposal, &Budget) -> Option<T> + Sync + 'a;

/// What `accept` makes of the proposal that took the least work, among those that it takes.
pub(crate) fn run<T: Send>(
    system: &System,
    search: &Search<'_>,
    accept: &Accept<'_, T>,
) -> Result<T, StopReason> {
    let solve_inner = |system: &System, options: &Options, budget: &Budget| {
        let inner = Search {
            options,
            budget,
            ..*search
        };
        run(system, &inner, &keep_verdict).ok()
    };
    let stages = &Stages::new(
        system,
        search.options,
        search.solver,
        search.budget,
        &solve_inner,
    );
    let mut engines = table(&Profile::of(&stages.narrow.simplified.system));
    engines.extend_from_slice(search.further_engines);

    let options = search.options;
    let deadline = options.work.map_or(Work::MAX, |work| work / FULL_SHARES);
    let was_cut_short = &AtomicBool::new(false);
    let entry = |engine: &Engine| {
        let Engine {
            name,
            parts,
            takes,
            pace,
            run,
            ..
        } = *engine;
        let is_on = parts.is_empty() || parts.iter().any(|&part| options.uses(part));
        let work = move |task: Task| {
            if !is_on || !system.has_only(takes) {
                return Err(Stop::GaveUp);
            }
            log::debug!("{name} starts at work {}", task.time());
            let task = task.reporting(&options.progress, name).until(deadline);
            let mut teacher = Teacher::new(search.solver, task);
            let claim = run(stages, &mut teacher).inspect_err(|&stop| {
                was_cut_short.fetch_or(stop == Stop::Cancelled, Ordering::Relaxed);
            })?;
            log::debug!(
                "{name} has a certificate after work {}",
                teacher.task.spent()
            );
            let proposal = propose(claim, system, search.solver, &mut teacher.task)?;
            accept(proposal, teacher.budget()).ok_or(Stop::GaveUp)
        };
        let position = |name| engines.iter().position(|other| other.name == name);
        Entry {
            name,
            after: engine.after.and_then(position),
            pace,
            engine: Box::new(work),
        }
    };
    let jobs = match options.jobs {
        0 => thread::available_parallelism().map_or(1, usize::from),
        jobs => jobs,
    };
    let standings = race(
        engines.iter().map(entry).collect(),
        jobs,
        search.stack_bytes,
        search.budget,
    );
    for fault in standings.faults {
        search.record(fault);
    }
    standings.winner.ok_or_else(|| {
        if search.budget.is_spent() {
            StopReason::OutOfTime
        } else if was_cut_short.load(Ordering::Relaxed) {
            StopReason::OutOfWork
        } else {
            StopReason::GaveUp
        }
    })
}

fn keep_verdict(proposal: Proposal, _: &Budget) -> Option<Verdict> {
    Some(proposal.verdict)
}

/// Shrinks a claim about a stage, and takes it back to `system`.
///
/// This runs off the clock, so that no other task can overtake the one that has an answer. Only a list of cases
/// that comes very early waits, since Houdini may be about to find the law behind it.
fn propose(
    claim: Claim<'_>,
    system: &System,
    solver: &Solver,
    task: &mut Task,
) -> Result<Proposal, Stop> {
    let Claim {
        engine,
        stage,
        mut verdict,
    } = claim;
    let budget = &task.budget().clone();
    if let Verdict::Safe(model) = &mut verdict {
        let time = budget
            .remaining()
            .map_or(Duration::MAX, |time| time / SHRINKING_SHARE);
        let mut teacher = Teacher::new(solver, Task::alone(&budget.limited_to(time)));
        if let Some(smaller) = shrink(stage.rules(), model, task.time(), &mut teacher) {
            *model = smaller;
        }
        if model.formulas.iter().any(lists_cases) {
            task.idle_until(FIRST_LAWS);
        }
    }
    let mut teacher = Teacher::new(solver, Task::alone(budget));
    let restored = respelled(stage.simplified.restore(verdict, &mut teacher)?);
    Ok(Proposal {
        engine,
        verdict: scalar::with_values(restored, system),
    })
}
