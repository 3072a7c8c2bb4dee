//! What one predicate must satisfy while the others stand still.

use graybox_boolsynth::{Bits, Labels};

use super::goal::{Goal, Loss};
use super::{Problem, holds};
use crate::tuning;

#[derive(Clone)]
pub(crate) struct Target {
    pub(crate) labels: Labels,
    /// With what the other predicates leave of the tolerance.
    pub(crate) goal: Goal,
    /// For each clause, its weight (`None`: hard).
    weights: Vec<Option<f32>>,
    /// (clause, the value that satisfies it), grouped by row.
    occurrences: Vec<(u32, bool)>,
    /// Where each row's occurrences start, and the end of the last.
    starts: Vec<u32>,
}

impl Target {
    /// The demands on `predicate`, given the `truths` of the others.
    pub(crate) fn new(problem: &Problem, predicate: usize, truths: &[Bits]) -> Self {
        let labels = problem.labels[predicate].clone();
        let goal = problem.goal;
        let mut target = Self {
            labels,
            goal,
            weights: Vec::new(),
            occurrences: Vec::new(),
            starts: Vec::new(),
        };
        let others = problem
            .labels
            .iter()
            .zip(truths)
            .enumerate()
            .filter(|(other, _)| *other != predicate);
        let mut failed_elsewhere: f64 = others
            .map(|(_, (labels, truth))| goal.cost(labels, truth))
            .sum();
        let mut by_row = Vec::new();
        for clause in &problem.clauses {
            let (own, foreign): (Vec<_>, Vec<_>) = clause
                .literals
                .iter()
                .partition(|l| l.atom.predicate as usize == predicate);
            if foreign.into_iter().any(|literal| holds(truths, literal)) {
                continue;
            }
            if own.is_empty() {
                failed_elsewhere += f64::from(clause.weight.is_none());
                continue;
            }
            by_row.extend(
                own.into_iter()
                    .map(|l| (l.atom.point, target.weights.len() as u32, l.positive)),
            );
            target.weights.push(clause.weight);
        }
        by_row.sort_unstable();
        let rows = (0..=target.rows() as u32).take_while(|_| !by_row.is_empty());
        target.starts = rows
            .map(|row| by_row.partition_point(|&(other, ..)| other < row) as u32)
            .collect();
        target.occurrences = by_row
            .into_iter()
            .map(|(_, clause, value)| (clause, value))
            .collect();
        target.goal.allowed = (goal.allowed - failed_elsewhere).max(0.0);
        target
    }

    /// The demands on the predicate's negation.
    pub(crate) fn negated(&self) -> Self {
        let mut negation = Self {
            labels: self.labels.swapped(),
            ..self.clone()
        };
        for (_, value) in &mut negation.occurrences {
            *value = !*value;
        }
        negation.goal.costs.reverse();
        negation
    }

    pub(crate) fn rows(&self) -> usize {
        self.labels.positive.rows()
    }

    /// How many literals the clauses have: the work of one evaluation.
    pub(crate) fn literals(&self) -> usize {
        self.occurrences.len()
    }

    pub(crate) fn loss(&self, truth: &Bits) -> Loss {
        let labelled = Loss {
            hard: self.goal.cost(&self.labels, truth),
            soft: 0.0,
        };
        let broken = self
            .support(truth)
            .into_iter()
            .zip(&self.weights)
            .filter(|(support, _)| *support == 0);
        broken.fold(labelled, |loss, (_, &weight)| loss.and(weight))
    }

    /// The labels, and for each other row the value that serves the clauses best if it alone may change.
    pub(crate) fn wanted(&self, truth: &Bits, price: f64) -> Labels {
        let mut wanted = self.labels.clone();
        if !self.weights.is_empty() {
            let mut tally = Tally::new(self, truth, price);
            for row in (!&(&self.labels.positive | &self.labels.negative)).ones() {
                let now = truth.get(row);
                let change = tally.change_if(std::iter::once(row), !now);
                if change.abs() <= 1e-9 {
                    continue;
                }
                let better = if change > 0.0 { now } else { !now };
                if better {
                    wanted.positive.set(row, true);
                } else {
                    wanted.negative.set(row, true);
                }
            }
        }
        wanted
    }

    fn occurrences(&self, row: usize) -> &[(u32, bool)] {
        &self.occurrences[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    /// For each clause, how many of its literals hold.
    fn support(&self, truth: &Bits) -> Vec<u32> {
        let mut support = vec![0; self.weights.len()];
        if support.is_empty() {
            return support;
        }
        for row in 0..self.rows() {
            let now = truth.get(row);
            for &(clause, value) in self.occurrences(row) {
                support[clause as usize] += u32::from(value == now);
            }
        }
        support
    }
}

/// Follows the cost of the clauses as rows change one by one.
#[derive(Clone)]
pub(crate) struct Tally<'a> {
    target: &'a Target,
    price: f64,
    support: Vec<u32>,
}

impl<'a> Tally<'a> {
    /// The target must have clauses.
    pub(crate) fn new(target: &'a Target, truth: &Bits, price: f64) -> Self {
        Self {
            target,
            price,
            support: target.support(truth),
        }
    }

    /// The change in cost if `rows`, none of which has `value`, all took it.
    pub(crate) fn change_if(
        &mut self,
        rows: impl Iterator<Item = usize> + Clone,
        value: bool,
    ) -> f64 {
        let change = rows.clone().map(|row| self.set(row, value)).sum();
        for row in rows {
            self.set(row, !value);
        }
        change
    }

    /// Gives `row` the value that it does not have now, and returns the change in cost.
    pub(crate) fn set(&mut self, row: usize, value: bool) -> f64 {
        let mut change = 0.0;
        for &(clause, satisfying) in self.target.occurrences(row) {
            let support = &mut self.support[clause as usize];
            let before = *support;
            *support = if value == satisfying {
                before + 1
            } else {
                before - 1
            };
            if before == 0 || *support == 0 {
                let cost = self.target.weights[clause as usize]
                    .map_or(self.price, |weight| tuning::SOFT_PRICE * f64::from(weight));
                change += if before == 0 { -cost } else { cost };
            }
        }
        change
    }
}
