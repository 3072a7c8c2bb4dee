//! Widens a blocked region for as long as it stays blocked: by cores, by dropping literals under the induction
//! hypothesis (Bradley), and by replacing inequalities with sums of them (Farkas interpolants).

use dashu_int::ops::Abs;
use graybox_core::Int;
use graybox_logic::{Linear, gcd};
use graybox_smt::{interpolate, linear_implicant};

use super::Pdr;
use super::cube::{Cube, Literal};
use super::frames::{INVARIANT, Level, Obstacle};
use super::queries::{Core, Query};
use crate::Term;
use crate::normalised::projection_work;
use crate::scheduler::{Stop, Work};
use crate::tuning::pdr::{INTERPOLATION_WORK, MAX_INTERPOLANTS, MAX_SUMS, MAX_WEIGHT};

/// A cube that no clause leads into from the frame below `level`, unless from within the cube.
pub(super) struct Blocked {
    pub(super) predicate: usize,
    pub(super) cube: Cube,
    pub(super) level: Level,
    /// For each clause into the predicate, why not. A wider cube that still implies a core needs no query for it.
    pub(super) cores: Vec<Option<Core>>,
}

impl Blocked {
    /// The part of the cube that the cores take.
    pub(super) fn core(&self) -> Cube {
        self.cube.select(|_, literal| {
            self.cores.iter().flatten().any(|core| {
                core.cube
                    .literals()
                    .iter()
                    .any(|own| own.sum == literal.sum)
            })
        })
    }

    /// The highest level at which the cores block it.
    pub(super) fn proven_level(&self) -> Level {
        self.cores
            .iter()
            .flatten()
            .map(|core| core.frame)
            .min()
            .unwrap_or(INVARIANT)
            .saturating_add(1)
    }
}

/// A clause that leads into a cube. Its context has the values.
pub(super) struct Entry(pub(super) usize);

impl Pdr<'_> {
    /// Makes `blocked` as wide as it will go. Its cube holds no witness.
    pub(super) fn generalise(&mut self, blocked: &mut Blocked) -> Result<(), Stop> {
        blocked.cube = self
            .witnesses
            .exclude(blocked.predicate, blocked.core(), &blocked.cube);
        self.drop_literals(blocked)?;
        if blocked
            .cube
            .literals()
            .iter()
            .filter(|literal| literal.is_inequality())
            .count()
            > 1
        {
            self.interpolate(blocked)?;
            self.add_pairs(blocked)?;
        }
        Ok(())
    }

    /// Blocks `cube`, which includes that of `blocked`, at the same level, if it is inductive relative to the frame.
    pub(super) fn widen(
        &mut self,
        blocked: &mut Blocked,
        cube: Cube,
    ) -> Result<Option<Entry>, Stop> {
        let hypothesis = cube.negation();
        let frame = blocked.level - 1;
        let query = Query {
            cube: &cube,
            known: &[],
            frame,
            hypothesis: Some(&hypothesis),
        };
        let mut cores = blocked.cores.clone();
        for (core, &clause) in cores.iter_mut().zip(&self.system.into[blocked.predicate]) {
            if core
                .as_ref()
                .is_none_or(|core| core.frame < frame || !cube.is_within(&core.cube))
            {
                *core = self.refute(clause, &query)?;
                if core.is_none() {
                    return Ok(Some(Entry(clause)));
                }
            }
        }
        blocked.cube = cube;
        blocked.cores = cores;
        blocked.cube = self
            .witnesses
            .exclude(blocked.predicate, blocked.core(), &blocked.cube);
        Ok(None)
    }

    /// Whether `cube` holds no witness and has become the cube of `blocked`.
    fn try_widen(&mut self, blocked: &mut Blocked, cube: Cube) -> Result<bool, Stop> {
        Ok(self.witnesses.within(blocked.predicate, &cube) == 0
            && self.widen(blocked, cube)?.is_none())
    }

    /// Raises `blocked` as far as the frames go. Returns what stops it before that.
    pub(super) fn raise(&mut self, blocked: &mut Blocked) -> Result<Option<Obstacle>, Stop> {
        loop {
            blocked.level = blocked.proven_level();
            if blocked.level >= self.height {
                blocked.level = if blocked.level == INVARIANT {
                    INVARIANT
                } else {
                    self.height
                };
                return Ok(None);
            }
            blocked.level += 1;
            if let Some(entry) = self.widen(blocked, blocked.cube.clone())? {
                blocked.level -= 1;
                return Ok(Some(self.obstacle(entry)));
            }
        }
    }

    pub(super) fn obstacle(&mut self, Entry(clause): Entry) -> Obstacle {
        let values = self.context(clause).values();
        let premises = self.system.clauses[clause].body.iter().map(|premise| {
            (
                premise.predicate,
                values[premise.vars.clone()].to_vec(),
                self.frames.history(premise.predicate).len(),
            )
        });
        Obstacle {
            premises: premises.collect(),
        }
    }

    fn drop_literals(&mut self, blocked: &mut Blocked) -> Result<(), Stop> {
        for literal in blocked.cube.literals().to_vec() {
            let rest = blocked.cube.select(|_, other| *other != literal);
            if (1..blocked.cube.literals().len()).contains(&rest.literals().len()) {
                self.try_widen(blocked, rest)?;
            }
        }
        Ok(())
    }

    /// Replaces the inequalities by fewer. Starting with none, each way into the cube is cut off by the sum of
    /// inequalities that Farkas' lemma gives against that way.
    fn interpolate(&mut self, blocked: &mut Blocked) -> Result<(), Stop> {
        let is_linear = |literal: &Literal| {
            literal
                .form()
                .is_some_and(|form| form.terms.iter().all(|(leaf, _)| leaf.as_var().is_some()))
        };
        let inequalities = blocked.cube.select(|_, literal| is_linear(literal));
        let mut cube = blocked.cube.select(|_, literal| !is_linear(literal));
        // Only the weakest hypothesis is sure to hold up as the cube shrinks again.
        let hypothesis = blocked.cube.negation();
        let frame = blocked.level - 1;
        let mut room = 0..inequalities
            .literals()
            .len()
            .min(MAX_INTERPOLANTS + 1)
            .saturating_sub(1);
        for &clause in &self.system.into[blocked.predicate] {
            while self
                .refute(
                    clause,
                    &Query {
                        cube: &cube,
                        known: &[],
                        frame,
                        hypothesis: Some(&hypothesis),
                    },
                )?
                .is_none()
            {
                let cut = if room.next().is_some() {
                    self.cut(clause, &inequalities, &hypothesis, frame)?
                } else {
                    None
                };
                let Some(cut) = cut else { return Ok(()) };
                cube = cube.and(cut);
            }
        }
        if self.try_widen(blocked, cube)? {
            self.drop_literals(blocked)
        } else {
            Ok(())
        }
    }

    /// An inequality that `inequalities` imply, and that the last solution of `clause` and its like violate.
    fn cut(
        &mut self,
        index: usize,
        inequalities: &Cube,
        hypothesis: &Term,
        frame: Level,
    ) -> Result<Option<Literal>, Stop> {
        let clause = &self.system.clauses[index];
        let mut values = self.context(index).values();
        let Some(state) = clause.results_at(&values) else {
            return Ok(None);
        };
        values.extend(state);
        let inside = Term::and(
            inequalities
                .literals()
                .iter()
                .map(|literal| literal.term.clone()),
        );
        let mut formulas: Vec<_> = inside
            .variables()
            .into_iter()
            .map(|argument| clause.link(argument))
            .collect();
        formulas.push(clause.guard.clone());
        for premise in &clause.body {
            formulas.push(premise.of(&self.frames.at(premise.predicate, frame)));
            formulas.extend((premise.predicate == clause.head).then(|| premise.of(hypothesis)));
        }
        let Some(way) = linear_implicant(&formulas, &values) else {
            return Ok(None);
        };
        self.teacher
            .task
            .spend(projection_work(&formulas) + INTERPOLATION_WORK * way.len() as Work)?;
        let first = clause.vars.len();
        let cut = interpolate(&inside.shifted(first).conjuncts(), &way).and_then(|cut| {
            let cut = cut.replace(|index, var| Some(Term::var(index - first, var.sort())));
            (cut.holds(&values[first..]) == Some(false)).then(|| Linear::of_inequality(&cut))?
        });
        Ok(cut.as_ref().map(Literal::at_most_zero))
    }

    /// Tries sums of two inequalities that no single way into the cube suggests.
    fn add_pairs(&mut self, blocked: &mut Blocked) -> Result<(), Stop> {
        let mut queries = 0..MAX_SUMS;
        'wider: loop {
            for wider in sums(&blocked.cube) {
                if self.witnesses.within(blocked.predicate, &wider) != 0 {
                    continue;
                } else if queries.next().is_none() {
                    break;
                } else if self.widen(blocked, wider)?.is_none() {
                    continue 'wider;
                }
            }
            return Ok(());
        }
    }
}

/// The cubes in which two inequalities give way to a sum of them: plain, or weighted to cancel a variable or
/// the constants. Such sums turn facts about counters' values into relations between the counters.
fn sums(cube: &Cube) -> impl Iterator<Item = Cube> + use<> {
    let forms = cube
        .literals()
        .iter()
        .enumerate()
        .filter_map(|(at, literal)| Some((at, literal.form()?)));
    let forms: Vec<_> = forms.take(MAX_SUMS).collect();
    let mut sums = Vec::new();
    for (count, (first, a)) in forms.iter().enumerate() {
        for (second, b) in &forms[..count] {
            let pairs = a
                .terms
                .iter()
                .map(|(leaf, p)| (p.clone(), b.coefficient(leaf)));
            let cancelling = pairs
                .chain(rough_ratio(&a.constant, &b.constant))
                .filter(|(p, q)| p * q < Int::ZERO);
            let is_modest = |(p, q): &(Int, Int)| p.abs().max(q.abs()) <= gcd(p, q) * MAX_WEIGHT;
            for (p, q) in cancelling.filter(is_modest).chain([(Int::ONE, Int::ONE)]) {
                let sum = (
                    [*first, *second],
                    a.times(&q.abs()).plus(b, &p.abs()).tightened(),
                );
                if !sum.1.terms.is_empty() && !sums.contains(&sum) {
                    sums.push(sum);
                }
            }
        }
    }
    let cube = cube.clone();
    sums.into_iter().map(move |(pair, sum)| {
        cube.select(|at, _| !pair.contains(&at))
            .and(Literal::at_most_zero(&sum))
    })
}

/// Small numbers in about the ratio of two constants. Strict bounds make those miss a true ratio by one.
fn rough_ratio(p: &Int, q: &Int) -> Option<(Int, Int)> {
    let unit = Some(p.abs().min(q.abs())).filter(|unit| !unit.is_zero())?;
    let rounded = |value: &Int| (value.abs() + &unit / 2) / &unit * value.signum();
    Some((rounded(p), rounded(q)))
}
