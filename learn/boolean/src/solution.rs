//! A formula for each predicate, judged exactly.

use graybox_boolsynth::{Bits, supports};
use graybox_core::{Formula, Size};

use crate::problem::{Loss, Problem, Space};
use crate::qualifiers::Cover;
use crate::tuning;

pub(crate) struct Solution {
    pub(crate) formulas: Vec<Formula>,
    /// What they were written from; none for decision trees.
    pub(crate) covers: Vec<Cover>,
    pub(crate) truths: Vec<Bits>,
    /// For each test of the covers, how many rows it decides.
    pub(crate) supports: Vec<u32>,
    pub(crate) size: Size,
    pub(crate) loss: Loss,
    pub(crate) is_feasible: bool,
    /// The lower the better.
    pub(crate) rank: f64,
}

impl Solution {
    /// Where the search's own arithmetic may have rounded, the truth values come from exact evaluation.
    pub(crate) fn new(problem: &Problem, covers: Vec<Cover>) -> Self {
        let formulas: Vec<Formula> = covers.iter().map(Cover::formula).collect();
        let truth = |((space, cover), formula): ((&Space, &Cover), &Formula)| {
            let is_exact = cover
                .tests()
                .filter_map(|test| test.direction())
                .all(|direction| direction.is_exact());
            if is_exact {
                cover.truth(space.rows())
            } else {
                space.formula_truth(formula)
            }
        };
        let truths = problem
            .spaces
            .iter()
            .zip(&covers)
            .zip(&formulas)
            .map(truth)
            .collect();
        Self::judged(problem, formulas, covers, truths)
    }

    pub(crate) fn of_trees(problem: &Problem, formulas: Vec<Formula>) -> Self {
        let truths = problem
            .spaces
            .iter()
            .zip(&formulas)
            .map(|(space, formula)| space.formula_truth(formula))
            .collect();
        Self::judged(problem, formulas, Vec::new(), truths)
    }

    fn judged(
        problem: &Problem,
        formulas: Vec<Formula>,
        covers: Vec<Cover>,
        truths: Vec<Bits>,
    ) -> Self {
        let size = formulas
            .iter()
            .map(Formula::size)
            .fold(0, Size::saturating_add);
        let longest = formulas
            .iter()
            .map(|formula| formula.qualifiers().len())
            .max()
            .unwrap_or(0);
        let loss = problem.loss(&truths);
        let supports: Vec<Vec<u32>> = covers
            .iter()
            .zip(&truths)
            .map(|(cover, truth)| supports(&cover.cubes, truth.rows()))
            .collect();
        // Any node of a tree may be an exception.
        let of_trees = if covers.is_empty() {
            longest as f64 * (tuning::TEST_PENALTY + tuning::EXCEPTION_PENALTY)
        } else {
            0.0
        };
        let of_covers = covers
            .iter()
            .zip(&supports)
            .map(|(cover, supports)| cover.shape_penalty(supports));
        let shape_penalty = problem.goal.density() * (of_trees + of_covers.sum::<f64>());
        let slopes = covers
            .iter()
            .filter(|_| problem.goal.evidence.is_some())
            .map(Cover::slopes);
        let rank = problem.goal.rank(size, longest, loss)
            + shape_penalty
            + tuning::SLOPE_PRICE * slopes.sum::<usize>() as f64
            + covers.iter().map(Cover::form_tie_break).sum::<f64>();
        let supports = supports.concat();
        Self {
            is_feasible: problem.goal.is_met(longest, loss),
            formulas,
            covers,
            truths,
            supports,
            size,
            loss,
            rank,
        }
    }

    pub(crate) fn is_tree(&self) -> bool {
        self.covers.is_empty()
    }

    /// How many tests the formulas write.
    pub(crate) fn tests(&self) -> usize {
        self.formulas
            .iter()
            .map(|formula| formula.qualifiers().len())
            .sum()
    }

    pub(crate) fn looks_curved(&self) -> bool {
        self.covers
            .iter()
            .flat_map(Cover::tests)
            .any(|test| test.qualifier.is_curved() || test.is_steep())
    }
}
