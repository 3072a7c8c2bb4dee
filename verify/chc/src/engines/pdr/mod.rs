//! Property-directed reachability (IC3; Bradley), for Horn clauses as in Spacer (Komuravelli, Gurfinkel, Chaki).
//!
//! For each height in turn, it shows that false has no derivation of that height:
//!
//! 1. An *obligation* is a cube that leads to false, with a level. If a clause leads into it from the frames
//!    below, projection gives an obligation for a premise, unless the premises are known to be derivable.
//! 2. If no clause does, the cube is [generalised](generalise), and its negation joins the frames as a *lemma*.
//! 3. Lemmas rise to the next frame where they can. Once two frames agree, they are a model.
//!
//! Invariants from other engines join every frame, and their samples keep lemmas from being too strong.

mod boundary;
mod cube;
mod frames;
mod generalise;
mod guidance;
mod queries;
mod samples;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graybox_core::Int;

use self::boundary::Boundaries;
use self::cube::Cube;
use self::frames::{Frames, INVARIANT, Level};
use self::generalise::Blocked;
use self::guidance::Guidance;
use self::queries::{ClauseContext, Core, Query};
use self::samples::Witnesses;
use super::reach::Reach;
use crate::exchange::{Finding, Member};
use crate::normalised::{Transfers, projection_work};
use crate::scalar::Verdict;
use crate::scheduler::{Stop, Work};
use crate::teacher::Teacher;
use crate::tuning::pdr::{CONJECTURE_STEPS, EXTRA_DEPTH_DIVISOR};
use crate::{Options, Part, Term};

/// A region that must be shown to have no derivation of height `level` or less, or else to have one.
#[derive(Clone)]
struct Obligation {
    predicate: usize,
    cube: Cube,
    level: Level,
    /// A point of the cube, unless it is a conjecture.
    state: Vec<Int>,
    /// The obligation that it leads to, and the clause by which.
    parent: Option<(usize, usize)>,
    /// The conjecture that it comes from, if it does not lead to false.
    conjecture: Option<usize>,
    /// The number of its ancestors.
    depth: usize,
    is_reached: bool,
}

/// What the clauses make of an obligation.
enum Examined {
    Blocked(Blocked),
    /// This region is derivable and meets it.
    Reached(usize),
    /// That depends on a region of a premise.
    Needs(Obligation),
}

struct Pdr<'a> {
    system: &'a Transfers,
    teacher: &'a mut Teacher,
    exchange: Member<'a>,
    height: Level,
    frames: Frames,
    reach: Reach<'a>,
    witnesses: Witnesses,
    guidance: Guidance,
    /// Unless the network is off.
    boundaries: Option<Boundaries>,
    contexts: Vec<Option<ClauseContext<'a>>>,
    obligations: Vec<Obligation>,
    /// The lowest level first, and there the latest obligation.
    queue: BinaryHeap<(Reverse<Level>, usize)>,
    /// For each conjecture, how many more obligations of it may be examined.
    allowances: Vec<usize>,
}

pub(crate) fn pdr<'a>(
    system: &'a Transfers,
    options: &Options,
    exchange: Member<'a>,
    teacher: &'a mut Teacher,
) -> Result<Verdict, Stop> {
    let mut pdr = Pdr {
        system,
        teacher,
        exchange,
        height: 0,
        frames: Frames::new(system.sorts.len()),
        reach: Reach::new(system),
        witnesses: Witnesses::default(),
        guidance: Guidance::default(),
        boundaries: options
            .uses(Part::Net)
            .then(|| Boundaries::new(options.seed, system.sorts.len())),
        contexts: system.clauses.iter().map(|_| None).collect(),
        obligations: Vec::new(),
        queue: BinaryHeap::new(),
        allowances: Vec::new(),
    };
    loop {
        pdr.height += 1;
        pdr.teacher.task.report_depth(pdr.height);
        if let Some(region) = pdr.block_goal()? {
            return pdr
                .reach
                .derivation(region, pdr.teacher)
                .map(Verdict::Unsafe);
        }
        pdr.propagate()?;
        let invariants = pdr.frames.invariants(system.goal());
        if pdr.is_safe() {
            return Ok(Verdict::Safe(invariants));
        }
        pdr.exchange.post_lemmas(invariants, &pdr.teacher.task);
    }
}

impl<'a> Pdr<'a> {
    fn is_safe(&self) -> bool {
        self.frames
            .blocked_level(self.system.goal(), &Cube::default())
            == INVARIANT
    }

    fn context(&mut self, clause: usize) -> &mut ClauseContext<'a> {
        let new = || ClauseContext::new(&self.system.clauses[clause], &self.frames, self.teacher);
        self.contexts[clause].get_or_insert_with(new)
    }

    fn refute(&mut self, clause: usize, query: &Query<'_>) -> Result<Option<Core>, Stop> {
        let new = || ClauseContext::new(&self.system.clauses[clause], &self.frames, self.teacher);
        self.contexts[clause].take_if(|context| context.is_worn());
        self.contexts[clause]
            .get_or_insert_with(new)
            .refute(query, &self.frames, self.teacher)
    }

    fn enqueue(&mut self, obligation: Obligation) {
        self.queue
            .push((Reverse(obligation.level), self.obligations.len()));
        self.obligations.push(obligation);
    }

    fn read_findings(&mut self) {
        for finding in self.exchange.news(&self.teacher.task) {
            match finding {
                Finding::Samples(samples) => {
                    self.witnesses = Witnesses::new(samples, self.system.goal())
                }
                Finding::Lemmas(model) => {
                    for (predicate, formula) in model.formulas.iter().enumerate() {
                        formula
                            .conjuncts()
                            .into_iter()
                            .for_each(|lemma| self.frames.assume(predicate, lemma));
                    }
                }
            }
        }
    }

    /// Blocks false at the current height, or returns the region of the goal that shows that it is derivable.
    fn block_goal(&mut self) -> Result<Option<usize>, Stop> {
        self.obligations.clear();
        self.enqueue(Obligation {
            predicate: self.system.goal(),
            cube: Cube::default(),
            level: self.height,
            state: Vec::new(),
            parent: None,
            conjecture: None,
            depth: 0,
            is_reached: false,
        });
        while let Some((_, at)) = self.queue.pop() {
            self.read_findings();
            let obligation = self.obligations[at].clone();
            if obligation.is_reached {
                continue;
            }
            if let Some(conjecture) = obligation.conjecture {
                if self.allowances[conjecture] == 0 {
                    continue;
                }
                self.allowances[conjecture] -= 1;
            }
            self.teacher
                .task
                .spend(1 + self.frames.lemmas(obligation.predicate).len() as Work / 50)?;
            let mut level = self
                .frames
                .blocked_level(obligation.predicate, &obligation.cube);
            if level < obligation.level {
                match self.examine(at, &obligation)? {
                    Examined::Blocked(blocked) => level = self.learn(blocked, &obligation)?,
                    Examined::Needs(premise) => {
                        self.queue.push((Reverse(obligation.level), at));
                        self.enqueue(premise);
                        continue;
                    }
                    Examined::Reached(region) => match self.pass_on(at, region)? {
                        Some(goal) => return Ok(Some(goal)),
                        None => continue,
                    },
                }
            }
            // What leads to false must be blocked at every level in the end, and may show a deep bug before that.
            // But each new try can add an obligation, and among integers such a chain need never end.
            if level < self.height - 1
                && obligation.depth + level < self.height + self.height / EXTRA_DEPTH_DIVISOR
            {
                self.obligations[at].level = level + 1;
                self.queue.push((Reverse(level + 1), at));
            }
        }
        Ok(None)
    }

    /// Makes a lemma of a blocked obligation, and returns its level.
    fn learn(&mut self, mut blocked: Blocked, obligation: &Obligation) -> Result<Level, Stop> {
        self.generalise(&mut blocked)?;
        let obstacle = self.raise(&mut blocked)?;
        let Blocked {
            predicate,
            cube,
            level,
            ..
        } = blocked;
        if obligation.conjecture.is_none() {
            for cube in self.conjectures(&cube, obligation)? {
                let level = level.saturating_add(1).min(self.height);
                let conjecture = Some(self.allowances.len());
                self.allowances.push(CONJECTURE_STEPS);
                self.enqueue(Obligation {
                    predicate,
                    cube,
                    level,
                    state: Vec::new(),
                    parent: None,
                    conjecture,
                    depth: obligation.depth,
                    is_reached: false,
                });
            }
        }
        self.frames.block(predicate, cube, level, obstacle);
        Ok(level)
    }

    fn conjectures(&mut self, lemma: &Cube, obligation: &Obligation) -> Result<Vec<Cube>, Stop> {
        let predicate = obligation.predicate;
        let mut cubes = self
            .guidance
            .conjectures(lemma, obligation, &mut self.witnesses);
        if let Some(boundaries) = &mut self.boundaries {
            boundaries.note(predicate, &obligation.state);
            if self.guidance.diverges(predicate, lemma) {
                let signature = (predicate, &self.system.sorts[predicate][..]);
                cubes.extend(boundaries.conjectures(
                    signature,
                    lemma,
                    &mut self.witnesses,
                    &mut self.teacher.task,
                )?);
            }
        }
        Ok(cubes)
    }

    /// Follows a derivable region from obligation `at` toward false. Returns the region of the goal if it gets there.
    fn pass_on(&mut self, mut at: usize, mut region: usize) -> Result<Option<usize>, Stop> {
        loop {
            self.obligations[at].is_reached = true;
            let Some((parent, clause)) = self.obligations[at].parent else {
                return Ok((self.obligations[at].predicate == self.system.goal()).then_some(region));
            };
            let Some(next) = self.derive(clause, &self.obligations[parent].cube.clone())? else {
                return Ok(None);
            };
            at = parent;
            region = next;
        }
    }

    /// The states of a predicate that are known to be derivable.
    fn derivable(&self, predicate: usize) -> Term {
        Term::or(
            self.reach
                .regions(predicate)
                .iter()
                .rev()
                .map(|&region| self.reach.formula(region).clone()),
        )
    }

    /// A new region that meets `cube`, if a clause leads there from derivable states.
    fn derive(&mut self, clause: usize, cube: &Cube) -> Result<Option<usize>, Stop> {
        let body = &self.system.clauses[clause].body;
        let known: Vec<_> = body
            .iter()
            .map(|premise| self.derivable(premise.predicate))
            .collect();
        if known.iter().any(|formula| formula.as_bool() == Some(false))
            || self
                .refute(
                    clause,
                    &Query {
                        cube,
                        known: &known,
                        frame: INVARIANT,
                        hypothesis: None,
                    },
                )?
                .is_some()
        {
            return Ok(None);
        }
        let values = self.context(clause).values();
        let premises = self.holders(clause, &values);
        if premises.len() < body.len() {
            return Err(Stop::GaveUp);
        }
        self.reach
            .extend(clause, premises, &values, self.teacher)
            .map(Some)
    }

    /// The derivable regions that hold the first premises of a clause at `values`, as far as there are any.
    fn holders(&self, clause: usize, values: &[Int]) -> Vec<usize> {
        let body = self.system.clauses[clause].body.iter();
        body.map_while(|premise| {
            self.reach
                .holder(premise.predicate, &values[premise.vars.clone()])
        })
        .collect()
    }

    fn examine(&mut self, at: usize, obligation: &Obligation) -> Result<Examined, Stop> {
        let Obligation {
            predicate,
            ref cube,
            level,
            ..
        } = *obligation;
        if let Some((fact, samples)) = self
            .witnesses
            .fact_within(predicate, cube)
            .zip(self.witnesses.samples())
        {
            return Ok(Examined::Reached(self.reach.add_sample(samples, fact)));
        }
        let mut cores = Vec::new();
        for &clause in &self.system.into[predicate] {
            match self.refute(
                clause,
                &Query {
                    cube,
                    known: &[],
                    frame: level - 1,
                    hypothesis: None,
                },
            )? {
                Some(core) => cores.push(Some(core)),
                None => return self.descend(at, obligation, clause),
            }
        }
        Ok(Examined::Blocked(Blocked {
            predicate,
            cube: cube.clone(),
            level,
            cores,
        }))
    }

    /// For a clause that leads into an obligation: takes as many premises as possible from derivable regions, and
    /// makes an obligation of the next.
    fn descend(
        &mut self,
        at: usize,
        obligation: &Obligation,
        index: usize,
    ) -> Result<Examined, Stop> {
        let clause = &self.system.clauses[index];
        let cube = &obligation.cube;
        let frame = obligation.level - 1;
        let mut values = self.context(index).values();
        let mut premises = self.holders(index, &values);
        while let Some(next) = clause
            .body
            .get(premises.len())
            .filter(|next| !self.reach.regions(next.predicate).is_empty())
        {
            let earlier = clause.body[..premises.len()].iter().chain([next]);
            let known: Vec<_> = earlier
                .map(|premise| self.derivable(premise.predicate))
                .collect();
            if self
                .refute(
                    index,
                    &Query {
                        cube,
                        known: &known,
                        frame,
                        hypothesis: None,
                    },
                )?
                .is_some()
            {
                break;
            }
            values = self.context(index).values();
            premises = self.holders(index, &values);
            if premises.len() < known.len() {
                return Err(Stop::GaveUp);
            }
        }
        let Some((premise, later)) = clause.body[premises.len()..].split_first() else {
            return self
                .reach
                .extend(index, premises, &values, self.teacher)
                .map(Examined::Reached);
        };
        let mut formulas = self.reach.conditions(clause, &premises);
        formulas.extend(
            cube.literals()
                .iter()
                .map(|literal| self.context(index).preimage(&literal.term)),
        );
        formulas.extend(
            later
                .iter()
                .map(|other| other.of(&self.frames.at(other.predicate, frame))),
        );
        self.teacher.task.spend(projection_work(&formulas))?;
        Ok(Examined::Needs(Obligation {
            predicate: premise.predicate,
            cube: Cube::of(premise.project(
                &formulas,
                &values,
                &self.system.sorts[premise.predicate],
            )),
            level: frame,
            state: values[premise.vars.clone()].to_vec(),
            parent: Some((at, index)),
            conjecture: obligation.conjecture,
            depth: obligation.depth + 1,
            is_reached: false,
        }))
    }

    /// Raises each lemma below the height as far as it goes. The lemmas above an empty level are invariants.
    fn propagate(&mut self) -> Result<(), Stop> {
        let predicates = 0..self.system.sorts.len();
        for level in 1..self.height {
            for predicate in predicates.clone() {
                let mut at = 0;
                while let Some(lemma) = self.frames.lemmas(predicate).get(at) {
                    if lemma.level != level || self.frames.is_obstructed(predicate, at) {
                        at += 1;
                        continue;
                    }
                    let cube = self.frames.lemmas(predicate)[at].cube.clone();
                    let cores = vec![None; self.system.into[predicate].len()];
                    let mut blocked = Blocked {
                        predicate,
                        cube: cube.clone(),
                        level: level + 1,
                        cores,
                    };
                    if let Some(entry) = self.widen(&mut blocked, cube)? {
                        let obstacle = self.obstacle(entry);
                        self.frames.obstruct(predicate, at, obstacle);
                        at += 1;
                    } else {
                        let proven = blocked.proven_level();
                        let level = if proven == INVARIANT {
                            proven
                        } else {
                            proven.min(self.height)
                        };
                        // It replaces the old lemma, and perhaps others before that one.
                        self.frames.block(predicate, blocked.cube, level, None);
                        at = 0;
                    }
                }
            }
            self.teacher.task.spend(1 + predicates.len() as Work / 10)?;
            if predicates
                .clone()
                .flat_map(|predicate| self.frames.lemmas(predicate))
                .all(|lemma| lemma.level != level)
            {
                self.frames.close_above(level);
                break;
            }
        }
        Ok(())
    }
}
