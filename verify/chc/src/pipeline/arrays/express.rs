//! Rewrites a term of a clause as one over the parameters of a predicate, given its arguments there.

use dashu_int::ops::Abs;
use graybox_core::Int;
use graybox_logic::Linear;
use rustc_hash::FxHashMap;

use crate::tuning::arrays::MOST_CELL_NODES;
use crate::{Sort, Term};

/// While it works, parameter `i` is variable `first + i`, beyond those of the clause.
pub(super) struct Dictionary {
    first: usize,
    /// The arguments other than constants, each with the last parameter that takes it.
    arguments: FxHashMap<Term, Term>,
    /// Leaves that the integer arguments determine, in terms of parameters and of leaves that come later or not at all.
    solved: Vec<(Term, Linear)>,
}

impl Dictionary {
    /// `args` are over the first `first` variables.
    pub(super) fn new(args: &[Term], first: usize) -> Self {
        let mut own = Self {
            first,
            arguments: FxHashMap::default(),
            solved: Vec::new(),
        };
        // Front ends pass the first value of a variable before its present one.
        for (at, arg) in args
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, arg)| !arg.is_ground())
        {
            let parameter = Term::var(first + at, arg.sort());
            own.arguments
                .entry(arg.clone())
                .or_insert_with(|| parameter.clone());
            if arg.sort() == Sort::Int {
                let zero = own
                    .reduced(arg)
                    .plus(&Linear::of(&parameter), &Int::NEG_ONE);
                let is_pivot =
                    |(leaf, by): &&(Term, Int)| !own.is_parameter(leaf) && by.abs().is_one();
                if let Some((leaf, by)) = zero.terms.iter().find(is_pivot) {
                    own.solved
                        .push((leaf.clone(), Linear::of(leaf).plus(&zero, &-by)));
                }
            }
        }
        own
    }

    fn is_parameter(&self, term: &Term) -> bool {
        term.as_var().is_some_and(|var| var >= self.first)
    }

    fn reduced(&self, term: &Term) -> Linear {
        self.solved
            .iter()
            .fold(Linear::of(term), |form, (leaf, value)| {
                match form.coefficient(leaf) {
                    by if by.is_zero() => form,
                    by => form.plus(&Linear::of(leaf), &-&by).plus(value, &by),
                }
            })
    }

    /// `term` with variable `i` for parameter `i`, if the arguments determine it in a plain way.
    pub(super) fn express(&self, term: &Term) -> Option<Term> {
        if let Some(parameter) = self.arguments.get(term) {
            return self.express_leaf(parameter);
        } else if term.tree_size() > MOST_CELL_NODES {
            return None;
        }
        match term.sort() {
            Sort::Int => {
                let Linear { terms, constant } = self.reduced(term);
                let terms = terms
                    .into_iter()
                    .map(|(leaf, by)| Some((self.express_leaf(&leaf)?, by)));
                Some(Linear::new(terms.collect::<Option<Vec<_>>>()?, constant).to_term())
            }
            Sort::Bool | Sort::BitVec(_) | Sort::Array(_) => self.express_leaf(term),
        }
    }

    /// Likewise, but keeps the operator at the root.
    pub(super) fn express_leaf(&self, term: &Term) -> Option<Term> {
        match term.as_var() {
            Some(var) => Some(Term::var(var.checked_sub(self.first)?, term.sort())),
            None => Some(
                term.with_args(
                    term.args()
                        .iter()
                        .map(|arg| self.express(arg))
                        .collect::<Option<_>>()?,
                ),
            ),
        }
    }
}
