//! Decision trees.

use graybox_core::{Budget, Formula, Qualifier};

use crate::{Labels, Table};

/// A decision tree whose inner nodes hold a `T`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree<T> {
    /// The answer.
    Leaf(bool),
    /// A test, then the subtrees for where it fails and where it holds.
    Split(T, Box<[Tree<T>; 2]>),
}

/// The information in the labels of a node, in nats for all its rows together.
pub fn entropy(positives: u32, negatives: u32) -> f64 {
    let term = |count: u32| {
        if count == 0 {
            0.0
        } else {
            f64::from(count) * f64::from(count).ln()
        }
    };
    term(positives + negatives) - term(positives) - term(negatives)
}

impl Tree<usize> {
    /// A tree of the table's tests that gets every label right, by information gain. `None` where two rows with
    /// different labels agree on all tests, or the budget ends.
    pub fn grow(table: &Table, labels: &Labels, budget: &Budget) -> Option<Self> {
        let (all_p, all_n) = (labels.positive.count(), labels.negative.count());
        if all_p == 0 || all_n == 0 {
            return Some(Self::Leaf(all_p > 0));
        }
        let splits = table
            .tests
            .iter()
            .enumerate()
            .filter_map(|(test, &(column, size))| {
                let (p, n) = (
                    labels.positive.count_in(column),
                    labels.negative.count_in(column),
                );
                let left = entropy(p, n) + entropy(all_p - p, all_n - n) + 1e-6 * f64::from(size);
                (p + n > 0 && p + n < all_p + all_n).then_some((left, test))
            });
        let (_, test) = splits
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|_| !budget.is_spent())?;
        let column = table.tests[test].0;
        let (fails, holds) = (
            Self::grow(table, &labels.within(&!column), budget)?,
            Self::grow(table, &labels.within(column), budget)?,
        );
        Some(Self::Split(test, Box::new([fails, holds])))
    }
}

impl<T> Tree<T> {
    /// The paths to the leaves that answer `value`, as (test, outcome).
    pub fn paths(&self, value: bool) -> Vec<Vec<(&T, bool)>> {
        match self {
            Self::Leaf(answer) => Vec::from_iter((*answer == value).then(Vec::new)),
            Self::Split(test, branches) => {
                let through = |branch: bool| {
                    branches[usize::from(branch)]
                        .paths(value)
                        .into_iter()
                        .map(move |rest| [vec![(test, branch)], rest].concat())
                };
                through(false).chain(through(true)).collect()
            }
        }
    }

    /// How many tests it holds.
    pub fn splits(&self) -> usize {
        match self {
            Self::Leaf(_) => 0,
            Self::Split(_, branches) => 1 + branches.iter().map(Self::splits).sum::<usize>(),
        }
    }

    /// The same tree with each test replaced.
    pub fn map<U>(&self, replace: &impl Fn(&T) -> U) -> Tree<U> {
        match self {
            Self::Leaf(answer) => Tree::Leaf(*answer),
            Self::Split(test, branches) => Tree::Split(
                replace(test),
                Box::new(branches.each_ref().map(|b| b.map(replace))),
            ),
        }
    }

    /// The tree as a formula, where `meaning` gives the qualifier of a node.
    pub fn formula(&self, meaning: &impl Fn(&T) -> Qualifier) -> Formula {
        let (test, branches) = match self {
            Self::Leaf(answer) => return Formula::constant(*answer),
            Self::Split(test, branches) => (Formula::from(meaning(test)), branches),
        };
        let (fails, holds) = (branches[0].formula(meaning), branches[1].formula(meaning));
        match (fails.as_constant(), holds.as_constant()) {
            (Some(a), Some(b)) if a == b => holds,
            (Some(true), _) => Formula::any([test.negated(), holds]),
            (_, Some(true)) => Formula::any([test, fails]),
            _ => Formula::any([
                Formula::all([test.negated(), fails]),
                Formula::all([test, holds]),
            ]),
        }
    }
}
