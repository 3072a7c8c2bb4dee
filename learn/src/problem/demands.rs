//! What the examples demand, after unit propagation; or which of them conflict.

use graybox_core::{Atom, Budget, Examples, Literal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sat;
use crate::Error;

/// One of its literals should hold. No atom occurs twice in it.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) literals: Vec<Literal>,
    /// `None` for a hard one.
    pub(crate) weight: Option<f32>,
}

/// Formulas satisfy the examples exactly when they satisfy these.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// Hard labels. They repeat only under a tolerance, where each counts.
    pub(crate) labels: Vec<Literal>,
    pub(crate) clauses: Vec<Clause>,
    /// How many hard labels and clauses may fail.
    pub(crate) allowed: u32,
}

impl Demands {
    pub(crate) fn new(examples: &Examples, tolerance: f64, budget: &Budget) -> Result<Self, Error> {
        let hard = examples.constraints().filter(|constraint| constraint.weight.is_none()).count();
        // The epsilon keeps 0.29 of 100 at 29.
        match (tolerance * hard as f64 + 1e-9) as u32 {
            0 => Self::exact(examples, budget),
            allowed => Self::tolerant(examples, allowed),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len() + self.clauses.len()
    }

    fn exact(examples: &Examples, budget: &Budget) -> Result<Self, Error> {
        let forced = Propagation::run(examples)?;
        let (mut clauses, mut hard) = (Vec::new(), Vec::new());
        for (index, constraint) in examples.constraints().enumerate() {
            if !constraint.literals.iter().any(|literal| forced.value(literal.atom) == Some(literal.positive))
            {
                let open = constraint.literals.iter().filter(|literal| forced.value(literal.atom).is_none());
                if let Some(clause) =
                    clause_of(open, constraint.weight).filter(|clause| !clause.literals.is_empty())
                {
                    hard.extend(clause.weight.is_none().then_some((index, clauses.len())));
                    clauses.push(clause);
                }
            }
        }
        let open: Vec<&[Literal]> = hard.iter().map(|&(_, at)| &clauses[at].literals[..]).collect();
        if let Some(core) = sat::conflict(&open, budget) {
            return Err(forced.explain(core.into_iter().map(|at| hard[at].0).collect()));
        }
        let labels = forced.reasons.iter().zip(0..).flat_map(|(reasons, predicate)| {
            let label = move |(reason, point): (&Option<(u32, bool)>, u32)| {
                Some(Atom { predicate, point }.is((*reason)?.1))
            };
            reasons.iter().zip(0..).filter_map(label)
        });
        Ok(Self { labels: labels.collect(), clauses, allowed: 0 })
    }

    /// Any example may be the wrong one, so nothing follows from another.
    fn tolerant(examples: &Examples, allowed: u32) -> Result<Self, Error> {
        let mut demands = Self { allowed, ..Self::default() };
        let mut votes = per_point(examples, [0u32; 2]);
        for constraint in examples.constraints() {
            match (constraint.literals, constraint.weight) {
                (&[label], None) => {
                    votes[label.atom.predicate as usize][label.atom.point as usize]
                        [usize::from(label.positive)] += 1;
                    demands.labels.push(label);
                }
                (literals, weight) => demands.clauses.extend(clause_of(literals.iter(), weight)),
            }
        }
        let minority = |votes: &[u32; 2]| votes[0].min(votes[1]);
        if votes.iter().flatten().map(minority).sum::<u32>() > allowed {
            let is_disputed = |&index: &usize| {
                let constraint = examples.constraint(index);
                matches!((constraint.literals, constraint.weight), ([Literal { atom, .. }], None)
                    if minority(&votes[atom.predicate as usize][atom.point as usize]) > 0)
            };
            return Err(Error::Conflict {
                examples: (0..examples.constraints().len()).filter(is_disputed).collect(),
            });
        }
        Ok(demands)
    }
}

fn per_point<T: Clone>(examples: &Examples, value: T) -> Vec<Vec<T>> {
    (0..examples.predicates().len())
        .map(|predicate| vec![value.clone(); examples.points(predicate).len()])
        .collect()
}

/// `None` for a clause that always holds.
fn clause_of<'l>(literals: impl Iterator<Item = &'l Literal>, weight: Option<f32>) -> Option<Clause> {
    let mut literals: Vec<Literal> = literals.copied().collect();
    literals.sort_unstable();
    literals.dedup();
    literals.windows(2).all(|pair| pair[0].atom != pair[1].atom).then_some(Clause { literals, weight })
}

struct Propagation<'a> {
    examples: &'a Examples,
    /// For each point, the example that forced it and the value.
    reasons: Vec<Vec<Option<(u32, bool)>>>,
}

impl<'a> Propagation<'a> {
    fn run(examples: &'a Examples) -> Result<Self, Error> {
        let mut forced = Self { examples, reasons: per_point(examples, None) };
        let mut watchers = FxHashMap::<Literal, Vec<u32>>::default();
        // For each longer example, how many of its literals are not known to fail.
        let mut left = FxHashMap::<u32, usize>::default();
        let mut queue = std::collections::VecDeque::new();
        for (constraint, index) in
            examples.constraints().zip(0..).filter(|(constraint, _)| constraint.weight.is_none())
        {
            if constraint.literals.len() <= 1 {
                queue.push_back(index);
            } else {
                constraint
                    .literals
                    .iter()
                    .for_each(|&literal| watchers.entry(literal).or_default().push(index));
                left.insert(index, constraint.literals.len());
            }
        }
        while let Some(index) = queue.pop_front() {
            let literals = examples.constraint(index as usize).literals;
            let last = literals.iter().find(|literal| forced.value(literal.atom) != Some(!literal.positive));
            let &Literal { atom, positive } = last.ok_or_else(|| forced.explain(vec![index as usize]))?;
            if forced.value(atom).is_none() {
                forced.reasons[atom.predicate as usize][atom.point as usize] = Some((index, positive));
                for watcher in watchers.get(&atom.is(!positive)).into_iter().flatten() {
                    if *left.entry(*watcher).and_modify(|left| *left -= 1).or_default() == 1 {
                        queue.push_back(*watcher);
                    }
                }
            }
        }
        Ok(forced)
    }

    fn value(&self, atom: Atom) -> Option<bool> {
        self.reasons[atom.predicate as usize][atom.point as usize].map(|(_, value)| value)
    }

    /// The conflict among `pending`, with the examples that forced their atoms, and so on back.
    fn explain(&self, mut pending: Vec<usize>) -> Error {
        let mut involved = FxHashSet::default();
        while let Some(index) = pending.pop() {
            if involved.insert(index) {
                let reason = |l: &Literal| self.reasons[l.atom.predicate as usize][l.atom.point as usize];
                pending.extend(
                    self.examples
                        .constraint(index)
                        .literals
                        .iter()
                        .filter_map(reason)
                        .map(|(at, _)| at as usize),
                );
            }
        }
        let mut examples = Vec::from_iter(involved);
        examples.sort_unstable();
        Error::Conflict { examples }
    }
}
