//! The checker's own line to the SMT solver. Each query stands alone.

use graybox_core::Budget;
use graybox_smt::{Effort, Teacher};

use super::CheckError;
use crate::{Clause, Solver, Sort, Term, Value};

/// Ten times what the search allows a query, since giving up here throws an answer away.
const EFFORT: Effort = Effort(20_000_000);

pub(super) struct Prover<'a> {
    pub(super) solver: &'a Solver,
    pub(super) budget: &'a Budget,
}

impl Prover<'_> {
    pub(super) fn check_budget(&self) -> Result<(), CheckError> {
        match self.budget.is_spent() {
            true => Err(CheckError::Undecided("the time ran out while checking the certificate".to_owned())),
            false => Ok(()),
        }
    }

    /// Values of these sorts for the variables that satisfy `formula`, or `None` if there are provably none.
    pub(super) fn satisfy(&self, formula: &Term, sorts: &[Sort]) -> Result<Option<Vec<Value>>, CheckError> {
        if let Some(holds) = formula.as_bool() {
            return Ok(holds.then(|| sorts.iter().map(|&sort| Value::zero(sort)).collect()));
        }
        let mut teacher = Teacher::new(self.solver);
        teacher.assert(formula);
        let result = match teacher.is_sat(&[], EFFORT, self.budget) {
            Some(true) => teacher.values(&Term::vars(0, sorts), self.budget).map(|values| {
                Some(values.iter().zip(sorts).map(|(value, &sort)| Value::from_scalar(value, sort)).collect())
            }),
            Some(false) => Some(None),
            None => None,
        };
        teacher.release();
        self.check_budget()?;
        result
            .ok_or_else(|| CheckError::Undecided("the SMT solver could not check the certificate".to_owned()))
    }

    /// Likewise, but each division by zero may yield whatever suits. The caller must evaluate the result.
    pub(super) fn propose(&self, formula: &Term, sorts: &[Sort]) -> Result<Option<Vec<Value>>, CheckError> {
        let query =
            Clause { vars: sorts.to_vec(), body: Vec::new(), constraint: formula.clone(), head: None };
        let Clause { vars, constraint, .. } = query.with_total_division();
        Ok(self.satisfy(&constraint, &vars)?.map(|values| values[..sorts.len()].to_vec()))
    }
}
