//! The queries about one certificate. Each stands alone.

use std::cell::OnceCell;

use graybox_logic::{Assignment, Budget, Clause, Sort, Term, Value};

use crate::{CheckError, Decision, Prover, decide};

pub(super) struct Queries<'a> {
    prover: &'a dyn Prover,
    budget: &'a Budget,
    /// The first program whose word was taken for a refutation.
    outside_solver: OnceCell<String>,
}

impl<'a> Queries<'a> {
    pub(super) fn new(prover: &'a dyn Prover, budget: &'a Budget) -> Self {
        Self {
            prover,
            budget,
            outside_solver: OnceCell::new(),
        }
    }

    pub(super) fn into_outside_solver(self) -> Option<String> {
        self.outside_solver.into_inner()
    }

    pub(super) fn check_budget(&self) -> Result<(), CheckError> {
        if self.budget.is_spent() {
            return Err(CheckError::Undecided(
                "the time ran out while checking the certificate".to_owned(),
            ));
        }
        Ok(())
    }

    /// Values of these sorts for the variables that satisfy `formula`, or `None` if there are provably none.
    pub(super) fn satisfy(
        &self,
        formula: &Term,
        sorts: &[Sort],
    ) -> Result<Option<Vec<Value>>, CheckError> {
        let values = |model: Assignment| {
            Term::vars(0, sorts)
                .iter()
                .map(|var| model.value(var))
                .collect()
        };
        if let Some(holds) = formula.as_bool() {
            return Ok(holds.then(|| values(Assignment::default())));
        }
        match decide(formula, self.prover, self.budget) {
            Decision::Sat(model) => Ok(Some(values(model))),
            Decision::Unsat(refutation) => {
                if let Some(solver) = refutation.outside_solver() {
                    self.outside_solver.get_or_init(|| solver.to_owned());
                }
                Ok(None)
            }
            Decision::Rejected(why) => Err(CheckError::Rejected(why)),
            Decision::Unknown => {
                self.check_budget()?;
                Err(CheckError::Undecided(
                    "the SMT solver could not check the certificate".to_owned(),
                ))
            }
        }
    }

    /// Likewise, but each division by zero may yield whatever suits. The caller must evaluate the result, and
    /// may accept nothing on the strength of a `None`.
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
        let total = query.with_total_division();
        let values = Self::new(self.prover, self.budget).satisfy(&total.constraint, &total.vars)?;
        Ok(values.map(|values| values[..sorts.len()].to_vec()))
    }
}
