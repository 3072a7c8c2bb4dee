//! Formulas for when no restart has found one.

use graybox_boolsynth::Tree;
use graybox_core::{Formula, Qualifier};

use super::Schedule;
use crate::fallback;
use crate::search::Cover;
use crate::solution::Solution;

/// The paths of trees up to this size are shrunk as covers.
const MAX_PRUNED_SPLITS: usize = 200;

impl Schedule<'_> {
    /// Makes the most of the nearest miss and of the `trees`, which are planted here if they have not been yet.
    pub(super) fn fall_back(&mut self, trees: Option<Vec<Tree<Qualifier>>>, round: usize) {
        self.patch_leader(round);
        if let Some(trees) = trees.or_else(|| self.plant_trees(round))
            && trees.iter().map(Tree::splits).sum::<usize>() <= MAX_PRUNED_SPLITS
            && !self.budget.is_spent()
        {
            let covers =
                trees.iter().zip(&self.problem.spaces).map(|(tree, space)| Cover::of_tree(space, tree));
            self.revise(covers.collect(), 0, round);
        }
    }

    /// Decision trees always fit.
    pub(super) fn plant_trees(&mut self, round: usize) -> Option<Vec<Tree<Qualifier>>> {
        let trees = fallback::trees(&self.problem, &self.record.guess, self.budget)?;
        let formulas = trees.iter().map(|tree| tree.formula(&Clone::clone)).collect();
        self.offer_formulas(formulas, round);
        Some(trees)
    }

    /// Adds exceptions to the nearest miss.
    pub(super) fn patch_leader(&mut self, round: usize) {
        let leader = self.record.leader().filter(|leader| !leader.is_feasible());
        if let Some(formulas) =
            leader.and_then(|leader| fallback::with_exceptions(&self.problem, &leader.formulas, self.budget))
        {
            self.offer_formulas(formulas, round);
        }
    }

    fn offer_formulas(&mut self, formulas: Vec<Formula>, round: usize) {
        let solution = Solution::of(&self.problem, vec![Cover::default(); formulas.len()], formulas);
        self.record.consider(&solution, round);
    }
}
