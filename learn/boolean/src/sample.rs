//! Large or weighted problems: learn from a sample, check on everything, add the mistakes, and go on from there.

use std::time::Duration;

use graybox_core::{Budget, Examples, Formula, Literal};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::problem::{Demands, Loss, Problem};
use crate::proposers::TrainingLog;
use crate::proposers::trees::with_exceptions;
use crate::qualifiers::Cover;
use crate::report::{Report, memorises};
use crate::search::{Run, Search};
use crate::solution::Solution;
use crate::{Part, tuning};

/// How long past the end of the budget a small problem may take to get some formula.
const GRACE: Duration = Duration::from_millis(150);
/// Weights are drawn to within the mean weight over this.
const WEIGHT_STEPS: usize = 16;

/// The best formulas found for all of `demands`, if any, and the report of the search.
pub(crate) fn solve(
    examples: &Examples,
    demands: &Demands,
    run: &mut Run,
) -> (Option<Vec<Formula>>, Report) {
    let goal = &demands.goal;
    let mut sample = Sample::first(demands, run.options.seed);
    let mut nearest = NearestMiss::new(examples);
    let mut earlier: Vec<Cover> = Vec::new();
    let mut trainings: Vec<TrainingLog> = Vec::new();
    let mut samples = 0;
    let mut fresh_searches = 0;
    let search = loop {
        samples += 1;
        log::debug!(
            "sample {samples}: {} of {} examples",
            sample.chosen.len(),
            demands.len()
        );
        let subset = demands.subset(&sample.chosen, sample.tolerance_factor);
        let mut search = Search::new(Problem::new(examples, &subset), run.options, run.budget);
        if !mend(&mut search, &earlier) {
            search.run(run, &mut trainings);
            fresh_searches += 1;
        }
        let Some(best) = search.record.best.clone() else {
            if nearest.score.is_infinite()
                && let Some(leader) = search.record.leader()
            {
                nearest.formulas.clone_from(&leader.formulas);
            }
            break search;
        };
        let (wrong, loss) = if sample.is_whole {
            Default::default()
        } else {
            demands.failures(examples, &best.formulas)
        };
        if loss.hard <= goal.allowed {
            return (Some(best.formulas.clone()), Report::of(&search, trainings));
        }

        let score_before = nearest.score;
        if let Some(leader) = search.record.leader()
            && leader.formulas != best.formulas
        {
            let (_, leader_loss) = demands.failures(examples, &leader.formulas);
            nearest.offer(demands, leader, leader_loss);
        }
        nearest.offer(demands, &best, loss);
        let is_stuck = match goal.evidence {
            // Mistakes would be drawn by count, not by weight.
            Some(_) => nearest.score == score_before || !demands.weights.is_empty(),
            None => {
                (goal.is_exact() && best.is_tree())
                    || memorises(&best.formulas, sample.chosen.len())
            }
        };
        let is_last = fresh_searches == tuning::FRESH_SEARCHES || samples == tuning::SAMPLES;
        if is_stuck || is_last || run.budget.is_spent() {
            break search;
        }
        sample.grow(demands, &wrong, loss);
        earlier.clone_from(&best.covers);
    };

    let report = Report::of(&search, trainings);
    if goal.evidence.is_some() {
        return (Some(nearest.formulas), report);
    }
    let patch = |budget: Budget| {
        with_exceptions(&Problem::new(examples, demands), &nearest.formulas, &budget)
    };
    (
        budget_for_exceptions(run, sample.is_whole).and_then(patch),
        report,
    )
}

/// Mends the covers of the `earlier` sample on this one. Says whether that spares a new search.
fn mend(search: &mut Search, earlier: &[Cover]) -> bool {
    if earlier.is_empty() {
        return false;
    }
    search.resume(earlier);
    let tests = |covers: &[Cover]| covers.iter().flat_map(Cover::tests).count();
    let may_grow = search.problem.goal.evidence.is_some();
    search
        .record
        .best
        .as_ref()
        .is_some_and(|best| may_grow || tests(&best.covers) <= tests(earlier))
}

/// How long trees may take to patch the nearest miss, if they may at all.
fn budget_for_exceptions(run: &Run, is_whole: bool) -> Option<Budget> {
    if !run.options.has(Part::Trees) {
        None
    } else if !run.budget.is_spent() {
        Some(run.budget.clone())
    } else {
        // Someone who stops a search that is under way would rather have a clumsy formula than none.
        (is_whole && run.stats.steps > 0).then(|| Budget::default().limited_to(GRACE))
    }
}

/// The formulas that have done best on all demands.
struct NearestMiss {
    formulas: Vec<Formula>,
    score: f64,
}

impl NearestMiss {
    fn new(examples: &Examples) -> Self {
        Self {
            formulas: vec![Formula::constant(false); examples.predicates().len()],
            score: f64::INFINITY,
        }
    }

    fn offer(&mut self, demands: &Demands, solution: &Solution, loss: Loss) {
        let goal = &demands.goal;
        let score = match goal.evidence {
            Some(_) => goal.rank(solution.size, 0, loss),
            None => goal.score(solution.size, 0, loss, tuning::EXCEPTION_PRICE),
        };
        if score < self.score {
            self.formulas.clone_from(&solution.formulas);
            self.score = score;
        }
    }
}

/// The demands that a search sees.
struct Sample {
    /// Their positions, ascending. A heavy one comes several times.
    chosen: Vec<usize>,
    is_whole: bool,
    /// What scales the sample's share of the tolerance.
    tolerance_factor: f64,
    rng: SmallRng,
}

impl Sample {
    fn first(demands: &Demands, seed: u64) -> Self {
        let mut rng = SmallRng::seed_from_u64(seed);
        if let Some(chosen) = demands.whole() {
            return Self {
                chosen,
                is_whole: true,
                tolerance_factor: 1.0,
                rng,
            };
        }
        let chosen = demands.first_sample(&mut rng);
        // By chance it may be noisier than the whole, so it is allowed two standard deviations more.
        let expected_mistakes =
            demands.goal.allowed / demands.goal.total.max(1e-30) * chosen.len() as f64;
        let tolerance_factor = 1.0 + 2.0 / expected_mistakes.max(4.0).sqrt();
        Self {
            chosen,
            is_whole: false,
            tolerance_factor,
            rng,
        }
    }

    /// Takes in more demands, after the sample's formulas got those at `wrong` wrong.
    fn grow(&mut self, demands: &Demands, wrong: &[usize], loss: Loss) {
        let allowed = demands.goal.allowed;
        if allowed == 0.0 {
            self.chosen
                .extend(wrong.choose_multiple(&mut self.rng, tuning::ADDED_MISTAKES));
            self.chosen.sort_unstable();
            self.chosen.dedup();
        } else {
            // Adding mistakes would skew the share of noise, so the sample grows evenly and aims lower.
            self.tolerance_factor *= (allowed / loss.hard).min(0.98);
            let more = (self.chosen.len() / 2).min(4 * tuning::FIRST_SAMPLE);
            self.chosen = demands.draw(self.chosen.len() + more, &mut self.rng);
        }
    }
}

impl Demands {
    fn weight(&self, at: usize) -> f64 {
        self.weights.get(at).map_or(1.0, |&weight| weight.into())
    }

    /// The position of each demand as often as it counts, if that can be done and is not too many.
    fn whole(&self) -> Option<Vec<usize>> {
        let weights = || (0..self.len()).map(|at| self.weight(at));
        let fits = weights().all(|weight| weight.fract() == 0.0)
            && weights().sum::<f64>() <= tuning::WHOLE as f64;
        fits.then(|| {
            weights()
                .enumerate()
                .flat_map(|(at, weight)| std::iter::repeat_n(at, weight as usize))
                .collect()
        })
    }

    /// An even sample and, unless a share of noise must be kept, some more rows of the rarer class.
    fn first_sample(&self, rng: &mut SmallRng) -> Vec<usize> {
        let mut chosen = self.draw(tuning::FIRST_SAMPLE.min(WEIGHT_STEPS * self.len()), rng);
        let (positives, negatives): (Vec<usize>, _) =
            (0..self.labels.len()).partition(|&at| self.labels[at].positive);
        let rare = std::cmp::min_by_key(positives, negatives, Vec::len);
        let drawn = rare.len() * chosen.len() / self.len();
        if self.goal.allowed == 0.0 && self.weights.is_empty() {
            chosen.extend(rare.choose_multiple(rng, tuning::RARE_ROWS.saturating_sub(drawn)));
            chosen.sort_unstable();
            chosen.dedup();
        }
        chosen
    }

    /// `count` positions by stratified sampling: one from each equal part of the total weight.
    fn draw(&self, count: usize, rng: &mut SmallRng) -> Vec<usize> {
        if self.weights.is_empty() && count >= self.len() {
            return (0..self.len()).collect();
        }
        let step = (0..self.len()).map(|at| self.weight(at)).sum::<f64>() / count as f64;
        let mut at = 0;
        let mut end = self.weight(0);
        let position = |part: usize| {
            let mark = (part as f64 + rng.random::<f64>()) * step;
            while end < mark && at + 1 < self.len() {
                at += 1;
                end += self.weight(at);
            }
            at
        };
        (0..count).map(position).collect()
    }

    /// The positions of the hard demands that `formulas` fail, and their cost.
    fn failures(&self, examples: &Examples, formulas: &[Formula]) -> (Vec<usize>, Loss) {
        let truths: Vec<Vec<bool>> = formulas
            .iter()
            .enumerate()
            .map(|(p, formula)| formula.truth(examples.points(p)))
            .collect();
        let holds =
            |l: &Literal| truths[l.atom.predicate as usize][l.atom.point as usize] == l.positive;
        let clauses = self
            .clauses
            .iter()
            .map(|clause| clause.weight.is_some() || clause.literals.iter().any(holds));
        let verdicts = self.labels.iter().map(holds).chain(clauses);
        let wrong: Vec<usize> = verdicts
            .enumerate()
            .filter(|(_, holds)| !holds)
            .map(|(at, _)| at)
            .collect();
        let cost = |&at: &usize| {
            self.weight(at)
                * self
                    .labels
                    .get(at)
                    .map_or(1.0, |label| self.goal.costs[usize::from(label.positive)])
        };
        let hard = wrong.iter().map(cost).sum();
        (wrong, Loss { hard, soft: 0.0 })
    }
}
