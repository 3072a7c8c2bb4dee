//! The values that the search has come to.

use super::Context;
use super::encode::Encoded;
use crate::arithmetic::{Column, Number};
use crate::{Op, Sort, Term, Value};

impl Context {
    /// The value of a leaf. That of a monomial is the true product, whatever its column holds.
    pub(super) fn leaf_value(&self, leaf: Column) -> Number {
        match &*self.leaf(leaf).factors {
            [] => self.arithmetic.value(leaf),
            factors => factors.iter().fold(Number::ONE, |product, &factor| {
                &product * &self.arithmetic.value(factor)
            }),
        }
    }

    /// The value of a term that a goal depends on, or of any variable. What nothing depends on is zero.
    pub(crate) fn value(&self, term: &Term) -> Value {
        match self.encoded.get(term) {
            Some(&Encoded::Bool(lit)) => Value::Bool(self.sat.value(lit) == Some(true)),
            Some(&Encoded::Int(sum)) => {
                let sum = &self.sums[sum];
                Value::Int(
                    (&sum.form.evaluate(|leaf| self.leaf_value(leaf)) + &sum.constant).to_int(),
                )
            }
            Some(&Encoded::Array(node)) => self.arrays.value(node),
            None => Value::zero(term.sort()),
        }
    }

    /// By column: whether it is a leaf on whose value a goal depends.
    pub(super) fn relevant_leaves(&self) -> Vec<bool> {
        let mut is_relevant = vec![false; self.leaves.len()];
        let mut mark = |leaf: Column| {
            is_relevant[leaf as usize] = true;
            self.leaf(leaf)
                .factors
                .iter()
                .for_each(|&factor| is_relevant[factor as usize] = true);
        };
        for (column, _) in self
            .goals
            .all()
            .iter()
            .filter_map(|&goal| self.arithmetic.meaning(goal))
        {
            self.arithmetic
                .definition(*column)
                .for_each(|(leaf, _)| mark(leaf));
        }
        for term in self
            .arrays
            .relevant_terms(&self.goals)
            .filter(|term| *term.op() != Op::Ite)
        {
            for scalar in term
                .args()
                .iter()
                .chain([term])
                .filter(|part| part.sort() == Sort::Int)
            {
                self.sum_of(scalar).form.columns().for_each(&mut mark);
            }
        }
        for &leaf in self
            .products
            .divisions
            .iter()
            .filter(|&&leaf| self.is_relevant(leaf))
        {
            self.leaf(leaf)
                .term
                .args()
                .iter()
                .flat_map(|arg| self.sum_of(arg).form.columns())
                .for_each(&mut mark);
        }
        is_relevant
    }
}
