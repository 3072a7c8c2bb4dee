//! What the examples demand, after unit propagation; or which of them conflict.

use graybox_core::{Atom, Budget, Constraint, Examples, Literal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::goal::Goal;
use super::sat;
use crate::tuning;
use crate::{Error, Options, Tolerance};

/// One of its literals should hold. No atom occurs twice in it.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) literals: Vec<Literal>,
    /// `None` for a hard one.
    pub(crate) weight: Option<f32>,
}

/// Formulas satisfy the examples exactly when they satisfy these.
#[derive(Clone, Debug)]
pub(crate) struct Demands {
    /// Hard labels. They repeat only under a tolerance, where each counts.
    pub(crate) labels: Vec<Literal>,
    pub(crate) clauses: Vec<Clause>,
    /// Of each label and then each clause; empty if all count once.
    pub(crate) weights: Vec<f32>,
    pub(crate) goal: Goal,
}

/// The examples that count, each with its index and its weight.
fn counted<'e>(
    examples: &'e Examples,
    options: &'e Options,
) -> impl Iterator<Item = (usize, Constraint<'e>, f32)> {
    let weighted = |(index, constraint)| (index, constraint, options.weight(index));
    examples
        .constraints()
        .enumerate()
        .map(weighted)
        .filter(|&(.., weight)| weight > 0.0)
}

impl Demands {
    pub(crate) fn new(
        examples: &Examples,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut rows = 0.0;
        let mut total = 0.0;
        let mut lightest = f64::INFINITY;
        let mut classes = [0.0; 2];
        for (_, constraint, weight) in
            counted(examples, options).filter(|(_, example, _)| example.weight.is_none())
        {
            let weight = f64::from(weight);
            rows += 1.0;
            total += weight;
            lightest = lightest.min(weight);
            if let [label] = constraint.literals {
                classes[usize::from(label.positive)] += weight;
            }
        }
        let max_tests = options.max_tests.unwrap_or(usize::MAX);
        let mut goal = Goal {
            total,
            allowed: 0.0,
            evidence: None,
            costs: [1.0; 2],
            max_tests,
        };
        match options.tolerance {
            Tolerance::Share(share) => {
                // The factor keeps 0.29 of 100 at 29.
                let allowed = share * total * (1.0 + 1e-12);
                if allowed < lightest {
                    return Self::exact(examples, options, goal, budget);
                }
                goal.allowed = if options.weights.is_empty() {
                    allowed.floor()
                } else {
                    allowed
                };
            }
            Tolerance::Auto => {
                goal.evidence = Some(total.clamp(rows, tuning::COUNTED_WEIGHT.max(rows)));
                let discount = |other: f64| {
                    if other > 0.0 {
                        (other / total / tuning::RARE_SHARE).sqrt().min(1.0)
                    } else {
                        1.0
                    }
                };
                let [negative_weight, positive_weight] = classes;
                goal.costs = [discount(positive_weight), discount(negative_weight)];
            }
        }
        Self::tolerant(examples, options, goal)
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len() + self.clauses.len()
    }

    fn exact(
        examples: &Examples,
        options: &Options,
        goal: Goal,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let forced = Propagation::run(examples, options)?;
        let mut clauses = Vec::new();
        // For each hard clause, the index of its example and its place among the clauses.
        let mut hard = Vec::new();
        for (index, constraint, _) in counted(examples, options) {
            let is_true = |literal: &Literal| forced.value(literal.atom) == Some(literal.positive);
            if constraint.literals.iter().any(is_true) {
                continue;
            }
            let open = constraint
                .literals
                .iter()
                .filter(|literal| forced.value(literal.atom).is_none());
            if let Some(clause) = clause_of(open, constraint.weight)
                && !clause.literals.is_empty()
            {
                if clause.weight.is_none() {
                    hard.push((index, clauses.len()));
                }
                clauses.push(clause);
            }
        }
        let open: Vec<&[Literal]> = hard
            .iter()
            .map(|&(_, at)| &clauses[at].literals[..])
            .collect();
        if let Some(core) = sat::conflict(&open, budget) {
            return Err(forced.explain(core.into_iter().map(|at| hard[at].0).collect()));
        }
        let labels = forced
            .reasons
            .iter()
            .zip(0..)
            .flat_map(|(reasons, predicate)| {
                let label = move |(reason, point): (&Option<(u32, bool)>, u32)| {
                    Some(Atom { predicate, point }.is((*reason)?.1))
                };
                reasons.iter().zip(0..).filter_map(label)
            });
        Ok(Self {
            labels: labels.collect(),
            clauses,
            weights: Vec::new(),
            goal,
        })
    }

    /// Any example may be the wrong one, so nothing follows from another.
    fn tolerant(examples: &Examples, options: &Options, goal: Goal) -> Result<Self, Error> {
        let mut labels = Vec::new();
        let mut label_weights = Vec::new();
        let mut clauses = Vec::new();
        let mut clause_weights = Vec::new();
        // For each point, the weight of its negative and of its positive labels.
        let mut votes = per_point(examples, [0.0; 2]);
        for (_, constraint, weight) in counted(examples, options) {
            if let (&[label @ Literal { atom, positive }], None) =
                (constraint.literals, constraint.weight)
            {
                votes[atom.predicate as usize][atom.point as usize][usize::from(positive)] +=
                    f64::from(weight);
                labels.push(label);
                label_weights.push(weight);
            } else if let Some(clause) = clause_of(constraint.literals.iter(), constraint.weight) {
                clauses.push(clause);
                clause_weights.push(weight);
            }
        }
        let minority = |votes: &[f64; 2]| votes[0].min(votes[1]);
        if goal.evidence.is_none()
            && votes.iter().flatten().map(minority).sum::<f64>() > goal.allowed
        {
            let is_disputed = |(_, constraint, _): &(usize, Constraint, f32)| {
                matches!((constraint.literals, constraint.weight), ([Literal { atom, .. }], None)
                    if minority(&votes[atom.predicate as usize][atom.point as usize]) > 0.0)
            };
            let disputed = counted(examples, options).filter(is_disputed);
            return Err(Error::Conflict {
                examples: disputed.map(|(index, ..)| index).collect(),
            });
        }
        let weights = if options.weights.is_empty() {
            Vec::new()
        } else {
            [label_weights, clause_weights].concat()
        };
        Ok(Self {
            labels,
            clauses,
            weights,
            goal,
        })
    }

    /// The demands at `chosen`, which is ascending and counts labels first, with `factor` times their share of the
    /// tolerance. Each counts once, so a heavy one should be chosen several times.
    pub(crate) fn subset(&self, chosen: &[usize], factor: f64) -> Self {
        let (labels, clauses) =
            chosen.split_at(chosen.partition_point(|&at| at < self.labels.len()));
        let clauses: Vec<Clause> = clauses
            .iter()
            .map(|&at| self.clauses[at - self.labels.len()].clone())
            .collect();
        let total = (labels.len()
            + clauses
                .iter()
                .filter(|clause| clause.weight.is_none())
                .count()) as f64;
        let allowed = (self.goal.allowed * factor * (total / self.goal.total.max(1e-30))).floor();
        let evidence = self.goal.evidence.map(|evidence| evidence.min(total));
        Self {
            labels: labels.iter().map(|&at| self.labels[at]).collect(),
            clauses,
            weights: Vec::new(),
            goal: Goal {
                total,
                allowed,
                evidence,
                ..self.goal
            },
        }
    }
}

fn per_point<T: Clone>(examples: &Examples, value: T) -> Vec<Vec<T>> {
    (0..examples.predicates().len())
        .map(|predicate| vec![value.clone(); examples.points(predicate).len()])
        .collect()
}

/// `None` for a clause that always holds.
fn clause_of<'l>(
    literals: impl Iterator<Item = &'l Literal>,
    weight: Option<f32>,
) -> Option<Clause> {
    let mut literals: Vec<Literal> = literals.copied().collect();
    literals.sort_unstable();
    literals.dedup();
    literals
        .windows(2)
        .all(|pair| pair[0].atom != pair[1].atom)
        .then_some(Clause { literals, weight })
}

struct Propagation<'a> {
    examples: &'a Examples,
    /// For each point, the example that forced it and the value.
    reasons: Vec<Vec<Option<(u32, bool)>>>,
}

impl<'a> Propagation<'a> {
    fn run(examples: &'a Examples, options: &Options) -> Result<Self, Error> {
        let mut forced = Self {
            examples,
            reasons: per_point(examples, None),
        };
        let mut watchers = FxHashMap::<Literal, Vec<u32>>::default();
        // For each longer example, how many of its literals are not known to fail.
        let mut left = FxHashMap::<u32, usize>::default();
        let mut queue = std::collections::VecDeque::new();
        for (index, constraint, _) in
            counted(examples, options).filter(|(_, example, _)| example.weight.is_none())
        {
            let index = index as u32;
            if constraint.literals.len() <= 1 {
                queue.push_back(index);
            } else {
                for &literal in constraint.literals {
                    watchers.entry(literal).or_default().push(index);
                }
                left.insert(index, constraint.literals.len());
            }
        }
        while let Some(index) = queue.pop_front() {
            let literals = examples.constraint(index as usize).literals;
            let last = literals
                .iter()
                .find(|literal| forced.value(literal.atom) != Some(!literal.positive));
            let &Literal { atom, positive } =
                last.ok_or_else(|| forced.explain(vec![index as usize]))?;
            if forced.value(atom).is_none() {
                forced.reasons[atom.predicate as usize][atom.point as usize] =
                    Some((index, positive));
                for watcher in watchers.get(&atom.is(!positive)).into_iter().flatten() {
                    let left = left.get_mut(watcher).expect("each watcher is counted");
                    *left -= 1;
                    if *left == 1 {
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
                let reason =
                    |l: &Literal| self.reasons[l.atom.predicate as usize][l.atom.point as usize];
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
