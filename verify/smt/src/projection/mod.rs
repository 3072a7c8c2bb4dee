//! Model-based projection (Komuravelli, Gurfinkel and Chaki): from one solution of a formula to a whole region
//! of them, without some variables.

mod eliminate;
mod implicant;

use std::ops::Range;

use graybox_core::Int;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Term;
use graybox_logic::Linear;

/// The implicant is found by recursion, on an engine's large stack.
const MAX_DEPTH: usize = 50_000;

/// What a linear form is known to be.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Is {
    AtMostZero,
    Zero,
    /// A multiple of this positive number.
    Multiple(Int),
}

/// A conjunction of linear facts and Boolean literals, with a point that satisfies it.
struct Cube {
    facts: Vec<(Linear, Is)>,
    flags: Vec<Term>,
    values: Vec<Int>,
}

/// Literals over the variables `keep`, renumbered from 0, that hold at `values`, and under which all `formulas`
/// can be satisfied by some choice of the other variables. Linear formulas have finitely many such regions.
///
/// `values` has a value for each variable. `None` if it does not satisfy the formulas by evaluation.
pub fn project(formulas: &[Term], keep: Range<usize>, values: &[Int]) -> Option<Vec<Term>> {
    let mut cube = implicant::implicant(formulas, keep.clone(), values)?;
    cube.eliminate_outside(&keep)?;
    if keep.start > 0 {
        let renumber = |term: &Term| {
            term.replace(|index, var| Some(Term::var(index - keep.start, var.sort())))
        };
        cube.flags
            .iter_mut()
            .for_each(|flag| *flag = renumber(flag));
        for (form, _) in &mut cube.facts {
            let terms = form
                .terms
                .iter()
                .map(|(leaf, coefficient)| (renumber(leaf), coefficient.clone()));
            *form = Linear::new(terms, form.constant.clone());
        }
    }
    Some(cube.literals())
}

/// Linear comparisons that hold at `values`, and that imply all `formulas` if the Boolean variables keep their
/// values. Quotients become further variables, numbered from `values.len()`. `None` as for [`project`].
pub fn linear_implicant(formulas: &[Term], values: &[Int]) -> Option<Vec<Term>> {
    Some(implicant::implicant(formulas, 0..0, values)?.literals())
}

impl Cube {
    /// Drops the facts without variables, and all but the tightest bound on each sum.
    fn prune(&mut self) {
        let mut places = FxHashMap::<Vec<(Term, Int)>, usize>::default();
        for (form, is) in std::mem::take(&mut self.facts) {
            if form.terms.is_empty() {
                continue;
            } else if is != Is::AtMostZero {
                self.facts.push((form, is));
                continue;
            }
            let form = form.tightened();
            let place = *places.entry(form.terms.clone()).or_insert(self.facts.len());
            match self.facts.get_mut(place) {
                Some((known, _)) if known.constant < form.constant => {
                    known.constant = form.constant
                }
                Some(_) => {}
                None => self.facts.push((form, is)),
            }
        }
    }

    fn literals(mut self) -> Vec<Term> {
        self.prune();
        let facts = self.facts.iter().map(|(form, is)| match is {
            Is::AtMostZero => form.at_most_zero(),
            Is::Zero => form.is_zero(),
            Is::Multiple(modulus) => form.is_multiple_of(modulus),
        });
        let mut seen = FxHashSet::default();
        let is_news = |literal: &Term| literal.as_bool().is_none() && seen.insert(literal.clone());
        self.flags
            .into_iter()
            .chain(facts)
            .filter(is_news)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Sort;

    fn random_atom(rng: &mut SmallRng) -> Term {
        let mut sum = || {
            let parts =
                (0..3).map(|var| Term::int(rng.random_range(-3..=3)) * Term::var(var, Sort::Int));
            Term::sum(parts.collect::<Vec<_>>()) + Term::int(rng.random_range(-4..=4))
        };
        let a = sum();
        let b = sum();
        let c = sum();
        match rng.random_range(0..6) {
            0 => a.modulo(Term::int(3)).equals(Term::int(1)),
            1 => a.quotient(Term::int(-2)).le(b),
            2 => !a.equals(b),
            3 => Term::ite(a.le(Term::int(0)), b, c).equals(Term::int(1)),
            _ => a.le(b),
        }
    }

    #[test]
    fn every_point_of_a_region_extends_to_a_solution() {
        let mut rng = SmallRng::seed_from_u64(1);
        let hidden = Term::var(0, Sort::Int);
        let mut regions = 0;
        while regions < 150 {
            let [a, b, c] = [(); 3].map(|()| random_atom(&mut rng));
            let formula = Term::and([a, Term::or([b, c]), hidden.clone().abs().le(Term::int(5))]);
            let point = [(); 3].map(|()| Int::from(rng.random_range(-3..=3)));
            let Some(cube) = project(std::slice::from_ref(&formula), 1..3, &point).map(Term::and)
            else {
                continue;
            };
            regions += 1;
            assert_eq!(cube.holds(&point[1..]), Some(true), "{formula}");
            for (x, y) in (-3..=3).flat_map(|x| (-3..=3).map(move |y| (x, y))) {
                let extends =
                    || (-5..=5).any(|z| formula.holds(&[z, x, y].map(Int::from)) == Some(true));
                assert!(
                    cube.holds(&[x, y].map(Int::from)) == Some(false) || extends(),
                    "{formula} {cube}"
                );
            }
        }
    }

    #[test]
    fn a_disjunction_adds_nothing_that_a_forced_literal_settles() {
        let [x, y] = [0, 1].map(|index| Term::var(index, Sort::Int).le(Term::int(3)));
        let formulas = [Term::or([x, y.clone()]), y.clone()];
        assert_eq!(
            project(&formulas, 0..2, &[Int::ZERO, Int::ZERO]),
            Some(vec![y])
        );
    }
}
