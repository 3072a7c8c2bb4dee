//! Smaller formulas that the shape of one node suggests. Some are the same function; others only come close.

use std::iter::zip;

use crate::features::Features;
use crate::graph::{
    Connective, Extreme, Graph, Node, NodeId, Operand, Operator, Table, Test, Weight,
};
use crate::tuning::pruning;

pub(crate) fn simplified(graph: &Graph, site: NodeId, features: &Features) -> Vec<Graph> {
    let mut simplifier = Simplifier {
        features,
        graph,
        found: Vec::new(),
    };
    simplifier.at(site);
    simplifier.found
}

struct Simplifier<'a> {
    features: &'a Features,
    graph: &'a Graph,
    found: Vec<Graph>,
}

impl Simplifier<'_> {
    fn replace(&mut self, site: NodeId, build: impl FnOnce(&mut Graph) -> NodeId) {
        self.found.push(self.graph.replaced(site, build));
    }

    fn put(&mut self, site: NodeId, node: Node) {
        self.found.push(self.graph.with_node(site, node));
    }

    fn at(&mut self, site: NodeId) {
        let graph = self.graph;
        match &graph.nodes[site] {
            Node::Constant(_) | Node::Column(_) | Node::Test(_) => {}
            Node::Table(table) => self.tables(site, table),
            Node::Brackets { amount, brackets } => {
                for dropped in 0..brackets.len() {
                    let mut brackets = brackets.clone();
                    brackets.remove(dropped);
                    self.put(
                        site,
                        Node::Brackets {
                            amount: *amount,
                            brackets,
                        },
                    );
                }
                let mut brackets = brackets.clone();
                if !brackets[0][0].is_fixed {
                    brackets[0][0] = Weight::fixed(0.0);
                    self.put(
                        site,
                        Node::Brackets {
                            amount: *amount,
                            brackets,
                        },
                    );
                }
            }
            Node::Chain(operator, operands) => {
                for dropped in 0..operands.len() {
                    let mut operands = operands.clone();
                    operands.remove(dropped);
                    self.put(site, Node::Chain(*operator, operands));
                }
                if *operator == Operator::Sum {
                    self.common_factors(site, operands);
                }
            }
            Node::Junction(connective, parts) => {
                for dropped in 0..parts.len() {
                    let mut parts = parts.clone();
                    parts.remove(dropped);
                    self.put(site, Node::Junction(*connective, parts));
                }
            }
            Node::Round { value, .. } => self.replace(site, |_| *value),
            Node::Extreme(_, [a, b]) => {
                self.replace(site, |_| *a);
                self.replace(site, |_| *b);
                self.common_operands(site, [*a, *b]);
            }
            &Node::If {
                condition,
                then,
                otherwise,
            } => {
                self.replace(site, |_| then);
                self.replace(site, |_| otherwise);
                self.common_operands(site, [then, otherwise]);
                self.choices(site, condition, [then, otherwise]);
            }
        }
        if matches!(
            graph.nodes[site],
            Node::Chain(Operator::Sum, _) | Node::Extreme(..) | Node::Brackets { .. }
        ) {
            let mut part = Graph::default();
            part.import(graph, site);
            for quantity in 0..self.features.quantities.len() {
                if part
                    .nodes
                    .iter()
                    .filter(|node| **node == Node::Column(quantity))
                    .count()
                    > 1
                {
                    self.found
                        .extend(graph.bracketed(site, quantity, self.features));
                }
            }
        }
    }

    fn tables(&mut self, site: NodeId, table: &Table) {
        for (at, axis) in table.axes.iter().enumerate() {
            let distance = |&[a, b]: &[usize; 2]| -> f64 {
                zip(table.line(at, a), table.line(at, b))
                    .map(|(a, b)| (a.value - b.value).abs())
                    .sum()
            };
            let mut pairs: Vec<(f64, [usize; 2])> = axis
                .mergeable()
                .iter()
                .map(|pair| (distance(pair), *pair))
                .collect();
            pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
            // Bands are few, and one of them may hold next to no row.
            let tried = if axis.key().is_some() {
                pairs.len()
            } else {
                pruning::MERGES
            };
            for (_, pair) in pairs.into_iter().take(tried) {
                self.put(site, Node::Table(table.merged(at, pair)));
            }
        }
        if table.axes.len() < 2 {
            return;
        }
        let margins = [0, 1].map(|axis| table.averaged(axis));
        let mean = margins[0].averaged(0).cells[0].value;
        for margin in &margins {
            self.put(site, Node::Table(margin.clone()));
        }
        for operator in [Operator::Sum, Operator::Product] {
            self.replace(site, |graph| {
                let [rows, columns] = margins.clone().map(|margin| graph.add(Node::Table(margin)));
                let mean = graph.free(mean);
                let operands = vec![
                    Operand::plain(rows),
                    Operand::plain(columns),
                    Operand::inverse(mean),
                ];
                graph.add(Node::Chain(operator, operands))
            });
        }
    }

    /// `x*a + x*b` as `x*(a + b)`.
    fn common_factors(&mut self, site: NodeId, summands: &[Operand]) {
        for (second, later) in summands.iter().enumerate() {
            for (first, earlier) in summands[..second].iter().enumerate() {
                let Some((common, rests)) =
                    self.shared_part(Operator::Product, [earlier.node, later.node])
                else {
                    continue;
                };
                self.replace(site, |graph| {
                    let [a, b] = rests.map(|rest| graph.add(Node::Chain(Operator::Product, rest)));
                    let inner = vec![
                        Operand {
                            node: a,
                            ..*earlier
                        },
                        Operand { node: b, ..*later },
                    ];
                    let mut factors = common;
                    factors.push(Operand::plain(graph.add(Node::Chain(Operator::Sum, inner))));
                    let mut summands = summands.to_vec();
                    summands.remove(second);
                    summands[first] =
                        Operand::plain(graph.add(Node::Chain(Operator::Product, factors)));
                    graph.add(Node::Chain(Operator::Sum, summands))
                });
            }
        }
    }

    /// What both branches of a choice or both sides of a bound add or multiply by, taken out.
    fn common_operands(&mut self, site: NodeId, sides: [NodeId; 2]) {
        for operator in [Operator::Sum, Operator::Product] {
            let Some((mut common, rests)) = self.shared_part(operator, sides) else {
                continue;
            };
            self.replace(site, |graph| {
                let [a, b] = rests.map(|rest| graph.add(Node::Chain(operator, rest)));
                let inner = match graph.nodes[site] {
                    Node::If { condition, .. } => graph.choice(condition, a, b),
                    Node::Extreme(extreme, _) => graph.extreme(extreme, a, b),
                    _ => unreachable!("only these have two sides"),
                };
                common.push(Operand::plain(inner));
                graph.add(Node::Chain(operator, common))
            });
        }
    }

    /// The operands that two nodes have in common but for their weights, and the others of each.
    fn shared_part(
        &self,
        operator: Operator,
        nodes: [NodeId; 2],
    ) -> Option<(Vec<Operand>, [Vec<Operand>; 2])> {
        let [mut first, mut second] = nodes.map(|node| self.graph.operands_under(operator, node));
        let mut common = Vec::new();
        first.retain(|own| {
            let is_shared = |other: &Operand| {
                own.is_inverse == other.is_inverse
                    && self.graph.as_constant(own.node).is_none()
                    && are_alike(self.graph, own.node, other.node)
            };
            let position = second.iter().position(is_shared);
            common.extend(position.map(|at| second.remove(at)));
            position.is_none()
        });
        (!common.is_empty()).then_some((common, [first, second]))
    }

    fn choices(&mut self, site: NodeId, condition: NodeId, [then, otherwise]: [NodeId; 2]) {
        if let Node::Test(Test::Threshold { .. }) = self.graph.nodes[condition] {
            for extreme in [Extreme::Min, Extreme::Max] {
                self.put(site, Node::Extreme(extreme, [then, otherwise]));
            }
        }
        if self.graph.have_same_shape(then, otherwise) {
            self.replace(site, |graph| {
                pushed_down(graph, condition, [then, otherwise])
            });
        }
        // A choice inside a choice, with one value twice, is a choice by a junction.
        for (inner, beside, is_in_then) in [(then, otherwise, true), (otherwise, then, false)] {
            let Node::If {
                condition: inner_condition,
                then: inner_then,
                otherwise: inner_otherwise,
            } = self.graph.nodes[inner]
            else {
                continue;
            };
            for (twin, odd, is_odd_then) in [
                (inner_otherwise, inner_then, true),
                (inner_then, inner_otherwise, false),
            ] {
                if !are_alike(self.graph, twin, beside) {
                    continue;
                }
                self.replace(site, |graph| {
                    let outer = with_truth(graph, condition, is_in_then);
                    let inner = with_truth(graph, inner_condition, is_odd_then);
                    let both = graph.add(Node::Junction(Connective::All, vec![outer, inner]));
                    graph.choice(both, odd, beside)
                });
            }
        }
    }
}

/// Whether two nodes are written alike, and their weights are close.
fn are_alike(graph: &Graph, a: NodeId, b: NodeId) -> bool {
    let [left, right] = [a, b].map(|node| &graph.nodes[node]);
    let are_close = |(a, b): (&Weight, &Weight)| {
        (a.value - b.value).abs()
            <= pruning::CLOSE * a.value.abs().max(b.value.abs()) + crate::tuning::TIE
    };
    a == b
        || (graph.have_same_shape(a, b)
            && zip(left.weights(), right.weights()).all(are_close)
            && zip(left.children(), right.children()).all(|(a, b)| are_alike(graph, a, b)))
}

/// A choice between two nodes of the same shape, as one node with choices between their children.
fn pushed_down(graph: &mut Graph, condition: NodeId, [then, otherwise]: [NodeId; 2]) -> NodeId {
    if are_alike(graph, then, otherwise) {
        return then;
    }
    let mut node = graph.nodes[then].clone();
    let has_own_parts = !node.weights().is_empty() || node.operands().len() < node.children().len();
    if has_own_parts || !graph.have_same_shape(then, otherwise) {
        return graph.choice(condition, then, otherwise);
    }
    let mut twins = graph.nodes[otherwise].children().into_iter();
    node.map_children(|child| match twins.next() {
        Some(twin) => pushed_down(graph, condition, [child, twin]),
        None => child,
    });
    graph.add(node)
}

/// The condition, or its negation.
fn with_truth(graph: &mut Graph, condition: NodeId, truth: bool) -> NodeId {
    if truth {
        return condition;
    }
    let mut node = graph.nodes[condition].clone();
    match &mut node {
        Node::Test(test) => *test = test.negated(),
        Node::Junction(connective, parts) => {
            *connective = connective.dual();
            parts
                .iter_mut()
                .for_each(|part| *part = with_truth(graph, *part, false));
        }
        _ => unreachable!("a condition is a test or a junction"),
    }
    graph.add(node)
}
