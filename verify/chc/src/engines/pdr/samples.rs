//! Sampled states, which refute a false lemma without a query.

use std::sync::Arc;

use graybox_core::Int;
use rustc_hash::FxHashMap;

use super::cube::{Cube, Literal};
use crate::Term;
use crate::normalised::Point;
use crate::sample::{Code, Samples};

/// A set of one predicate's witnesses, as bits.
pub(super) type Set = u128;

/// A few derivable states of each predicate, and for each literal those that satisfy it.
#[derive(Default)]
pub(super) struct Witnesses {
    samples: Option<Arc<Samples>>,
    /// For each predicate, numbers of sampled facts.
    facts: Vec<Vec<usize>>,
    sets: FxHashMap<(usize, Term), Set>,
}

impl Witnesses {
    pub(super) fn new(samples: Arc<Samples>, predicates: usize) -> Self {
        let of = |predicate| {
            samples
                .spread_facts(predicate, Set::BITS as usize)
                .take(Set::BITS as usize)
                .collect()
        };
        Self {
            facts: (0..predicates).map(of).collect(),
            samples: Some(samples),
            sets: FxHashMap::default(),
        }
    }

    pub(super) fn samples(&self) -> Option<&Arc<Samples>> {
        self.samples.as_ref()
    }

    fn points(&self, predicate: usize) -> impl Iterator<Item = &[i64]> {
        let facts = self.facts.get(predicate).into_iter().flatten();
        facts.filter_map(|&fact| Some(self.samples.as_ref()?.fact(fact).1))
    }

    fn satisfying(&mut self, predicate: usize, literal: &Literal) -> Set {
        let key = (predicate, literal.term.clone());
        if let Some(&set) = self.sets.get(&key) {
            return set;
        }
        let code = Code::of(&literal.term);
        let bits = self
            .points(predicate)
            .enumerate()
            .map(|(at, point)| Set::from(code.holds(point) == Some(true)) << at);
        let set = bits.sum();
        self.sets.insert(key, set);
        set
    }

    /// The witnesses in a cube.
    pub(super) fn within(&mut self, predicate: usize, cube: &Cube) -> Set {
        let count = self.facts.get(predicate).map_or(0, Vec::len);
        let mut set = Set::MAX.checked_shr(Set::BITS - count as u32).unwrap_or(0);
        for literal in cube.literals() {
            if set != 0 {
                set &= self.satisfying(predicate, literal);
            }
        }
        set
    }

    /// Those witnesses as points.
    pub(super) fn points_within(&mut self, predicate: usize, cube: &Cube) -> Vec<Point> {
        let set = self.within(predicate, cube);
        self.points(predicate)
            .enumerate()
            .filter(|(at, _)| set >> at & 1 == 1)
            .map(|(_, point)| point.to_vec())
            .collect()
    }

    /// The number of a sampled fact in a cube, the earliest.
    pub(super) fn fact_within(&mut self, predicate: usize, cube: &Cube) -> Option<usize> {
        let first = self.within(predicate, cube).trailing_zeros();
        self.facts.get(predicate)?.get(first as usize).copied()
    }

    /// `core` with as few more literals of `cube` as keep the witnesses out. A region with a derivable state may
    /// be blocked at a low level, but is of no use in the end.
    pub(super) fn exclude(&mut self, predicate: usize, mut core: Cube, cube: &Cube) -> Cube {
        let mut inside = self.within(predicate, &core);
        while inside != 0 {
            let remaining = cube
                .literals()
                .iter()
                .map(|literal| (inside & self.satisfying(predicate, literal), literal));
            match remaining.rev().min_by_key(|(set, _)| set.count_ones()) {
                Some((set, literal)) if set != inside => {
                    (inside, core) = (set, core.and(literal.clone()))
                }
                _ => break,
            }
        }
        core
    }

    /// The least value of `sum` at the witnesses in `cube`.
    pub(super) fn least(&mut self, predicate: usize, cube: &Cube, sum: &Term) -> Option<Int> {
        let code = Code::of(sum);
        self.points_within(predicate, cube)
            .iter()
            .filter_map(|point| code.value(point))
            .min()
            .map(Int::from)
    }
}
