//! The attempts of one round, cheap and likely ones first.

use crate::qualifiers::Origin::{self, Carried, Entry, Goal, Guard, Net, Start};
use crate::tuning::phases::{BACKWARD_PLACE, FEW_FACETS, FIRST_PHASES, FIRST_RANK, MANY_FACETS};

/// Tests that split phases, beyond those of the clauses.
#[derive(Clone, Copy, Debug)]
pub(super) enum Extra {
    None,
    /// The sign of each argument.
    Signs,
    /// The parity of each argument.
    Parities,
    /// Whichever tests make the most equalities appear in the samples.
    Revealing,
}

/// One attempt.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The tests that split phases.
    pub(super) guards: &'static [Origin],
    pub(super) extra: Extra,
    /// The most phases that the samples of one predicate may be split into.
    pub(super) phases: usize,
    /// Whether the sum and the difference of each two arguments are bounded.
    pub(super) bounds_pairs: bool,
    /// How many sides of the samples' convex hull are bounded in each phase.
    pub(super) facets: usize,
    /// How often a bound may follow a counterexample before it is widened.
    pub(super) patience: u32,
    /// Whether a bound may be widened to a constant of the rules.
    pub(super) uses_constants: bool,
    /// Whether congruences may have moduli that are neither small nor in the rules.
    pub(super) uses_any_modulus: bool,
    /// Whether a short phase is described point by point.
    pub(super) lists_points: bool,
    /// The degree of the equalities.
    pub(super) degree: usize,
    /// Whether to go on to an inductive invariant that is too weak for the queries.
    pub(super) keeps_lemmas: bool,
    /// Whether to bound the states that lead to false, in place of the reachable ones.
    pub(super) is_backward: bool,
}

pub(super) const CONVEX: Plan = Plan {
    guards: &[],
    extra: Extra::None,
    phases: 1,
    bounds_pairs: true,
    facets: 0,
    patience: 1,
    uses_constants: false,
    uses_any_modulus: false,
    lists_points: false,
    degree: 1,
    keeps_lemmas: true,
    is_backward: false,
};
/// For wide predicates, where the pairs would swamp the teacher.
pub(super) const LEAN: Plan = Plan {
    bounds_pairs: false,
    ..CONVEX
};
pub(super) const QUADRATIC: Plan = Plan {
    degree: 2,
    keeps_lemmas: false,
    ..CONVEX
};

/// What splits the phases, the likeliest first.
const SPLITS: [(&[Origin], Extra); 10] = [
    (&[Guard], Extra::None),
    (&[], Extra::None),
    (&[Guard, Start, Goal], Extra::None),
    (&[], Extra::Revealing),
    (&[Guard], Extra::Revealing),
    (&[Guard, Start, Goal, Carried], Extra::None),
    (&[Guard], Extra::Signs),
    (&[Guard, Entry], Extra::None),
    (&[], Extra::Parities),
    (&[Guard, Net], Extra::None),
];

/// What is said of each phase, the likeliest first.
const FACTS: [Plan; 6] = [
    FINE,
    COARSE,
    Plan {
        facets: MANY_FACETS,
        ..FINE
    },
    Plan {
        lists_points: true,
        uses_any_modulus: true,
        ..COARSE
    },
    Plan {
        degree: 2,
        ..COARSE
    },
    Plan {
        bounds_pairs: false,
        ..COARSE
    },
];
const COARSE: Plan = Plan {
    patience: 2,
    keeps_lemmas: false,
    ..CONVEX
};
const FINE: Plan = Plan {
    facets: FEW_FACETS,
    uses_constants: true,
    ..COARSE
};

/// The plans of a round. A plan takes a split, a kind of facts and a direction; its rank is the product of their
/// places in their lists, so one unlikely choice comes before two. Later rounds go on to higher ranks, and allow more
/// phases, more patience, and every other one a higher degree.
pub(super) fn plans(round: u32) -> Vec<Plan> {
    let mut ranked = Vec::new();
    for (split, (guards, extra)) in (1..).zip(SPLITS) {
        for (kind, facts) in (1..).zip(FACTS) {
            let is_convex = guards.is_empty() && matches!(extra, Extra::None);
            let plan = Plan {
                guards,
                extra,
                phases: if is_convex {
                    1
                } else {
                    FIRST_PHASES << round.min(2)
                },
                patience: facts.patience + round,
                degree: if facts.degree > 1 {
                    facts.degree + round as usize % 2
                } else {
                    1
                },
                keeps_lemmas: is_convex && kind == 1,
                ..facts
            };
            ranked.push((split * kind, plan));
            ranked.push((
                split * kind * BACKWARD_PLACE,
                Plan {
                    is_backward: true,
                    keeps_lemmas: false,
                    ..plan
                },
            ));
        }
    }
    ranked.retain(|&(rank, _)| rank <= FIRST_RANK + round * FIRST_RANK / 2);
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, plan)| plan).collect()
}
