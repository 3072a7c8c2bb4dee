//! The engines' view of the SMT solver: every query is charged to a task.

use graybox_core::{Budget, Int};
use graybox_smt::{Satisfiability, Session};

use crate::scheduler::{Stop, Task, Work};
use crate::tuning::portfolio::{FIRST_EFFORT, QUERY_WORK};
use crate::{Solver, Sort, Term};

/// An incremental solver. An engine may keep many.
pub(crate) struct Context {
    session: Session,
    /// The session's work that a task has been told of.
    charged: Work,
    queries: usize,
    /// Beyond this a query gives up.
    patience: Work,
}

impl Context {
    fn new(solver: &Solver, patience: Work) -> Self {
        Self {
            session: Session::new(solver),
            charged: 0,
            queries: 0,
            patience,
        }
    }

    pub(crate) fn assert(&mut self, formula: &Term) {
        self.session.assert(formula);
    }

    /// How many it has been asked.
    pub(crate) fn queries(&self) -> usize {
        self.queries
    }

    /// Whether the assertions can hold together with `assumptions`. A hard query goes in instalments, between which
    /// the other tasks catch up.
    pub(crate) fn is_sat(&mut self, assumptions: &[Term], task: &mut Task) -> Result<bool, Stop> {
        let start = self.charged;
        let mut effort = FIRST_EFFORT.max(task.spent() / 4).min(self.patience);
        self.queries += 1;
        loop {
            let answer = self.session.check(assumptions, effort, task.budget());
            let work = self.session.work() - self.charged;
            self.charged += work;
            task.spend(1 + work)?;
            match answer {
                Satisfiability::Sat => return Ok(true),
                Satisfiability::Unsat => return Ok(false),
                _ if !self.session.is_out_of_effort() || self.charged - start >= self.patience => {
                    return Err(Stop::GaveUp);
                }
                _ => effort += effort / 2,
            }
        }
    }

    /// After a satisfiable check: the values of these variables, with 0 and 1 for false and true.
    pub(crate) fn values(&mut self, vars: &[Term]) -> Vec<Int> {
        self.session.values(vars)
    }

    /// After an unsatisfiable check: the positions of the assumptions that it needed, ascending.
    pub(crate) fn core(&mut self) -> Vec<usize> {
        self.session.core()
    }
}

/// An engine's task, with a context for the queries that need none of their own.
pub(crate) struct Teacher {
    solver: Solver,
    context: Context,
    /// Every query is charged to it.
    pub(crate) task: Task,
}

impl Teacher {
    pub(crate) fn new(solver: &Solver, task: Task) -> Self {
        Self {
            solver: solver.clone(),
            context: Context::new(solver, QUERY_WORK),
            task,
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        self.task.budget()
    }

    /// A further context, which holds `formula` and stays at a query for as long as the task lasts.
    pub(crate) fn context_with(&self, formula: &Term) -> Context {
        let mut context = Context::new(&self.solver, Work::MAX);
        context.assert(formula);
        context
    }

    /// Makes each later query give up after this much work.
    pub(crate) fn limit_queries(&mut self, work: Work) {
        self.context.patience = work;
    }

    /// Runs `body` in a scope of its own, whose assertions are forgotten however it ends.
    pub(crate) fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.context.session.push();
        let result = body(self);
        self.context.session.pop();
        result
    }

    pub(crate) fn assert(&mut self, formula: &Term) {
        self.context.assert(formula);
    }

    /// See [`Context::is_sat`].
    pub(crate) fn is_sat(&mut self, assumptions: &[Term]) -> Result<bool, Stop> {
        self.context.is_sat(assumptions, &mut self.task)
    }

    /// See [`Context::values`].
    pub(crate) fn values(&mut self, vars: &[Term]) -> Vec<Int> {
        self.context.values(vars)
    }

    /// See [`Context::core`].
    pub(crate) fn core(&mut self) -> Vec<usize> {
        self.context.core()
    }

    /// Values for variables `0..sorts.len()` that satisfy the assertions and `formula`, if there are any.
    pub(crate) fn find(
        &mut self,
        formula: &Term,
        sorts: &[Sort],
    ) -> Result<Option<Vec<Int>>, Stop> {
        if formula.as_bool() == Some(false) {
            return Ok(None);
        }
        self.scoped(|teacher| {
            teacher.assert(formula);
            Ok(teacher
                .is_sat(&[])?
                .then(|| teacher.values(&Term::vars(0, sorts))))
        })
    }

    /// Whether `formula` can hold together with the assertions.
    pub(crate) fn admits(&mut self, formula: &Term) -> Result<bool, Stop> {
        Ok(self.find(formula, &[])?.is_some())
    }
}
