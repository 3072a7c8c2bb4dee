//! Decision trees.

use graybox_core::{Formula, Qualifier};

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
        let fails = branches[0].formula(meaning);
        let holds = branches[1].formula(meaning);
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
