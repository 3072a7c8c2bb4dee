//! The forward and the backward pass of a graph, a node at a time over all rows of a sample.

use std::iter::zip;

use graybox_core::expr::RoundingMode;
use graybox_core::vectorised;

use super::round::round;
use super::sample::Sample;
use crate::graph::{
    Axis, Connective, Extreme, Graph, Node, NodeId, Operand, Operator, Table, Test, Weight,
};
use crate::levels::MOST_LEVELS;

/// A column for each node of the graph that was last evaluated.
#[derive(Default)]
pub(crate) struct Pass {
    width: usize,
    values: Vec<f64>,
    /// For a table, the cell that each row takes.
    cells: Vec<u16>,
    /// The derivative of the root by each node, times the row's emphasis.
    adjoints: Vec<f64>,
    /// The same derivative by each free weight.
    pub(crate) jacobian: Vec<f64>,
    scratch: Vec<f64>,
}

impl Pass {
    pub(crate) fn values(&self, node: NodeId) -> &[f64] {
        &self.values[node * self.width..][..self.width]
    }

    pub(crate) fn adjoints(&self, node: NodeId) -> &[f64] {
        &self.adjoints[node * self.width..][..self.width]
    }

    /// Evaluates all nodes, or only those that have `changed` since the last pass over the same graph.
    pub(crate) fn forward(&mut self, graph: &Graph, sample: &Sample, changed: Option<&[bool]>) {
        let stale = |node: NodeId| changed.is_none_or(|changed| changed[node]);
        let width = sample.width;
        self.width = width;
        if self.values.len() < graph.nodes.len() * width {
            self.values.resize(graph.nodes.len() * width, 0.0);
            self.cells.resize(graph.nodes.len() * width, 0);
        }
        vectorised(
            #[inline(always)]
            || {
                for (id, node) in graph.nodes.iter().enumerate() {
                    if !stale(id) {
                        continue;
                    }
                    let (earlier, rest) = self.values.split_at_mut(id * width);
                    let inputs = Columns {
                        values: earlier,
                        width,
                    };
                    let out = &mut rest[..width];
                    if let Node::Table(table) = node {
                        let cells = &mut self.cells[id * width..][..width];
                        if changed.is_none() || table.axes.iter().filter_map(Axis::key).any(stale) {
                            find_cells(table, inputs, sample, cells);
                        }
                        zip(out, cells)
                            .for_each(|(out, cell)| *out = table.cells[usize::from(*cell)].value);
                    } else {
                        evaluate(node, inputs, sample, out);
                    }
                }
            },
        );
    }

    /// Computes the adjoints and the Jacobian. All nodes get their adjoints, or only those that are `wanted`.
    pub(crate) fn backward(&mut self, graph: &Graph, sample: &Sample, wanted: Option<&[bool]>) {
        let width = self.width;
        self.adjoints.clear();
        self.adjoints.resize((graph.root + 1) * width, 0.0);
        self.adjoints[graph.root * width..].copy_from_slice(&sample.emphasis);
        self.scratch.resize(width, 0.0);
        vectorised(
            #[inline(always)]
            || {
                let values = Columns {
                    values: &self.values,
                    width,
                };
                for id in (0..=graph.root).rev() {
                    let (earlier, rest) = self.adjoints.split_at_mut(id * width);
                    let mut flow = Flow {
                        values,
                        own: &rest[..width],
                        children: earlier,
                        wanted,
                    };
                    flow.distribute(&graph.nodes[id], &mut self.scratch);
                }
                self.differentiate_weights(graph);
            },
        );
    }

    #[inline(always)]
    fn differentiate_weights(&mut self, graph: &Graph) {
        let width = self.width;
        self.jacobian.resize(graph.free_weight_count() * width, 0.0);
        let mut columns = self.jacobian.chunks_exact_mut(width);
        for (id, node) in graph.nodes.iter().enumerate().take(graph.root + 1) {
            let adjoints = &self.adjoints[id * width..][..width];
            let free = node
                .weights()
                .iter()
                .enumerate()
                .filter(|(_, weight)| !weight.is_fixed);
            for ((at, _), column) in free.zip(&mut columns) {
                match node {
                    Node::Table(_) => {
                        let cells = &self.cells[id * width..][..width];
                        for (out, (adjoint, cell)) in zip(column, zip(adjoints, cells)) {
                            *out = if *cell == at as u16 { *adjoint } else { 0.0 };
                        }
                    }
                    Node::Brackets { amount, brackets } => {
                        let amounts = &self.values[amount * width..][..width];
                        differentiate_bracket(brackets, at, amounts, adjoints, column);
                    }
                    _ => column.copy_from_slice(adjoints),
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Columns<'a> {
    values: &'a [f64],
    width: usize,
}

impl<'a> Columns<'a> {
    #[inline(always)]
    fn of(self, node: NodeId) -> &'a [f64] {
        &self.values[node * self.width..][..self.width]
    }
}

#[inline(always)]
fn update(out: &mut [f64], input: &[f64], change: impl Fn(f64, f64) -> f64) {
    for (out, input) in zip(out, input) {
        *out = change(*out, *input);
    }
}

#[inline(always)]
fn indicator(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}

#[inline(always)]
fn positive_part(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// How much the rate rises at the start of a bracket.
#[inline(always)]
fn rise(brackets: &[[Weight; 2]], at: usize) -> f64 {
    let before = at
        .checked_sub(1)
        .map_or(0.0, |before| brackets[before][1].value);
    brackets[at][1].value - before
}

#[inline(always)]
fn apply(operator: Operator, operand: Operand, inputs: Columns<'_>, out: &mut [f64]) {
    let values = inputs.of(operand.node);
    match (operator, operand.is_inverse) {
        (Operator::Sum, false) => update(out, values, |total, value| total + value),
        (Operator::Sum, true) => update(out, values, |total, value| total - value),
        (Operator::Product, false) => update(out, values, |total, value| total * value),
        (Operator::Product, true) => update(out, values, |total, value| total / value),
    }
}

#[inline(always)]
fn evaluate(node: &Node, inputs: Columns<'_>, sample: &Sample, out: &mut [f64]) {
    match node {
        Node::Constant(weight) => out.fill(weight.value),
        Node::Column(quantity) => out.copy_from_slice(&sample.quantities[*quantity]),
        Node::Table(_) => unreachable!("a table needs its cells"),
        Node::Brackets { amount, brackets } => {
            out.fill(0.0);
            for (at, [start, _]) in brackets.iter().enumerate() {
                let rise = rise(brackets, at);
                update(out, inputs.of(*amount), |sum, x| {
                    sum + rise * positive_part(x - start.value)
                });
            }
        }
        Node::Chain(operator, operands) => {
            out.fill(operator.identity());
            for operand in operands {
                apply(*operator, *operand, inputs, out);
            }
        }
        Node::Extreme(extreme, [a, b]) => {
            out.copy_from_slice(inputs.of(*a));
            match extreme {
                Extreme::Min => update(out, inputs.of(*b), |a, b| if b < a { b } else { a }),
                Extreme::Max => update(out, inputs.of(*b), |a, b| if b > a { b } else { a }),
            }
        }
        Node::Round { value, step, mode } => {
            let values = inputs.of(*value);
            // The usual modes get a loop each, with no branch in it.
            match mode {
                RoundingMode::Down => {
                    update(out, values, |_, x| round(x, *step, RoundingMode::Down))
                }
                RoundingMode::Up => update(out, values, |_, x| round(x, *step, RoundingMode::Up)),
                RoundingMode::HalfUp => {
                    update(out, values, |_, x| round(x, *step, RoundingMode::HalfUp))
                }
                _ => update(out, values, |_, x| round(x, *step, *mode)),
            }
        }
        Node::If {
            condition,
            then,
            otherwise,
        } => {
            let branches = zip(inputs.of(*then), inputs.of(*otherwise));
            for (out, (&holds, (&then, &otherwise))) in
                zip(out, zip(inputs.of(*condition), branches))
            {
                *out = if holds != 0.0 { then } else { otherwise };
            }
        }
        Node::Test(Test::Threshold {
            key,
            cut,
            holds_above,
        }) => {
            let boundary = cut.boundary();
            update(out, inputs.of(*key), |_, x| {
                indicator((x > boundary) == *holds_above)
            });
        }
        Node::Test(Test::Member { category, levels }) => {
            let is_member = levels.membership();
            for (out, code) in zip(out, &sample.categories[*category]) {
                *out = f64::from(is_member[usize::from(*code)]);
            }
        }
        Node::Junction(connective, parts) => {
            out.fill(indicator(*connective == Connective::All));
            for part in parts {
                match connective {
                    Connective::All => update(out, inputs.of(*part), |a, b| a * b),
                    Connective::Any => update(out, inputs.of(*part), |a, b| a + b - a * b),
                }
            }
        }
    }
}

#[inline(always)]
fn find_cells(table: &Table, inputs: Columns<'_>, sample: &Sample, cells: &mut [u16]) {
    cells.fill(0);
    for axis in &table.axes {
        let entries = axis.len() as u16;
        cells.iter_mut().for_each(|cell| *cell *= entries);
        match axis {
            Axis::Bands { key, cuts } => {
                for boundary in cuts.iter().map(|cut| cut.boundary()) {
                    for (cell, key) in zip(&mut *cells, inputs.of(*key)) {
                        *cell += u16::from(*key > boundary);
                    }
                }
            }
            Axis::Groups { category, groups } => {
                let mut group_of = [0; MOST_LEVELS];
                for (group, levels) in (0..).zip(groups) {
                    levels.iter().for_each(|level| group_of[level] = group);
                }
                for (cell, code) in zip(&mut *cells, &sample.categories[*category]) {
                    *cell += group_of[usize::from(*code)];
                }
            }
        }
    }
}

/// `weight` counts the starts and the rates in turn.
#[inline(always)]
fn differentiate_bracket(
    brackets: &[[Weight; 2]],
    weight: usize,
    amounts: &[f64],
    adjoints: &[f64],
    out: &mut [f64],
) {
    let at = weight / 2;
    let start = brackets[at][0].value;
    out.copy_from_slice(adjoints);
    if weight.is_multiple_of(2) {
        let rise = rise(brackets, at);
        update(out, amounts, |adjoint, x| {
            -adjoint * rise * indicator(x > start)
        });
    } else {
        let end = brackets
            .get(at + 1)
            .map_or(f64::INFINITY, |[end, _]| end.value);
        update(out, amounts, |adjoint, x| {
            adjoint * (positive_part(x - start) - positive_part(x - end))
        });
    }
}

/// The adjoints of one node on their way to its children.
struct Flow<'a> {
    values: Columns<'a>,
    own: &'a [f64],
    children: &'a mut [f64],
    wanted: Option<&'a [bool]>,
}

impl Flow<'_> {
    #[inline(always)]
    fn wants(&self, node: NodeId) -> bool {
        self.wanted.is_none_or(|wanted| wanted[node])
    }

    /// Passes the adjoints to `child`, whose derivative is a function of two columns.
    #[inline(always)]
    fn pass(&mut self, child: NodeId, a: &[f64], b: &[f64], derivative: impl Fn(f64, f64) -> f64) {
        if !self.wants(child) {
            return;
        }
        let width = self.own.len();
        let adjoints = &mut self.children[child * width..][..width];
        for (adjoint, (own, (a, b))) in zip(adjoints, zip(self.own, zip(a, b))) {
            *adjoint += own * derivative(*a, *b);
        }
    }

    #[inline(always)]
    fn distribute(&mut self, node: &Node, scratch: &mut [f64]) {
        let values = self.values;
        let unused = self.own;
        match node {
            Node::Constant(_) | Node::Column(_) | Node::Table(_) | Node::Test(_) => {}
            Node::Round { value, .. } => self.pass(*value, unused, unused, |_, _| 1.0),
            Node::Brackets { amount, brackets } => {
                for (at, [start, _]) in brackets.iter().enumerate() {
                    let rise = rise(brackets, at);
                    self.pass(*amount, values.of(*amount), unused, |x, _| {
                        rise * indicator(x > start.value)
                    });
                }
            }
            Node::Chain(Operator::Sum, operands) => {
                for operand in operands {
                    let sign = if operand.is_inverse { -1.0 } else { 1.0 };
                    self.pass(operand.node, unused, unused, |_, _| sign);
                }
            }
            Node::Chain(Operator::Product, operands) => self.distribute_product(operands, scratch),
            Node::Extreme(extreme, [a, b]) => {
                let sign = if *extreme == Extreme::Min { 1.0 } else { -1.0 };
                let [left, right] = [*a, *b].map(|node| values.of(node));
                self.pass(*a, left, right, |a, b| indicator(sign * a <= sign * b));
                self.pass(*b, left, right, |a, b| indicator(sign * a > sign * b));
            }
            Node::If {
                condition,
                then,
                otherwise,
            } => {
                self.pass(*then, values.of(*condition), unused, |holds, _| holds);
                self.pass(*otherwise, values.of(*condition), unused, |holds, _| {
                    1.0 - holds
                });
                self.pass(
                    *condition,
                    values.of(*then),
                    values.of(*otherwise),
                    |a, b| a - b,
                );
            }
            Node::Junction(connective, parts) => {
                // A part decides where each of the others has the value that leaves the matter open.
                let open = indicator(*connective == Connective::All);
                for part in parts {
                    scratch.fill(1.0);
                    for other in parts.iter().filter(|other| *other != part) {
                        update(scratch, values.of(*other), |all, value| {
                            all * indicator(value == open)
                        });
                    }
                    self.pass(*part, scratch, unused, |decides, _| decides);
                }
            }
        }
    }

    #[inline(always)]
    fn distribute_product(&mut self, operands: &[Operand], others: &mut [f64]) {
        let values = self.values;
        for (at, operand) in operands.iter().enumerate() {
            if !self.wants(operand.node) {
                continue;
            }
            others.fill(1.0);
            for other in operands[..at].iter().chain(&operands[at + 1..]) {
                apply(Operator::Product, *other, values, others);
            }
            let own = values.of(operand.node);
            if operand.is_inverse {
                self.pass(operand.node, others, own, |others, own| {
                    -others / (own * own)
                });
            } else {
                self.pass(operand.node, others, own, |others, _| others);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use graybox_core::expr::Expr;

    use super::*;
    use crate::cut::Cut;
    use crate::features::{Features, Quantity, Scale};
    use crate::numbers::task::Task;
    use crate::options::Options;

    /// A graph with each kind of node that passes a gradient on.
    fn graph() -> Graph {
        let mut graph = Graph::default();
        let amount = graph.add(Node::Column(0));
        let shifted = graph.offset(amount, 0.3);
        let brackets = [[2.5, 0.5], [7.5, 2.0]]
            .map(|bracket| bracket.map(Weight::free))
            .into();
        let charge = graph.add(Node::Brackets {
            amount: shifted,
            brackets,
        });
        let cut = Cut::between(5.0, 6.0);
        let table = graph.add(Node::Table(Table {
            axes: vec![Axis::Bands {
                key: amount,
                cuts: vec![cut],
            }],
            cells: vec![Weight::free(1.5), Weight::free(2.5)],
        }));
        let ratio = graph.quotient(charge, table);
        let cap = graph.free(4.1);
        let capped = graph.extreme(Extreme::Min, ratio, cap);
        let other = graph.multiple(3.0, shifted);
        let test = Test::Threshold {
            key: amount,
            cut: Cut::between(1.0, 2.0),
            holds_above: true,
        };
        let chosen = graph.branch(test, capped, other);
        graph.root = graph.difference(chosen, table);
        graph
    }

    #[test]
    fn the_jacobian_agrees_with_finite_differences() {
        const STEP: f64 = 1e-6;
        let values = (0..16).map(f64::from).collect();
        let features = Features {
            quantities: vec![Quantity::new(Expr::Input(0), values, Scale::Number, 1.0)],
            categories: Vec::new(),
        };
        let options = Options::default();
        let task = Task::new(&features, &options, &vec![0.into(); 16]);
        let sample = Sample::new(&task, (0..16).collect(), 0.0);
        let graph = graph();
        let mut pass = Pass::default();
        pass.forward(&graph, &sample, None);
        pass.backward(&graph, &sample, None);
        for (weight, derivatives) in pass.jacobian.chunks(sample.width).enumerate() {
            let mut moved = graph.clone();
            moved.free_weights_mut().nth(weight).unwrap().value += STEP;
            let mut after = Pass::default();
            after.forward(&moved, &sample, None);
            let changes = zip(after.values(graph.root), pass.values(graph.root));
            for ((after, before), derivative) in zip(changes, derivatives) {
                assert!(
                    ((after - before) / STEP - derivative).abs() < 1e-4,
                    "weight {weight}"
                );
            }
            assert!(derivatives.iter().any(|&derivative| derivative != 0.0));
        }
    }
}
