//! The network as a source of qualifiers for a caller with its own Boolean learner.

use graybox_core::{Budget, Examples};

use crate::network::{Plan, Scaling, stream};
use crate::order::by_score;
use crate::problem::{Demands, Problem};
use crate::proposers::{columns, net};
use crate::record::Record;
use crate::refine::refine;
use crate::report::ranked;
use crate::turn::Turn;
use crate::{Candidate, Hidden, Options, Part, SavedNetwork, Source, Use};

/// A call looks at this many examples at most, evenly spaced.
const MAX_EXAMPLES: usize = 2_000;
/// The caller wants boundaries, not a finished formula, so the refiner stops early: at this size, or this many rows.
const SIZE_LIMIT: graybox_core::Size = 256;
const WORK: u64 = 1_000_000;
/// Small, since a call has few examples and must be quick.
const HIDDEN: Hidden = Hidden {
    first: 12,
    second: Some(4),
};
/// The steps from fresh weights. A network that is trained further takes half as many.
const STEPS: u32 = 600;

/// Proposes qualifiers for examples that grow from call to call. Only the network proposes: no equation is
/// fitted, and no residue or product is tried.
pub struct Proposer {
    seed: u64,
    calls: u64,
    networks: Vec<SavedNetwork>,
}

impl Proposer {
    /// One that has trained nothing yet.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            calls: 0,
            networks: Vec::new(),
        }
    }

    /// For each predicate, qualifiers read from the weights and refined on the examples, best first. None where
    /// the examples conflict. Each call trains the last one's networks further, and every other call fresh ones too,
    /// since a network that has settled rarely finds a new boundary.
    pub fn propose(&mut self, examples: &Examples, budget: &Budget) -> Vec<Vec<Candidate>> {
        let mut candidates = vec![Vec::new(); examples.predicates().len()];
        let without = vec![Part::Equations, Part::Remainders];
        let options = Options {
            without,
            polynomials: Use::Never,
            ..Options::default()
        };
        let Ok(demands) = Demands::new(examples, &options, budget) else {
            return candidates;
        };
        let chosen =
            Vec::from_iter((0..demands.len()).step_by(demands.len().div_ceil(MAX_EXAMPLES).max(1)));
        let problem = Problem::new(examples, &demands.subset(&chosen, 1.0));
        let record = Record::new(columns::basic_pools(&problem, &options));
        let turn = Turn {
            size_limit: SIZE_LIMIT,
            work: WORK,
            ..Turn::new(&problem, &options, budget, &record)
        };
        let warm = std::mem::take(&mut self.networks);
        let starts = if self.calls.is_multiple_of(2) {
            vec![&warm[..], &[]]
        } else {
            vec![&warm[..]]
        };
        let mut lowest_loss = f32::INFINITY;
        let mut read = candidates.clone();
        for (start, slot) in starts.into_iter().zip(0..) {
            let scaling = if (self.calls / 2 + slot).is_multiple_of(2) {
                Scaling::Standard(3.0)
            } else {
                Scaling::Whitened(3.0)
            };
            let seed = stream(self.seed, 2 * self.calls + slot);
            let plan = Plan {
                hidden: HIDDEN,
                steps: if start.is_empty() { STEPS } else { STEPS / 2 },
                scaling,
                seed,
            };
            let proposal = net::propose_by(&turn, plan, start);
            let solution = refine(&turn, &proposal.pools, &proposal.truths);
            let Some(training) = proposal.training else {
                continue;
            };
            for (predicate, own) in training.read.into_iter().enumerate() {
                let top = training.units[predicate]
                    .first()
                    .map_or(0.0, |unit| unit.priority);
                let tests = solution.covers[predicate].tests();
                let learned = tests
                    .filter(|test| matches!(test.origin.source, Source::Network | Source::Refined));
                candidates[predicate].extend(
                    learned.map(|test| Candidate::new(&test.qualifier, test.origin.source, top)),
                );
                read[predicate].extend(own);
            }
            let loss = training.losses.last().map_or(0.0, |(_, loss)| *loss);
            if loss < lowest_loss {
                lowest_loss = loss;
                self.networks = training.networks;
            }
        }
        self.calls += 1;
        for read in &mut read {
            by_score(read, |candidate| -f64::from(candidate.priority));
        }
        candidates
            .into_iter()
            .zip(read)
            .map(|(refined, read)| ranked([refined, read].concat(), &[]))
            .collect()
    }
}
