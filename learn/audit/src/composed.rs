//! The search for composed rules, on the columns that nothing simpler explains.

use graybox_compose::{Findings, Options, Problem};
use graybox_core::{Budget, Schema};

use crate::choice::Chosen;
use crate::likely::prospect;
use crate::relation::{Relation, RelationKind};
use crate::sample::Sample;
use crate::tuning::{
    COMPOSED_EFFORT, COMPOSED_INPUTS, COMPOSED_LENGTH, COMPOSED_ROWS, COMPOSED_WORDS,
    LIKELY_CLASSES, LIKELY_NUMBERS, MOST_BROKEN, MOST_BROKEN_TESTS, MOST_CLASSES, MOST_UNMENDED,
    NOISY_CLASSES_LENGTH, VAIN_SEARCHES,
};

/// Goes from right to left, since results tend to follow their inputs. `progress` is told how many columns are done.
pub(crate) fn add(
    sample: &Sample,
    chosen: &mut Chosen<'_>,
    seed: u64,
    budget: &Budget,
    progress: &mut dyn FnMut(usize),
) {
    let mut vain_searches = 0;
    for (done, &target) in sample.active.iter().rev().enumerate() {
        if vain_searches == VAIN_SEARCHES || budget.is_spent() {
            break;
        }
        progress(done);
        let Some(inputs) = likely_inputs(sample, chosen, target) else {
            continue;
        };
        let relation = search(sample, chosen, target, &inputs, seed, budget);
        let is_found = relation.is_some_and(|relation| chosen.offer(relation, MOST_BROKEN));
        vain_searches += usize::from(!is_found);
    }
}

fn has_few_values(sample: &Sample, column: usize) -> bool {
    sample.profiles[column].classes.len() <= MOST_CLASSES
}

/// `None` if the column is not worth a search.
fn likely_inputs(sample: &Sample, chosen: &Chosen<'_>, target: usize) -> Option<Vec<usize>> {
    let profile = &sample.profiles[target];
    if chosen.explains(target) || profile.is_counter || profile.filled.len() < COMPOSED_ROWS {
        return None;
    }
    let mut free = chosen.free_inputs(sample, target);
    free.retain(|&input| !sample.profiles[input].is_counter);
    let mut prospect = prospect(sample, target, &free)?;
    let name = &sample.inputs[target].name;
    log::debug!("a tree explains {:.2} of {name:?}", prospect.explained);
    let is_quantity = sample.is_number(target) || sample.is_moment(target);
    let needed = if is_quantity {
        LIKELY_NUMBERS
    } else {
        LIKELY_CLASSES
    };
    prospect.inputs.truncate(COMPOSED_INPUTS);
    (prospect.explained >= needed).then_some(prospect.inputs)
}

fn search(
    sample: &Sample,
    chosen: &Chosen<'_>,
    target: usize,
    inputs: &[usize],
    seed: u64,
    budget: &Budget,
) -> Option<Relation> {
    let profile = &sample.profiles[target];
    let mut schema = Schema {
        name: sample.inputs[target].name.clone(),
        outcome: None,
        inputs: sample.inputs.clone(),
    };
    for (at, input) in schema.inputs.iter_mut().enumerate() {
        input.ignored = !inputs.contains(&at);
    }
    let problem = Problem {
        schema: &schema,
        codes: &[],
        points: &sample.points,
        outcomes: &profile.outcomes,
        rows: &profile.filled,
        weights: &[],
    };
    let options = Options {
        seed,
        tolerance: Some(MOST_BROKEN_TESTS),
        most_words: COMPOSED_WORDS,
        effort: COMPOSED_EFFORT,
        ..Options::default()
    };
    let mut findings = Findings::new(problem, &options);
    findings.search(budget);
    let found = findings.answer?;

    let is_noisy = has_few_values(sample, target) && !found.mistakes.is_empty();
    let share = if is_noisy {
        NOISY_CLASSES_LENGTH
    } else {
        COMPOSED_LENGTH
    };
    let without_a_rule = findings.description.without_a_rule();
    log::debug!(
        "a rule of {:.0} bits, against {without_a_rule:.0} without one",
        found.length
    );
    let is_short = found.length <= share * without_a_rule;
    let mends = (found.mistakes.len() as f64) < MOST_UNMENDED * profile.classes.uncommon() as f64;
    let kind = RelationKind::Formula;
    let program = found.rule.program;
    (is_short && mends)
        .then(|| Relation::new(chosen.columns, target, kind, program, &sample.sources))
}
