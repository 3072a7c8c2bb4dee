//! The order in which the engines run, and their shares of the work.

mod lanes;

use std::thread;
use std::time::Duration;

use graybox_core::Budget;

use self::lanes::{Entrant, STACK_BYTES, race};
pub(crate) use self::lanes::{Lane, Stop, Work};
use crate::engines::accelerate::accelerate;
use crate::engines::bmc::bmc;
use crate::engines::ice::ice;
use crate::engines::pdr::pdr;
use crate::engines::phases::{houdini, phases};
use crate::knowledge::Knowledge;
use crate::normalised::Rules;
use crate::shrink::{respelled, shrink};
use crate::simplify::Simplified;
use crate::teacher::Teacher;
use crate::{Options, Part, Solver, System, Verdict, check};

/// The first concrete runs.
const SAMPLING_WORK: Work = 4_000;

type Engine<'a> = &'a (dyn Fn(&mut Teacher) -> Result<Verdict, Stop> + Sync);

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome<A = graybox_core::Int> {
    /// Its certificate has been checked against the caller's clauses.
    pub verdict: Verdict<A>,
    /// The engine that answered, for reports.
    pub engine: Option<&'static str>,
}

/// Decides whether `system` has a model.
pub fn solve(system: &System, options: &Options, solver: &Solver, budget: &Budget) -> Outcome {
    let answer = thread::scope(|scope| {
        let search = || schedule(system, options, solver, budget).ok();
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, search).ok()?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    answer.unwrap_or_else(|| {
        let ending = if budget.is_spent() { "the time ran out" } else { "every engine gave up" };
        Outcome { verdict: Verdict::Unknown(solver.breakdown().unwrap_or(ending.to_owned())), engine: None }
    })
}

fn schedule(system: &System, options: &Options, solver: &Solver, budget: &Budget) -> Result<Outcome, Stop> {
    // Acceleration needs the strides of all arguments; the other engines are faster without the idle ones.
    let wide = Simplified::new(system, options, budget);
    let narrow = wide.narrowed(options);
    let rules = Rules::of(&narrow.system);
    let certify = |engine: &'static str, verdict, teacher: &mut Teacher| {
        let source = if engine == Part::Accelerate.name() { &wide } else { &narrow };
        let verdict = respelled(source.restore(shrunk(verdict, &rules, teacher), teacher)?);
        check(system, &verdict, solver, teacher.budget()).map_err(|_| Stop::GaveUp)?;
        Ok(Outcome { verdict, engine: Some(engine) })
    };

    // The cheapest engines run alone, and the others start from their samples and lemmas.
    let work = options.work.unwrap_or(Work::MAX);
    let mut teacher = Teacher::new(solver, Lane::alone(budget).capped(work));
    let mut knowledge = Knowledge::new(rules.clone(), options, &mut teacher.lane)?;
    let early = match knowledge.explore(SAMPLING_WORK, &mut teacher)? {
        Some(derivation) => Some(("runs", Verdict::Unsafe(derivation))),
        None => {
            houdini(&mut knowledge, &mut teacher)?.map(|model| (Part::Houdini.name(), Verdict::Safe(model)))
        }
    };
    if let Some(Ok(outcome)) = early.map(|(engine, verdict)| certify(engine, verdict, &mut teacher)) {
        return Ok(outcome);
    }

    // (part, the work that the first does before it starts, how many times slower it goes, engine)
    let engines: [(Part, Work, Work, Engine<'_>); _] = [
        (Part::Phases, 0, 1, &|teacher| phases(knowledge.clone(), teacher)),
        (Part::Accelerate, 10_000, 2, &|teacher| {
            accelerate(&wide.system, options.seed, teacher).map(Verdict::Unsafe)
        }),
        (Part::Pdr, 40_000, 1, &|teacher| pdr(&knowledge, teacher)),
        (Part::Ice, 150_000, 2, &|teacher| ice(knowledge.clone(), teacher)),
        (Part::Bmc, 200_000, 8, &|teacher| bmc(&narrow.system, teacher).map(Verdict::Unsafe)),
    ];
    // Houdini's later attempts share the lane of the phases.
    let is_on = |part| options.uses(part) || (part == Part::Phases && options.uses(Part::Houdini));
    let (mut warm, mut entrants) = (Some(teacher), Vec::new());
    for (part, delay, handicap, engine) in engines.into_iter().filter(|&(part, ..)| is_on(part)) {
        let mut teacher = warm.take().unwrap_or_else(|| Teacher::new(solver, Lane::alone(budget)));
        let run = move |lane: Lane| {
            teacher.lane = lane.capped((work / 3).saturating_sub(delay) / handicap);
            let name = if options.uses(part) { part } else { Part::Houdini }.name();
            certify(name, engine(&mut teacher)?, &mut teacher)
        };
        entrants.push(Entrant { delay, handicap, engine: Box::new(run) });
    }
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    race(entrants, if options.jobs == 0 { cores() } else { options.jobs }, budget).ok_or(Stop::GaveUp)
}

/// The verdict with its model made smaller, in a part of the time that is left. Takes the teacher out of the race.
fn shrunk(verdict: Verdict, rules: &Rules, teacher: &mut Teacher) -> Verdict {
    let budget = teacher.budget().clone();
    teacher.lane = Lane::alone(&budget.limited_to(budget.remaining().map_or(Duration::MAX, |time| time / 3)));
    let verdict = match verdict {
        Verdict::Safe(model) => Verdict::Safe(shrink(rules, &model, teacher).unwrap_or(model)),
        other => other,
    };
    teacher.lane = Lane::alone(&budget);
    verdict
}
