//! How long a formula is to read, in words: a number or the name of a column is about one.

use super::{Axis, Graph, Node, Operator, Test, Weight};
use crate::features::Features;
use crate::tuning::words;

impl Graph {
    /// Its length, whatever the digits of its numbers. The graph has no spare nodes.
    pub(crate) fn size(&self, features: &Features) -> f64 {
        let mut is_used = vec![false; self.nodes.len()];
        let is_weighted = self.containing(|_, node| !node.weights().is_empty());
        let is_bracketed = self.containing(|_, node| matches!(node, Node::Brackets { .. }));
        let mut size = 0.0;
        for node in &self.nodes {
            node.for_each_child(|child| {
                if is_used[child] {
                    size += words::REUSE;
                }
                is_used[child] = true;
            });
            let is_keyed = matches!(node, Node::Brackets { .. } | Node::Table(_) | Node::Test(_));
            node.for_each_child(|key| {
                if is_keyed && is_weighted[key] {
                    size += words::WEIGHTED_KEY;
                }
            });
            if let Node::Brackets { amount, .. } = node
                && (is_bracketed[*amount]
                    || matches!(self.nodes[*amount], Node::Chain(Operator::Product, _)))
            {
                size += words::ODD_BRACKETS;
            }
            size += own_size(node, features);
        }
        size
    }
}

fn own_size(node: &Node, features: &Features) -> f64 {
    let weight_size = |weight: &Weight| {
        if weight.is_neutral() {
            words::NEUTRAL
        } else {
            1.0
        }
    };
    let weights: f64 = node.weights().iter().map(weight_size).sum();
    match node {
        Node::Constant(_) => weights,
        Node::Column(quantity) => features.quantities[*quantity].size,
        Node::Table(table) => {
            let axes = table.axes.iter().map(|axis| axis_size(axis, features));
            let frame = words::SECOND_AXIS * (table.axes.len() - 1) as f64;
            words::CELL * table.cells.len() as f64 + axes.sum::<f64>() + frame
        }
        Node::Brackets { .. } => words::CELL * weights + words::CONSTRUCT,
        Node::Chain(Operator::Product, factors) => {
            words::DIVISOR * factors.iter().filter(|factor| factor.is_inverse).count() as f64
        }
        Node::Chain(Operator::Sum, _) | Node::Junction(..) => 0.0,
        Node::Extreme(..) | Node::If { .. } => words::CONSTRUCT,
        Node::Round { .. } => words::ROUNDING,
        Node::Test(Test::Threshold { .. }) => words::CUT,
        Node::Test(Test::Member { category, levels }) => {
            features.categories[*category].test_size(*levels)
        }
    }
}

fn axis_size(axis: &Axis, features: &Features) -> f64 {
    match axis {
        Axis::Bands { cuts, .. } => words::CUT * cuts.len() as f64,
        Axis::Groups { category, groups } => {
            let category = &features.categories[*category];
            let unnamed = groups.iter().map(|group| group.len()).max().unwrap_or(0);
            category.size + category.level_size() * (category.levels.len() - unnamed) as f64
        }
    }
}
