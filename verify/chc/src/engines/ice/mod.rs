//! Learning from implication counterexamples: a decision tree for what the lemmas leave open, and a teacher
//! that answers each wrong tree with examples.

mod data;
mod tree;

use crate::Part;
use crate::knowledge::Knowledge;
use crate::normalised::{Occurrence, Point};
use crate::qualifiers::{Columns, Network, Qualifiers};
use crate::sample::Samples;
use crate::scalar::{Derivation, Verdict};
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tuning::ice::{FIRST_SAMPLES, SAMPLING_WORK};
use crate::tuning::network::ICE_HANDICAP;
use data::Data;
use tree::Splitter;

/// A use of a rule: its premises and its conclusion.
type Instance = (Vec<(usize, Point)>, Option<(usize, Point)>);

pub(crate) fn ice(mut knowledge: Knowledge<'_>, teacher: &mut Teacher) -> Result<Verdict, Stop> {
    let options = knowledge.options;
    let rules = knowledge.rules.clone();
    let bad = knowledge.bad_states(SAMPLING_WORK, &mut teacher.task)?;
    let mut data = first_data(&knowledge, Some(&bad));
    let mut instances = Vec::<Instance>::new();
    let fits_equalities = options.uses(Part::Equalities);
    let new_splitters = || {
        rules
            .sorts
            .iter()
            .map(|sorts| Splitter::new(Columns::new(sorts, 1), fits_equalities))
            .collect::<Vec<_>>()
    };
    let mut splitters = new_splitters();
    let mut network = Network::new(options.seed, fits_equalities);
    let mut trusts_bad = true;
    loop {
        let Some(mut labels) = data.forced() else {
            if !std::mem::take(&mut trusts_bad) {
                return refutation(knowledge.reached, &instances)
                    .map(Verdict::Unsafe)
                    .ok_or(Stop::GaveUp);
            }
            // The system is unsafe, but a backward run leaves no derivation: let the teacher find that part again.
            data = first_data(&knowledge, None);
            splitters = new_splitters();
            instances
                .iter()
                .cloned()
                .for_each(|(premises, conclusion)| data.add(premises, conclusion));
            continue;
        };
        if options.uses(Part::Net)
            && network.is_affordable(data.points.len(), ICE_HANDICAP, &teacher.task)
        {
            let proposals =
                network.propose(&rules.sorts, &data.examples(&labels), &mut teacher.task)?;
            Qualifiers::add_proposals(
                &mut knowledge.qualifiers,
                &rules,
                &proposals,
                &mut teacher.task,
            )?;
        }
        let mut trees = Vec::new();
        for (predicate, splitter) in splitters.iter_mut().enumerate() {
            splitter.update(&knowledge.qualifiers[predicate], &data, predicate);
            let members: Vec<_> = data.of_predicate[predicate]
                .iter()
                .copied()
                .enumerate()
                .collect();
            trees.push(splitter.grow(&members, &data, &mut labels, &mut teacher.task)?);
        }
        let model = knowledge.with_lemmas(trees.iter().cloned());
        let known = instances.len();
        let trees = crate::Model { formulas: trees };
        for rule in &rules.rules {
            let escape = rule.head.as_ref().map(|head| !head.under(&trees));
            let violation =
                crate::Term::and(escape.into_iter().chain([rule.premises_under(&model)]));
            let Some(values) = teacher.find(&violation, &rule.vars)? else {
                continue;
            };
            let fact = |occurrence: &Occurrence| {
                occurrence
                    .point(&values)
                    .map(|point| (occurrence.predicate, point))
                    .ok_or(Stop::GaveUp)
            };
            let instance = (
                rule.body.iter().map(fact).collect::<Result<Vec<_>, _>>()?,
                rule.head.as_ref().map(fact).transpose()?,
            );
            data.add(instance.0.clone(), instance.1.clone());
            instances.push(instance);
        }
        if instances.len() == known {
            return Ok(Verdict::Safe(model));
        }
    }
}

/// Samples from both ends, as positive and negative examples.
fn first_data(knowledge: &Knowledge<'_>, bad: Option<&Samples>) -> Data {
    let mut data = Data::new(knowledge.rules.sorts.len());
    for predicate in 0..knowledge.rules.sorts.len() {
        for point in knowledge.reached.spread(predicate, FIRST_SAMPLES) {
            data.add(Vec::new(), Some((predicate, point.clone())));
        }
        for point in bad
            .iter()
            .flat_map(|bad| bad.spread(predicate, FIRST_SAMPLES))
        {
            data.add(vec![(predicate, point.clone())], None);
        }
    }
    data
}

/// Chains the teacher's instances forward from the samples until one concludes false.
fn refutation(mut facts: Samples, instances: &[Instance]) -> Option<Derivation> {
    loop {
        let known = facts.len();
        for (premises, conclusion) in instances {
            let premises: Option<Vec<_>> = premises
                .iter()
                .map(|(predicate, point)| facts.find(*predicate, point))
                .collect();
            match (premises, conclusion) {
                (Some(premises), None) => return Some(facts.refutation(&premises)),
                (Some(premises), Some((predicate, point)))
                    if facts.find(*predicate, point).is_none() =>
                {
                    let id = facts.record(*predicate, point.clone(), premises);
                    facts.keep(id);
                }
                _ => {}
            }
        }
        if facts.len() == known {
            return None;
        }
    }
}
