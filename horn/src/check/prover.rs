//! The checker's own line to the SMT solver. Each query stands alone.

use graybox_core::{Budget, Int};
use graybox_formats::sexpr::Sexpr;

use super::circuit::Circuit;
use crate::{Solver, Sort, Term};
use graybox_smt::pipe::{Answer, Effort, Session};

/// Ten times what the search allows a query, since giving up here throws an answer away.
const EFFORT: Effort = Effort(20_000_000);

pub(super) struct Prover<'a> {
    session: Session,
    budget: &'a Budget,
}

impl<'a> Prover<'a> {
    pub(super) fn new(solver: &Solver, budget: &'a Budget) -> Self {
        Self { session: Session::new(solver), budget }
    }

    pub(super) fn check_budget(&self) -> Result<(), String> {
        if self.budget.is_spent() {
            Err("the time ran out while checking the certificate".to_owned())
        } else {
            Ok(())
        }
    }

    /// Sends a definition for all later queries.
    pub(super) fn define(&mut self, command: &str) {
        self.session.send(command);
    }

    /// Values of these sorts for `v0`, `v1` and so on that satisfy `formula`, or `None` if there are none.
    pub(super) fn satisfy_text(&mut self, formula: &str, sorts: &[Sort]) -> Result<Option<Vec<Int>>, String> {
        self.session.push();
        for (index, sort) in sorts.iter().enumerate() {
            self.session.send(&format!("(declare-const v{index} {sort})"));
        }
        self.session.send(&format!("(assert {formula})"));
        let result = match self.session.check("", EFFORT, self.budget) {
            Answer::Sat => self.values(sorts.len()).map(Some),
            Answer::Unsat => Some(None),
            Answer::Unknown => None,
        };
        self.session.pop();
        self.check_budget()?;
        result.ok_or_else(|| "the SMT solver could not check the certificate".to_owned())
    }

    pub(super) fn satisfy(&mut self, formula: &Term, sorts: &[Sort]) -> Result<Option<Vec<Int>>, String> {
        match formula.as_bool() {
            Some(holds) => Ok(holds.then(|| vec![Int::ZERO; sorts.len()])),
            None => self.satisfy_text(&Circuit::of(formula).to_string(), sorts),
        }
    }

    fn values(&mut self, count: usize) -> Option<Vec<Int>> {
        if count == 0 {
            return Some(Vec::new());
        }
        let names: Vec<_> = (0..count).map(|index| format!("v{index}")).collect();
        let reply = self.session.ask(&format!("(get-value ({}))", names.join(" ")), self.budget)?;
        let value = |pair: &Sexpr| match pair.list()? {
            [_, value] if let Some(word @ ("true" | "false")) = value.word() => {
                Some(Int::from(word == "true"))
            }
            [_, value] => value.integer(),
            _ => None,
        };
        reply.list().filter(|pairs| pairs.len() == count)?.iter().map(value).collect()
    }
}
