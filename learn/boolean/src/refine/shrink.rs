//! Makes a right formula smaller: takes a part out, and lets the rest move to make up for it.

use std::sync::Arc;

use graybox_boolsynth::Removal;

use super::descent::Descent;
use super::refit::Aim;
use crate::order::by_score;
use crate::qualifiers::{Cubes, Tabulated, size_of};
use crate::tuning;

/// The size of the smallest test.
const SMALLEST: graybox_core::Size = 22;

impl Descent<'_> {
    pub(super) fn shrink(&self, cubes: &mut Cubes) {
        self.settle(cubes, Aim::Simplify);
        while !self.is_done() {
            if self.merge(cubes) {
                continue;
            }
            match self.without_a_part(cubes) {
                Some(smaller) => *cubes = smaller,
                None => break,
            }
        }
    }

    fn without_a_part(&self, cubes: &Cubes) -> Option<Cubes> {
        let score = self.score(cubes);
        let size = size_of(cubes);
        let mut removals: Vec<(f64, bool, Cubes)> = Removal::all(cubes)
            .into_iter()
            .filter(|removal| removal.test.is_none() || cubes[removal.cube].len() > 1)
            .map(|removal| (removal, removal.apply(cubes)))
            .filter(|(_, rest)| !rest.is_empty())
            .map(|(removal, rest)| (self.score(&rest), has_twin(cubes, removal), rest))
            .collect();
        by_score(&mut removals, |(damage, ..)| *damage);
        let improved = |trial: &mut Cubes| {
            let is_feasible = self.is_feasible(trial);
            if is_feasible {
                self.settle(trial, Aim::Simplify);
            }
            (is_feasible && self.score(trial) < score - 1e-9).then(|| trial.clone())
        };
        let mut failed = Vec::new();
        // A straight boundary can make up for a sliver. Only one that may bend can make up for a region.
        let may_bend = !self.shared.products.is_empty()
            && cubes.iter().flatten().count() <= tuning::REFITTED_REMOVALS;
        // A sliver is a dozen rows and one in 200.
        let sliver = 12.0 + self.target.rows() as f64 / 200.0;
        let reparable = score + self.price * (sliver + self.target.goal.allowed);
        for (rank, (damage, has_twin, mut trial)) in removals.into_iter().enumerate() {
            let is_promising =
                rank < tuning::REFITTED_REMOVALS && (may_bend || damage <= reparable);
            if (has_twin || is_promising) && !self.is_done() {
                self.settle(&mut trial, Aim::Mend);
                if let Some(smaller) = improved(&mut trial) {
                    return Some(smaller);
                }
                failed.push((self.score(&trial), trial));
            }
        }
        by_score(&mut failed, |(score, _)| *score);
        // Growing again pays only where two tests or more have gone.
        let roomy = failed.into_iter().filter(|(_, trial)| {
            size_of(trial) + 2 * SMALLEST <= size || !self.target.goal.is_exact()
        });
        roomy
            .take(tuning::REGROWN_REMOVALS)
            .find_map(|(_, mut trial)| {
                self.complete(&mut trial, size.saturating_sub(SMALLEST));
                improved(&mut trial)
            })
    }
}

/// Whether a parallel test could absorb what is removed: two bounds can become an equality, two values a set.
fn has_twin(cubes: &Cubes, Removal { cube, test }: Removal) -> bool {
    let own = &cubes[cube];
    match test {
        Some(index) => {
            own.iter()
                .filter(|other| other.is_parallel_to(&own[index]))
                .count()
                > 1
        }
        None => {
            let is_alike = |other: &&Vec<_>| {
                other.len() == own.len()
                    && own
                        .iter()
                        .all(|a| other.iter().any(|b: &Arc<Tabulated>| a.is_parallel_to(b)))
            };
            cubes.iter().filter(is_alike).count() > 1
        }
    }
}
