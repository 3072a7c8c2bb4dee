//! The equations that hold on a whole class.

use super::proposal::Proposal;
use crate::qualifiers::{Pool, equations};
use crate::turn::Turn;

pub(crate) fn propose(turn: &Turn) -> Option<Proposal> {
    let pool = |predicate: usize| {
        let space = &turn.problem.spaces[predicate];
        let labels = &turn.problem.labels[predicate];
        let features = [space.numbers(), turn.products(predicate)].concat();
        let found = [&labels.positive, &labels.negative]
            .map(|class| equations(space, &features, &class.list()));
        Pool::from_iter(found.iter().flatten())
    };
    Proposal::lasting((0..turn.problem.spaces.len()).map(pool).collect(), turn)
}
