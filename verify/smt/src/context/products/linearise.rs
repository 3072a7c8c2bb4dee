//! Linear lemmas about monomials. Each says that a product of two terms which are at least zero is so too.
//!
//! With factors against -1, 0 and 1 that is the rule of signs, with the difference of two factors monotonicity,
//! with bounds McCormick's envelope, and with the present values the tangent planes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::Context;
use super::polynomial::{Monomial, Polynomial};
use crate::arithmetic::{Column, Number};
use crate::tuning::{MOST_MULTIPLIED_FACTS, PRODUCT_LEMMAS_PER_ROUND, WIDEST_TANGENT_BITS};
use graybox_check::proof::Axiom;

/// Two polynomials that are at least zero.
type Operands<'a> = [&'a Polynomial; 2];

/// How far above and below zero the lemmas let a monomial be that the query lacks, each with the tightest lemma.
#[derive(Default)]
struct Gap<'a> {
    above: Option<(Number, Operands<'a>)>,
    below: Option<(Number, Operands<'a>)>,
}

impl<'a> Gap<'a> {
    /// The two lemmas, if they leave the monomial no value. `a*b <= a*c < d*c` is such a chain through `a*c`.
    fn clash(&self) -> Option<[Operands<'a>; 2]> {
        let (above, upper) = self.above.as_ref()?;
        let (below, lower) = self.below.as_ref()?;
        (above + below).is_negative().then_some([*upper, *lower])
    }
}

impl Context {
    /// The value that the columns give a polynomial, if all its monomials matter.
    fn abstract_value(&self, polynomial: &Polynomial) -> Option<Number> {
        polynomial
            .0
            .iter()
            .try_fold(Number::ZERO, |total, (monomial, coefficient)| {
                if monomial.is_empty() {
                    return Some(&total + coefficient);
                }
                let column = self
                    .known_column(monomial)
                    .filter(|&column| self.is_relevant(column))?;
                Some(&total + &(coefficient * &self.arithmetic.value(column)))
            })
    }

    fn product_lemma(&self, left: &Polynomial, right: &Polynomial) -> Axiom {
        Axiom::Product {
            left: self.polynomial_term(left),
            right: self.polynomial_term(right),
        }
    }

    /// Lemmas that the present values break: general ones if there are any, else tangents.
    pub(super) fn linearise(&mut self, mut facts: Vec<Polynomial>) -> Vec<Axiom> {
        let is_wrong = |&column: &Column| {
            self.is_relevant(column) && self.arithmetic.value(column) != self.leaf_value(column)
        };
        let wrong: Vec<_> = self
            .products
            .monomials
            .iter()
            .copied()
            .filter(is_wrong)
            .collect();
        let factors: BTreeSet<_> = wrong
            .iter()
            .flat_map(|&column| self.leaf(column).factors.iter().copied())
            .collect();
        let is_about_them = |fact: &Polynomial| {
            fact.0
                .keys()
                .flatten()
                .any(|factor| factors.contains(factor))
        };
        facts.retain(|fact| {
            is_about_them(fact)
                && self
                    .abstract_value(fact)
                    .is_some_and(|value| !value.is_negative())
        });
        facts.sort_by_key(|fact| (fact.degree(), fact.0.len()));
        facts.truncate(MOST_MULTIPLIED_FACTS / 2);
        let mut products: Vec<_> = self
            .products
            .sums
            .iter()
            .filter(|pair| self.is_wrong_product(pair))
            .cloned()
            .collect();
        products.extend(wrong.iter().map(|&column| {
            let (first, rest) = self.leaf(column).factors.split_at(1);
            [first, rest].map(|monomial| Polynomial::shifted(monomial, &Number::ZERO))
        }));
        self.steps += 200 * self.products.sums.len() as u64;
        facts.extend(
            self.signs_and_orders(&products, &factors)
                .take(MOST_MULTIPLIED_FACTS - facts.len()),
        );

        let pairs =
            (0..facts.len()).flat_map(|second| (0..=second).map(move |first| [first, second]));
        let highest = wrong
            .iter()
            .map(|&column| self.leaf(column).factors.len())
            .max()
            .unwrap_or(0);
        let mut broken = Vec::new();
        let mut gaps = BTreeMap::<Monomial, Gap<'_>>::new();
        for pair in pairs.map(|pair| pair.map(|at| &facts[at])) {
            let [left, right] = pair;
            if broken.len() == PRODUCT_LEMMAS_PER_ROUND {
                break;
            } else if left.degree() + right.degree() > highest {
                continue;
            }
            self.steps += 20 * (left.0.len() * right.0.len()) as u64;
            let product = left.times(right);
            match self.abstract_value(&product) {
                Some(value) => broken.extend(value.is_negative().then_some(pair)),
                None => self.bound_missing_monomial(product, pair, &mut gaps),
            }
        }
        let needs_tangents = broken.is_empty();
        if needs_tangents {
            let clashes = gaps.values().filter_map(Gap::clash).flatten();
            broken.extend(clashes.take(PRODUCT_LEMMAS_PER_ROUND));
        }
        let lemma = |[left, right]: &Operands<'_>| self.product_lemma(left, right);
        let mut lemmas: Vec<_> = broken.iter().map(lemma).collect();
        if needs_tangents {
            lemmas.extend(
                products
                    .iter()
                    .take(PRODUCT_LEMMAS_PER_ROUND)
                    .flat_map(|pair| self.tangents(pair)),
            );
        }
        lemmas
    }

    /// Notes the bound that `product >= 0` puts on a monomial without a value, if it has one such and no more.
    fn bound_missing_monomial<'a>(
        &self,
        mut product: Polynomial,
        operands: Operands<'a>,
        gaps: &mut BTreeMap<Monomial, Gap<'a>>,
    ) {
        let has_value = |monomial: &Monomial| {
            monomial.is_empty()
                || self
                    .known_column(monomial)
                    .is_some_and(|column| self.is_relevant(column))
        };
        let Some(missing) = product
            .0
            .keys()
            .find(|monomial| !has_value(monomial))
            .cloned()
        else {
            return;
        };
        let coefficient = product.0.remove(&missing).unwrap_or_default();
        let Some(rest) = self.abstract_value(&product) else {
            return;
        };
        // `|coefficient| * monomial` is at least `-rest` for a positive coefficient, and else at most `rest`.
        let room = rest.quotient(&coefficient.abs());
        let gap = gaps.entry(missing).or_default();
        let side = if coefficient.is_negative() {
            &mut gap.above
        } else {
            &mut gap.below
        };
        if side.as_ref().is_none_or(|(known, _)| room < *known) {
            *side = Some((room, operands));
        }
    }

    fn is_wrong_product(&self, [left, right]: &[Polynomial; 2]) -> bool {
        let values =
            [left, right, &left.times(right)].map(|polynomial| self.abstract_value(polynomial));
        matches!(values, [Some(left), Some(right), Some(product)] if &left * &right != product)
    }

    /// True inequalities that compare an operand of a product with zero, or a factor with another.
    fn signs_and_orders(
        &self,
        products: &[[Polynomial; 2]],
        factors: &BTreeSet<Column>,
    ) -> impl Iterator<Item = Polynomial> {
        let singles = factors
            .iter()
            .map(|&factor| Polynomial::shifted(&[factor], &Number::ZERO));
        let operands: BTreeSet<_> = products.iter().flatten().cloned().chain(singles).collect();
        let pairs = factors
            .iter()
            .flat_map(|&a| factors.range(..a).map(move |&b| (a, b)))
            .flat_map(|(a, b)| {
                [Number::NEG_ONE, Number::ONE].map(|sign| {
                    [(vec![a], Number::ONE), (vec![b], sign)]
                        .into_iter()
                        .collect()
                })
            });
        operands
            .into_iter()
            .chain(pairs)
            .flat_map(|mut form: Polynomial| match self.abstract_value(&form) {
                None => Vec::new(),
                Some(value) if value.is_zero() => vec![form.negated(), form],
                Some(value) => {
                    form = if value.is_negative() {
                        form.negated()
                    } else {
                        form
                    };
                    form.add(Vec::new(), &Number::NEG_ONE);
                    vec![form]
                }
            })
    }

    /// The tangent plane of a product, in each of the four quadrants.
    fn tangents(&self, [left, right]: &[Polynomial; 2]) -> Vec<Axiom> {
        let at_point = |operand: &Polynomial| {
            let value = self
                .abstract_value(operand)
                .unwrap_or_else(|| operand.evaluate(|factor| self.arithmetic.value(factor)));
            let mut offset = operand.clone();
            offset.add(Vec::new(), &-&value);
            (value.bits() <= WIDEST_TANGENT_BITS).then(|| [offset.negated(), offset])
        };
        let (Some(lefts), Some(rights)) = (at_point(left), at_point(right)) else {
            return Vec::new();
        };
        lefts
            .iter()
            .flat_map(|left| rights.iter().map(|right| self.product_lemma(left, right)))
            .collect()
    }

    /// Values for enough factors to make the binding monomials linear, and the lemmas that then make them so.
    pub(super) fn trial_values(&self) -> (Vec<(Column, Number)>, Vec<Axiom>) {
        let leaves = self
            .binding_bounds()
            .flat_map(|(column, ..)| self.arithmetic.definition(column));
        let monomials: BTreeSet<_> = leaves
            .map(|(leaf, _)| &*self.leaf(leaf).factors)
            .filter(|factors| !factors.is_empty())
            .collect();
        let mut fixed = BTreeSet::new();
        // A greedy cover: of the factors that still multiply another, a small one that does so most often.
        loop {
            let mut uses = BTreeMap::<Column, usize>::new();
            for factors in &monomials {
                let open = factors.iter().filter(|&factor| !fixed.contains(factor));
                if open.clone().count() > 1 {
                    open.for_each(|&factor| *uses.entry(factor).or_default() += 1);
                }
            }
            let merit = |&(factor, uses): &(Column, usize)| {
                (
                    self.arithmetic.fixed_value(factor).is_some(),
                    uses,
                    Reverse(self.arithmetic.value(factor).abs()),
                )
            };
            let Some((best, _)) = uses.into_iter().max_by_key(merit) else {
                break;
            };
            fixed.insert(best);
        }
        let trial: Vec<_> = fixed
            .iter()
            .map(|&factor| (factor, self.arithmetic.value(factor)))
            .collect();
        if trial
            .iter()
            .any(|(_, value)| value.bits() > WIDEST_TANGENT_BITS)
        {
            return Default::default();
        }
        let mut lemmas = Vec::new();
        for factors in monomials {
            let mut rest = factors.to_vec();
            while let Some(at) = rest
                .iter()
                .position(|factor| fixed.contains(factor))
                .filter(|_| rest.len() > 1)
            {
                let factor = rest.remove(at);
                let zero = Polynomial::shifted(&[factor], &self.arithmetic.value(factor));
                lemmas.push(self.cofactor_lemma(&zero, &Polynomial::shifted(&rest, &Number::ZERO)));
            }
        }
        (trial, lemmas)
    }
}
