//! The method of Kobayashi, Sekiyama, Sato and Unno (SAS 2021, section 2): train a network for each predicate, and read
//! a qualifier from each unit of its first layer.

use super::proposal::{Insight, Proposal};
use crate::network::{Encoder, Plan, Scaling, harvest, stream, train};
use crate::qualifiers::Pool;
use crate::tuning::TUNING;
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
    let (first, second, steps) = TUNING.networks[turn.age.min(TUNING.networks.len() - 1)];
    let first = if turn.is_curved {
        TUNING.curved_widths[turn.training as usize % TUNING.curved_widths.len()]
    } else {
        first
    };
    let plan = Plan {
        hidden: Hidden {
            first,
            second: Some(second),
        },
        steps,
        scaling: SCALINGS[turn.training as usize % SCALINGS.len()],
        seed: stream(turn.options.seed, turn.training.into()),
    };
    Some(propose_by(
        turn,
        plan,
        if turn.training == 0 {
            &turn.options.training.start
        } else {
            &[]
        },
    ))
}

/// Trains by `plan`, from the networks of `start` if there are any.
pub(crate) fn propose_by(turn: &Turn, plan: Plan, start: &[SavedNetwork]) -> Proposal {
    let (spaces, training) = (&turn.problem.spaces, &turn.options.training);
    let encoder = |predicate: usize| {
        let numbers = [spaces[predicate].numbers(), turn.products(predicate)].concat();
        let discrete = turn.record.known[predicate]
            .tests
            .iter()
            .filter(|test| test.is_discrete());
        let tests = discrete
            .take(TUNING.derived_inputs)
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

    let (mut pools, mut units, mut read, mut networks) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (p, encoder) in encoders.iter().enumerate() {
        let own = harvest(
            &spaces[p],
            encoder,
            (&trained.networks[p], &trained.logits[p]),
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
    let insight = Insight {
        units,
        read,
        networks,
        losses: trained.losses,
        number: turn.training,
    };
    Proposal {
        pools,
        truths,
        training: Some(insight),
        ..Proposal::default()
    }
}
