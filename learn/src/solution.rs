//! A formula for each predicate, judged exactly.

use graybox_boolsynth::Bits;
use graybox_core::{Formula, Size};

use crate::problem::{Loss, Problem};
use crate::search::Cover;

/// A cover for each predicate, and how good they are together.
#[derive(Clone)]
pub(crate) struct Solution {
    pub(crate) covers: Vec<Cover>,
    pub(crate) formulas: Vec<Formula>,
    pub(crate) truths: Vec<Bits>,
    pub(crate) size: Size,
    pub(crate) loss: Loss,
    allowed: u32,
}

impl Solution {
    /// The truth values come from exact evaluation, so the search's own arithmetic is never trusted.
    pub(crate) fn new(problem: &Problem, covers: Vec<Cover>) -> Self {
        let formulas = covers.iter().map(Cover::formula).collect();
        Self::of(problem, covers, formulas)
    }

    /// For `formulas` that need not come from `covers`.
    pub(crate) fn of(problem: &Problem, covers: Vec<Cover>, formulas: Vec<Formula>) -> Self {
        let truths: Vec<Bits> = problem
            .spaces
            .iter()
            .zip(&formulas)
            .map(|(space, formula)| space.formula_truth(formula))
            .collect();
        let size = formulas.iter().map(Formula::size).fold(0, Size::saturating_add);
        Self { loss: problem.loss(&truths), covers, formulas, truths, size, allowed: problem.allowed }
    }

    pub(crate) fn is_feasible(&self) -> bool {
        self.loss.hard <= self.allowed
    }

    pub(crate) fn score(&self, price: f64) -> f64 {
        self.loss.score(self.size, self.allowed, price)
            + self.covers.iter().map(Cover::awkwardness).sum::<f64>()
    }

    /// Whether its formulas come from decision trees, and so have no covers.
    pub(crate) fn is_tree(&self) -> bool {
        self.size > 0 && self.covers.iter().all(|cover| cover.tests().next().is_none())
    }

    pub(crate) fn is_curved(&self) -> bool {
        self.covers.iter().flat_map(Cover::tests).any(|test| test.qualifier.is_curved())
    }

    /// Whether it has several tests and large coefficients, as straight lines that follow a curve do.
    pub(crate) fn is_steep(&self) -> bool {
        let mut directions = self.covers.iter().flat_map(Cover::tests).filter_map(|test| test.direction());
        self.tests() > 2 && directions.any(|direction| direction.sum.iter().any(|(_, c)| c.abs() > 8))
    }

    /// Whether the rule behind it is likely to have a curve.
    pub(crate) fn looks_curved(&self) -> bool {
        self.is_curved() || self.is_steep()
    }

    pub(crate) fn tests(&self) -> usize {
        self.formulas.iter().map(|formula| formula.qualifiers().len()).sum()
    }
}
