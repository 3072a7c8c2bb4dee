//! Global guidance (Vediramana Krishnan, Chen, Shoham and Gurfinkel). A lemma is made to suit one obligation, so a
//! whole family of them can diverge. The family suggests the cube that would end it, as a conjecture.
//!
//! | the lemmas differ in | conjecture |
//! |---|---|
//! | the constants of several literals | their convex closure along the line that the constants move on; the whole line |
//! | the constant of one literal | that bound moved up to the witnesses; the obligation without it; the obligations' own line |
//! | coefficients | the obligation with each variable of those sums bounded on its own |

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use dashu_int::ops::Abs;
use graybox_core::Int;
use graybox_logic::{Linear, gcd};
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
    /// Likewise the cubes of the obligations.
    obligations: FxHashMap<(usize, Vec<Term>), Family>,
    /// By predicate and the variables of the sums that have several.
    by_variables: FxHashMap<(usize, Vec<usize>), Family>,
}

impl Family {
    /// Whether `cube` is new and there is still room for a conjecture.
    fn admit(&mut self, cube: &Cube) -> bool {
        let is_new = self.conjectures < MAX_CONJECTURES && !self.cubes.contains(cube);
        if is_new {
            self.cubes
                .drain(..self.cubes.len().saturating_sub(FAMILY_MEMORY));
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
        families
            .into_iter()
            .flatten()
            .any(|family| family.conjectures >= LARGE_FAMILY)
    }

    /// Notes that `lemma` has blocked `obligation`, and returns the cubes that are worth a try now.
    pub(super) fn conjectures(
        &mut self,
        lemma: &Cube,
        obligation: &Obligation,
        witnesses: &mut Witnesses,
    ) -> Vec<Cube> {
        let predicate = obligation.predicate;
        let mut cubes = Vec::new();
        if !lemma.literals().iter().any(Literal::is_inequality) {
            return cubes;
        }
        let obligations = self
            .obligations
            .entry((predicate, sums(&obligation.cube)))
            .or_default();
        obligations.admit(&obligation.cube);
        match self.by_sums.entry((predicate, sums(lemma))) {
            Entry::Occupied(family) => {
                let family = family.into_mut();
                if family.admit(lemma) {
                    cubes.extend(
                        Line::through(&family.cubes).into_iter().flat_map(|line| {
                            along(&line, &obligations.cubes, obligation, witnesses)
                        }),
                    );
                    family.conjectures += usize::from(!cubes.is_empty());
                }
            }
            Entry::Vacant(place) => {
                place.insert(Family::default()).admit(lemma);
                let variables = mixed_variables(lemma);
                let family = self
                    .by_variables
                    .entry((predicate, variables.clone()))
                    .or_default();
                if !variables.is_empty() && family.admit(lemma) && family.cubes.len() > LARGE_FAMILY
                {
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
    cube.literals()
        .iter()
        .map(|literal| literal.sum.clone())
        .collect()
}

/// The variables of the sums that have several, ascending.
fn mixed_variables(cube: &Cube) -> Vec<usize> {
    let mixed = cube
        .literals()
        .iter()
        .map(|literal| literal.sum.variables())
        .filter(|vars| vars.len() > 1);
    Vec::from_iter(mixed.flatten().collect::<BTreeSet<_>>())
}

/// The members of a family that lie on one line with the latest, if their constants are taken as a point.
struct Line<'a> {
    /// The latest comes last.
    members: Vec<&'a Cube>,
    /// The literals of the latest whose constants move along the line, each with how fast.
    moving: Vec<(&'a Literal, Int)>,
}

impl<'a> Line<'a> {
    /// The line with the most members. A steep one needs three to be believed.
    fn through(cubes: &'a [Cube]) -> Option<Self> {
        let (last, earlier) = cubes.split_last()?;
        let steps: Vec<_> = earlier.iter().map(|cube| direction(cube, last)).collect();
        let count = |step: &Vec<Int>| steps.iter().filter(|other| *other == step).count();
        let is_believed = |step: &&Vec<Int>| {
            count(step) > 1 || step.iter().all(|entry| entry.abs() <= MAX_WEIGHT.into())
        };
        let step = steps
            .iter()
            .filter(is_believed)
            .max_by_key(|step| count(step))?;
        let members = earlier
            .iter()
            .zip(&steps)
            .filter(|(_, own)| *own == step)
            .map(|(cube, _)| cube);
        let moving = last
            .literals()
            .iter()
            .zip(step.clone())
            .filter(|(_, by)| !by.is_zero());
        Some(Self {
            members: members.chain([last]).collect(),
            moving: moving.collect(),
        })
    }

    /// The literals that all members have.
    fn fixed(&self) -> Cube {
        self.members[self.members.len() - 1]
            .select(|_, literal| self.moving.iter().all(|(own, _)| *own != literal))
    }

    /// The union of the cubes on the whole line, by Fourier-Motzkin elimination of the position on it.
    fn sweep(&self) -> Cube {
        let mut literals = self.fixed().literals().to_vec();
        for (rising, up) in self.moving.iter().filter(|(_, by)| *by > Int::ZERO) {
            for (falling, down) in self.moving.iter().filter(|(_, by)| *by < Int::ZERO) {
                let sum = rising
                    .form()
                    .zip(falling.form())
                    .map(|(a, b)| a.times(&-down).plus(&b, up));
                literals.extend(sum.as_ref().map(Literal::at_most_zero));
            }
        }
        Cube::new(literals)
    }

    /// The part of that between the members: their convex closure.
    fn closure(&self) -> Cube {
        let weakest = |at: usize| {
            self.members
                .iter()
                .map(|cube| &cube.literals()[at])
                .min_by_key(|literal| &literal.constant)
        };
        let ends = (0..self.members[0].literals().len()).filter_map(weakest);
        Cube::new(ends.chain(self.sweep().literals()).cloned())
    }
}

/// The conjectures of a line of lemmas, the boldest last.
fn along(
    line: &Line<'_>,
    obligations: &[Cube],
    obligation: &Obligation,
    witnesses: &mut Witnesses,
) -> Vec<Cube> {
    let [(literal, _)] = line.moving[..] else {
        let mut cubes = vec![line.closure()];
        cubes.extend((line.members.len() >= LARGE_FAMILY).then(|| line.sweep()));
        cubes.retain(|cube| !line.members.contains(&cube));
        return cubes;
    };
    if line.members.len() < LARGE_FAMILY {
        return Vec::new();
    }
    let limit = witnesses
        .least(obligation.predicate, &line.fixed(), &literal.sum)
        .map(|least| literal.with_constant(1 - least));
    let moved = limit
        .filter(|limit| limit.constant < literal.constant)
        .map(|limit| line.fixed().and(limit));
    let without = Some(obligation.cube.select(|_, other| other.sum != literal.sum))
        .filter(|cube| *cube != obligation.cube);
    let swept = Line::through(obligations)
        .filter(|line| line.moving.len() > 1)
        .map(|line| line.sweep());
    [moved, without, swept].into_iter().flatten().collect()
}

/// The difference between the constants of two cubes of a family, in lowest terms and starting upward.
fn direction(from: &Cube, to: &Cube) -> Vec<Int> {
    let step: Vec<_> = from
        .literals()
        .iter()
        .zip(to.literals())
        .map(|(a, b)| &b.constant - &a.constant)
        .collect();
    let sign = step
        .iter()
        .find(|entry| !entry.is_zero())
        .map_or(Int::ONE, Int::signum);
    let unit = step
        .iter()
        .fold(Int::ZERO, |common, entry| gcd(&common, entry))
        .max(Int::ONE)
        * sign;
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
            literals.push(Literal::at_most_zero(&Linear::new(
                [(var, coefficient)],
                -&value,
            )));
            rest.constant += value;
        }
        literals.push(Literal::at_most_zero(&rest));
    }
    Some(Cube::new(literals)).filter(|cube| *cube != obligation.cube)
}
