//! The best of what the restarts have found.

use std::sync::Arc;

use graybox_boolsynth::Bits;

use crate::attempt::Insight;
use crate::order::by_score;
use crate::problem::Problem;
use crate::search::{LENIENT, Pool, Test};
use crate::solution::Solution;

/// The tests of this many solutions are offered to later restarts.
const ELITE: usize = 4;
/// A predicate's list of tests read from weights stops growing here.
const MAX_READ: usize = 256;

pub(crate) struct Record {
    /// The feasible solution with the lowest score.
    pub(crate) best: Option<Solution>,
    /// The training behind the best solution or, failing that, the most promising.
    pub(crate) insight: Insight,
    /// The last round that saved a test or more than a few bits.
    pub(crate) improved_in: usize,
    /// How many restarts came to the best solution's score.
    pub(crate) confirmations: u32,
    /// For each predicate, the tests of the most promising solutions.
    pub(crate) elite: Vec<Pool>,
    /// The truth values of the most promising solution.
    pub(crate) guess: Vec<Bits>,
    /// For each predicate, what the networks proposed: (priority, qualifier).
    pub(crate) read: Vec<Vec<(f32, graybox_core::Qualifier)>>,
    /// Feasible or not, the most promising first.
    promising: Vec<Solution>,
}

impl Record {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self {
            best: None,
            insight: Insight::default(),
            improved_in: 0,
            confirmations: 0,
            elite: vec![Pool::default(); problem.spaces.len()],
            guess: problem.constant(false),
            read: vec![Vec::new(); problem.spaces.len()],
            promising: Vec::new(),
        }
    }

    /// The most promising solution, feasible or not.
    pub(crate) fn leader(&self) -> Option<&Solution> {
        self.promising.first()
    }

    /// The tests of the best and the most promising solutions, the best first.
    pub(crate) fn tests(&self, predicate: usize) -> impl Iterator<Item = &Arc<Test>> {
        self.best.iter().chain(&self.promising).flat_map(move |solution| solution.covers[predicate].tests())
    }

    /// The arguments that those tests mention.
    pub(crate) fn favoured_args(&self, predicate: usize) -> Vec<usize> {
        self.tests(predicate).flat_map(|test| test.qualifier.args()).collect()
    }

    pub(crate) fn offer(&mut self, problem: &Problem, solution: Solution, insight: Insight, round: usize) {
        for (read, units) in self.read.iter_mut().zip(&insight.units) {
            let tests = units
                .iter()
                .flat_map(|(unit, tests)| tests.iter().map(|test| (unit.priority, test.qualifier.clone())));
            read.extend(tests.take(MAX_READ.saturating_sub(read.len())));
        }
        let is_leading = self.leader().is_none_or(|leader| solution.score(LENIENT) < leader.score(LENIENT));
        let is_best = self.consider(&solution, round);
        // Of the trainings that led to the best formulas, the one that fitted best explains them best.
        let final_loss = |insight: &Insight| insight.losses.last().map_or(f32::INFINITY, |(_, loss)| *loss);
        let is_level = self
            .best
            .as_ref()
            .map_or(is_leading, |best| best.truths == solution.truths && best.size == solution.size);
        let is_closer = final_loss(&insight) < final_loss(&self.insight);
        if !insight.losses.is_empty()
            && (is_best || self.insight.losses.is_empty() || (is_level && is_closer))
        {
            self.insight = insight;
        }
        // A restart may be the best for one predicate only.
        for predicate in (0..solution.covers.len()).filter(|_| solution.covers.len() > 1 && !is_best) {
            if let Some(best) = self
                .best
                .as_ref()
                .filter(|best| solution.formulas[predicate].size() < best.formulas[predicate].size())
            {
                let (mut covers, mut formulas) = (best.covers.clone(), best.formulas.clone());
                (covers[predicate], formulas[predicate]) =
                    (solution.covers[predicate].clone(), solution.formulas[predicate].clone());
                self.consider(&Solution::of(problem, covers, formulas), round);
            }
        }
        if self.promising.iter().all(|known| known.formulas != solution.formulas) {
            self.promising.push(solution);
            by_score(&mut self.promising, |solution| solution.score(LENIENT));
            self.promising.truncate(ELITE);
            self.guess = self.promising[0].truths.clone();
            for predicate in 0..self.elite.len() {
                let mut pool = Pool::default();
                pool.extend(self.tests(predicate));
                self.elite[predicate] = pool;
            }
        }
    }

    /// Whether `solution` became the best.
    pub(crate) fn consider(&mut self, solution: &Solution, round: usize) -> bool {
        if !solution.is_feasible() {
            return false;
        }
        let gain = self.best.as_ref().map_or(f64::INFINITY, |best| best.score(0.0) - solution.score(0.0));
        if gain > 8.0 {
            (self.improved_in, self.confirmations) = (round, 0);
        }
        self.confirmations += u32::from(gain > -0.01);
        if gain > 0.0 {
            self.best = Some(solution.clone());
        }
        gain > 0.0
    }
}
