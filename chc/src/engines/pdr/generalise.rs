//! Widens a blocked region for as long as it stays blocked.

use dashu_int::ops::Abs;
use graybox_core::Int;

use super::Cube;
use super::frames::Frames;
use crate::knowledge::Knowledge;
use crate::normalised::Occurrence;
use crate::portfolio::Stop;
use crate::sample::Code;
use crate::teacher::Teacher;
use crate::{Op, Sort, Term};
use graybox_smt::Linear;

/// The queries spent on replacing two inequalities by their sum.
const MAX_SUMS: usize = 12;
/// The samples that a wider region is tried on before the teacher is asked.
const SAMPLES_TRIED: usize = 100;

/// A teacher that holds all the rules into one predicate, with their premises from the frame below.
struct Blocker<'a> {
    knowledge: &'a Knowledge<'a>,
    teacher: &'a mut Teacher,
    predicate: usize,
    /// Premises that are the predicate itself, each with the variable that selects its rule.
    loops: Vec<(Term, &'a Occurrence)>,
    /// Variables from here on are unused.
    fresh: usize,
}

/// A region around `cube`, which is blocked at `level`, that is blocked there too.
pub(super) fn generalise(
    knowledge: &Knowledge<'_>,
    frames: &Frames,
    predicate: usize,
    level: usize,
    cube: Cube,
    teacher: &mut Teacher,
) -> Result<Cube, Stop> {
    teacher.scoped(|teacher| {
        let rules = knowledge
            .rules
            .rules
            .iter()
            .filter(|rule| rule.head.as_ref().is_some_and(|head| head.predicate == predicate));
        let mut fresh = rules
            .clone()
            .map(|rule| rule.vars.len())
            .fold(knowledge.rules.sorts[predicate].len(), usize::max);
        let (mut selectors, mut loops) = (Vec::new(), Vec::new());
        for rule in rules {
            let selector = Term::var(fresh, Sort::Bool);
            fresh += 1;
            let premises =
                rule.body.iter().map(|slot| slot.of(&frames.at(knowledge, slot.predicate, level - 1)));
            teacher.assert(&selector.clone().implies(Term::and(premises.chain([rule.constraint.clone()]))));
            loops.extend(
                rule.body
                    .iter()
                    .filter(|slot| slot.predicate == predicate)
                    .map(|slot| (selector.clone(), slot)),
            );
            selectors.push(selector);
        }
        teacher.assert(&Term::or(selectors));
        Blocker { knowledge, teacher, predicate, loops, fresh }.widen(cube)
    })
}

impl Blocker<'_> {
    fn widen(&mut self, cube: Cube) -> Result<Cube, Stop> {
        let halves = |literal: Term| match Linear::of_comparison(&literal) {
            Some(form)
                if *literal.op() == Op::Eq && form.terms.iter().all(|(leaf, _)| leaf.as_var().is_some()) =>
            {
                vec![form.at_most_zero(), form.negated().at_most_zero()]
            }
            _ => vec![literal],
        };
        let mut cube: Cube = cube.into_iter().flat_map(halves).collect();
        cube = self.needed(&cube)?.unwrap_or(cube);
        for literal in cube.clone() {
            let rest: Cube = cube.iter().filter(|&other| *other != literal).cloned().collect();
            if rest.len() < cube.len() && !rest.is_empty() && !self.meets_sample(&rest) {
                cube = self.needed(&rest)?.unwrap_or(cube);
            }
        }
        let mut queries = 0..MAX_SUMS;
        'wider: loop {
            for wider in sums(&cube) {
                if !self.meets_sample(&wider)
                    && queries.next().is_some()
                    && let Some(core) = self.needed(&wider)?
                {
                    cube = core;
                    continue 'wider;
                }
            }
            return Ok(cube);
        }
    }

    /// A region with a derivable state may be blocked at a low level, but is of no use in the end.
    fn meets_sample(&self, cube: &[Term]) -> bool {
        let code = Code::of(&Term::and(cube.iter().cloned()));
        self.knowledge
            .reached
            .spread(self.predicate, SAMPLES_TRIED)
            .any(|point| code.holds(point) == Some(true))
    }

    /// If no rule leads into the region from outside it, the literals that this rests on.
    fn needed(&mut self, cube: &[Term]) -> Result<Option<Cube>, Stop> {
        let (region, switches) =
            (Term::and(cube.iter().cloned()), Term::vars(self.fresh, &vec![Sort::Bool; cube.len()]));
        let outside = self.loops.iter().map(|(selector, slot)| selector.clone().implies(!slot.of(&region)));
        let inside =
            switches.iter().zip(cube).map(|(switch, literal)| switch.clone().implies(literal.clone()));
        let formula = Term::and(outside.chain(inside));
        let core: Option<Cube> = self.teacher.scoped(|teacher| {
            teacher.assert(&formula);
            if teacher.is_sat(&switches)? {
                return Ok(None);
            }
            Ok(Some(teacher.core()?.into_iter().map(|at| cube[at].clone()).collect()))
        })?;
        Ok(core.map(|core| if self.meets_sample(&core) { cube.to_vec() } else { core }))
    }
}

/// The cubes in which two inequalities give way to a sum of them: plain, or weighted to cancel a variable or
/// the constants. Such sums turn facts about counters' values into relations between the counters.
fn sums(cube: &[Term]) -> Vec<Cube> {
    let forms: Vec<_> =
        cube.iter().filter_map(|literal| Some((literal, Linear::of_inequality(literal)?))).collect();
    let mut cubes = Vec::new();
    for (at, (first, a)) in forms.iter().enumerate() {
        for (second, b) in &forms[..at] {
            let pairs = a.terms.iter().map(|(leaf, p)| (p.clone(), b.coefficient(leaf)));
            let cancelling =
                pairs.chain(rough_ratio(&a.constant, &b.constant)).filter(|(p, q)| p * q < Int::ZERO);
            let is_modest = |(p, q): &(Int, Int)| p.abs().max(q.abs()) <= graybox_smt::gcd(p, q) * 8;
            for (p, q) in cancelling.filter(is_modest).chain([(Int::ONE, Int::ONE)]) {
                let sum = a.times(&q.abs()).plus(b, &p.abs()).at_most_zero();
                let rest = cube.iter().filter(|literal| literal != first && literal != second).cloned();
                let wider: Cube = rest.chain([sum.clone()]).collect();
                if sum.as_bool().is_none() && !cubes.contains(&wider) {
                    cubes.push(wider);
                }
            }
        }
    }
    cubes
}

/// Small numbers in about the ratio of two constants. Strict bounds make those miss a true ratio by one.
fn rough_ratio(p: &Int, q: &Int) -> Option<(Int, Int)> {
    let unit = Some(p.abs().min(q.abs())).filter(|unit| !unit.is_zero())?;
    let rounded = |value: &Int| (value.abs() + &unit / 2) / &unit * value.signum();
    Some((rounded(p), rounded(q)))
}
