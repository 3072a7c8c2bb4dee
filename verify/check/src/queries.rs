//! The checker's own line to the SMT solver. Each query stands alone.

use graybox_core::Budget;
use graybox_smt::{Decision, Work, decide};

use super::CheckError;
use crate::{Clause, Solver, Sort, Term, Value};

/// Ten times what the search allows a query, since giving up here throws an answer away.
const EFFORT: Work = 10_000_000;

pub(super) struct Prover<'a> {
    pub(super) solver: &'a Solver,
    pub(super) budget: &'a Budget,
}

impl Prover<'_> {
    pub(super) fn check_budget(&self) -> Result<(), CheckError> {
        match self.budget.is_spent() {
            true => Err(CheckError::Undecided(
                "the time ran out while checking the certificate".to_owned(),
            )),
            false => Ok(()),
        }
    }

    /// Values of these sorts for the variables that satisfy `formula`, or `None` if there are provably none.
    pub(super) fn satisfy(
        &self,
        formula: &Term,
        sorts: &[Sort],
    ) -> Result<Option<Vec<Value>>, CheckError> {
        if let Some(holds) = formula.as_bool() {
            return Ok(holds.then(|| sorts.iter().map(|&sort| Value::zero(sort)).collect()));
        }
        match decide(formula, self.solver, EFFORT, self.budget) {
            Decision::Sat(model) => Ok(Some(
                Term::vars(0, sorts)
                    .iter()
                    .map(|var| model.value(var))
                    .collect(),
            )),
            Decision::Unsat => Ok(None),
            Decision::Rejected(why) => Err(CheckError::Rejected(why)),
            Decision::Unknown => {
                self.check_budget()?;
                Err(CheckError::Undecided(
                    "the SMT solver could not check the certificate".to_owned(),
                ))
            }
        }
    }

    /// Likewise, but each division by zero may yield whatever suits. The caller must evaluate the result.
    pub(super) fn propose(
        &self,
        formula: &Term,
        sorts: &[Sort],
    ) -> Result<Option<Vec<Value>>, CheckError> {
        let query = Clause {
            vars: sorts.to_vec(),
            body: Vec::new(),
            constraint: formula.clone(),
            head: None,
        };
        let Clause {
            vars, constraint, ..
        } = query.with_total_division();
        Ok(self
            .satisfy(&constraint, &vars)?
            .map(|values| values[..sorts.len()].to_vec()))
    }
}
