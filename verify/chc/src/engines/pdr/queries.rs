//! One incremental context for each clause. It holds the guard, and the lemmas of each premise under an
//! activation literal for their level, so that a query is only a list of assumptions.

use std::collections::BTreeMap;

use graybox_core::Int;
use graybox_logic::Rewriter;

use super::cube::Cube;
use super::frames::{Frames, INVARIANT, Level};
use crate::normalised::Transfer;
use crate::scheduler::{Stop, Work};
use crate::teacher::{Context, Teacher};
use crate::tuning::pdr::{LITERAL_WORK, QUERIES_PER_CONTEXT};
use crate::{Sort, Term};

/// Whether a clause can lead into a cube.
pub(super) struct Query<'a> {
    pub(super) cube: &'a Cube,
    /// What the first premises satisfy, in place of the frame.
    pub(super) known: &'a [Term],
    /// The frame of the other premises.
    pub(super) frame: Level,
    /// What holds of each premise that is the head's predicate, as an induction hypothesis.
    pub(super) hypothesis: Option<&'a Term>,
}

/// What rules a query out.
#[derive(Clone)]
pub(super) struct Core {
    /// The part of the cube that it takes.
    pub(super) cube: Cube,
    /// The highest frame that is enough.
    pub(super) frame: Level,
}

/// How far a context has caught up with one premise's frames.
#[derive(Default)]
struct Premise {
    /// The length of the history at the last look.
    seen: usize,
    activators: BTreeMap<Level, Term>,
}

pub(super) struct ClauseContext<'a> {
    clause: &'a Transfer,
    vars: Vec<Term>,
    context: Context,
    premises: Vec<Premise>,
    /// Variables from here on are unused.
    fresh: usize,
    /// Literals about the head, said of the body.
    preimages: Rewriter,
}

impl<'a> ClauseContext<'a> {
    pub(super) fn new(clause: &'a Transfer, frames: &Frames, teacher: &Teacher) -> Self {
        let mut this = Self {
            clause,
            vars: Term::vars(0, &clause.vars),
            context: teacher.context_with(&clause.guard),
            premises: clause.body.iter().map(|_| Premise::default()).collect(),
            fresh: clause.vars.len(),
            preimages: Rewriter::default(),
        };
        for (position, premise) in clause.body.iter().enumerate() {
            frames
                .formulas(premise.predicate)
                .for_each(|(formula, level)| this.assert(position, formula, level));
            this.premises[position].seen = frames.history(premise.predicate).len();
        }
        this
    }

    /// Whether it has gathered so many dead lemmas and atoms that a new one would be faster.
    pub(super) fn is_worn(&self) -> bool {
        self.context.queries() > QUERIES_PER_CONTEXT
    }

    fn assert(&mut self, position: usize, formula: &Term, level: Level) {
        let formula = self.clause.body[position].of(formula);
        if level == INVARIANT {
            return self.context.assert(&formula);
        }
        let activator = self.premises[position]
            .activators
            .entry(level)
            .or_insert_with(|| {
                self.fresh += 1;
                Term::var(self.fresh - 1, Sort::Bool)
            });
        self.context.assert(&Term::or(
            [!activator.clone()].into_iter().chain(formula.disjuncts()),
        ));
    }

    /// A literal about the head as a formula over the clause's variables.
    pub(super) fn preimage(&mut self, literal: &Term) -> Term {
        self.preimages.substitute(literal, &self.clause.results)
    }

    /// `None` if the clause can lead into the cube; [`Self::values`] then tells how.
    pub(super) fn refute(
        &mut self,
        query: &Query<'_>,
        frames: &Frames,
        teacher: &mut Teacher,
    ) -> Result<Option<Core>, Stop> {
        let body = &self.clause.body;
        if query.frame == 0 && query.known.len() < body.len() {
            return Ok(Some(Core {
                cube: Cube::default(),
                frame: 0,
            }));
        }
        let mut assumptions = Vec::new();
        let mut levels = Vec::new();
        for (position, premise) in body.iter().enumerate() {
            let history = frames.history(premise.predicate);
            for (formula, level) in
                &history[std::mem::replace(&mut self.premises[position].seen, history.len())..]
            {
                self.assert(position, formula, *level);
            }
            // The highest levels come first, so that a core prefers them.
            for (&level, activator) in self.premises[position].activators.iter().rev() {
                let is_active = position >= query.known.len() && level >= query.frame;
                assumptions.push(if is_active {
                    activator.clone()
                } else {
                    !activator.clone()
                });
                levels.push(if is_active { level } else { INVARIANT });
            }
        }
        assumptions.extend(
            body.iter()
                .zip(query.known)
                .map(|(premise, formula)| premise.of(formula)),
        );
        let loops = body
            .iter()
            .filter(|premise| premise.predicate == self.clause.head);
        assumptions.extend(loops.filter_map(|premise| Some(premise.of(query.hypothesis?))));
        // Likewise the literals that generalisation would drop first come last.
        assumptions.extend(
            query
                .cube
                .literals()
                .iter()
                .rev()
                .map(|literal| self.preimage(&literal.term)),
        );
        teacher
            .task
            .spend(LITERAL_WORK * (1 + query.cube.literals().len() as Work))?;
        if self.context.is_sat(&assumptions, &mut teacher.task)? {
            return Ok(None);
        }
        let core = self.context.core();
        Ok(Some(Core {
            cube: query
                .cube
                .select(|at, _| core.contains(&(assumptions.len() - 1 - at))),
            frame: core
                .iter()
                .filter_map(|&at| levels.get(at).copied())
                .min()
                .unwrap_or(INVARIANT),
        }))
    }

    /// After a query that was not refuted, the values of the clause's variables.
    pub(super) fn values(&mut self) -> Vec<Int> {
        self.context.values(&self.vars)
    }
}
