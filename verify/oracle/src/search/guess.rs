//! The fast path. Most holes want one plain test, and running the sketch refutes a wrong one in microseconds,
//! so combinations of such tests are tried before any network is trained. The same search shrinks an answer.

use std::hash::BuildHasher;

use graybox_core::{Formula, Size};
use rustc_hash::FxBuildHasher;

use super::candidate::total_size;
use super::evidence::Witness;
use super::runner::{Searched, is_failure};
use super::shortlist::Entry;
use super::{Combinations, Search};
use crate::machine::End;
use crate::tuning::{GUESS_WORK, MAX_CHARGE, MAX_STEPS, UNKNOWN_PASS_STEPS};

/// What it costs to consider a combination.
const OVERHEAD: u64 = 100;

/// The formulas that lack one part of `formula`.
fn pruned(formula: &Formula) -> Vec<Formula> {
    let (Formula::And(parts) | Formula::Or(parts)) = formula else {
        return Vec::new();
    };
    let join = |parts: Vec<Formula>| {
        if matches!(formula, Formula::And(_)) {
            Formula::all(parts)
        } else {
            Formula::any(parts)
        }
    };
    let variants = |at: usize| {
        let replacements = [Vec::new()]
            .into_iter()
            .chain(pruned(&parts[at]).into_iter().map(|part| vec![part]));
        replacements.map(move |middle| join([&parts[..at], &middle, &parts[at + 1..]].concat()))
    };
    (0..parts.len()).flat_map(variants).collect()
}

/// The steps that a right combination can be expected to need on a witness, given those of a passing run.
fn allowance(witness: &Witness, steps: u64) -> u64 {
    // The shortest passing run may have skipped loops that the right answers go through.
    let size = witness.input.magnitude().min(MAX_STEPS);
    8 * steps + 2000 + 100 * size + 30 * size * size
}

impl Search<'_, '_> {
    /// The likeliest untried combination that passes on every witness and is smaller than `best`.
    pub(super) fn guess(&mut self, best: Option<&[Formula]>) -> Searched<Option<Vec<Formula>>> {
        let advice = self.evidence.advice();
        let ceiling = best.map_or(Size::MAX, total_size);
        let mut lists = Vec::new();
        for hole in 0..self.job.sketch.holes().len() {
            let mut list = self.shortlist(hole, &advice)?;
            if let Some(best) = best {
                let own = [best[hole].clone()].into_iter().chain(pruned(&best[hole]));
                // Advice favours short runs, which have nothing to do with small formulas.
                list.iter_mut().for_each(|entry| entry.cost = entry.size);
                list.retain(|entry| entry.size < ceiling);
                list.sort_by_key(|entry| entry.cost);
                list.splice(
                    0..0,
                    own.map(|formula| Entry {
                        cost: 0,
                        ..Entry::new(formula, 0)
                    }),
                );
            }
            lists.push(list);
        }
        // A witness without a known passing run may take long, so those come last.
        let witnesses = &self.evidence.witnesses;
        let mut order: Vec<_> = (0..witnesses.len())
            .filter(|&at| witnesses[at].pass.is_some() || witnesses[at].refutes)
            .collect();
        order.sort_by_key(|&at| {
            (
                witnesses[at].pass.is_none(),
                witnesses[at].input.magnitude(),
            )
        });
        let costs = lists
            .iter()
            .map(|list| list.iter().map(|entry| entry.cost).collect())
            .collect();
        let max_charge = if self.trainings == 0 {
            MAX_CHARGE
        } else {
            MAX_STEPS
        };
        let mut spent = 0;
        let work = GUESS_WORK * lists.len().clamp(1, 3) as u64;
        for indices in Combinations::new(costs) {
            self.job.runner.check_budget()?;
            if spent >= work {
                break;
            }
            let chosen: Vec<&Entry> = lists
                .iter()
                .zip(indices)
                .map(|(list, index)| &list[index])
                .collect();
            let formulas: Vec<&Formula> = chosen.iter().map(|entry| &entry.formula).collect();
            let before = self.job.runner.work;
            if chosen.iter().map(|entry| entry.size).sum::<Size>() < ceiling
                && self
                    .guessed
                    .insert(FxBuildHasher.hash_one((&formulas, self.trainings == 0)))
                && self.passes_witnesses(&chosen, &mut order)?
            {
                return Ok(Some(formulas.into_iter().cloned().collect()));
            }
            spent +=
                OVERHEAD * lists.len() as u64 + (self.job.runner.work - before).min(max_charge);
        }
        Ok(None)
    }

    /// A witness that refutes `chosen` moves to the front of `order`, since it is likely to do so again.
    fn passes_witnesses(&mut self, chosen: &[&Entry], order: &mut [usize]) -> Searched<bool> {
        let unknown = if self.trainings == 0 || self.has_endless_input() {
            UNKNOWN_PASS_STEPS
        } else {
            MAX_STEPS
        };
        for at in 0..order.len() {
            let witness = &self.evidence.witnesses[order[at]];
            let steps = witness.pass.as_ref().map_or(unknown, |pass| pass.steps);
            let oracles = &mut |hole: usize, args: &[i64]| Some(chosen[hole].rough.holds(args));
            let run =
                self.job
                    .runner
                    .run(&witness.input.values, oracles, allowance(witness, steps))?;
            let is_cut_short = matches!(run.end, End::Runaway | End::Stalled { avoidable: true });
            let is_small = witness.input.magnitude() < MAX_STEPS / 64;
            let has_failed = is_failure(&run, &witness.input);
            let has_passed = witness.pass.is_some();
            if has_failed
                || (is_cut_short && is_small && !self.is_endless(&witness.input.clone())?)
            {
                if has_passed {
                    order[..=at].rotate_right(1);
                }
                return Ok(false);
            }
        }
        Ok(true)
    }
}
