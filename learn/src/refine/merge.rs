//! One curve in place of several tests. Lines can follow a curve without an error on a grid, and would then convince.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::descent::Descent;
use super::refit::{Aim, Fit};
use super::slot::Slot;
use crate::qualifiers::{Cubes, Tabulated};
use crate::tuning::TUNING;

/// The pairs of cubes in larger covers are too many to try.
const MAX_PAIRED_CUBES: usize = 6;

impl Descent<'_> {
    /// Makes the first merge that lowers the score, if any does: of all cubes, of two, or within one.
    pub(super) fn merge(&self, cubes: &mut Cubes) -> bool {
        let (count, score) = (cubes.len(), self.score(cubes));
        let pairs = (0..count).flat_map(|b| (0..b).map(move |a| vec![a, b]));
        let pairs = pairs.filter(|_| (3..=MAX_PAIRED_CUBES).contains(&count));
        let groups = (count > 1)
            .then(|| (0..count).collect())
            .into_iter()
            .chain(pairs)
            .chain((0..count).map(|cube| vec![cube]));
        let may_merge = self.shared.turn.options.degree() > 1;
        for group in groups.take_while(|_| may_merge && !self.is_done()) {
            if let Some(merged) = self.merged(cubes, &group).filter(|merged| self.score(merged) < score) {
                *cubes = merged;
                return true;
            }
        }
        false
    }

    /// `cubes` with one cube in place of those of `group`: a curve that makes no error, and what they share that is
    /// no boundary of their own.
    fn merged(&self, cubes: &Cubes, group: &[usize]) -> Option<Cubes> {
        let is_shared = |test: &Tabulated| {
            group.iter().all(|&cube| cubes[cube].iter().any(|own| own.truth == test.truth))
        };
        let stays = |test: &Tabulated| is_shared(test) && (group.len() > 1 || test.rising_sum().is_none());
        let gone: Vec<&Arc<Tabulated>> =
            group.iter().flat_map(|&cube| &cubes[cube]).filter(|test| !stays(test)).collect();
        let first = gone.iter().max_by_key(|test| test.size).filter(|_| gone.len() > 1)?;
        let mut start = first.rising_sum()?;

        let mut trial: Cubes =
            (0..cubes.len()).filter(|cube| !group.contains(cube)).map(|cube| cubes[cube].clone()).collect();
        trial.push(cubes[group[0]].iter().filter(|test| stays(test)).cloned().collect());
        let cube = trial.len() - 1;
        let slot = Slot::new(self.target, &trial, cube, usize::MAX, self.price);
        let labels = self.labels_for(&slot, cubes);
        let (space, mut args) =
            (self.shared.space, Vec::from_iter(gone.iter().flat_map(|test| test.qualifier.args())));
        args.sort_unstable();
        args.dedup();
        // This is the number of terms at degree 2.
        let is_affordable = args.len() * (args.len() + 3) / 2 <= TUNING.all_terms;
        if !is_affordable
            || !self.shared.dead_ends.borrow_mut().insert(FxBuildHasher.hash_one((
                &labels,
                &args,
                self.price.to_bits(),
            )))
        {
            return None;
        }
        let columns = space.numbers().into_iter().filter(|column| args.contains(&column.term.args()[0]));
        for feature in columns.chain(space.monomials(args.clone(), self.shared.turn.options.degree())) {
            if start.iter().all(|(known, _)| *known != feature) {
                start.push((feature, 0.0));
            }
        }
        let fit =
            Fit { descent: self, slot: &slot, labels: &labels, origin: first.origin, max_errors: Some(0) };
        let curve = fit.tilted(&start).into_iter().min_by_key(|test| labels.errors(&test.truth))?;
        trial[cube].push(curve);
        let index = trial[cube].len() - 1;
        while self.refit(&mut trial, cube, index, Aim::Simplify) && !self.is_done() {}
        self.prune(&mut trial);
        Some(trial)
    }
}
