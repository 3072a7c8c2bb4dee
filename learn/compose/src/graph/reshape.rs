//! Other forms of a formula at about the same size, which open it to other edits.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::{Graph, Node, NodeId, Operand};
use crate::tuning::growth;

/// The same formula, with brackets around some operands of its longer sums and products. An edit at such a node
/// changes those operands alone.
pub(crate) fn regrouped(graph: &Graph, rng: &mut SmallRng) -> Graph {
    let mut grouped = graph.clone();
    for node in 0..graph.nodes.len() {
        while let Node::Chain(operator, operands) = &grouped.nodes[node]
            && operands.len() > 2
            && rng.random_bool(growth::REGROUPING)
        {
            let operator = *operator;
            let mut outside = operands.clone();
            outside.shuffle(rng);
            let count = rng.random_range(2..outside.len());
            let inside = outside.split_off(outside.len() - count);
            outside.push(Operand::plain(grouped.add(Node::Chain(operator, inside))));
            grouped.nodes[node] = Node::Chain(operator, outside);
        }
    }
    grouped.compacted()
}

/// Each formula in which a node and one of its operands have changed places, as `min(a, c) + b` and `min(a + b, c)`.
/// Their values differ, until they are trained.
pub(crate) fn rotations(graph: &Graph, most: usize, rng: &mut SmallRng) -> Vec<Graph> {
    let graph = regrouped(graph, rng);
    let mut paths = Vec::new();
    for (outer, node) in graph.nodes.iter().enumerate() {
        for inner in node.operands() {
            let is_association = matches!((node, &graph.nodes[inner]), (Node::Chain(a, _), Node::Chain(b, _)) if a == b);
            if !is_association {
                paths.extend(
                    graph.nodes[inner]
                        .operands()
                        .into_iter()
                        .map(|core| [outer, inner, core]),
                );
            }
        }
    }
    let rotate = |&[outer, inner, core]: &[NodeId; 3]| {
        graph.replaced(outer, |graph| {
            let lowered = with_child(graph, outer, inner, core);
            with_child(graph, inner, core, lowered)
        })
    };
    paths.choose_multiple(rng, most).map(rotate).collect()
}

/// A copy of `parent` with `new` for its child `old`.
fn with_child(graph: &mut Graph, parent: NodeId, old: NodeId, new: NodeId) -> NodeId {
    let mut node = graph.nodes[parent].clone();
    node.map_children(|child| if child == old { new } else { child });
    graph.add(node)
}
