//! Products of variables, by incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani).
//!
//! Products are multiplied out, and each monomial is a column of its own. If the goals hold with the true
//! products of the present values, those are a model. Otherwise lemmas refute them: `algebra` reduces by the
//! equations, and `linearise` multiplies inequalities and tries values for enough factors to make the rest
//! linear. The problem is undecidable, so the rounds are limited.

mod algebra;
mod linearise;
mod polynomial;

use std::collections::BTreeMap;

use graybox_logic::MOST_BITS;
use graybox_sat::Lit;
use rustc_hash::FxHashMap;

use self::algebra::Facts;
use self::polynomial::{Monomial, Polynomial, product};
use super::Context;
use crate::Term;
use crate::arithmetic::{Affine, Column, Form, Number};
use crate::tuning::{HIGHEST_DEGREE, MOST_MONOMIALS, PRODUCT_ROUNDS, WIDEST_FACTOR_BITS};
use graybox_check::proof::Axiom;

#[derive(Default)]
pub(super) struct Products {
    columns: FxHashMap<Monomial, Column>,
    /// The same columns, ascending.
    monomials: Vec<Column>,
    /// The sums that the input multiplies, in pairs. Their signs say more than those of their monomials.
    sums: Vec<[Polynomial; 2]>,
    /// Quotients and remainders by anything but a constant other than zero.
    pub(super) divisions: Vec<Column>,
    /// Decisions to make before any other, which fix factors.
    pub(super) trial: Vec<Lit>,
    rounds: u32,
}

/// What to do about wrong products.
#[derive(Default)]
pub(super) struct Refinement {
    cofactors: Vec<Axiom>,
    linearisation: Vec<Axiom>,
    trial: Vec<(Column, Number)>,
}

impl Products {
    pub(super) fn start_query(&mut self) {
        self.trial.clear();
        self.rounds = 0;
    }
}

impl Context {
    /// The product of two terms that have been encoded.
    pub(super) fn multiply(&mut self, left: &Term, right: &Term) -> Affine {
        let left = self.sum_of(left);
        let right = self.sum_of(right);
        let scaling = [(left, right), (right, left)]
            .into_iter()
            .find(|pair| pair.0.form.0.is_empty());
        if let Some((constant, other)) = scaling {
            if constant.constant.bits() + other.constant.bits() <= MOST_BITS {
                return Affine::combination([(&constant.constant, other)]);
            }
            self.is_overwhelmed = true;
            return Affine::default();
        }
        let [left, right] = [left, right].map(|sum| {
            self.polynomial(
                sum.form.0.iter().map(|entry| (entry.0, &entry.1)),
                &sum.constant,
            )
        });
        if left.0.len() * right.0.len() > MOST_MONOMIALS
            || left.degree() + right.degree() > HIGHEST_DEGREE
        {
            self.is_overwhelmed = true;
            return Affine::default();
        }
        self.steps += 20 * (left.0.len() * right.0.len()) as u64;
        let mut terms = left.times(&right).0;
        if self.products.rounds == 0 && left.0.len().max(right.0.len()) > 1 {
            self.products.sums.push([left, right]);
        }
        let constant = terms.remove(&Vec::new()).unwrap_or_default();
        let entries = terms
            .into_iter()
            .map(|(monomial, coefficient)| (self.monomial_column(monomial), coefficient));
        Affine {
            form: Form::sum(entries.collect()),
            constant,
        }
    }

    fn monomial_column(&mut self, monomial: Monomial) -> Column {
        if let Some(column) = self.known_column(&monomial) {
            return column;
        }
        let needs: Vec<_> = monomial
            .iter()
            .filter_map(|&factor| self.leaf(factor).need)
            .collect();
        let gate = self.gates.needs(needs);
        let need = self.new_goal(gate, true);
        let column = self.new_leaf(&self.monomial_term(&monomial), Some(need), &monomial);
        self.products.monomials.push(column);
        self.products.columns.insert(monomial, column);
        column
    }

    fn known_column(&self, monomial: &[Column]) -> Option<Column> {
        if let [only] = monomial {
            Some(*only)
        } else {
            self.products.columns.get(monomial).copied()
        }
    }

    pub(super) fn is_relevant(&self, leaf: Column) -> bool {
        self.leaf(leaf)
            .need
            .is_none_or(|need| self.goals.contains(need))
    }

    fn polynomial<'a>(
        &self,
        form: impl Iterator<Item = (Column, &'a Number)>,
        constant: &Number,
    ) -> Polynomial {
        let monomial = |leaf: Column| match &*self.leaf(leaf).factors {
            [] => vec![leaf],
            factors => product(factors, &[]),
        };
        form.map(|(leaf, coefficient)| (monomial(leaf), coefficient.clone()))
            .chain([(Vec::new(), constant.clone())])
            .collect()
    }

    fn monomial_term(&self, monomial: &[Column]) -> Term {
        monomial.iter().fold(Term::int(1), |product, &factor| {
            product * self.leaf(factor).term.clone()
        })
    }

    fn polynomial_term(&self, polynomial: &Polynomial) -> Term {
        Term::sum(
            polynomial.0.iter().map(|(monomial, factor)| {
                Term::int(factor.to_int()) * self.monomial_term(monomial)
            }),
        )
    }

    fn cofactor_lemma(&self, zero: &Polynomial, cofactor: &Polynomial) -> Axiom {
        Axiom::Cofactor {
            zero: self.polynomial_term(zero),
            cofactor: self.polynomial_term(cofactor),
        }
    }

    /// The bounds that a model must keep to: a column, a limit, and whether the column is at most that.
    fn binding_bounds(&self) -> impl Iterator<Item = (Column, &Number, bool)> {
        self.goals.binding().iter().filter_map(|&goal| {
            let (column, limit) = self.arithmetic.meaning(goal)?;
            Some((*column, limit, self.sat.value(goal.is(true))?))
        })
    }

    fn facts(&self) -> Facts {
        let mut ranges = BTreeMap::<Column, [Option<Number>; 2]>::new();
        for (column, limit, is_upper) in self.binding_bounds() {
            match (ranges.entry(column).or_default(), is_upper) {
                ([_, upper], true) => {
                    *upper = upper.take().into_iter().chain([limit.clone()]).min()
                }
                ([lower, _], false) => *lower = lower.take().max(Some(limit + &Number::ONE)),
            }
        }
        let mut facts = Facts::default();
        for (column, [lower, upper]) in ranges {
            let above =
                |bound: &Number| self.polynomial(self.arithmetic.definition(column), &-bound);
            if lower == upper {
                facts.equations.extend(lower.iter().map(above));
            } else {
                facts.inequalities.extend(
                    lower
                        .iter()
                        .map(above)
                        .chain(upper.iter().map(|bound| above(bound).negated())),
                );
            }
        }
        facts
    }

    /// Axioms for the divisions that differ although their operands do not.
    pub(super) fn division_lemmas(&self) -> Vec<Axiom> {
        let mut first = FxHashMap::default();
        let relevant = self
            .products
            .divisions
            .iter()
            .filter(|&&leaf| self.is_relevant(leaf));
        let terms = relevant.map(|&leaf| &self.leaf(leaf).term);
        terms
            .filter_map(|term| {
                let key = (
                    term.op(),
                    self.value(&term.args()[0]),
                    self.value(&term.args()[1]),
                );
                let earlier = *first.entry(key).or_insert(term);
                (self.value(earlier) != self.value(term)).then(|| Axiom::SameDivision {
                    left: earlier.clone(),
                    right: term.clone(),
                })
            })
            .collect()
    }

    /// `None` if the present values are a model.
    pub(super) fn product_lemmas(&mut self) -> Option<Refinement> {
        let holds = |(column, limit, is_upper): (Column, &Number, bool)| {
            let parts = self
                .arithmetic
                .definition(column)
                .map(|(leaf, factor)| factor * &self.leaf_value(leaf));
            (parts.fold(Number::ZERO, |total, part| &total + &part) <= *limit) == is_upper
        };
        let relevant = self
            .products
            .monomials
            .iter()
            .filter(|&&column| self.is_relevant(column));
        let mut factors = relevant.flat_map(|&column| &self.leaf(column).factors);
        let widest = WIDEST_FACTOR_BITS + self.arithmetic.input_bits;
        if factors.any(|&factor| self.arithmetic.value(factor).bits() > widest) {
            return Some(Refinement::default());
        }
        if self.products.monomials.is_empty() || self.binding_bounds().all(holds) {
            return None;
        }
        self.products.rounds += 1;
        if self.products.rounds > PRODUCT_ROUNDS {
            return Some(Refinement::default());
        }
        let mut facts = self.facts();
        let uses = facts.reduce(&mut self.steps);
        let cofactors = uses
            .iter()
            .map(|[zero, cofactor]| self.cofactor_lemma(zero, cofactor))
            .collect();
        let (trial, mut linearisation) = self.trial_values();
        linearisation.extend(self.linearise(facts.inequalities));
        Some(Refinement {
            cofactors,
            linearisation,
            trial,
        })
    }

    /// Passes lemmas to `add`, which says whether any was new, and says the same.
    pub(super) fn refine_products(
        &mut self,
        refinement: Refinement,
        mut add: impl FnMut(&mut Self, Vec<Axiom>) -> bool,
    ) -> bool {
        // Algebra alone settles most proofs, so it has the first round to itself.
        let is_reduced = add(self, refinement.cofactors);
        if is_reduced && self.products.rounds == 1 {
            return true;
        }
        self.products.trial.clear();
        for (factor, value) in refinement.trial {
            let lits = [
                self.at_most(Form::unit(factor), &value),
                !self.at_most(Form::unit(factor), &(&value - &Number::ONE)),
            ];
            self.products.trial.extend(lits);
        }
        add(self, refinement.linearisation) || is_reduced
    }
}
