//! Large or weighted problems: learn from a sample, check on everything, add the mistakes, and go on from there.

use std::time::Duration;

use graybox_core::{Budget, Examples, Formula, Literal, Size};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::Part;
use crate::problem::{Demands, Loss, Problem};
use crate::proposers::trees::with_exceptions;
use crate::qualifiers::Cover;
use crate::report::{Report, memorises};
use crate::search::{Run, Search};
use crate::tuning::TUNING;

/// About the size of the tests that single out one point.
const EXCEPTION: f64 = 100.0;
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
    let (goal, mut rng) = (&demands.goal, SmallRng::seed_from_u64(run.options.seed));
    let whole = demands.whole();
    let is_whole = whole.is_some();
    let mut chosen = whole.unwrap_or_else(|| demands.first_sample(&mut rng));
    let (mut earlier, mut trainings, mut searches) = (Vec::<Cover>::new(), Vec::new(), 0);
    // Under a tolerance, the share of it that a sample may use. The first may be noisier than the whole by chance.
    let expected = goal.allowed / goal.total.max(1e-30) * chosen.len() as f64;
    let mut caution = if is_whole {
        1.0
    } else {
        1.0 + 2.0 / expected.max(4.0).sqrt()
    };
    // The formulas that have done best on all demands, and their score.
    let mut rules = (
        vec![Formula::constant(false); examples.predicates().len()],
        f64::INFINITY,
    );
    let mut samples = 1..;
    let search = loop {
        chosen.sort_unstable();
        let mut search = Search::new(
            Problem::new(examples, &demands.subset(&chosen, caution)),
            run.options,
            run.budget,
        );
        let tests = |covers: &[Cover]| covers.iter().flat_map(Cover::tests).count();
        if !earlier.is_empty() {
            search.resume(&earlier);
        }
        let is_mended = |best: &[Cover]| goal.evidence.is_some() || tests(best) <= tests(&earlier);
        if earlier.is_empty()
            || !search
                .record
                .best
                .as_ref()
                .is_some_and(|best| is_mended(&best.covers))
        {
            search.run(run, &mut trainings);
            searches += 1;
        }
        let Some(best) = search.record.best.clone() else {
            let leader = search.record.leader().filter(|_| rules.1.is_infinite());
            rules.0 = leader.map_or(rules.0, |leader| leader.formulas.clone());
            break search;
        };
        let (wrong, loss) = if is_whole {
            Default::default()
        } else {
            demands.failures(examples, &best.formulas)
        };
        if loss.hard <= goal.allowed {
            return (Some(best.formulas.clone()), Report::of(&search, trainings));
        }
        let score = |size: Size, loss: Loss| match goal.evidence {
            Some(_) => goal.rank(size, 0, loss),
            None => goal.score(size, 0, loss, EXCEPTION),
        };
        let leader = search
            .record
            .leader()
            .filter(|leader| leader.formulas != best.formulas);
        let before = rules.1;
        for (solution, loss) in leader
            .map(|l| (l, demands.failures(examples, &l.formulas).1))
            .into_iter()
            .chain([(&*best, loss)])
        {
            if score(solution.size, loss) < rules.1 {
                rules = (solution.formulas.clone(), score(solution.size, loss));
            }
        }
        let is_hopeless = match goal.evidence {
            // Mistakes would be drawn by count, not by weight.
            Some(_) => rules.1 == before || !demands.weights.is_empty(),
            None => (goal.is_exact() && best.is_tree()) || memorises(&best.formulas, chosen.len()),
        };
        if is_hopeless
            || run.budget.is_spent()
            || searches == TUNING.samples.1
            || samples.next() == Some(TUNING.samples.0)
        {
            break search;
        }
        if goal.allowed == 0.0 {
            chosen.extend(wrong.choose_multiple(&mut rng, TUNING.added_rows.0));
            chosen.sort_unstable();
            chosen.dedup();
        } else {
            // Adding mistakes would skew the share of noise, so the sample grows evenly and aims lower.
            caution *= (goal.allowed / loss.hard).min(0.98);
            chosen = demands.draw(
                chosen.len() + (chosen.len() / 2).min(4 * TUNING.first_sample),
                &mut rng,
            );
        }
        earlier.clone_from(&best.covers);
    };
    let report = Report::of(&search, trainings);
    let budget = match (run.budget.is_spent(), is_whole) {
        _ if goal.evidence.is_some() => return (Some(rules.0), report),
        _ if !run.options.has(Part::Trees) => return (None, report),
        (false, _) => run.budget.clone(),
        // Someone who stops a search that is under way would rather have a clumsy formula than none.
        (true, true) if run.stats.steps > 0 => Budget::default().limited_to(GRACE),
        _ => return (None, report),
    };
    (
        with_exceptions(&Problem::new(examples, demands), &rules.0, &budget),
        report,
    )
}

impl Demands {
    fn weight(&self, at: usize) -> f64 {
        self.weights.get(at).map_or(1.0, |&weight| weight.into())
    }

    /// The position of each demand as often as it counts, if that can be done and is not too many.
    fn whole(&self) -> Option<Vec<usize>> {
        let weights = || (0..self.len()).map(|at| self.weight(at));
        let fits = weights().all(|weight| weight.fract() == 0.0)
            && weights().sum::<f64>() <= TUNING.whole as f64;
        fits.then(|| {
            weights()
                .enumerate()
                .flat_map(|(at, weight)| std::iter::repeat_n(at, weight as usize))
                .collect()
        })
    }

    /// An even sample and, unless a share of noise must be kept, some more rows of the rarer class.
    fn first_sample(&self, rng: &mut SmallRng) -> Vec<usize> {
        let mut chosen = self.draw(TUNING.first_sample.min(WEIGHT_STEPS * self.len()), rng);
        let (positives, negatives): (Vec<usize>, _) =
            (0..self.labels.len()).partition(|&at| self.labels[at].positive);
        let rare = std::cmp::min_by_key(positives, negatives, Vec::len);
        let drawn = rare.len() * chosen.len() / self.len();
        if self.goal.allowed == 0.0 && self.weights.is_empty() {
            chosen.extend(rare.choose_multiple(rng, TUNING.added_rows.1.saturating_sub(drawn)));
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
        let (mut at, mut end) = (0, self.weight(0));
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
