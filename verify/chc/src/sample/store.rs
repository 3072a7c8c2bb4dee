//! Ground facts, each with the facts that it was derived from.

use std::collections::BTreeSet;

use graybox_core::Int;
use rand::Rng;
use rand::rngs::SmallRng;
use rustc_hash::FxHashMap;

use crate::normalised::Point;
use crate::scalar::{Derivation, Step};
use crate::tuning::sampling::RECENT;

#[derive(Clone)]
struct Fact {
    predicate: usize,
    point: Point,
    /// Earlier facts.
    premises: Vec<usize>,
}

/// Every state of every run, of which a distinct and thinned-out part is kept as data.
#[derive(Clone)]
pub(crate) struct Samples {
    facts: Vec<Fact>,
    /// For each predicate, in order of discovery.
    kept: Vec<Vec<usize>>,
    index: Vec<FxHashMap<Point, usize>>,
    /// Facts from the teacher, which runs cannot reach on their own.
    seeds: Vec<usize>,
}

impl Samples {
    pub(crate) fn new(predicates: usize) -> Self {
        let index = vec![FxHashMap::default(); predicates];
        Self {
            facts: Vec::new(),
            kept: vec![Vec::new(); predicates],
            index,
            seeds: Vec::new(),
        }
    }

    /// How many are kept.
    pub(crate) fn len(&self) -> usize {
        self.kept.iter().map(Vec::len).sum()
    }

    /// The kept points of a predicate, in order of discovery.
    pub(crate) fn points(&self, predicate: usize) -> impl ExactSizeIterator<Item = &Point> + Clone {
        self.kept[predicate].iter().map(|&id| &self.facts[id].point)
    }

    /// About `count` of those points: half of them the first, which are small and dense, and half from the rest.
    pub(crate) fn spread(&self, predicate: usize, count: usize) -> impl Iterator<Item = &Point> {
        self.spread_facts(predicate, count)
            .map(|id| &self.facts[id].point)
    }

    /// The numbers of the facts at those points.
    pub(crate) fn spread_facts(
        &self,
        predicate: usize,
        count: usize,
    ) -> impl Iterator<Item = usize> {
        let facts = self.kept[predicate].iter().copied();
        let stride = 1 + 2 * facts.len().saturating_sub(count) / count;
        facts
            .clone()
            .take(count / 2)
            .chain(facts.skip(count / 2).step_by(stride))
    }

    /// The kept fact at this point.
    pub(crate) fn find(&self, predicate: usize, point: &Point) -> Option<usize> {
        self.index[predicate].get(point).copied()
    }

    pub(crate) fn fact(&self, id: usize) -> (usize, &[i64]) {
        (self.facts[id].predicate, &self.facts[id].point)
    }

    /// A kept fact, for try number `round` at a premise.
    pub(super) fn pick(
        &self,
        predicate: usize,
        round: usize,
        rng: &mut SmallRng,
    ) -> Option<(usize, &[i64])> {
        let kept = &self.kept[predicate];
        let last = kept.len().checked_sub(1)?;
        // Early facts are small, and so the likeliest to match.
        let at = match round {
            _ if round < RECENT && rng.random_ratio(3, 4) => last.saturating_sub(round),
            _ if round.is_multiple_of(2) => rng.random_range(0..=last.min(40)),
            _ => rng.random_range(0..=last),
        };
        Some((kept[at], &self.facts[kept[at]].point))
    }

    pub(crate) fn record(&mut self, predicate: usize, point: Point, premises: Vec<usize>) -> usize {
        self.facts.push(Fact {
            predicate,
            point,
            premises,
        });
        self.facts.len() - 1
    }

    /// Keeps a fact as data. Returns the first fact that was kept at its point.
    pub(crate) fn keep(&mut self, id: usize) -> usize {
        let Fact {
            predicate, point, ..
        } = &self.facts[id];
        self.find(*predicate, point).unwrap_or_else(|| {
            self.index[*predicate].insert(point.clone(), id);
            self.kept[*predicate].push(id);
            id
        })
    }

    pub(super) fn add_seed(&mut self, predicate: usize, point: Point, premises: Vec<usize>) {
        let id = self.record(predicate, point, premises);
        self.keep(id);
        self.seeds.push(id);
    }

    /// Where run number `run` starts: at a seed, or at nothing.
    pub(super) fn seed_for(&self, run: usize) -> Option<usize> {
        self.seeds.get(run % (self.seeds.len() + 1)).copied()
    }

    /// The derivation of false from `premises`.
    pub(crate) fn refutation(&self, premises: &[usize]) -> Derivation {
        let mut used = BTreeSet::new();
        let mut pending = premises.to_vec();
        while let Some(id) = pending.pop() {
            if used.insert(id) {
                pending.extend(&self.facts[id].premises);
            }
        }
        let used = Vec::from_iter(used);
        let step = |predicate, point: &[i64], premises: &[usize]| Step {
            predicate,
            args: point.iter().map(|&value| Int::from(value)).collect(),
            from: premises
                .iter()
                .map(|premise| used.partition_point(|id| id < premise))
                .collect(),
            run: None,
        };
        let facts = used.iter().map(|&id| &self.facts[id]);
        let steps = facts.map(|fact| step(Some(fact.predicate), &fact.point, &fact.premises));
        Derivation {
            steps: steps.chain([step(None, &[], premises)]).collect(),
        }
    }
}
