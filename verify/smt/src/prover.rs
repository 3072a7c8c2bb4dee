//! One query whose answer is checked, so that a bug in the solver can cost an answer but not give a wrong one.

use graybox_core::Budget;
use rustc_hash::FxHashMap;

use crate::context::{Context, Meter, SearchResult};
use crate::pipe::Outside;
use crate::proof::{Proof, ProofError};
use crate::query::steps_after;
use crate::{Solver, Term, Value, Work};

/// Values of variables.
#[derive(Clone, Debug, Default)]
pub struct Model(pub(crate) FxHashMap<Term, Value>);

impl Model {
    /// The value of a term. A variable that the formula lacks is zero, and so is a division by zero.
    pub fn value(&self, term: &Term) -> Value {
        self.evaluate(term)
            .unwrap_or_else(|| Value::zero(term.sort()))
    }

    fn evaluate(&self, term: &Term) -> Option<Value> {
        term.evaluate(|index, sort| {
            Some(
                self.0
                    .get(&Term::var(index, sort))
                    .cloned()
                    .unwrap_or_else(|| Value::zero(sort)),
            )
        })
    }
}

/// The answer of [`decide`].
#[derive(Clone, Debug)]
pub enum Decision {
    /// Under these values the formula is true, or depends on a division by zero.
    Sat(Model),
    /// It has no model. Unless an outside solver said so, a proof of that has been checked.
    Unsat,
    /// Neither was shown.
    Unknown,
    /// The solver's answer failed its check, which is a bug.
    Rejected(String),
}

fn search(formula: &Term, effort: Work, budget: &Budget) -> (SearchResult, Context) {
    let mut context = Context::proving();
    context.assert(formula);
    let mut meter = Meter::until(steps_after(context.steps(), effort), budget);
    (context.check([].iter(), &mut meter), context)
}

/// A proof that the formula has no model, if our solver finds one. It has not been checked.
pub fn refutation(formula: &Term, effort: Work, budget: &Budget) -> Option<Proof> {
    let (outcome, context) = search(formula, effort, budget);
    matches!(outcome, SearchResult::Unsat(_)).then(|| context.into_proof())
}

/// Decides a formula. Our own solver goes first even where the user named another, since only its proofs are checked.
pub fn decide(formula: &Term, solver: &Solver, effort: Work, budget: &Budget) -> Decision {
    let model = match search(formula, effort, budget) {
        (SearchResult::Unsat(_), context) => {
            return match context.into_proof().check(formula, budget) {
                Ok(()) => Decision::Unsat,
                Err(ProofError::OutOfTime) => Decision::Unknown,
                Err(error) => Decision::Rejected(error.to_string()),
            };
        }
        (SearchResult::Sat, context) => {
            let variables = formula
                .subterms()
                .into_iter()
                .filter(|term| term.as_var().is_some());
            Model(
                variables
                    .map(|var| (var.clone(), context.value(var)))
                    .collect(),
            )
        }
        (SearchResult::Exhausted | SearchResult::Incomplete, _) => {
            let Some(program) = solver.fallback(formula.is_linear(), budget) else {
                return Decision::Unknown;
            };
            let mut outside = Outside::new(program);
            outside.assert(formula);
            match outside.check(&[], effort, budget) {
                (_, Some(model)) => model,
                (SearchResult::Unsat(_), None) => return Decision::Unsat,
                _ => return Decision::Unknown,
            }
        }
    };
    match model.evaluate(formula) {
        Some(Value::Bool(false)) => Decision::Rejected("a model breaks its formula".to_owned()),
        _ => Decision::Sat(model),
    }
}
