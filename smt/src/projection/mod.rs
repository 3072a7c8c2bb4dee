//! Model-based projection: from one solution of a formula to a whole region of them, without some variables.

mod eliminate;
mod implicant;

use graybox_core::Int;

use crate::Term;
use crate::linear::Linear;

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

/// Literals over the variables `0..keep` that hold at `values`, and under which `formula` can be satisfied by
/// some choice of the other variables. For linear arithmetic a formula has finitely many such regions.
///
/// `values` has a value for each variable. `None` if it does not satisfy `formula` by evaluation.
pub fn project(formula: &Term, keep: usize, values: &[Int]) -> Option<Vec<Term>> {
    if formula.depth() > MAX_DEPTH {
        return None;
    }
    let mut cube = implicant::implicant(formula, keep, values)?;
    cube.eliminate_from(keep)?;
    let literals = cube.facts.iter().map(|(form, is)| match is {
        Is::AtMostZero => form.at_most_zero(),
        Is::Zero => form.is_zero(),
        Is::Multiple(modulus) => form.is_multiple_of(modulus),
    });
    Some(Term::and(cube.flags.iter().cloned().chain(literals)).conjuncts())
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Sort;

    fn random_atom(rng: &mut SmallRng) -> Term {
        let mut sum = || {
            let parts = (0..3).map(|var| Term::int(rng.random_range(-3..=3)) * Term::var(var, Sort::Int));
            Term::sum(parts.collect::<Vec<_>>()) + Term::int(rng.random_range(-4..=4))
        };
        let (a, b, c) = (sum(), sum(), sum());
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
        let (hidden, mut regions) = (Term::var(2, Sort::Int), 0);
        while regions < 150 {
            let [a, b, c] = [(); 3].map(|()| random_atom(&mut rng));
            let formula = Term::and([a, Term::or([b, c]), hidden.clone().abs().le(Term::int(5))]);
            let point = [(); 3].map(|()| Int::from(rng.random_range(-3..=3)));
            let Some(cube) = project(&formula, 2, &point).map(Term::and) else { continue };
            regions += 1;
            assert_eq!(cube.holds(&point[..2]), Some(true), "{formula}");
            for (x, y) in (-3..=3).flat_map(|x| (-3..=3).map(move |y| (x, y))) {
                let extends = || (-5..=5).any(|z| formula.holds(&[x, y, z].map(Int::from)) == Some(true));
                assert!(cube.holds(&[x, y].map(Int::from)) == Some(false) || extends(), "{formula} {cube}");
            }
        }
    }
}
