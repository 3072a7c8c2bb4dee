//! Positive, negative and implication examples, and labellings of their points that respect them all.

use rustc_hash::FxHashMap;

use crate::normalised::Point;
use crate::qualifiers::Example;

/// The premises imply the conclusion; `None` stands for false.
struct Implication {
    premises: Vec<usize>,
    conclusion: Option<usize>,
}

/// Points are numbered across all predicates.
pub(super) struct Data {
    pub(super) points: Vec<(usize, Point)>,
    pub(super) of_predicate: Vec<Vec<usize>>,
    index: FxHashMap<(usize, Point), usize>,
    implications: Vec<Implication>,
    /// For each point, the implications that mention it.
    mentions: Vec<Vec<usize>>,
}

/// A value for some points, closed under unit propagation. For Horn clauses, making all the others false then
/// satisfies every example.
pub(super) struct Labels<'a> {
    data: &'a Data,
    pub(super) values: Vec<Option<bool>>,
    trail: Vec<usize>,
}

impl Data {
    pub(super) fn new(predicates: usize) -> Self {
        let of_predicate = vec![Vec::new(); predicates];
        Self {
            points: Vec::new(),
            of_predicate,
            index: FxHashMap::default(),
            implications: Vec::new(),
            mentions: Vec::new(),
        }
    }

    fn intern(&mut self, fact: (usize, Point)) -> usize {
        *self.index.entry(fact).or_insert_with_key(|fact| {
            self.of_predicate[fact.0].push(self.points.len());
            self.points.push(fact.clone());
            self.mentions.push(Vec::new());
            self.points.len() - 1
        })
    }

    pub(super) fn add(
        &mut self,
        premises: Vec<(usize, Point)>,
        conclusion: Option<(usize, Point)>,
    ) {
        let mut premises: Vec<_> = premises.into_iter().map(|fact| self.intern(fact)).collect();
        premises.sort_unstable();
        premises.dedup();
        let conclusion = conclusion.map(|fact| self.intern(fact));
        for &point in premises.iter().chain(&conclusion) {
            self.mentions[point].push(self.implications.len());
        }
        self.implications.push(Implication {
            premises,
            conclusion,
        });
    }

    /// The labels that the examples force; `None` if they contradict each other.
    pub(super) fn forced(&self) -> Option<Labels<'_>> {
        let mut labels = Labels {
            data: self,
            values: vec![None; self.points.len()],
            trail: Vec::new(),
        };
        ((0..self.implications.len()).all(|at| labels.apply(at)) && labels.propagate(0))
            .then_some(labels)
    }

    /// The examples for the network: forced labels, and the implications between the other points.
    pub(super) fn examples(&self, forced: &Labels<'_>) -> Vec<Example<'_>> {
        let literal =
            |point: usize, holds: bool| (self.points[point].0, &self.points[point].1, holds);
        let labelled = forced
            .trail
            .iter()
            .map(|&point| vec![literal(point, forced.values[point] == Some(true))]);
        let open = self
            .implications
            .iter()
            .filter_map(|implication| forced.open_literals(implication));
        labelled
            .chain(open.map(|literals| {
                literals
                    .map(|(point, holds)| literal(point, holds))
                    .collect()
            }))
            .collect()
    }
}

impl Labels<'_> {
    /// Gives all the unlabelled ones among `points` this value, or changes nothing if that breaks an example.
    pub(super) fn try_all(&mut self, points: &[usize], value: bool) -> bool {
        let start = self.trail.len();
        for &point in points {
            if self.values[point].is_none() {
                self.set(point, value);
            }
        }
        let is_consistent = self.propagate(start);
        if !is_consistent {
            self.trail
                .drain(start..)
                .for_each(|point| self.values[point] = None);
        }
        is_consistent
    }

    fn set(&mut self, point: usize, value: bool) {
        self.values[point] = Some(value);
        self.trail.push(point);
    }

    fn propagate(&mut self, mut next: usize) -> bool {
        while let Some(&point) = self.trail.get(next) {
            next += 1;
            if !self.data.mentions[point]
                .iter()
                .all(|&implication| self.apply(implication))
            {
                return false;
            }
        }
        true
    }

    /// The ways left to satisfy an implication; `None` if it is satisfied already.
    fn open_literals(
        &self,
        implication: &Implication,
    ) -> Option<impl Iterator<Item = (usize, bool)>> {
        let premises = implication.premises.iter().map(|&point| (point, false));
        let literals = premises.chain(implication.conclusion.map(|point| (point, true)));
        let is_satisfied = literals
            .clone()
            .any(|(point, value)| self.values[point] == Some(value));
        (!is_satisfied).then(|| literals.filter(|&(point, _)| self.values[point].is_none()))
    }

    /// Sets the last open literal of an implication. Returns whether it can still hold.
    fn apply(&mut self, implication: usize) -> bool {
        let open = self
            .open_literals(&self.data.implications[implication])
            .map(|mut open| (open.next(), open.next()));
        if let Some((Some((point, value)), None)) = open {
            self.set(point, value);
        }
        !matches!(open, Some((None, _)))
    }
}
