//! Incremental queries: assertions in scopes, and checks under assumptions.
//!
//! Assertions outside every scope are given to the context for good. Those inside one are only assumed, so a
//! `pop` costs nothing, and what was learned stays valid. The price is garbage, and once that dominates, the
//! session starts a fresh context.

use graybox_core::{Budget, Int};

use crate::context::{Context, Meter, SearchResult};
use crate::pipe::Outside;
use crate::query::steps_after;
use crate::tuning::{GARBAGE_VARIABLES, STEPS_PER_MICROSECOND};
use crate::{Assignment, Op, Satisfiability, Solver, Term, Value, Work};

/// An incremental solver. Making one is cheap. A variable is known by its index and its sort together.
pub struct Session {
    solver: Solver,
    assertions: Vec<Term>,
    /// Where each open scope starts among the assertions.
    scopes: Vec<usize>,
    context: Context,
    /// How many of the assertions the context has for good.
    given: usize,
    /// How many of the context's variables are not garbage: those of the assertions and of its first query.
    needed: Option<usize>,
    /// The dialogue with a solver that the user named.
    outside: Option<Outside>,
    outcome: SearchResult,
    /// The latest model, if it came from outside.
    outside_model: Option<Assignment>,
    /// The steps of earlier contexts and of outside solvers.
    other_steps: u64,
}

impl Session {
    /// A session without assertions.
    pub fn new(solver: &Solver) -> Self {
        Self {
            solver: solver.clone(),
            assertions: Vec::new(),
            scopes: Vec::new(),
            context: Context::new(),
            given: 0,
            needed: None,
            outside: solver.named().map(Outside::new),
            outcome: SearchResult::Incomplete,
            outside_model: None,
            other_steps: 0,
        }
    }

    /// The work so far, in the units of [`Work`]. It is the same in every run.
    pub fn work(&self) -> u64 {
        (self.other_steps + self.context.steps()) / STEPS_PER_MICROSECOND
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: &Term) {
        self.outside
            .iter_mut()
            .for_each(|outside| outside.assert(formula));
        self.assertions.push(formula.clone());
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.outside.iter_mut().for_each(Outside::push);
        self.scopes.push(self.assertions.len());
    }

    /// Forgets what was asserted in the innermost scope.
    pub fn pop(&mut self) {
        self.outside.iter_mut().for_each(Outside::pop);
        self.assertions
            .truncate(self.scopes.pop().expect("a scope is open"));
    }

    /// Whether the assertions can hold together with `assumptions`, which are any formulas. Queries that begin
    /// with the same assumptions as the one before are the cheapest.
    pub fn check(&mut self, assumptions: &[Term], effort: Work, budget: &Budget) -> Satisfiability {
        self.outside_model = None;
        if let Some(outside) = &mut self.outside {
            (self.outcome, self.outside_model) = outside.check(assumptions, effort, budget);
            self.other_steps += outside.take_work() * STEPS_PER_MICROSECOND;
        } else {
            self.outcome = self.check_inside(assumptions, effort, budget);
            if matches!(
                self.outcome,
                SearchResult::Exhausted | SearchResult::Incomplete
            ) {
                self.fall_back(assumptions, effort, budget);
            }
        }
        match self.outcome {
            SearchResult::Sat => Satisfiability::Sat,
            SearchResult::Unsat(_) => Satisfiability::Unsat,
            SearchResult::Exhausted | SearchResult::Incomplete => Satisfiability::Unknown,
        }
    }

    fn check_inside(
        &mut self,
        assumptions: &[Term],
        effort: Work,
        budget: &Budget,
    ) -> SearchResult {
        let is_cluttered =
            |needed: usize| self.context.var_count() > 2 * needed + GARBAGE_VARIABLES;
        if self.needed.is_some_and(is_cluttered) || self.context.is_overwhelmed() {
            self.other_steps += std::mem::replace(&mut self.context, Context::new()).steps();
            self.given = 0;
            self.needed = None;
        }
        let (lasting, scoped) = self.assertions.split_at(
            self.scopes
                .first()
                .copied()
                .unwrap_or(self.assertions.len()),
        );
        let before = self.context.var_count();
        for formula in &lasting[self.given..] {
            self.context.assert(formula);
        }
        self.given = lasting.len();
        self.needed = self
            .needed
            .map(|needed| needed + self.context.var_count() - before);

        let mut meter = Meter::until(steps_after(self.context.steps(), effort), budget);
        let mut outcome = self
            .context
            .check(scoped.iter().chain(assumptions), &mut meter);
        self.needed.get_or_insert(self.context.var_count());
        if let SearchResult::Unsat(core) = &mut outcome {
            *core = core
                .iter()
                .filter_map(|position| position.checked_sub(scoped.len()))
                .collect();
        }
        debug_assert!(
            outcome != SearchResult::Sat
                || self
                    .assertions
                    .iter()
                    .chain(assumptions)
                    .all(|formula| self.bool(formula)),
            "the model breaks a formula"
        );
        outcome
    }

    fn fall_back(&mut self, assumptions: &[Term], effort: Work, budget: &Budget) {
        let formulas = self.assertions.iter().chain(assumptions);
        let Some(program) = self
            .solver
            .fallback(formulas.clone().all(Term::is_linear), budget)
        else {
            return;
        };
        // Z3 is at its best on products without assumptions, so the core is all of them.
        let mut outside = Outside::new(program);
        formulas.for_each(|formula| outside.assert(formula));
        match outside.check(&[], effort, budget) {
            (SearchResult::Sat, model) => {
                (self.outcome, self.outside_model) = (SearchResult::Sat, model)
            }
            (SearchResult::Unsat(_), _) => {
                self.outcome = SearchResult::Unsat((0..assumptions.len()).collect())
            }
            (SearchResult::Exhausted | SearchResult::Incomplete, _) => {}
        }
        self.other_steps += outside.take_work() * STEPS_PER_MICROSECOND;
    }

    /// After an unknown answer: whether more effort might help.
    pub fn is_out_of_effort(&self) -> bool {
        self.outcome == SearchResult::Exhausted
    }

    /// After an unsatisfiable check: the positions of the assumptions that it needed, ascending.
    pub fn core(&self) -> Vec<usize> {
        if let SearchResult::Unsat(core) = &self.outcome {
            core.clone()
        } else {
            Vec::new()
        }
    }

    /// After a satisfiable check, and until the next one: the value of any term. A variable that no query has
    /// mentioned is zero.
    pub fn value(&self, term: &Term) -> Value {
        let unspecified = |term: &Term| match &self.outside_model {
            Some(model) => model.value(term),
            None => self.context.value(term),
        };
        if matches!(term.op(), Op::Var(_)) {
            return unspecified(term);
        }
        let combine = |term: &Term, args: Vec<Option<Value>>| {
            term.combine(&args).or_else(|| Some(unspecified(term)))
        };
        term.fold_within(|_| true, combine)
            .expect("every subterm got a value")
    }

    /// [`Self::value`] of a formula.
    pub fn bool(&self, formula: &Term) -> bool {
        self.value(formula) == Value::Bool(true)
    }

    /// [`Self::value`] of each term, with 0 and 1 for false and true.
    ///
    /// # Panics
    /// If a term is neither an integer nor a formula.
    pub fn values(&self, terms: &[Term]) -> Vec<Int> {
        let scalar = |term: &Term| match self.value(term) {
            Value::Int(value) => value,
            Value::Bool(value) => value.into(),
            Value::Bits(_) | Value::Array(_) => {
                panic!("a term of sort {} is no scalar", term.sort())
            }
        };
        terms.iter().map(scalar).collect()
    }
}
