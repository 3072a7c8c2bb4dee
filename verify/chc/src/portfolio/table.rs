//! The portfolio: which engines run, on which form of the system, from when, and with what share of the work.

use super::engine::{Claim, Engine};
use super::stage::{Profile, Stage, Stages};
use crate::Part;
use crate::Sort;
use crate::engines::accelerate::accelerate;
use crate::engines::bmc::bmc;
use crate::engines::ice::ice;
use crate::engines::pdr::pdr;
use crate::engines::phases::{houdini, phases};
use crate::engines::polynomial::polynomial;
use crate::engines::tabling::tabling;
use crate::knowledge::Knowledge;
use crate::scalar::Verdict;
use crate::scheduler::{Pace, Stop};
use crate::teacher::Teacher;
use crate::tuning::sampling::FIRST_WORK;

/// The names of the engines that prepare for others.
const SPLITTING: &str = "splitting";
const SAMPLING: &str = "runs";

/// Most answers come within milliseconds, so each engine has a head start for the problems that are easy for it.
pub(super) fn table(profile: &Profile) -> Vec<Engine> {
    // Unrolling does well on circuits and badly on trees. Fitting to samples does badly on circuits.
    let unrolling_handicap = match profile {
        Profile {
            is_circuit: true, ..
        } => 2,
        Profile { branches: true, .. } => 8,
        Profile { .. } => 6,
    };
    let fitting_handicap = if profile.is_circuit { 2 } else { 1 };
    let polynomial_pace = if profile.has_products {
        Pace::FULL
    } else {
        Pace {
            delay: 200_000,
            handicap: 8 * fitting_handicap,
            ..Pace::FULL
        }
    };
    vec![
        Engine {
            name: Part::Pdr.name(),
            parts: &[Part::Pdr],
            takes: Sort::is_scalar,
            after: None,
            pace: Pace::FULL,
            run: |stages, teacher| run_pdr(&stages.narrow, stages, teacher),
        },
        Engine {
            name: Part::Bmc.name(),
            parts: &[Part::Bmc],
            takes: Sort::is_scalar,
            after: None,
            pace: Pace {
                delay: 500,
                head_start: 1_000,
                handicap: unrolling_handicap,
            },
            run: run_bmc,
        },
        Engine {
            name: SPLITTING,
            parts: &[],
            takes: Sort::is_scalar,
            after: None,
            pace: Pace::FULL,
            run: run_splitting,
        },
        Engine {
            name: Part::Tabling.name(),
            parts: &[Part::Tabling],
            takes: Sort::is_scalar,
            after: Some(SPLITTING),
            pace: Pace {
                head_start: 20_000,
                handicap: 4,
                ..Pace::FULL
            },
            run: run_tabling,
        },
        Engine {
            name: SAMPLING,
            parts: &[],
            takes: Sort::is_scalar,
            after: Some(SPLITTING),
            pace: Pace {
                handicap: fitting_handicap,
                ..Pace::FULL
            },
            run: run_sampling,
        },
        Engine {
            name: Part::Pdr.name(),
            parts: &[Part::Pdr],
            takes: Sort::is_scalar,
            after: Some(SPLITTING),
            pace: Pace::FULL,
            run: |stages, teacher| {
                run_pdr(stages.split.get().ok_or(Stop::GaveUp)?, stages, teacher)
            },
        },
        Engine {
            name: Part::Phases.name(),
            parts: &[Part::Phases, Part::Houdini],
            takes: Sort::is_scalar,
            after: Some(SAMPLING),
            pace: Pace {
                handicap: fitting_handicap,
                ..Pace::FULL
            },
            run: run_phases,
        },
        Engine {
            name: Part::Accelerate.name(),
            parts: &[Part::Accelerate],
            takes: Sort::is_scalar,
            after: None,
            pace: Pace {
                delay: 5_000,
                handicap: 3 * fitting_handicap,
                ..Pace::FULL
            },
            run: run_acceleration,
        },
        Engine {
            name: Part::Ice.name(),
            parts: &[Part::Ice],
            takes: Sort::is_scalar,
            after: Some(SAMPLING),
            pace: Pace {
                delay: 100_000,
                handicap: 4 * fitting_handicap,
                ..Pace::FULL
            },
            run: run_ice,
        },
        Engine {
            name: Part::Polynomials.name(),
            parts: &[Part::Polynomials],
            takes: Sort::is_scalar,
            after: Some(SAMPLING),
            pace: polynomial_pace,
            run: run_polynomials,
        },
    ]
}

fn claim(part: Part, stage: &Stage, verdict: Verdict) -> Result<Claim<'_>, Stop> {
    Ok(Claim {
        engine: part.name(),
        stage,
        verdict,
    })
}

fn run_pdr<'s>(
    stage: &'s Stage,
    stages: &Stages<'_>,
    teacher: &mut Teacher,
) -> Result<Claim<'s>, Stop> {
    claim(
        Part::Pdr,
        stage,
        pdr(
            stage.transfers(stages.budget),
            stages.options,
            stage.exchange.join(),
            teacher,
        )?,
    )
}

fn run_bmc<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    claim(
        Part::Bmc,
        &stages.narrow,
        Verdict::Unsafe(bmc(&stages.narrow.simplified.system, teacher)?),
    )
}

fn run_splitting<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    let split = stages.narrow.simplified.split(stages.options, teacher)?;
    stages.split.get_or_init(|| Stage::new(split));
    Err(Stop::GaveUp)
}

fn run_tabling<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    claim(
        Part::Tabling,
        stages.finest(),
        tabling(stages.finest().transfers(stages.budget), teacher)?,
    )
}

/// Samples states, and proves the cheapest lemmas that fit them.
fn run_sampling<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    let stage = stages.finest();
    let mut exchange = stages.finest().exchange.join();
    let mut knowledge = Knowledge::new(stage.rules().clone(), stages.options, &mut teacher.task)?;
    let found = match knowledge.explore(FIRST_WORK, teacher)? {
        Some(derivation) => Some((SAMPLING, Verdict::Unsafe(derivation))),
        None => {
            exchange.post_samples(&knowledge.reached, &teacher.task);
            houdini(&mut knowledge, &mut exchange, teacher)?
                .map(|model| (Part::Houdini.name(), Verdict::Safe(model)))
        }
    };
    stages.knowledge.get_or_init(|| knowledge);
    found
        .map(|(engine, verdict)| Claim {
            engine,
            stage,
            verdict,
        })
        .ok_or(Stop::GaveUp)
}

fn run_phases<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    let stage = stages.finest();
    let knowledge = stages.knowledge.get().ok_or(Stop::GaveUp)?;
    let part = if stages.options.uses(Part::Phases) {
        Part::Phases
    } else {
        Part::Houdini
    };
    claim(
        part,
        stage,
        phases(knowledge.clone(), stage.exchange.join(), teacher)?,
    )
}

fn run_acceleration<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    let derivation = accelerate(&stages.wide.simplified.system, stages.options.seed, teacher)?;
    claim(Part::Accelerate, &stages.wide, Verdict::Unsafe(derivation))
}

fn run_polynomials<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    let stage = stages.finest();
    let knowledge = stages.knowledge.get().ok_or(Stop::GaveUp)?;
    claim(
        Part::Polynomials,
        stage,
        polynomial(
            &stage.simplified.system,
            knowledge.clone(),
            stages.solve_inner,
            teacher,
        )?,
    )
}

fn run_ice<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    claim(
        Part::Ice,
        stages.finest(),
        ice(stages.knowledge.get().ok_or(Stop::GaveUp)?.clone(), teacher)?,
    )
}
