//! One place in a cover, and the best constant for a direction that fills it.

use graybox_boolsynth::{Bits, Labels};

use super::cover::{Cubes, all_of, any_of};
use super::{Cut, Direction, Side};
use crate::problem::{Tally, Target};

pub(super) struct Slot<'a> {
    /// The rows whose value the test in this place decides.
    pub(super) open: Bits,
    /// The rows that other cubes cover.
    pub(super) taken: Bits,
    /// The labels that the test answers for.
    pub(super) labels: Labels,
    /// The clauses, with the test failing everywhere.
    tally: Option<Tally<'a>>,
    price: f64,
}

/// The distinct values of a direction in a slot, ascending, and what each way to cut there would cost, less the
/// cost of a test that fails everywhere.
struct Profile {
    levels: Vec<f64>,
    /// For each side and level. An inequality cuts just after the level.
    costs: [(Side, Vec<f64>); 4],
}

impl<'a> Slot<'a> {
    /// The place of test `index` in `cubes[cube]`, or of a further test if there is none with that index.
    pub(super) fn new(target: &'a Target, cubes: &Cubes, cube: usize, index: usize, price: f64) -> Self {
        let rows = target.rows();
        let rest =
            all_of(cubes[cube].iter().enumerate().filter(|(at, _)| *at != index).map(|(_, test)| test), rows);
        let taken =
            any_of(cubes.iter().enumerate().filter(|(at, _)| *at != cube).map(|(_, cube)| cube), rows);
        let open = &rest - &taken;
        let mut labels = target.labels.within(&open);
        if target.allowed == 0 {
            // Each cube must shut out a negative row by itself, whatever the others do.
            labels.negative = &target.labels.negative & &rest;
        }
        let tally = (target.literals() > 0).then(|| Tally::new(target, &taken, price));
        Self { open, taken, labels, tally, price }
    }

    /// The cheapest inequality and the cheapest equality along `direction`, with costs that compare within a slot.
    pub(super) fn best_cuts(&self, direction: &Direction) -> impl Iterator<Item = (f64, Cut)> + use<> {
        let Profile { levels, costs } = match &self.tally {
            None => self.labelled_profile(direction),
            Some(tally) => self.clause_profile(direction, tally.clone()),
        };
        let mut best: [Option<(f64, Cut)>; 2] = [None, None];
        for (side, costs) in costs.iter().filter(|_| levels.len() > 1) {
            let best = &mut best[usize::from(side.is_equality())];
            let count = levels.len() - usize::from(!side.is_equality());
            let mut from = 0;
            while from < count {
                // Anywhere on a plateau is as good, which leaves room for a plain constant.
                let is_level = |cost: &&f64| !side.is_equality() && (**cost - costs[from]).abs() < 1e-9;
                let to = from + 1 + costs[from + 1..count].iter().take_while(is_level).count();
                let cut = Cut { side: *side, low: levels[from], high: levels[to.min(levels.len() - 1)] };
                let is_wider = |other: Cut| cut.high - cut.low > other.high - other.low;
                if best.is_none_or(|(cost, other)| {
                    costs[from] < cost - 1e-9 || (costs[from] < cost + 1e-9 && is_wider(other))
                }) {
                    *best = Some((costs[from], cut));
                }
                from = to;
            }
        }
        best.into_iter().flatten()
    }

    fn labelled_profile(&self, direction: &Direction) -> Profile {
        let (values, (low, high)) = (&direction.values, direction.range);
        let classes = [(&self.labels.positive, -1), (&self.labels.negative, 1)];
        let count = self.labels.positive.count() + self.labels.negative.count();
        let (mut levels, mut at) = (Vec::new(), Vec::new());
        if high - low <= f64::from(8 * count) {
            let mut bins = vec![(false, 0i32); (high - low).max(0.0) as usize + 1];
            for (rows, change) in classes {
                for row in rows.ones() {
                    let bin = &mut bins[(values[row] - low) as u32 as usize];
                    *bin = (true, bin.1 + change);
                }
            }
            let filled = bins.into_iter().zip(0..).filter(|((is_filled, _), _)| *is_filled);
            (levels, at) = filled
                .map(|((_, change), bin)| (low + f64::from(bin), self.price * f64::from(change)))
                .unzip();
        } else {
            let mut rows: Vec<(f64, i32)> = Vec::with_capacity(count as usize);
            classes
                .into_iter()
                .for_each(|(class, change)| rows.extend(class.ones().map(|row| (values[row], change))));
            rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for level in rows.chunk_by(|a, b| a.0 == b.0) {
                levels.push(level[0].0);
                at.push(self.price * f64::from(level.iter().map(|(_, change)| change).sum::<i32>()));
            }
        }
        let below = running(at.iter().copied(), 0.0);
        let total = below.last().copied().unwrap_or(0.0);
        let rest = |part: &[f64]| part.iter().map(|cost| total - cost).collect();
        let (above, off) = (rest(&below), rest(&at));
        Profile {
            levels,
            costs: [(Side::Above, above), (Side::Below, below), (Side::At, at), (Side::Off, off)],
        }
    }

    /// Rows that share a clause don't cost independently, so each cut is walked to, a level at a time.
    fn clause_profile(&self, direction: &Direction, mut tally: Tally) -> Profile {
        let mut rows: Vec<(f64, usize)> =
            (&self.open | &self.labels.negative).ones().map(|row| (direction.values[row], row)).collect();
        rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let groups: Vec<&[(f64, usize)]> = rows.chunk_by(|a, b| a.0 == b.0).collect();
        let mut set = |group: &[(f64, usize)], value: bool| -> f64 {
            let change = |&(_, row): &(f64, usize)| {
                let label = f64::from(
                    i8::from(self.labels.negative.get(row)) - i8::from(self.labels.positive.get(row)),
                );
                let clauses = if self.open.get(row) { tally.set(row, value) } else { 0.0 };
                clauses + if value { self.price * label } else { -self.price * label }
            };
            group.iter().map(change).sum()
        };
        let at = groups.iter().map(|group| (set(group, true), set(group, false)).0).collect();
        let below = running(groups.iter().map(|group| set(group, true)), 0.0);
        let total = below.last().copied().unwrap_or(0.0);
        let off = groups.iter().map(|group| total + (set(group, false), set(group, true)).0).collect();
        let above = running(groups.iter().map(|group| set(group, false)), total);
        let levels = groups.iter().map(|group| group[0].0).collect();
        Profile {
            levels,
            costs: [(Side::Above, above), (Side::Below, below), (Side::At, at), (Side::Off, off)],
        }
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
