//! The branches of a rule, and the rows that take each.

use graybox_core::expr::{Axis, Expr, Program};
use graybox_core::{Points, Relation};

/// When a branch is taken. Its expressions are over the steps of the rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// This test holds, and no earlier one of the same choice.
    Holds(Expr),
    /// This test, which a rule for yes and no requires, is the first to fail.
    Fails(Expr),
    /// No test of the choice is met.
    Otherwise,
    /// This operand is the least or the greatest.
    Bound(Expr),
}

/// One way out of a choice, a table or a bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    /// When it is taken.
    pub condition: Condition,
    /// The rows that take it. A row takes a branch of each choice on its way.
    pub rows: Vec<u32>,
}

/// The branches of a rule, from the outside in. One that no row takes is listed too.
pub fn branches(program: &Program, points: &Points, rows: &[u32]) -> Vec<Branch> {
    let mut walk = Walk {
        program,
        points,
        step_rows: vec![Vec::new(); program.steps.len()],
        branches: Vec::new(),
    };
    walk.visit(&program.result, rows.to_vec());
    // Only later steps use a step, so all its rows are known by its turn.
    for (at, step) in program.steps.iter().enumerate().rev() {
        let mut rows = std::mem::take(&mut walk.step_rows[at]);
        rows.sort_unstable();
        rows.dedup();
        if !rows.is_empty() {
            walk.visit(&step.value, rows);
        }
    }
    walk.branches
}

struct Walk<'a> {
    program: &'a Program,
    points: &'a Points,
    /// The rows that reach each step.
    step_rows: Vec<Vec<u32>>,
    branches: Vec<Branch>,
}

impl Walk<'_> {
    fn visit(&mut self, expr: &Expr, mut rows: Vec<u32>) {
        match expr {
            Expr::Step(step) => self.step_rows[*step].extend(rows),
            Expr::If { .. } => {
                let (cases, otherwise) = expr.cases();
                for (test, value) in cases {
                    let taken = self.take(Condition::Holds(test.clone()), test, &mut rows);
                    self.visit(value, taken);
                }
                self.add(Condition::Otherwise, &rows);
                self.visit(otherwise, rows);
            }
            Expr::Lookup(lookup) => {
                let by_row = self.split(&lookup.rows, rows.clone());
                let by_column = lookup.columns.as_ref().map(|axis| self.split(axis, rows));
                for (at, cell) in lookup.cells.iter().enumerate() {
                    let mut taken = by_row[at / lookup.width()].clone();
                    if let Some(by_column) = &by_column {
                        taken.retain(|row| {
                            by_column[at % lookup.width()].binary_search(row).is_ok()
                        });
                    }
                    self.visit(cell, taken);
                }
            }
            Expr::Min(operands) | Expr::Max(operands) => {
                for operand in operands {
                    let is_it = Expr::compare(operand.clone(), Relation::Eq, expr.clone());
                    let taken = self.take(Condition::Bound(operand.clone()), &is_it, &mut rows);
                    self.visit(operand, taken);
                }
            }
            Expr::Any(tests) => {
                for test in tests {
                    self.take(Condition::Holds(test.clone()), test, &mut rows);
                }
                self.add(Condition::Otherwise, &rows);
            }
            Expr::All(tests) => {
                for test in tests {
                    self.take(
                        Condition::Fails(test.clone()),
                        &test.clone().negated(),
                        &mut rows,
                    );
                }
                self.add(Condition::Otherwise, &rows);
            }
            Expr::Compare { .. } | Expr::Member { .. } | Expr::Matches { .. } => {
                self.take(Condition::Holds(expr.clone()), expr, &mut rows);
                self.add(Condition::Otherwise, &rows);
            }
            _ => {
                for part in expr.parts() {
                    self.visit(part, rows.clone());
                }
            }
        }
    }

    /// The rows of each case.
    fn split(&mut self, axis: &Axis, mut rows: Vec<u32>) -> Vec<Vec<u32>> {
        let mut taken = Vec::new();
        for case in &axis.cases {
            let test = case.test(&axis.key);
            let condition = match case.constants() {
                [] => Condition::Otherwise,
                _ => Condition::Holds(test.clone()),
            };
            taken.push(self.take(condition, &test, &mut rows));
        }
        taken
    }

    /// Makes a branch of the rows that pass a test, and takes them out of `rows`.
    fn take(&mut self, condition: Condition, test: &Expr, rows: &mut Vec<u32>) -> Vec<u32> {
        let mut passes = self
            .program
            .giving(test)
            .truths(self.points, rows)
            .into_iter();
        let taken: Vec<u32> = rows
            .extract_if(.., |_| passes.next() == Some(true))
            .collect();
        self.add(condition, &taken);
        taken
    }

    fn add(&mut self, condition: Condition, rows: &[u32]) {
        let rows = rows.to_vec();
        self.branches.push(Branch { condition, rows });
    }
}
