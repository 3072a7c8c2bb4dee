//! Tables and brackets, in the one form in which we write them.

use graybox_core::Decimal;
use graybox_core::expr::{Axis, Bracket, Case, Constant, Expr, Lookup};

use super::terms::Reader;
use crate::Fault;
use crate::definitions::fault;
use crate::sexpr::Sexpr;

impl<'a> Reader<'a> {
    pub(super) fn lookup(&mut self, mut keys: Vec<Expr>, body: &'a Sexpr) -> Result<Expr, Fault> {
        let (cases, mut cells) = self.chain(body)?;
        let key = keys.remove(0);
        let rows = Axis { key, cases };
        let mut columns = None;
        if let Some(key) = keys.pop() {
            let mut cases = Vec::new();
            for row in std::mem::take(&mut cells) {
                let (own_cases, own_cells) = self.chain(row)?;
                if !cells.is_empty() && own_cases != cases {
                    return Err(fault(row, "the rows of a table must have the same columns"));
                }
                cases = own_cases;
                cells.extend(own_cells);
            }
            columns = Some(Axis { key, cases });
        }
        let cells = cells.into_iter().map(|cell| self.term(cell));
        let cells = cells.collect::<Result<_, _>>()?;
        Ok(Expr::Lookup(Box::new(Lookup {
            rows,
            columns,
            cells,
        })))
    }

    /// The cases and the values of a chain of `ite`s. Its last value only fills the place of a missing one.
    fn chain(&mut self, mut term: &'a Sexpr) -> Result<(Vec<Case>, Vec<&'a Sexpr>), Fault> {
        let mut cases = Vec::new();
        let mut values = Vec::new();
        while let Some(("ite", [test, value, rest])) = term.call() {
            cases.push(self.case(test)?);
            values.push(value);
            term = rest;
        }
        Ok((cases, values))
    }

    fn case(&mut self, test: &'a Sexpr) -> Result<Case, Fault> {
        let equations = match test.call() {
            None if test.word() == Some("true") => return Ok(Case::Otherwise),
            Some(("<", [_, limit])) => return self.constant(limit).map(Case::Below),
            Some(("<=", [_, limit])) => return self.constant(limit).map(Case::UpTo),
            Some(("or", equations)) => equations,
            _ => std::slice::from_ref(test),
        };
        let member = |equation: &'a Sexpr| match equation.call() {
            Some(("=", [_, member])) => self.constant(member),
            _ => Err(fault(equation, "expected a case of a table")),
        };
        equations
            .iter()
            .map(member)
            .collect::<Result<_, _>>()
            .map(Case::OneOf)
    }

    pub(super) fn brackets(&mut self, amount: Expr, body: &'a Sexpr) -> Result<Expr, Fault> {
        let summands = match body.call() {
            Some(("+", summands)) => summands,
            _ => std::slice::from_ref(body),
        };
        let mut brackets = Vec::new();
        let mut rate = Decimal::default();
        for summand in summands {
            let malformed = || fault(summand, "expected a bracket");
            let Some(("*", [change, above])) = summand.call() else {
                return Err(malformed());
            };
            let Some((_, [_, from])) = above.call() else {
                return Err(malformed());
            };
            let numbers = [self.constant(change)?, self.constant(from)?];
            let [Constant::Number(change), Constant::Number(from)] = numbers else {
                return Err(malformed());
            };
            rate = &rate + &change;
            let rate = rate.clone();
            brackets.push(Bracket { from, rate });
        }
        let amount = amount.into();
        Ok(Expr::Brackets { amount, brackets })
    }
}
