//! Gives names to the parts of a rule that cannot be read in place: its tables, and the operands of a line that is too
//! long. A name says what the part is to the expression around it, such as `zone_rate` or `unrounded`.

use graybox_core::expr::{Expr, Program, Step};

use super::layout::fits;
use super::line::Line;

/// A shorter part is clearer than its name and a definition.
const SHORTEST_NAMED: usize = 30;

/// The same program with more steps. `line` prints the program as it is.
pub(super) fn with_named_parts(program: &Program, line: Line<'_>) -> Program {
    let mut namer = Namer {
        line: Line {
            steps: Vec::new(),
            ..line
        },
        steps: Vec::new(),
        new_positions: Vec::new(),
    };
    for step in &program.steps {
        let value = namer.root(&step.value);
        namer.new_positions.push(namer.steps.len());
        namer.push(step.name.clone(), value);
    }
    let result = namer.root(&program.result);
    let steps = namer.steps;
    Program { steps, result }
}

struct Namer<'a> {
    /// It only measures lines, so the names of its steps need not be distinct nor their types be right.
    line: Line<'a>,
    steps: Vec<Step>,
    /// Where each step of the old program stands now.
    new_positions: Vec<usize>,
}

impl Namer<'_> {
    fn root(&mut self, old: &Expr) -> Expr {
        let mut root = old.clone();
        root.rewrite(&mut |node| {
            if let Expr::Step(position) = node {
                *position = self.new_positions[*position];
            }
        });
        root.rewrite(&mut |node| self.name_tables(node));
        self.shorten_root(&mut root);
        root
    }

    fn push(&mut self, name: String, value: Expr) {
        self.line.steps.push(name.clone());
        self.steps.push(Step { name, value });
    }

    /// Replaces `part` by a step.
    fn name(&mut self, part: &mut Expr, name: String) {
        let known = self.steps.iter().position(|step| step.value == *part);
        let position = known.unwrap_or(self.steps.len());
        let value = std::mem::replace(part, Expr::Step(position));
        if known.is_none() {
            self.push(name, value);
        }
    }

    fn name_tables(&mut self, parent: &mut Expr) {
        let role = match parent {
            Expr::Product(_) => "rate",
            Expr::Sum(_) | Expr::Negative(_) | Expr::Calendar(..) => "amount",
            Expr::Compare { .. } | Expr::Min(_) | Expr::Max(_) => "limit",
            _ => "value",
        };
        for part in parent.parts_mut() {
            let name = match part {
                Expr::Lookup(lookup) => {
                    let keys = lookup.axes().filter_map(|axis| self.first_name(&axis.key));
                    Vec::from_iter(keys.chain([role])).join("_")
                }
                Expr::Brackets { amount, .. } => {
                    let amount = self.first_name(amount).into_iter();
                    Vec::from_iter(amount.chain(["charge"])).join("_")
                }
                _ => continue,
            };
            self.name(part, name);
        }
    }

    fn first_name(&self, expr: &Expr) -> Option<&str> {
        expr.nodes().find_map(|node| match node {
            Expr::Input(input) => Some(self.line.inputs[*input].as_str()),
            Expr::Step(step) => Some(self.line.steps[*step].as_str()),
            _ => None,
        })
    }

    /// A root may have a line for each of its parts.
    fn shorten_root(&mut self, root: &mut Expr) {
        match root {
            Expr::If { .. } => {
                for part in root.parts_mut() {
                    self.shorten_root(part);
                }
            }
            Expr::Sum(_) | Expr::Count(_) | Expr::Lookup(_) => {
                for part in root.parts_mut() {
                    self.shorten(part);
                }
            }
            Expr::Compare { left, .. } if matches!(**left, Expr::Count(_)) => {
                self.shorten_root(left);
            }
            _ => self.shorten(root),
        }
    }

    /// Names the longest operands until the expression fits a line.
    fn shorten(&mut self, expr: &mut Expr) {
        // A formula of plain tests has no part with a meaning of its own.
        if !expr.nodes().any(is_composed) {
            return;
        }
        if let Expr::All(clauses) | Expr::Any(clauses) = expr {
            clauses.iter_mut().for_each(|clause| self.shorten(clause));
            return;
        }
        let length = |part: &Expr| self.line.text(part).chars().count();
        let mut lengths = Vec::from_iter(expr.parts().into_iter().map(length).enumerate());
        lengths.sort_by_key(|(_, length)| std::cmp::Reverse(*length));
        for (position, length) in lengths {
            if length < SHORTEST_NAMED || fits(&self.line.text(expr), 1) {
                break;
            }
            let name = role(expr, position);
            self.shorten_root(expr.parts_mut()[position]);
            if !fits(&self.line.text(expr), 1) {
                self.name(expr.parts_mut()[position], name.into());
            }
        }
    }
}

fn is_composed(node: &Expr) -> bool {
    matches!(
        node,
        Expr::If { .. }
            | Expr::Round { .. }
            | Expr::Min(_)
            | Expr::Max(_)
            | Expr::Abs(_)
            | Expr::Count(_)
            | Expr::Quotient { .. }
            | Expr::Step(_)
    )
}

/// What one of its parts is to `parent`.
fn role(parent: &Expr, position: usize) -> &'static str {
    match (parent, parent.parts()[position]) {
        (Expr::Round { .. }, _) => "unrounded",
        (Expr::Min(_), _) => "uncapped",
        (Expr::Max(_), _) => "base",
        (Expr::Compare { .. } | Expr::Lookup(_), _) => "score",
        (Expr::If { .. }, _) if position == 0 => "applies",
        (Expr::Negative(_), _) => "deduction",
        (_, Expr::Sum(_)) => "subtotal",
        (Expr::Product(_), _) => "factor",
        _ => "amount",
    }
}
