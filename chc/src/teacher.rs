//! The engines' view of the SMT solver: every query is charged to a lane.

use graybox_core::{Budget, Int};
use graybox_smt::{Effort, Satisfiability, Session};

use crate::portfolio::{Lane, Stop, Work};
use crate::{Solver, Sort, Term};

/// Enough for any query that an engine should wait for: about a second.
const DEFAULT_EFFORT: Effort = Effort(1_000_000);

/// An incremental solver.
pub(crate) struct Teacher {
    session: Session,
    /// Every query is charged to it.
    pub(crate) lane: Lane,
    /// The limit on each query; beyond it the query gives up.
    pub(crate) effort: Effort,
    /// The session's work that the lane has been told of.
    charged: Work,
    open_scopes: usize,
}

impl Teacher {
    pub(crate) fn new(solver: &Solver, lane: Lane) -> Self {
        Self {
            session: Session::new(solver),
            lane,
            effort: DEFAULT_EFFORT,
            charged: 0,
            open_scopes: 0,
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        self.lane.budget()
    }

    pub(crate) fn push(&mut self) {
        self.open_scopes += 1;
        self.session.push();
    }

    pub(crate) fn pop(&mut self) {
        self.open_scopes -= 1;
        self.session.pop();
    }

    /// Runs `body` in a scope of its own, which is closed however it ends.
    pub(crate) fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.open_scopes;
        self.push();
        let result = body(self);
        while self.open_scopes > depth {
            self.pop();
        }
        result
    }

    pub(crate) fn assert(&mut self, formula: &Term) {
        self.session.assert(formula);
    }

    fn charge<T>(&mut self, reply: Option<T>) -> Result<T, Stop> {
        let total = self.session.work();
        self.lane.spend(total - std::mem::replace(&mut self.charged, total))?;
        reply.ok_or(Stop::GaveUp)
    }

    /// Whether the assertions can hold together with `assumptions`, each a Bool variable or its negation.
    pub(crate) fn is_sat(&mut self, assumptions: &[Term]) -> Result<bool, Stop> {
        let reply = self.session.check(assumptions, self.effort, self.lane.budget());
        self.charge((reply != Satisfiability::Unknown).then_some(reply == Satisfiability::Sat))
    }

    /// After a satisfiable check: the values of these variables, with 0 for those that nothing mentions.
    pub(crate) fn values(&mut self, vars: &[Term]) -> Result<Vec<Int>, Stop> {
        let reply = self.session.values(vars);
        self.charge(Some(reply))
    }

    /// After an unsatisfiable check: the positions of the assumptions that it needed, ascending.
    pub(crate) fn core(&mut self) -> Result<Vec<usize>, Stop> {
        let reply = self.session.core();
        self.charge(Some(reply))
    }

    /// Values for variables `0..sorts.len()` that satisfy the assertions and `formula`, if there are any.
    pub(crate) fn find(&mut self, formula: &Term, sorts: &[Sort]) -> Result<Option<Vec<Int>>, Stop> {
        if formula.as_bool() == Some(false) {
            return Ok(None);
        }
        self.scoped(|teacher| {
            teacher.assert(formula);
            if teacher.is_sat(&[])? { teacher.values(&Term::vars(0, sorts)).map(Some) } else { Ok(None) }
        })
    }

    /// Whether `formula` can hold together with the assertions.
    pub(crate) fn admits(&mut self, formula: &Term) -> Result<bool, Stop> {
        Ok(self.find(formula, &[])?.is_some())
    }
}
