//! Definitions that are too long for one line: a line for each clause, case, summand or row.

use graybox_core::expr::Expr;

use super::line::{Level, Line};
use super::{INDENT, WIDTH};

impl Line<'_> {
    /// `head`, which ends in `:=`, then the value and a line end.
    pub(super) fn definition(&self, head: &str, value: &Expr) -> String {
        let grid = match value {
            Expr::Lookup(lookup) => Some(self.lookup(lookup)),
            Expr::Brackets { amount, brackets } => Some(self.brackets(amount, brackets)),
            _ => None,
        };
        if let Some(grid) = grid {
            return format!("{head} {}\n", grid.lines().join("\n"));
        }

        let line = format!("{head} {}", self.text(value));
        let is_list = value.cases().0.len() > 1;
        if fits(&line, 0) && !is_list {
            return line + "\n";
        }
        let lines = match value {
            Expr::All(_) | Expr::Any(_) | Expr::If { .. } => self.broken(value, 1),
            _ => self.lines(value, 1),
        };
        let lines = indented(lines).join("\n");
        format!("{head}\n{lines}\n")
    }

    /// One line if that fits after `depth` indents.
    fn lines(&self, expr: &Expr, depth: usize) -> Vec<String> {
        let line = self.text(expr);
        if fits(&line, depth) {
            vec![line]
        } else {
            self.broken(expr, depth)
        }
    }

    fn broken(&self, expr: &Expr, depth: usize) -> Vec<String> {
        match expr {
            Expr::All(parts) => aligned(self.clauses(parts, "&&"), "   "),
            Expr::Any(parts) => aligned(self.clauses(parts, "||"), "   "),
            Expr::Sum(parts) => aligned(self.summands(parts), "  "),
            Expr::If { .. } => {
                let branches = self.branches(expr).into_iter();
                let lines = branches.flat_map(|(lead, value)| self.branch(lead, value, depth));
                lines.collect()
            }
            Expr::Compare {
                left,
                relation,
                right,
            } if !self.is_literal => match self.quorum(left, *relation, right) {
                Some((lead, conditions)) => self.listed(format!("{lead} ("), conditions),
                None => vec![self.text(expr)],
            },
            Expr::Count(conditions) => self.listed("count(".into(), conditions),
            _ => vec![self.text(expr)],
        }
    }

    fn branch(&self, lead: String, value: &Expr, depth: usize) -> Vec<String> {
        let line = format!("{lead} {}", self.at(value, Level::Connective));
        if fits(&line, depth) || value.parts().is_empty() {
            return vec![line];
        }
        // Each `if` has its `else`, so the indent can stand for the parentheses.
        let value = indented(self.lines(value, depth + 1));
        [lead].into_iter().chain(value).collect()
    }

    fn listed(&self, opening: String, conditions: &[Expr]) -> Vec<String> {
        let conditions = self.each(conditions, Level::Choice).into_iter();
        let conditions = indented(conditions.map(|condition| condition + ",").collect());
        [vec![opening], conditions, vec![")".into()]].concat()
    }
}

pub(super) fn fits(line: &str, depth: usize) -> bool {
    depth * INDENT.len() + line.chars().count() <= WIDTH
}

fn indented(lines: Vec<String>) -> Vec<String> {
    lines.iter().map(|line| format!("{INDENT}{line}")).collect()
}

/// Pads the first operand to stand above the others, which follow their operators.
fn aligned(mut operands: Vec<String>, padding: &str) -> Vec<String> {
    if let Some(first) = operands.first_mut() {
        first.insert_str(0, padding);
    }
    operands
}
