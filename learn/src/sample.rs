//! Large problems: learn from a sample, check on everything, add the mistakes, and go on from there.

use graybox_core::{Examples, Formula, Literal};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::index;

use crate::fallback;
use crate::problem::{Demands, Problem};
use crate::report::{Report, memorises};
use crate::schedule::{Run, Schedule};
use crate::search::Cover;

/// Problems up to this size are taken whole.
const WHOLE: usize = 12_000;
const FIRST_SAMPLE: usize = 6_000;
/// Mistakes added at a time.
const MISTAKES: usize = 1_500;
const MAX_SAMPLES: usize = 24;

/// The best formulas found for all of `demands`, if any, and the report of the search.
pub(crate) fn solve(examples: &Examples, demands: &Demands, run: &mut Run) -> (Option<Vec<Formula>>, Report) {
    let mut rng = SmallRng::seed_from_u64(run.options.seed);
    let mut some_of = |items: Vec<usize>, count: usize| -> Vec<usize> {
        index::sample(&mut rng, items.len(), count.min(items.len())).into_iter().map(|at| items[at]).collect()
    };
    let everything = || Vec::from_iter(0..demands.len());
    let mut chosen = if demands.len() <= WHOLE { everything() } else { some_of(everything(), FIRST_SAMPLE) };
    let (mut earlier, mut report) = (None::<Vec<Cover>>, Report::default());
    // Under a tolerance, the share of it that a sample may use.
    let mut caution = 1.0;
    for _ in 0..MAX_SAMPLES {
        chosen.sort_unstable();
        chosen.dedup();
        let mut schedule =
            Schedule::new(Problem::new(examples, &demands.subset(&chosen, caution)), run.options, run.budget);
        earlier.iter().for_each(|covers| schedule.resume(covers));
        let tests = |covers: &[Cover]| covers.iter().flat_map(Cover::tests).count();
        let is_mended = schedule
            .record
            .best
            .iter()
            .zip(&earlier)
            .any(|(best, before)| tests(&best.covers) <= tests(before));
        if !is_mended {
            schedule.run(run);
        }
        report = Report::of(&schedule).or(report);
        let Some(best) = schedule.record.best else { break };
        if chosen.len() == demands.len() {
            return (Some(best.formulas), report);
        }
        let wrong = demands.failures(examples, &best.formulas);
        if wrong.len() <= demands.allowed as usize {
            return (Some(best.formulas), report);
        }
        if run.budget.is_spent() || memorises(&best.formulas, chosen.len()) {
            break;
        }
        if demands.allowed == 0 {
            chosen.extend(some_of(wrong, MISTAKES));
        } else {
            // Adding mistakes would skew the share of noise, so the sample grows evenly and aims lower.
            caution *= (f64::from(demands.allowed) / wrong.len() as f64).min(0.98);
            chosen.extend(some_of(everything(), (chosen.len() / 2).min(4 * FIRST_SAMPLE)));
        }
        earlier = (!best.is_tree()).then_some(best.covers);
    }
    if run.budget.is_spent() || demands.len() <= WHOLE {
        return (None, report);
    }
    let problem = Problem::new(examples, demands);
    let trees = fallback::trees(&problem, &problem.constant(false), run.budget);
    (trees.map(|trees| trees.iter().map(|tree| tree.formula(&Clone::clone)).collect()), report)
}

impl Demands {
    /// The demands at `chosen`, counting labels first, with `caution` times their share of the tolerance.
    pub(crate) fn subset(&self, chosen: &[usize], caution: f64) -> Self {
        let (labels, clauses) = chosen.split_at(chosen.partition_point(|&at| at < self.labels.len()));
        let share =
            if chosen.len() == self.len() { 1.0 } else { caution * chosen.len() as f64 / self.len() as f64 };
        Self {
            labels: labels.iter().map(|&at| self.labels[at]).collect(),
            clauses: clauses.iter().map(|&at| self.clauses[at - self.labels.len()].clone()).collect(),
            allowed: (f64::from(self.allowed) * share) as u32,
        }
    }

    /// The positions of the hard demands that `formulas` fail.
    fn failures(&self, examples: &Examples, formulas: &[Formula]) -> Vec<usize> {
        let truths: Vec<Vec<bool>> =
            formulas.iter().enumerate().map(|(p, formula)| formula.truth(examples.points(p))).collect();
        let holds = |l: &Literal| truths[l.atom.predicate as usize][l.atom.point as usize] == l.positive;
        let clauses =
            self.clauses.iter().map(|clause| clause.weight.is_some() || clause.literals.iter().any(holds));
        self.labels
            .iter()
            .map(holds)
            .chain(clauses)
            .enumerate()
            .filter(|(_, holds)| !holds)
            .map(|(at, _)| at)
            .collect()
    }
}
