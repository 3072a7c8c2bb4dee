//! Where an expression has a value, as SMT-LIB conditions.

use graybox_core::expr::{Case, Expr, Lookup};
use graybox_core::{Decimal, Sort};

use super::terms::{Terms, call, own};
use super::{fold, number};

/// Conditions that must all hold, without repeats.
#[derive(Clone, Default)]
pub(super) struct Guards {
    conditions: Vec<String>,
}

impl Guards {
    fn add(&mut self, condition: String) {
        if !self.conditions.contains(&condition) {
            self.conditions.push(condition);
        }
    }

    pub(super) fn joined(&self) -> String {
        fold("and", "true", self.conditions.iter().cloned())
    }

    /// Replaces the conditions by `name`, and gives its binding, unless there are none.
    pub(super) fn abbreviate(&mut self, name: String) -> Option<String> {
        if self.conditions.is_empty() {
            return None;
        }
        let binding = call(&name, [self.joined()]);
        self.conditions = vec![name];
        Some(binding)
    }

    /// The guarded test, in a form from which a reader can drop the guards.
    pub(super) fn around(&self, test: String) -> String {
        if self.conditions.is_empty() {
            test
        } else {
            own("given", false, [self.joined(), test])
        }
    }

    /// The same as conjuncts, where the guards of `condition` only rule out blanks in its own inputs.
    pub(super) fn before(mut self, test: String, condition: &Expr) -> Vec<String> {
        let divides = |node: &Expr| matches!(node, Expr::Quotient { .. });
        if !condition.is_strict_test() || condition.nodes().any(divides) {
            return vec![self.around(test)];
        }
        self.conditions.push(test);
        self.conditions
    }
}

impl Terms<'_> {
    pub(super) fn guards(&self, expr: &Expr) -> Guards {
        let mut guards = Guards::default();
        match expr {
            _ if self.sort(expr) == Sort::Bool => {}
            Expr::Count(_) => {}
            Expr::Input(input) => {
                if self.inputs[*input].has_blanks && self.sort(expr) != Sort::Text {
                    guards.add(call("not", [self.blank_test(expr)]));
                }
            }
            Expr::Step(step) => guards = self.steps[*step].guards.clone(),
            Expr::Quotient { divisor, .. } => {
                guards = self.guards_of_all(expr.parts());
                if divisor.as_number().is_none_or(Decimal::is_zero) {
                    let zero = number(&Decimal::default(), true);
                    guards.add(call("distinct", [self.term(divisor, Sort::Real), zero]));
                }
            }
            Expr::If {
                condition,
                then,
                otherwise,
            } => {
                let branches = [then, otherwise].map(|branch| self.guards(branch));
                if branches.iter().any(|branch| !branch.conditions.is_empty()) {
                    let [then, otherwise] = branches.map(|branch| branch.joined());
                    guards.add(call(
                        "ite",
                        [self.term(condition, Sort::Bool), then, otherwise],
                    ));
                }
            }
            Expr::Lookup(lookup) => {
                guards = self.guards_of_keys(lookup);
                let cells = Vec::from_iter(lookup.cells.iter().map(|cell| self.guards(cell)));
                let is_total = lookup
                    .axes()
                    .all(|axis| axis.cases.contains(&Case::Otherwise));
                if !is_total || cells.iter().any(|cell| !cell.conditions.is_empty()) {
                    guards.add(self.table(lookup, &|at| cells[at].joined(), "false"));
                }
            }
            _ => guards = self.guards_of_all(expr.parts()),
        }
        guards
    }

    pub(super) fn guards_of_keys(&self, lookup: &Lookup) -> Guards {
        self.guards_of_all(lookup.axes().map(|axis| &axis.key))
    }

    pub(super) fn guards_of_all<'e>(&self, parts: impl IntoIterator<Item = &'e Expr>) -> Guards {
        let mut guards = Guards::default();
        for part in parts {
            let conditions = self.guards(part).conditions.into_iter();
            conditions.for_each(|condition| guards.add(condition));
        }
        guards
    }
}
