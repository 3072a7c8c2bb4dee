//! One curve in place of several tests. Lines can follow a curve without an error on a grid, and would then convince.

use std::hash::BuildHasher;
use std::sync::Arc;

use graybox_boolsynth::{any_of, supports};
use rustc_hash::FxBuildHasher;

use super::descent::Descent;
use super::refit::{Aim, BoundaryFit};
use super::slot::Slot;
use crate::qualifiers::{Cover, Cubes, Tabulated};
use crate::tuning;

impl Descent<'_> {
    /// Makes the first merge that lowers the score, if any does: of all cubes, of two, or within one.
    pub(super) fn merge(&self, cubes: &mut Cubes) -> bool {
        let count = cubes.len();
        let score = self.rank(cubes);
        let pairs = (0..count).flat_map(|b| (0..b).map(move |a| vec![a, b]));
        let pairs = pairs.filter(|_| (3..=tuning::MERGE_CHOICES).contains(&count));
        let groups = (count > 1)
            .then(|| (0..count).collect())
            .into_iter()
            .chain(pairs)
            .chain((0..count).map(|cube| vec![cube]));
        let may_merge = self.shared.turn.options.degree() > 1;
        let best_for = |group: Vec<usize>| {
            let members: Vec<&Arc<Tabulated>> =
                group.iter().flat_map(|&cube| &cubes[cube]).collect();
            // The curve may need one of the tests beside it.
            let kept = members
                .iter()
                .copied()
                .map(Some)
                .filter(|_| members.len() <= tuning::MERGE_CHOICES);
            let mut trials = [None]
                .into_iter()
                .chain(kept)
                .filter_map(|kept| self.merged(cubes, &group, kept));
            trials.find(|merged| self.rank(merged) < score)
        };
        let merged = groups
            .take_while(|_| may_merge && !self.is_done())
            .find_map(best_for);
        let Some(merged) = merged else {
            return false;
        };
        *cubes = merged;
        true
    }

    /// The score, and what else will rank the finished formula.
    fn rank(&self, cubes: &Cubes) -> f64 {
        let cover = Cover {
            cubes: cubes.clone(),
            negated: false,
        };
        self.score(cubes)
            + self.target.goal.density() * cover.shape_penalty(&supports(cubes, self.target.rows()))
    }

    /// `cubes` with one cube in place of those of `group`: a curve that makes no error, the `kept` test, and what they
    /// share that is no boundary of their own.
    fn merged(
        &self,
        cubes: &Cubes,
        group: &[usize],
        kept: Option<&Arc<Tabulated>>,
    ) -> Option<Cubes> {
        let is_shared = |test: &Tabulated| {
            group
                .iter()
                .all(|&cube| cubes[cube].iter().any(|own| own.truth == test.truth))
        };
        let stays = |test: &&Arc<Tabulated>| {
            kept.is_some_and(|kept| Arc::ptr_eq(kept, test))
                || (is_shared(test) && (group.len() > 1 || test.rising_sum().is_none()))
        };
        let (staying, gone): (Vec<_>, Vec<_>) =
            group.iter().flat_map(|&cube| &cubes[cube]).partition(stays);
        let first = gone
            .iter()
            .max_by_key(|test| test.size)
            .filter(|_| gone.len() > 1)?;
        let mut start = first.rising_sum()?;

        let mut trial: Cubes = (0..cubes.len())
            .filter(|cube| !group.contains(cube))
            .map(|cube| cubes[cube].clone())
            .collect();
        trial.push(staying.into_iter().cloned().collect());
        let cube = trial.len() - 1;
        let slot = Slot::new(self.target, &trial, cube, usize::MAX, self.price);
        let labels = self.labels_for(&slot, cubes);
        // The tests that stay must leave the curve every positive row that the group alone covered.
        let covered = &self.target.labels.positive & &any_of(cubes, self.target.rows());
        if !(&covered - &slot.taken).is_within(&slot.open) {
            return None;
        }
        let space = self.shared.space;
        let mut args = Vec::from_iter(gone.iter().flat_map(|test| test.qualifier.args()));
        args.sort_unstable();
        args.dedup();
        // A curve in one column is only an interval. With n columns, degree 2 has n(n + 3)/2 terms.
        let is_affordable =
            args.len() > 1 && args.len() * (args.len() + 3) / 2 <= tuning::ALL_TERMS;
        if !is_affordable {
            return None;
        }
        let attempt = FxBuildHasher.hash_one((&labels, &args, self.price.to_bits()));
        let is_new = self.shared.dead_ends.borrow_mut().insert(attempt);
        if !is_new {
            return None;
        }
        let columns = space
            .numbers()
            .into_iter()
            .filter(|column| args.contains(&column.term.args()[0]));
        for feature in
            columns.chain(space.monomials(args.clone(), self.shared.turn.options.degree()))
        {
            if start.iter().all(|(known, _)| *known != feature) {
                start.push((feature, 0.0));
            }
        }
        let fit = BoundaryFit {
            descent: self,
            slot: &slot,
            labels: &labels,
            origin: first.origin,
            max_errors: Some(0),
        };
        let curve = fit
            .tilted(&start)
            .into_iter()
            .min_by_key(|test| labels.errors(&test.truth))?;
        trial[cube].push(curve);
        let index = trial[cube].len() - 1;
        while self.refit(&mut trial, cube, index, Aim::Simplify) && !self.is_done() {}
        self.prune(&mut trial);
        Some(trial)
    }
}
