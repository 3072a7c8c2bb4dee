//! Reduction of polynomials by equations, which is what proves a polynomial invariant inductive.
//!
//! Each equation in turn rewrites all the rest: by substitution if it can be solved for a variable, else by
//! division. If `g = 0` turns `p` into `p - h * g`, then the lemma `g = 0 => h * g = 0` with the cofactor `h`
//! lets linear arithmetic see that both are equal.

use super::polynomial::{Monomial, Polynomial, product, quotient};
use crate::tuning::{HIGHEST_DEGREE, MOST_MONOMIALS, WIDEST_FACTOR_BITS};

/// What the goals say: polynomials that are zero, and ones that are at least zero.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Facts {
    pub(super) equations: Vec<Polynomial>,
    pub(super) inequalities: Vec<Polynomial>,
}

/// The monomial that an equation is solved for.
fn lead(equation: &Polynomial) -> Option<&Monomial> {
    let is_solvable = |monomial: &&Monomial| {
        monomial.len() == 1
            && equation
                .0
                .keys()
                .filter(|other| other.contains(&monomial[0]))
                .count()
                == 1
    };
    // The latest variable is mostly the one that an update defines.
    let solvable = equation
        .0
        .keys()
        .filter(is_solvable)
        .max_by_key(|&monomial| equation.0[monomial].is_unit());
    let highest = || {
        equation
            .0
            .keys()
            .max_by_key(|monomial| (monomial.len(), monomial.iter().rev().collect::<Vec<_>>()))
    };
    solvable
        .or_else(highest)
        .filter(|monomial| !monomial.is_empty())
}

/// Rewrites a positive multiple of `target` until `lead` divides none of its monomials. Returns the remainder
/// and the cofactor, unless they grow too large.
fn divide(
    target: &Polynomial,
    equation: &Polynomial,
    lead: &Monomial,
    steps: &mut u64,
) -> Option<[Polynomial; 2]> {
    let mut rest = target.clone();
    let mut cofactor = Polynomial::default();
    let leading = &equation.0[lead];
    for _ in 0..MOST_MONOMIALS {
        *steps += 10 * (rest.0.len() + 4 * equation.0.len()) as u64;
        let divisible = rest
            .0
            .iter()
            .filter_map(|(monomial, coefficient)| Some((quotient(monomial, lead)?, coefficient)));
        let Some((multiplier, coefficient)) =
            divisible.max_by_key(|(multiplier, _)| multiplier.len())
        else {
            return Some([rest, cofactor]);
        };
        if multiplier.len() + equation.degree() > HIGHEST_DEGREE
            || rest.0.len() * 8 > MOST_MONOMIALS
            || coefficient.bits() > WIDEST_FACTOR_BITS
        {
            break;
        }
        let scale = leading.abs().quotient(&leading.gcd(coefficient));
        let factor = (coefficient * &scale).quotient(leading);
        if !scale.is_one() {
            rest = rest.scaled(&scale);
            cofactor = cofactor.scaled(&scale);
        }
        for (monomial, coefficient) in &equation.0 {
            rest.add(product(monomial, &multiplier), &-&(coefficient * &factor));
        }
        cofactor.add(multiplier, &factor);
    }
    None
}

impl Facts {
    /// Reduces the inequalities. Returns each equation that was used with a cofactor other than a constant.
    pub(super) fn reduce(&mut self, steps: &mut u64) -> Vec<[Polynomial; 2]> {
        let mut uses = Vec::new();
        let rank = |equation: &Polynomial| {
            (
                lead(equation).map_or(0, Vec::len),
                equation.degree(),
                equation.0.len(),
            )
        };
        while let Some(simplest) =
            (0..self.equations.len()).min_by_key(|&at| rank(&self.equations[at]))
        {
            *steps += 20 * (self.equations.len() + self.inequalities.len()) as u64;
            let equation = self.equations.swap_remove(simplest);
            let Some(lead) = lead(&equation) else {
                continue;
            };
            let targets = self.equations.iter_mut().chain(&mut self.inequalities);
            for target in
                targets.filter(|target| target.0.keys().any(|monomial| monomial.contains(&lead[0])))
            {
                if let Some([rest, cofactor]) = divide(target, &equation, lead, steps) {
                    *target = rest;
                    uses.extend((cofactor.degree() > 0).then(|| [equation.clone(), cofactor]));
                }
            }
        }
        uses
    }
}
