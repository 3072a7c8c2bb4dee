//! The best of what the turns have found.

use std::sync::Arc;

use graybox_boolsynth::Bits;

use crate::order::by_score;
use crate::problem::Problem;
use crate::qualifiers::{Cover, Pool, Tabulated};
use crate::solution::Solution;
use crate::tuning;

#[derive(Clone)]
pub(crate) struct Record {
    /// The feasible solution with the lowest rank.
    pub(crate) best: Option<Arc<Solution>>,
    /// For each predicate, the tests and directions that every turn may use.
    pub(crate) known: Vec<Pool>,
    /// Covers, feasible or not, the most promising first.
    elite: Vec<Arc<Solution>>,
}

impl Record {
    pub(crate) fn new(known: Vec<Pool>) -> Self {
        Self {
            best: None,
            known,
            elite: Vec::new(),
        }
    }

    /// The most promising solution, feasible or not.
    pub(crate) fn leader(&self) -> Option<&Solution> {
        self.elite.first().map(|leader| &**leader)
    }

    /// The leader's truth values.
    pub(crate) fn guess(&self, problem: &Problem) -> Vec<Bits> {
        self.leader()
            .map_or_else(|| problem.constant(false), |leader| leader.truths.clone())
    }

    /// The tests of the best and the most promising solutions, the best first.
    pub(crate) fn tests(&self, predicate: usize) -> impl Iterator<Item = &Arc<Tabulated>> {
        let solutions = self.best.iter().chain(&self.elite);
        solutions
            .filter_map(move |solution| solution.covers.get(predicate))
            .flat_map(Cover::tests)
    }

    /// Whether `solution` is a gain: clearly the best so far or, while only trees fit, clearly the nearest miss.
    pub(crate) fn offer(&mut self, problem: &Problem, solution: Solution) -> bool {
        let solution = Arc::new(solution);
        let before = self.best.clone();
        self.consider(solution.clone());
        // A turn may be the best for one predicate only.
        if solution.covers.len() > 1 {
            for predicate in 0..solution.covers.len() {
                self.borrow_cover(problem, &solution, predicate);
            }
        }
        let is_nearer = self
            .leader()
            .is_none_or(|leader| solution.rank < tuning::NEARER_MISS * leader.rank);
        if !solution.is_tree()
            && self
                .elite
                .iter()
                .all(|known| known.formulas != solution.formulas)
        {
            self.elite.push(solution);
            by_score(&mut self.elite, |solution| solution.rank);
            self.elite.truncate(tuning::ELITE);
        }
        match (before, &self.best) {
            (Some(before), Some(best)) if !best.is_tree() => {
                best.rank
                    < before.rank - tuning::LEAST_GAIN.max(tuning::LEAST_GAIN_SHARE * before.rank)
            }
            (None, Some(_)) => true,
            _ => is_nearer,
        }
    }

    /// Tries the best solution with the cover that `other` has for one predicate, if that is smaller.
    fn borrow_cover(&mut self, problem: &Problem, other: &Solution, predicate: usize) {
        if let Some(best) = &self.best
            && !best.is_tree()
            && other.formulas[predicate].size() < best.formulas[predicate].size()
        {
            let mut covers = best.covers.clone();
            covers[predicate] = other.covers[predicate].clone();
            self.consider(Arc::new(Solution::new(problem, covers)));
        }
    }

    fn consider(&mut self, solution: Arc<Solution>) {
        if solution.is_feasible
            && self
                .best
                .as_ref()
                .is_none_or(|best| solution.rank < best.rank)
        {
            self.best = Some(solution);
        }
    }
}
