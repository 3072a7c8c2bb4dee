//! Large problems: learn from a sample, check on everything, add the mistakes, and go on from there.

use std::time::Duration;

use graybox_core::{Budget, Examples, Formula, Literal};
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
/// About the size of the tests that single out one point.
const EXCEPTION: f64 = 100.0;
/// How long past the end of the budget a small problem may take to get some formula.
const GRACE: Duration = Duration::from_millis(150);
const MAX_SAMPLES: usize = 24;
/// Of those, how many may need a search from the start. Past that, what is left over becomes exceptions.
const MAX_SEARCHES: usize = 4;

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
    // The formulas that have done best on all demands, and their score.
    let (mut rules, mut rules_score) =
        (vec![Formula::constant(false); examples.predicates().len()], f64::INFINITY);
    let mut searches = 0;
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
            searches += 1;
        }
        report = Report::of(&schedule).or(report);
        let leader = schedule.record.leader().map(|leader| leader.formulas.clone());
        let Some(best) = schedule.record.best else {
            rules = leader.filter(|_| rules_score.is_infinite()).unwrap_or(rules);
            break;
        };
        if chosen.len() == demands.len() {
            return (Some(best.formulas), report);
        }
        let wrong = demands.failures(examples, &best.formulas);
        if wrong.len() <= demands.allowed as usize {
            return (Some(best.formulas), report);
        }
        let leader = leader
            .filter(|leader| *leader != best.formulas)
            .map(|leader| (demands.failures(examples, &leader).len(), leader));
        for (failures, formulas) in leader.into_iter().chain([(wrong.len(), best.formulas.clone())]) {
            let score = formulas.iter().map(|formula| f64::from(formula.size())).sum::<f64>()
                + EXCEPTION * failures as f64;
            if score < rules_score {
                (rules, rules_score) = (formulas, score);
            }
        }
        let is_patched = demands.allowed == 0 && best.is_tree();
        if run.budget.is_spent()
            || searches == MAX_SEARCHES
            || is_patched
            || memorises(&best.formulas, chosen.len())
        {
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
    let budget = match (run.budget.is_spent(), demands.len() <= WHOLE) {
        (false, false) => run.budget.clone(),
        // Someone who stops a search that is under way would rather have a clumsy formula than none.
        (true, true) if run.stats.steps > 0 => Budget::default().limited_to(GRACE),
        _ => return (None, report),
    };
    (fallback::with_exceptions(&Problem::new(examples, demands), &rules, &budget), report)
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
