//! The method of Kobayashi, Sekiyama, Sato and Unno (SAS 2021, section 2): train a network for each predicate, and read
//! a qualifier from each unit of its first layer.

use super::proposal::{Proposal, TrainingLog};
use crate::network::{Encoder, Plan, Scaling, read_units, stream, train};
use crate::qualifiers::Pool;
use crate::tuning;
use crate::turn::Turn;
use crate::{Candidate, Hidden, Input, SavedNetwork, Source};

/// Trainings take these in rotation, for variety.
const SCALINGS: [Scaling; 5] = [
    Scaling::Standard(3.0),
    Scaling::Whitened(3.0),
    Scaling::Whitened(3.0),
    Scaling::Standard(5.0),
    Scaling::Standard(5.0),
];

pub(crate) fn propose(turn: &Turn) -> Option<Proposal> {
    let size = &tuning::NETWORKS[turn.age.min(tuning::NETWORKS.len() - 1)];
    let number = turn.training as usize;
    let first = if turn.is_curved {
        tuning::CURVED_WIDTH
    } else {
        size.first_width
    };
    let plan = Plan {
        hidden: Hidden {
            first,
            second: Some(tuning::SECOND_WIDTH),
        },
        steps: size.steps,
        scaling: SCALINGS[number % SCALINGS.len()],
        seed: stream(turn.options.seed, turn.training.into()),
    };
    let start = if number == 0 {
        &turn.options.training.start[..]
    } else {
        &[]
    };
    Some(propose_by(turn, plan, start))
}

/// Trains by `plan`, from the networks of `start` if there are any.
pub(crate) fn propose_by(turn: &Turn, plan: Plan, start: &[SavedNetwork]) -> Proposal {
    let spaces = &turn.problem.spaces;
    let training = &turn.options.training;
    let encoder = |predicate: usize| {
        let numbers = [spaces[predicate].numbers(), turn.products(predicate)].concat();
        let discrete = turn.record.known[predicate]
            .tests
            .iter()
            .filter(|test| test.is_discrete());
        let tests = discrete
            .take(tuning::DERIVED_INPUTS)
            .map(|test| Input::Test(test.qualifier.clone()));
        let mut inputs: Vec<Input> = numbers
            .iter()
            .map(|number| Input::Term(number.term.clone()))
            .chain(tests)
            .collect();
        let saved = start
            .get(predicate)
            .into_iter()
            .flat_map(|saved| &saved.inputs);
        inputs.extend(Vec::from_iter(
            saved.filter(|input| !inputs.contains(input)).cloned(),
        ));
        Encoder::new(
            &spaces[predicate],
            inputs,
            plan.scaling,
            training.constants(),
        )
    };
    let encoders: Vec<Encoder> = (0..spaces.len()).map(encoder).collect();
    let trained = train(turn.problem, &encoders, plan, training, start, turn.budget);

    let mut pools = Vec::new();
    let mut units = Vec::new();
    let mut read = Vec::new();
    let mut networks = Vec::new();
    for (p, encoder) in encoders.iter().enumerate() {
        let own = read_units(
            &spaces[p],
            encoder,
            &trained.networks[p],
            &trained.logits[p],
            training,
            turn.training,
        );
        pools.push(Pool::from_iter(own.iter().flat_map(|(_, tests)| tests)));
        let candidates = own.iter().flat_map(|(unit, tests)| {
            tests
                .iter()
                .map(|test| Candidate::new(&test.qualifier, Source::Network, unit.priority))
        });
        read.push(candidates.collect());
        units.push(own.into_iter().map(|(unit, _)| unit).collect());
        networks.push(encoder.save(&trained.networks[p]));
    }
    let truths = trained.truths();
    let log = TrainingLog {
        units,
        read,
        networks,
        losses: trained.losses,
        number: turn.training,
    };
    Proposal {
        pools,
        truths,
        training: Some(log),
        ..Proposal::default()
    }
}
