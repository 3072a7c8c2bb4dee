//! What a proposer hands over.

use graybox_boolsynth::Bits;
use graybox_core::Formula;

use crate::qualifiers::{Cover, Pool};
use crate::turn::{Start, Turn};
use crate::{Candidate, SavedNetwork, Unit};

/// Each list has an entry for each predicate, or none.
#[derive(Default)]
pub(crate) struct Proposal {
    /// Qualifiers to build formulas from.
    pub(crate) pools: Vec<Pool>,
    /// Whether all later turns get them too.
    pub(crate) is_lasting: bool,
    /// Values for the rows that only clauses mention.
    pub(crate) truths: Vec<Bits>,
    /// Covers to refine as they are.
    pub(crate) covers: Vec<Cover>,
    /// Any number of whole solutions, which are taken without refining.
    pub(crate) formulas: Vec<Vec<Formula>>,
    pub(crate) training: Option<TrainingLog>,
}

impl Proposal {
    /// For tests that are facts about the data. `None` if the record knows them all and has tried them.
    pub(super) fn lasting(pools: Vec<Pool>, turn: &Turn) -> Option<Self> {
        let adds = |(pool, known): (&Pool, &Pool)| {
            pool.tests.iter().any(|test| {
                turn.start != Start::OneTest
                    || known.tests.iter().all(|old| old.truth != test.truth)
            })
        };
        pools
            .iter()
            .zip(&turn.record.known)
            .any(adds)
            .then(|| Self {
                pools,
                is_lasting: true,
                ..Self::default()
            })
    }
}

/// What one training showed. The first three lists have an entry for each predicate.
pub(crate) struct TrainingLog {
    /// By falling priority.
    pub(crate) units: Vec<Vec<Unit>>,
    /// The tests read from them.
    pub(crate) read: Vec<Vec<Candidate>>,
    pub(crate) networks: Vec<SavedNetwork>,
    /// (step, loss).
    pub(crate) losses: Vec<(u32, f32)>,
    /// How many trainings came before it in the run.
    pub(crate) number: u32,
}
