//! Propositional search by unit propagation and clause learning, after MiniSat (Eén and Sörensson).
//!
//! [`Sat::solve`] decides clauses by themselves. The SMT solver has a loop of its own over the same steps, which also
//! consults its theories and chooses the decisions.

mod activity;
mod analysis;
mod clauses;
mod literal;
mod search;
mod tuning;

pub use literal::{Lit, Var};
pub use search::{Satisfiability, restart_interval};

use self::activity::Activity;
use self::clauses::{ClauseId, Clauses};

/// Why a literal is on the trail.
#[derive(Clone, Copy)]
enum Reason {
    Decision,
    /// This other literal of a binary clause is false.
    Binary(Lit),
    Clause(ClauseId),
    /// The false literals at this range of the explanations.
    Theory(u32, u32),
}

#[derive(Clone, Copy)]
struct Assignment {
    reason: Reason,
    level: u32,
}

/// Where a decision level starts.
#[derive(Clone, Copy)]
struct Level {
    trail: usize,
    explanations: usize,
}

/// Clauses, and a partial assignment of their variables.
#[derive(Default)]
pub struct Sat {
    /// By literal.
    values: Vec<Option<bool>>,
    /// By variable: its present assignment, and its latest value.
    assignments: Vec<Assignment>,
    phases: Vec<bool>,
    trail: Vec<Lit>,
    /// How much of the trail the clauses have seen.
    propagated: usize,
    levels: Vec<Level>,
    explanations: Vec<Lit>,
    clauses: Clauses,
    activity: Activity,
    analysis: analysis::Scratch,
    /// After a conflict: a clause whose literals are all false.
    pub conflict: Vec<Lit>,
    /// Whether the clauses alone have been refuted.
    pub is_refuted: bool,
    /// The work done so far.
    pub steps: u64,
}

impl Sat {
    /// One with no clause, and only the variable of [`Lit::TRUE`].
    pub fn new() -> Self {
        let mut sat = Self::default();
        sat.new_var();
        sat.assign(Lit::TRUE, Reason::Decision);
        sat
    }

    /// A fresh variable.
    pub fn new_var(&mut self) -> Var {
        let var = Var(self.phases.len() as u32);
        self.values.extend([None; 2]);
        self.assignments.push(Assignment {
            reason: Reason::Decision,
            level: 0,
        });
        self.phases.push(false);
        self.clauses.add_var();
        self.activity.add_var();
        self.analysis.add_var();
        var
    }

    /// How many variables there are.
    pub fn var_count(&self) -> usize {
        self.phases.len()
    }

    /// `None` while it is unassigned.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    /// The value that the variable last had.
    #[inline]
    pub fn phase(&self, var: Var) -> bool {
        self.phases[var.index()]
    }

    /// Makes `lit` the value that its variable last had.
    pub fn set_phase(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit.is_positive();
    }

    /// The true literals, in the order of their assignment.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// How many decisions are open.
    #[inline]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    fn level_of(&self, lit: Lit) -> usize {
        self.assignments[lit.var().index()].level as usize
    }

    /// The highest level in the conflict. A theory may find one late, so it need not be the present level.
    pub fn conflict_level(&self) -> usize {
        self.conflict
            .iter()
            .map(|&lit| self.level_of(lit))
            .max()
            .unwrap_or(0)
    }

    fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.value(lit).is_none());
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.assignments[lit.var().index()] = Assignment {
            reason,
            level: self.levels.len() as u32,
        };
        self.trail.push(lit);
    }

    /// Opens a level, which stays empty if `lit` is true already.
    pub fn decide(&mut self, lit: Lit) {
        self.levels.push(Level {
            trail: self.trail.len(),
            explanations: self.explanations.len(),
        });
        if self.value(lit) != Some(true) {
            self.assign(lit, Reason::Decision);
        }
    }

    /// Assigns `lit` because of the true literal `cause`.
    pub fn imply(&mut self, lit: Lit, cause: Lit) {
        self.assign(lit, Reason::Binary(!cause));
    }

    /// Assigns `lit` because of the true literals `causes`.
    pub fn imply_by_all(&mut self, lit: Lit, causes: impl Iterator<Item = Lit>) {
        let start = self.explanations.len() as u32;
        self.explanations.extend(causes.map(|cause| !cause));
        self.assign(lit, Reason::Theory(start, self.explanations.len() as u32));
    }

    /// Undoes all levels above `level`.
    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else {
            return;
        };
        self.steps += (self.trail.len() - start.trail) as u64;
        for lit in self.trail.drain(start.trail..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.phases[lit.var().index()] = lit.is_positive();
            self.activity.offer(lit.var());
        }
        self.propagated = self.propagated.min(start.trail);
        self.explanations.truncate(start.explanations);
        self.levels.truncate(level);
    }

    /// Adds a clause for good. Only at level 0.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        debug_assert_eq!(self.level(), 0);
        let mut clause = std::mem::take(&mut self.conflict);
        clause.clear();
        clause.extend(
            lits.into_iter()
                .filter(|&lit| self.value(lit) != Some(false)),
        );
        clause.sort_unstable();
        clause.dedup();
        let is_true = clause.iter().any(|&lit| self.value(lit) == Some(true));
        match clause[..] {
            _ if is_true || clause.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            [] => self.is_refuted = true,
            [unit] => self.assign(unit, Reason::Decision),
            _ => drop(self.clauses.add(&clause, None)),
        }
        self.conflict = clause;
    }

    /// Forgets which variables took part in conflicts: the next query has its own.
    pub fn start_query(&mut self) {
        self.activity.start_query();
    }

    /// The most active unassigned variable among those in this query's conflicts.
    pub fn most_active(&mut self) -> Option<Var> {
        std::iter::from_fn(|| self.activity.pop())
            .find(|var| self.values[var.is(true).index()].is_none())
    }
}
