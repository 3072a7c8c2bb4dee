//! The portfolio: which engines run, on which form of the system, from when, and with what share of the work.

use super::stage::{Profile, Stage, Stages};
use crate::engines::accelerate::accelerate;
use crate::engines::bmc::bmc;
use crate::engines::ice::ice;
use crate::engines::pdr::pdr;
use crate::engines::phases::{houdini, phases};
use crate::engines::polynomial::polynomial;
use crate::engines::tabling::tabling;
use crate::knowledge::Knowledge;
use crate::scheduler::{Pace, Stop, Work};
use crate::teacher::Teacher;
use crate::tuning::sampling::FIRST_WORK;
use crate::{Part, Verdict};

/// An answer about one stage, not yet checked.
pub(super) struct Claim<'s> {
    pub(super) engine: &'static str,
    pub(super) stage: &'s Stage,
    pub(super) verdict: Verdict,
}

pub(super) struct Row {
    /// It runs if any of these parts is on, or there are none. The first names it.
    pub(super) parts: &'static [Part],
    /// The earlier row whose end it waits for.
    pub(super) after: Option<usize>,
    pub(super) pace: Pace,
    pub(super) run: for<'s> fn(&'s Stages<'_>, &mut Teacher) -> Result<Claim<'s>, Stop>,
}

/// The rows that prepare for others.
const SPLITTING: Option<usize> = Some(2);
const MINING: Option<usize> = Some(4);

/// Most answers come within milliseconds, so each engine has a head start for the problems that are easy for it.
pub(super) fn table(profile: &Profile) -> Vec<Row> {
    let row = |parts, after, [delay, head_start, handicap]: [Work; 3], run| Row {
        parts,
        after,
        pace: Pace {
            delay,
            head_start,
            handicap,
        },
        run,
    };
    let (unrolling, fitting) = match profile {
        Profile {
            is_circuit: true, ..
        } => (2, 2),
        Profile { branches: true, .. } => (8, 1),
        _ => (6, 1),
    };
    let polynomials = if profile.has_products {
        [0, 100_000, 1]
    } else {
        [200_000, 0, 8 * fitting]
    };
    vec![
        // parts, after, [delay, head start, handicap], engine
        row(&[Part::Pdr], None, [0, 0, 1], |stages, teacher| {
            run_pdr(&stages.narrow, stages, teacher)
        }),
        row(&[Part::Bmc], None, [500, 1_000, unrolling], run_bmc),
        row(&[], None, [0, 0, 1], run_splitting),
        row(&[Part::Tabling], SPLITTING, [0, 20_000, 4], run_tabling),
        row(&[], SPLITTING, [0, 0, fitting], run_mining),
        row(&[Part::Pdr], SPLITTING, [0, 0, 1], |stages, teacher| {
            run_pdr(stages.split.get().ok_or(Stop::GaveUp)?, stages, teacher)
        }),
        row(
            &[Part::Phases, Part::Houdini],
            MINING,
            [0, 0, fitting],
            run_phases,
        ),
        row(
            &[Part::Accelerate],
            None,
            [5_000, 0, 3 * fitting],
            run_acceleration,
        ),
        row(&[Part::Ice], MINING, [100_000, 0, 4 * fitting], run_ice),
        row(&[Part::Polynomials], MINING, polynomials, run_polynomials),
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
fn run_mining<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    let stage = stages.finest();
    let mut exchange = stages.finest().exchange.join();
    let mut knowledge = Knowledge::new(stage.rules().clone(), stages.options, &mut teacher.task)?;
    let found = match knowledge.explore(FIRST_WORK, teacher)? {
        Some(derivation) => Some(("runs", Verdict::Unsafe(derivation))),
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
        polynomial(&stage.simplified.system, knowledge.clone(), teacher)?,
    )
}

fn run_ice<'s>(stages: &'s Stages<'_>, teacher: &mut Teacher) -> Result<Claim<'s>, Stop> {
    claim(
        Part::Ice,
        stages.finest(),
        ice(stages.knowledge.get().ok_or(Stop::GaveUp)?.clone(), teacher)?,
    )
}
