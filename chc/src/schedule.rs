//! The order in which the engines run, and their shares of the work.

use std::thread;

use graybox_core::Budget;

use crate::bugs::{accelerate, unroll};
use crate::ice::ice;
use crate::phases::{houdini, phases};
use crate::race::{Entrant, Lane, STACK_BYTES, Stop, Work, race};
use crate::regions::regions;
use crate::rules::Rules;
use crate::shrink::shrink;
use crate::simplify::Simplified;
use crate::study::Study;
use crate::teacher::Teacher;
use crate::{Options, Part, Solver, System, Verdict, check};

/// The first concrete runs.
const SAMPLING_WORK: Work = 4_000;

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// Its certificate has been checked against the caller's clauses.
    pub verdict: Verdict,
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
    // Acceleration needs the strides of all arguments.
    let wide = Simplified::new(system, options, budget);
    let simplified = wide.narrowed(options);
    let rules = Rules::of(&simplified.system);
    let certify = |engine, verdict, teacher: &mut Teacher| {
        teacher.lane = Lane::alone(teacher.budget());
        let verdict = match verdict {
            Verdict::Safe(model) => Verdict::Safe(shrink(&rules, &model, teacher).unwrap_or(model)),
            other => other,
        };
        let source = if engine == Part::Accelerate.name() { &wide } else { &simplified };
        let verdict = source.restore(verdict, teacher)?;
        teacher.release();
        check(system, &verdict, solver, teacher.budget()).map_err(|_fault| Stop::GaveUp)?;
        Ok(Outcome { verdict, engine: Some(engine) })
    };

    // The cheapest engines run alone, and all the others start from what they find.
    let work = options.work.unwrap_or(Work::MAX);
    let mut teacher = Teacher::new(solver, Lane::alone(budget).capped(work));
    let mut study = Study::new(rules.clone(), options, &mut teacher.lane)?;
    if let Some(derivation) = study.explore(SAMPLING_WORK, &mut teacher)?
        && let Ok(outcome) = certify("runs", Verdict::Unsafe(derivation), &mut teacher)
    {
        return Ok(outcome);
    }
    if options.uses(Part::Houdini)
        && let Some(model) = houdini(&mut study, &mut teacher)?
        && let Ok(outcome) = certify("houdini", Verdict::Safe(model), &mut teacher)
    {
        return Ok(outcome);
    }

    type Engine<'a> = &'a (dyn Fn(&mut Teacher) -> Result<Verdict, Stop> + Sync);
    let engines: [(Part, Work, Work, Engine<'_>); _] = [
        // (part, delay, handicap, engine)
        (Part::Phases, 0, 1, &|teacher| phases(study.clone(), teacher)),
        (Part::Accelerate, 10_000, 2, &|teacher| {
            accelerate(&wide.system, options.seed, teacher).map(Verdict::Unsafe)
        }),
        (Part::Regions, 40_000, 1, &|teacher| regions(&study, teacher)),
        (Part::Ice, 150_000, 2, &|teacher| ice(study.clone(), teacher)),
        (Part::Unroll, 200_000, 8, &|teacher| unroll(&simplified.system, teacher).map(Verdict::Unsafe)),
    ];
    let mut warm = Some(teacher);
    let entrants = engines.into_iter().filter(|&(part, ..)| options.uses(part)).map(
        |(part, delay, handicap, engine)| {
            let mut teacher = warm.take().unwrap_or_else(|| Teacher::new(solver, Lane::alone(budget)));
            let run = move |lane: Lane| {
                teacher.lane = lane.capped((work / 3).saturating_sub(delay) / handicap);
                certify(part.name(), engine(&mut teacher)?, &mut teacher)
            };
            Entrant { delay, handicap, engine: Box::new(run) }
        },
    );
    let jobs =
        if options.jobs == 0 { thread::available_parallelism().map_or(1, usize::from) } else { options.jobs };
    race(entrants.collect(), jobs, budget).ok_or(Stop::GaveUp)
}
