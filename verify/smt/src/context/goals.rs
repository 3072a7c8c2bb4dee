//! Decisions by justification, as in circuit SAT solvers: only what the query depends on gets a value.
//!
//! A goal is a variable that must have a value, and a reason for it among its operands. A true conjunction makes
//! goals of them all, a false one of a single false operand, and an `ite` of its condition and one branch. When
//! no goal is open, the formulas hold whatever the unassigned variables are.

use graybox_sat::{Lit, Var};

use super::Context;
use super::gates::{Gate, Span};

/// Why a root goal is one. They are worked on in this order: the assumptions say the most.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Assumption,
    Assertion,
    /// About arrays, or about division as a function.
    FunctionLemma,
    /// These only refute wrong values of monomials, so a model need not justify them as the search did.
    ProductLemma,
}

/// How far the work has come.
#[derive(Clone, Copy, Default)]
struct Progress {
    origin: usize,
    root: usize,
    justified: usize,
}

#[derive(Default)]
pub(super) struct Goals {
    /// By origin.
    roots: [Vec<Var>; 4],
    queue: Vec<Var>,
    /// By variable: whether it is in the queue.
    is_goal: Vec<bool>,
    progress: Progress,
    /// For each decision level, the progress and the length of the queue before it.
    saved: Vec<(Progress, usize)>,
    /// The length of the queue when the lemmas about products were begun.
    binding: usize,
}

impl Goals {
    pub(super) fn add_var(&mut self) {
        self.is_goal.push(false);
    }

    pub(super) fn require(&mut self, origin: Origin, var: Var) {
        self.roots[origin as usize].push(var);
    }

    pub(super) fn contains(&self, var: Var) -> bool {
        self.is_goal[var.index()]
    }

    /// All goals, once none is open.
    pub(super) fn all(&self) -> &[Var] {
        &self.queue
    }

    /// Those of them that a model must meet.
    pub(super) fn binding(&self) -> &[Var] {
        &self.queue[..self.binding]
    }

    /// Keeps the assertions alone.
    pub(super) fn start_query(&mut self) {
        for origin in [
            Origin::Assumption,
            Origin::FunctionLemma,
            Origin::ProductLemma,
        ] {
            self.roots[origin as usize].clear();
        }
        self.rewind();
    }

    /// Starts again from the first root.
    pub(super) fn rewind(&mut self) {
        self.saved.fill(Default::default());
        self.restore(Default::default());
    }

    pub(super) fn open_level(&mut self) {
        self.saved.push((self.progress, self.queue.len()));
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        self.restore(self.saved[level]);
        self.saved.truncate(level);
    }

    fn restore(&mut self, (progress, length): (Progress, usize)) {
        self.progress = progress;
        self.queue
            .drain(length..)
            .for_each(|var| self.is_goal[var.index()] = false);
    }

    fn push(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_goal[var.index()], true) {
            self.queue.push(var);
        }
    }

    /// The first goal that has no justification yet.
    fn open(&mut self) -> Option<Var> {
        while self.progress.justified == self.queue.len() {
            let Progress { origin, root, .. } = self.progress;
            if let Some(&var) = self.roots.get(origin)?.get(root) {
                self.progress.root += 1;
                self.push(var);
            } else {
                self.progress.origin = origin + 1;
                self.progress.root = 0;
                if self.progress.origin == Origin::ProductLemma as usize {
                    self.binding = self.queue.len();
                }
            }
        }
        Some(self.queue[self.progress.justified])
    }
}

impl Context {
    /// A decision that works towards the first open goal.
    pub(super) fn justify(&mut self) -> Option<Lit> {
        loop {
            let var = self.goals.open()?;
            self.steps += 1;
            let Some(value) = self.sat.value(var.is(true)) else {
                return Some(self.preferred(var));
            };
            match self.gates.kinds[var.index()] {
                Gate::Input => {}
                Gate::And(span) if !value => {
                    let operand = self.falsifiable(span);
                    if self.sat.value(operand).is_none() {
                        return Some(!operand);
                    }
                    self.goals.push(operand.var());
                }
                Gate::And(span) | Gate::Needs(span) => {
                    self.gates
                        .operands(span)
                        .iter()
                        .for_each(|lit| self.goals.push(lit.var()));
                }
                Gate::Ite([condition, yes, no]) => {
                    let Some(holds) = self.sat.value(condition) else {
                        return Some(self.preferred(condition.var()));
                    };
                    self.goals.push(condition.var());
                    self.goals.push(if holds { yes } else { no }.var());
                }
            }
            self.goals.progress.justified += 1;
        }
    }

    /// The operand of a false conjunction that is false already, or else the one that is cheapest to make so.
    fn falsifiable(&self, span: Span) -> Lit {
        let operands = self.gates.operands(span).iter().copied();
        let is_free = |lit: Lit| {
            matches!(self.gates.kinds[lit.var().index()], Gate::Input)
                && self.arithmetic.meaning(lit.var()).is_none()
        };
        let done = operands
            .clone()
            .filter(|&lit| self.sat.value(lit) == Some(false));
        let open = operands.filter(|&lit| self.sat.value(lit).is_none());
        done.min_by_key(|&lit| !is_free(lit) && !self.goals.contains(lit.var()))
            .or_else(|| open.min_by_key(|&lit| (self.preferred(lit.var()) == lit, !is_free(lit))))
            .expect("a conjunction of true operands would have been propagated")
    }

    /// The value that disturbs the least: what the arithmetic says now, or else the one it last had.
    pub(super) fn preferred(&self, var: Var) -> Lit {
        let of_operands = || match self.gates.kinds[var.index()] {
            Gate::And(span) => self.gates.operands(span).iter().try_fold(true, |all, lit| {
                Some(all & (self.arithmetic.phase(lit.var())? == lit.is_positive()))
            }),
            Gate::Input | Gate::Needs(_) | Gate::Ite(_) => None,
        };
        var.is(self
            .arithmetic
            .phase(var)
            .or_else(of_operands)
            .unwrap_or_else(|| self.sat.phase(var)))
    }
}
