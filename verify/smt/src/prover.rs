//! The solver as the checker's [`Prover`]. Each query starts from nothing, and records a proof.

use graybox_check::{Evidence, Prover};
use graybox_core::Budget;

use crate::context::{Context, Meter, SearchResult};
use crate::pipe::Outside;
use crate::query::steps_after;
use crate::tuning::PROVING_WORK;
use crate::{Assignment, Solver, Term, Work};

/// A prover that gives a query up after some work.
pub struct BoundedProver<'a> {
    /// Who answers. Our own solver goes first even where the user named another, since only it makes proofs.
    pub solver: &'a Solver,
    /// The limit on each query.
    pub work: Work,
}

impl Solver {
    /// It as a prover, whose queries take no more than `limit` where that is less than usual.
    pub fn prover(&self, limit: Option<Work>) -> BoundedProver<'_> {
        let work = limit.map_or(PROVING_WORK, |limit| limit.min(PROVING_WORK));
        BoundedProver { solver: self, work }
    }
}

impl Prover for Solver {
    fn examine(&self, formula: &Term, budget: &Budget) -> Evidence {
        self.prover(None).examine(formula, budget)
    }
}

impl Prover for BoundedProver<'_> {
    fn examine(&self, formula: &Term, budget: &Budget) -> Evidence {
        let mut context = Context::proving();
        context.assert(formula);
        let mut meter = Meter::until(steps_after(context.steps(), self.work), budget);
        match context.check([].iter(), &mut meter) {
            SearchResult::Unsat(_) => Evidence::Proof(context.into_proof()),
            SearchResult::Sat => {
                let mut variables = formula.subterms();
                variables.retain(|term| term.as_var().is_some());
                let values = variables
                    .into_iter()
                    .map(|var| (var.clone(), context.value(var)));
                Evidence::Model(Assignment(values.collect()))
            }
            SearchResult::Exhausted | SearchResult::Incomplete => self.ask_outside(formula, budget),
        }
    }
}

impl BoundedProver<'_> {
    fn ask_outside(&self, formula: &Term, budget: &Budget) -> Evidence {
        let Some(program) = self.solver.fallback(formula.is_linear(), budget) else {
            return Evidence::None;
        };
        let mut outside = Outside::new(program);
        outside.assert(formula);
        match outside.check(&[], self.work, budget) {
            (_, Some(model)) => Evidence::Model(model),
            (SearchResult::Unsat(_), None) => Evidence::OutsideClaim(program.name()),
            (_, None) => Evidence::None,
        }
    }
}
