//! Global guidance (Vediramana Krishnan, Chen, Shoham and Gurfinkel). A lemma is made to suit one obligation, so a
//! whole family of them can diverge. The family suggests the cube that would end it, as a conjecture.
//!
//! | the lemmas differ in | conjecture |
//! |---|---|
//! | the constants of several literals | their convex closure along the line that the constants move on |
//! | the constant of one literal | that bound moved up to the witnesses; the obligation without it |
//! | coefficients | the obligation with each variable of those sums bounded on its own |

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use dashu_int::ops::Abs;
use graybox_core::Int;
use graybox_smt::{Linear, gcd};
use rustc_hash::FxHashMap;

use super::Obligation;
use super::cube::{Cube, Literal};
use super::samples::Witnesses;
use crate::Term;
use crate::tuning::pdr::{FAMILY_MEMORY, LARGE_FAMILY, MAX_CONJECTURES, MAX_WEIGHT};

/// The cubes of lemmas that look alike, oldest first.
#[derive(Default)]
struct Family {
    cubes: Vec<Cube>,
    conjectures: usize,
}

#[derive(Default)]
pub(super) struct Guidance {
    /// By predicate and the sum of each literal.
    by_sums: FxHashMap<(usize, Vec<Term>), Family>,
    /// By predicate and the variables of the sums that have several.
    by_variables: FxHashMap<(usize, Vec<usize>), Family>,
}

impl Family {
    /// Whether `cube` is new and there is still room for a conjecture.
    fn admit(&mut self, cube: &Cube) -> bool {
        let is_new = self.conjectures < MAX_CONJECTURES && !self.cubes.contains(cube);
        if is_new {
            self.cubes.drain(..self.cubes.len().saturating_sub(FAMILY_MEMORY));
            self.cubes.push(cube.clone());
        }
        is_new
    }
}

impl Guidance {
    /// Whether the family of `lemma` has gone on growing in spite of conjectures.
    pub(super) fn diverges(&self, predicate: usize, lemma: &Cube) -> bool {
        let families = [
            self.by_sums.get(&(predicate, sums(lemma))),
            self.by_variables.get(&(predicate, mixed_variables(lemma))),
        ];
        families.into_iter().flatten().any(|family| family.conjectures >= LARGE_FAMILY)
    }

    /// Notes that `lemma` has blocked `obligation`, and returns the cubes that are worth a try now.
    pub(super) fn conjectures(
        &mut self,
        lemma: &Cube,
        obligation: &Obligation,
        witnesses: &mut Witnesses,
    ) -> Vec<Cube> {
        let (predicate, mut cubes) = (obligation.predicate, Vec::new());
        if !lemma.literals().iter().any(Literal::is_inequality) {
            return cubes;
        }
        match self.by_sums.entry((predicate, sums(lemma))) {
            Entry::Occupied(family) => {
                let family = family.into_mut();
                if family.admit(lemma) {
                    cubes = along_constants(&family.cubes, obligation, witnesses);
                    family.conjectures += usize::from(!cubes.is_empty());
                }
            }
            Entry::Vacant(place) => {
                place.insert(Family::default()).admit(lemma);
                let variables = mixed_variables(lemma);
                let family = self.by_variables.entry((predicate, variables.clone())).or_default();
                if !variables.is_empty() && family.admit(lemma) && family.cubes.len() > LARGE_FAMILY {
                    cubes.extend(concretised(obligation, &variables));
                    family.conjectures += 1;
                }
            }
        }
        cubes.retain(|cube| !cube.literals().is_empty() && witnesses.within(predicate, cube) == 0);
        cubes
    }
}

fn sums(cube: &Cube) -> Vec<Term> {
    cube.literals().iter().map(|literal| literal.sum.clone()).collect()
}

/// The variables of the sums that have several, ascending.
fn mixed_variables(cube: &Cube) -> Vec<usize> {
    let mixed = cube.literals().iter().map(|literal| literal.sum.variables()).filter(|vars| vars.len() > 1);
    Vec::from_iter(mixed.flatten().collect::<BTreeSet<_>>())
}

/// The conjectures of a family whose last cube is new.
fn along_constants(cubes: &[Cube], obligation: &Obligation, witnesses: &mut Witnesses) -> Vec<Cube> {
    let Some((last, earlier)) = cubes.split_last() else { return Vec::new() };
    let steps: Vec<_> = earlier.iter().map(|cube| direction(cube, last)).collect();
    // The line with the most members; a steep one needs three to be believed.
    let members = |step: &Vec<Int>| steps.iter().filter(|other| *other == step).count();
    let is_believed =
        |step: &&Vec<Int>| members(step) > 1 || step.iter().all(|entry| entry.abs() <= MAX_WEIGHT.into());
    let Some(step) = steps.iter().filter(is_believed).max_by_key(|step| members(step)) else {
        return Vec::new();
    };
    let moving: Vec<_> = last.literals().iter().zip(step).filter(|(_, by)| !by.is_zero()).collect();
    if let [(literal, _)] = moving[..] {
        if members(step) + 1 < LARGE_FAMILY {
            return Vec::new();
        }
        let rest = last.select(|_, other| other != literal);
        let limit = witnesses
            .least(obligation.predicate, &rest, &literal.sum)
            .map(|least| literal.with_constant(1 - least));
        let moved = limit.filter(|limit| limit.constant < literal.constant).map(|limit| rest.and(limit));
        let without = obligation.cube.select(|_, other| other.sum != literal.sum);
        return moved.into_iter().chain((without != obligation.cube).then_some(without)).collect();
    }
    let on_line =
        || earlier.iter().zip(&steps).filter(|(_, own)| *own == step).map(|(cube, _)| cube).chain([last]);
    let weakest = (0..step.len())
        .filter_map(|at| on_line().map(|cube| &cube.literals()[at]).min_by_key(|literal| &literal.constant));
    let mut literals: Vec<_> = weakest.cloned().collect();
    // Fourier-Motzkin elimination of the position on the line.
    for (rising, up) in moving.iter().filter(|(_, by)| **by > Int::ZERO) {
        for (falling, down) in moving.iter().filter(|(_, by)| **by < Int::ZERO) {
            let sum = rising.form().zip(falling.form()).map(|(a, b)| a.times(&-*down).plus(&b, up));
            literals.extend(sum.as_ref().map(Literal::at_most_zero));
        }
    }
    let closure = Cube::new(literals);
    Vec::from_iter((!on_line().any(|cube| *cube == closure)).then_some(closure))
}

/// The difference between the constants of two cubes of a family, in lowest terms and starting upward.
fn direction(from: &Cube, to: &Cube) -> Vec<Int> {
    let step: Vec<_> =
        from.literals().iter().zip(to.literals()).map(|(a, b)| &b.constant - &a.constant).collect();
    let sign = step.iter().find(|entry| !entry.is_zero()).map_or(Int::ONE, Int::signum);
    let unit = step.iter().fold(Int::ZERO, |common, entry| gcd(&common, entry)).max(Int::ONE) * sign;
    step.iter().map(|entry| entry / &unit).collect()
}

/// A part of the obligation around its state, in which each of `variables` has bounds of its own.
fn concretised(obligation: &Obligation, variables: &[usize]) -> Option<Cube> {
    let mut literals = Vec::new();
    for literal in obligation.cube.literals() {
        let Some(mut rest) = literal.form().filter(|form| form.terms.len() > 1) else {
            literals.push(literal.clone());
            continue;
        };
        let is_mixed =
            |(leaf, _): &mut (Term, Int)| leaf.as_var().is_some_and(|var| variables.contains(&var));
        for (var, coefficient) in rest.terms.extract_if(.., is_mixed) {
            let value = var.value(&obligation.state)? * &coefficient;
            literals.push(Literal::at_most_zero(&Linear::new([(var, coefficient)], -&value)));
            rest.constant += value;
        }
        literals.push(Literal::at_most_zero(&rest));
    }
    Some(Cube::new(literals)).filter(|cube| *cube != obligation.cube)
}
