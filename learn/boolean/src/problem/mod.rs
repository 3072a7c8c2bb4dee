//! The problem as the search sees it: rows of numbers, fixed labels, and the clauses that stay open.

mod demands;
mod goal;
mod sat;
mod space;
mod target;

use graybox_boolsynth::{Bits, Labels};
use graybox_core::{Atom, Budget, Examples, Literal};
use rustc_hash::FxHashMap;

pub(crate) use demands::{Clause, Demands};
pub(crate) use goal::{Goal, Loss};
pub(crate) use space::{Feature, Space};
pub(crate) use target::{Tally, Target};

/// Some demands, with their points renumbered as rows: for each predicate the positive ones, the negative ones,
/// then those that only clauses mention.
pub(crate) struct Problem<'a> {
    pub(crate) spaces: Vec<Space<'a>>,
    pub(crate) labels: Vec<Labels>,
    /// Their atoms name rows, not points.
    pub(crate) clauses: Vec<Clause>,
    pub(crate) goal: Goal,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(examples: &'a Examples, demands: &Demands) -> Self {
        let mut points = vec![Vec::new(); examples.predicates().len()];
        let mut ends = Vec::new();
        for positive in [true, false] {
            for label in demands
                .labels
                .iter()
                .filter(|label| label.positive == positive)
            {
                points[label.atom.predicate as usize].push(label.atom.point);
            }
            ends.push(points.iter().map(Vec::len).collect::<Vec<_>>());
        }
        let mut rows = FxHashMap::<Atom, u32>::default();
        for (predicate, points) in points
            .iter()
            .enumerate()
            .filter(|_| !demands.clauses.is_empty())
        {
            rows.extend(points.iter().zip(0..).map(|(&point, row)| {
                (
                    Atom {
                        predicate: predicate as u32,
                        point,
                    },
                    row,
                )
            }));
        }
        let mut clauses = demands.clauses.clone();
        for Literal { atom, .. } in clauses.iter_mut().flat_map(|clause| &mut clause.literals) {
            let points = &mut points[atom.predicate as usize];
            atom.point = *rows.entry(*atom).or_insert_with(|| {
                points.push(atom.point);
                points.len() as u32 - 1
            });
        }
        let labels_of = |(predicate, points): (usize, &Vec<u32>)| {
            let span = |from: usize, to: usize| {
                (0..points.len())
                    .map(|row| (from..to).contains(&row))
                    .collect()
            };
            Labels {
                positive: span(0, ends[0][predicate]),
                negative: span(ends[0][predicate], ends[1][predicate]),
            }
        };
        let labels = points.iter().enumerate().map(labels_of).collect();
        let space_of = |(predicate, rows)| {
            Space::new(
                &examples.predicates()[predicate],
                examples.points(predicate),
                rows,
            )
        };
        Self {
            spaces: points.into_iter().enumerate().map(space_of).collect(),
            labels,
            clauses,
            goal: demands.goal,
        }
    }

    /// Whether there could be a slanted boundary.
    pub(crate) fn has_numbers(&self) -> bool {
        self.spaces
            .iter()
            .flat_map(Space::columns)
            .any(|column| column.is_continuous())
    }

    /// What predicates with these truth values get wrong.
    pub(crate) fn loss(&self, truths: &[Bits]) -> Loss {
        let hard = self
            .labels
            .iter()
            .zip(truths)
            .map(|(labels, truth)| self.goal.cost(labels, truth))
            .sum();
        let broken = self
            .clauses
            .iter()
            .filter(|clause| !clause.literals.iter().any(|literal| holds(truths, literal)));
        broken.fold(Loss { hard, soft: 0.0 }, |loss, clause| {
            loss.and(clause.weight)
        })
    }

    /// Truth values close to `proposed` that agree with the labels and, if any can, with the hard clauses.
    pub(crate) fn repaired(&self, proposed: &[Bits], budget: &Budget) -> Vec<Bits> {
        let relabel =
            |(truth, labels): (&Bits, &Labels)| &(truth | &labels.positive) - &labels.negative;
        let mut truths: Vec<Bits> = proposed.iter().zip(&self.labels).map(relabel).collect();
        if self.loss(&truths).hard > 0.0 {
            let hard = self
                .clauses
                .iter()
                .filter(|clause| clause.weight.is_none())
                .map(|clause| &clause.literals[..]);
            for Literal { atom, positive } in
                sat::model(hard, |atom| holds(&truths, &atom.is(true)), budget)
            {
                truths[atom.predicate as usize].set(atom.point as usize, positive);
            }
        }
        truths
    }

    /// The same value on every row.
    pub(crate) fn constant(&self, value: bool) -> Vec<Bits> {
        let constant = if value { Bits::all } else { Bits::none };
        self.spaces
            .iter()
            .map(|space| constant(space.rows()))
            .collect()
    }
}

fn holds(truths: &[Bits], literal: &Literal) -> bool {
    truths[literal.atom.predicate as usize].get(literal.atom.point as usize) == literal.positive
}
