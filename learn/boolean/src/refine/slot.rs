//! One place in a cover, and the best constant for a direction that fills it.

use std::cell::OnceCell;

use graybox_boolsynth::{Bits, Labels, all_of, any_of};
use graybox_extract::{Cuts, Side, sort_key};

use super::work;
use crate::problem::{Tally, Target};
use crate::qualifiers::{Cubes, Direction};

pub(super) struct Slot<'a> {
    target: &'a Target,
    /// The rows whose value the test in this place decides.
    pub(super) open: Bits,
    /// The rows that other cubes cover.
    pub(super) taken: Bits,
    /// The labels that the test answers for.
    pub(super) labels: Labels,
    /// The negative and the positive ones as lists.
    rows: OnceCell<[Vec<u32>; 2]>,
    /// The clauses, with the test failing everywhere.
    tally: Option<Tally<'a>>,
    price: f64,
}

impl<'a> Slot<'a> {
    /// The place of test `index` in `cubes[cube]`, or of a further test if there is none with that index.
    pub(super) fn new(
        target: &'a Target,
        cubes: &Cubes,
        cube: usize,
        index: usize,
        price: f64,
    ) -> Self {
        let rows = target.rows();
        let rest = all_of(
            cubes[cube]
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != index)
                .map(|(_, test)| test),
            rows,
        );
        let taken = any_of(
            cubes
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != cube)
                .map(|(_, cube)| cube),
            rows,
        );
        let open = &rest - &taken;
        // With no tolerance, each cube must shut out a negative row by itself, whatever the others do.
        let negative = &target.labels.negative & if target.goal.is_exact() { &rest } else { &open };
        let labels = Labels {
            positive: &target.labels.positive & &open,
            negative,
        };
        let tally = (target.literals() > 0).then(|| Tally::new(target, &taken, price));
        Self {
            target,
            open,
            taken,
            labels,
            rows: OnceCell::new(),
            tally,
            price,
        }
    }

    fn rows(&self) -> [&[u32]; 2] {
        self.rows
            .get_or_init(|| [self.labels.negative.list(), self.labels.positive.list()])
            .each_ref()
            .map(Vec::as_slice)
    }

    /// About how many rows [`Self::best_cuts`] visits.
    pub(super) fn work(&self) -> usize {
        let [negatives, positives] = self.rows().map(<[u32]>::len);
        work::cutting(negatives + positives, self.target.literals())
    }

    /// The cheapest cuts along `direction`, with costs that compare within a slot.
    pub(super) fn best_cuts(&self, direction: &Direction) -> Cuts {
        match &self.tally {
            None => direction.projection.best_cuts(
                self.rows(),
                self.target.goal.costs.map(|cost| cost * self.price),
            ),
            Some(tally) => self.clause_cuts(direction, tally.clone()),
        }
    }

    /// Rows that share a clause don't cost independently, so each cut is walked to, a level at a time.
    fn clause_cuts(&self, direction: &Direction, mut tally: Tally) -> Cuts {
        let mut rows: Vec<(f64, usize)> = (&self.open | &self.labels.negative)
            .ones()
            .map(|row| (direction.values()[row], row))
            .collect();
        rows.sort_unstable_by_key(|&(value, _)| sort_key(value));
        let groups: Vec<&[(f64, usize)]> = rows.chunk_by(|a, b| a.0 == b.0).collect();
        let [negative, positive] = self.target.goal.costs.map(|cost| cost * self.price);
        let mut set = |group: &[(f64, usize)], value: bool| -> f64 {
            let change = |&(_, row): &(f64, usize)| {
                let label = negative * f64::from(self.labels.negative.get(row))
                    - positive * f64::from(self.labels.positive.get(row));
                let clauses = if self.open.get(row) {
                    tally.set(row, value)
                } else {
                    0.0
                };
                clauses + if value { label } else { -label }
            };
            group.iter().map(change).sum()
        };
        // The test fails everywhere at first. Each level is let in alone, and then all are, from the lowest up.
        let mut at = Vec::new();
        for group in &groups {
            at.push(set(group, true));
            set(group, false);
        }
        let below = running(groups.iter().map(|group| set(group, true)), 0.0);
        let total = below.last().copied().unwrap_or(0.0);
        // Now it holds everywhere, and the levels are shut out in the same way.
        let mut off = Vec::new();
        for group in &groups {
            off.push(total + set(group, false));
            set(group, true);
        }
        let above = running(groups.iter().map(|group| set(group, false)), total);
        let levels = Vec::from_iter(groups.iter().map(|group| group[0].0));
        let mut cuts = Cuts::default();
        for (side, costs) in [
            (Side::Above, above),
            (Side::Below, below),
            (Side::At, at),
            (Side::Off, off),
        ] {
            cuts.offer(side, &levels, |level| costs[level]);
        }
        cuts
    }
}

fn running(changes: impl Iterator<Item = f64>, mut total: f64) -> Vec<f64> {
    changes
        .map(|change| {
            total += change;
            total
        })
        .collect()
}
