//! The attempts of one round, cheap and likely ones first.

use crate::qualifiers::Origin::{self, Carried, Entry, Goal, Guard, Net, Start};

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
pub(super) const LEAN: Plan = Plan { bounds_pairs: false, ..CONVEX };
pub(super) const QUADRATIC: Plan = Plan { degree: 2, keeps_lemmas: false, ..CONVEX };
const COARSE: Plan = Plan { guards: &[Guard], phases: 16, patience: 2, keeps_lemmas: false, ..CONVEX };
const FINE: Plan = Plan { facets: 8, uses_constants: true, ..COARSE };

pub(super) const PLANS: [Plan; 17] = [
    COARSE,
    Plan { facets: 12, uses_constants: true, ..CONVEX },
    Plan { guards: &[Guard, Start, Goal], ..FINE },
    Plan { guards: &[], extra: Extra::Revealing, ..FINE },
    Plan { lists_points: true, uses_any_modulus: true, ..COARSE },
    Plan { extra: Extra::Revealing, phases: 24, facets: 16, ..FINE },
    Plan { is_backward: true, ..COARSE },
    Plan { bounds_pairs: false, ..COARSE },
    Plan { guards: &[Guard, Start, Goal, Carried], phases: 24, ..FINE },
    Plan { extra: Extra::Signs, phases: 24, ..FINE },
    Plan { guards: &[Guard, Entry], ..FINE },
    Plan { guards: &[], extra: Extra::Parities, ..FINE },
    Plan { guards: &[Guard, Net], phases: 8, ..FINE },
    Plan { is_backward: true, guards: &[Guard, Start, Goal], ..FINE },
    Plan { guards: &[Guard, Start], facets: 40, ..FINE },
    QUADRATIC,
    Plan { degree: 2, ..COARSE },
];

impl Plan {
    /// Later rounds allow more phases and more patience, and every other one a higher degree.
    pub(super) fn in_round(&self, round: u32) -> Self {
        Self {
            phases: 1 + ((self.phases - 1) << round.min(2)),
            patience: self.patience + round,
            degree: if self.degree > 1 { self.degree + round as usize % 2 } else { 1 },
            ..*self
        }
    }
}
