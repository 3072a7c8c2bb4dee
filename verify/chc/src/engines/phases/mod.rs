//! Invariants read from data. A predicate's states are split into phases by guards; each phase gets the
//! equalities, congruences and bounds that its samples satisfy; counterexamples weaken those until they are
//! inductive. With a single phase this is Houdini's search for the largest inductive set of candidates.

mod candidate;
mod cell;
mod fixpoint;
mod guards;
mod hit_and_run;
mod plan;
mod template;
mod wording;

use crate::exchange::Member;
use crate::knowledge::Knowledge;
use crate::qualifiers::{Example, Network, Qualifiers};
use crate::scalar::Verdict;
use crate::scheduler::{Stop, Work};
use crate::teacher::Teacher;
use crate::tuning::network::HANDICAP;
use crate::tuning::phases::{MANY_RULES, NARROW, NETWORK_POINTS, PLAN_WORK, ROUNDS, SAMPLING_WORK};
use crate::{Model, Part};
use fixpoint::fixpoint;
use plan::{CONVEX, LEAN, Plan, QUADRATIC, plans};

/// Adds the inductive ones among the cheapest candidates to the known lemmas. Returns them if they suffice.
/// It reads no lemma of PDR, whose first ones exclude single states and would crowd a law out of the model.
pub(crate) fn houdini(
    knowledge: &mut Knowledge<'_>,
    exchange: &mut Member<'_>,
    teacher: &mut Teacher,
) -> Result<Option<Model>, Stop> {
    let is_wide = knowledge
        .rules
        .sorts
        .iter()
        .any(|sorts| sorts.len() > NARROW);
    let has_products = knowledge
        .rules
        .rules
        .iter()
        .any(|rule| !rule.constraint.is_linear());
    for (plan, is_apt) in [(LEAN, is_wide), (CONVEX, true), (QUADRATIC, has_products)] {
        if is_apt && let Some(model) = attempt(knowledge, &plan, PLAN_WORK, exchange, teacher)? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

/// Tries ever finer phases, in rounds with ever more data.
pub(crate) fn phases(
    mut knowledge: Knowledge<'_>,
    mut exchange: Member<'_>,
    teacher: &mut Teacher,
) -> Result<Verdict, Stop> {
    let options = knowledge.options;
    let mut network = Network::new(options.seed, options.uses(Part::Equalities));
    for round in 0..ROUNDS {
        let mut may_consult = options.uses(Part::Net);
        for (at, plan) in plans(round).iter().enumerate() {
            // The first plan is so often enough that it does not wait for more data.
            if at == 1 {
                if let Some(derivation) =
                    knowledge.explore(SAMPLING_WORK << round.min(3), teacher)?
                {
                    return Ok(Verdict::Unsafe(derivation));
                }
                exchange.post_samples(&knowledge.reached, &teacher.task);
            }
            if at > 0
                && network.is_affordable(2 * NETWORK_POINTS, HANDICAP, &teacher.task)
                && std::mem::take(&mut may_consult)
            {
                consult(&mut network, &mut knowledge, teacher)?;
            }
            knowledge.read_lemmas(&mut exchange, &teacher.task);
            if let Some(model) = attempt(
                &mut knowledge,
                plan,
                PLAN_WORK << round,
                &mut exchange,
                teacher,
            )? {
                return Ok(Verdict::Safe(model));
            }
        }
    }
    Err(Stop::GaveUp)
}

fn attempt(
    knowledge: &mut Knowledge<'_>,
    plan: &Plan,
    work: Work,
    exchange: &mut Member<'_>,
    teacher: &mut Teacher,
) -> Result<Option<Model>, Stop> {
    if !knowledge.options.uses(if plan.phases == 1 {
        Part::Houdini
    } else {
        Part::Phases
    }) {
        return Ok(None);
    }
    // Each rule takes queries of its own.
    teacher.task.allow(
        work + work * knowledge.rules.rules.len().min(2 * MANY_RULES) as Work / MANY_RULES as Work,
    );
    teacher.limit_queries(work / 2);
    let result = if plan.is_backward {
        backward(knowledge, plan, teacher)
    } else {
        forward(knowledge, plan, teacher)
    };
    teacher.task.allow(Work::MAX);
    exchange.post_lemmas(knowledge.lemmas.clone(), &teacher.task);
    Ok(Stop::tolerate(result)?.flatten())
}

fn forward(
    knowledge: &mut Knowledge<'_>,
    plan: &Plan,
    teacher: &mut Teacher,
) -> Result<Option<Model>, Stop> {
    let invariant = fixpoint(knowledge, plan, teacher)?;
    if invariant.is_safe {
        return Ok(Some(invariant.model));
    }
    knowledge.add_lemmas(invariant.model);
    Ok(None)
}

fn backward(
    knowledge: &Knowledge<'_>,
    plan: &Plan,
    teacher: &mut Teacher,
) -> Result<Option<Model>, Stop> {
    let rules = knowledge
        .rules
        .within(&knowledge.lemmas)
        .reversed()
        .ok_or(Stop::GaveUp)?;
    let mut mirror = Knowledge::new(rules.into(), knowledge.options, &mut teacher.task)?;
    if mirror.explore(SAMPLING_WORK / 2, teacher)?.is_some() {
        return Ok(None);
    }
    let bad = fixpoint(&mirror, plan, teacher)?.model;
    Ok(Some(knowledge.with_lemmas(
        bad.formulas.into_iter().map(|formula| !formula),
    )))
}

/// Adds the boundaries that the network draws between the reachable states and the bad ones.
fn consult(
    network: &mut Network,
    knowledge: &mut Knowledge<'_>,
    teacher: &mut Teacher,
) -> Result<(), Stop> {
    let bad = knowledge.bad_states(SAMPLING_WORK / 2, &mut teacher.task)?;
    let mut examples = Vec::<Example<'_>>::new();
    for (predicate, sorts) in knowledge.rules.sorts.iter().enumerate() {
        let [good, bad] = [&knowledge.reached, &bad]
            .map(|samples| Vec::from_iter(samples.spread(predicate, NETWORK_POINTS)));
        if network.is_needed(sorts, &good, &bad) {
            for (points, holds) in [(good, true), (bad, false)] {
                examples.extend(
                    points
                        .into_iter()
                        .map(|point| vec![(predicate, point, holds)]),
                );
            }
        }
    }
    if examples.is_empty() {
        return Ok(());
    }
    let proposals = network.propose(&knowledge.rules.sorts, &examples, &mut teacher.task)?;
    Qualifiers::add_proposals(
        &mut knowledge.qualifiers,
        &knowledge.rules,
        &proposals,
        &mut teacher.task,
    )
}
