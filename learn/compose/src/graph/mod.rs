//! A formula as a network: nodes that compute in floating point, with weights that can be trained.
//!
//! A condition is a node too. Its value is 0 or 1, so it has an adjoint like any other node.

mod algebra;
mod build;
mod express;
pub(crate) mod laws;
mod normalise;
mod polyline;
pub(crate) mod reshape;
pub(crate) mod simplify;
mod size;
mod table;

use graybox_core::expr::RoundingMode;

pub(crate) use self::table::{Axis, Table};
use crate::cut::Cut;
use crate::levels::Levels;

/// A position in [`Graph::nodes`].
pub(crate) type NodeId = usize;

/// A number in a formula.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weight {
    pub(crate) value: f64,
    /// Training leaves it alone.
    pub(crate) is_fixed: bool,
    /// It is written as a decimal divided by this, as `1/1.19` or `7/12` are.
    pub(crate) divisor: f64,
}

impl Weight {
    pub(crate) fn free(value: f64) -> Self {
        Self {
            value,
            is_fixed: false,
            divisor: 1.0,
        }
    }

    pub(crate) fn fixed(value: f64) -> Self {
        Self {
            is_fixed: true,
            ..Self::free(value)
        }
    }

    pub(crate) fn is_exactly(self, value: f64) -> bool {
        self.is_fixed && self.value == value
    }

    /// Whether it is a fixed 0 or 1, which costs next to nothing to write.
    pub(crate) fn is_neutral(self) -> bool {
        self.is_exactly(0.0) || self.is_exactly(1.0)
    }

    /// The result of `operation` on both values. It is fixed if both are.
    pub(crate) fn combine(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            value: operation(self.value, other.value),
            is_fixed: self.is_fixed && other.is_fixed,
            divisor: self.divisor * other.divisor,
        }
    }
}

/// A summand or a factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Operand {
    pub(crate) node: NodeId,
    /// It is subtracted from a sum, or divides a product.
    pub(crate) is_inverse: bool,
}

impl Operand {
    pub(crate) fn plain(node: NodeId) -> Self {
        Self {
            node,
            is_inverse: false,
        }
    }

    pub(crate) fn inverse(node: NodeId) -> Self {
        Self {
            node,
            is_inverse: true,
        }
    }
}

/// How the operands of a [`Node::Chain`] are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Sum,
    Product,
}

impl Operator {
    /// The value that changes nothing.
    pub(crate) fn identity(self) -> f64 {
        match self {
            Self::Sum => 0.0,
            Self::Product => 1.0,
        }
    }

    pub(crate) fn apply(self, total: f64, operand: f64, is_inverse: bool) -> f64 {
        match (self, is_inverse) {
            (Self::Sum, false) => total + operand,
            (Self::Sum, true) => total - operand,
            (Self::Product, false) => total * operand,
            (Self::Product, true) => total / operand,
        }
    }
}

/// The lesser or the greater of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extreme {
    Min,
    Max,
}

impl Extreme {
    pub(crate) fn of(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Min => Self::Max,
            Self::Max => Self::Min,
        }
    }
}

/// How the conditions of a [`Node::Junction`] are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    All,
    Any,
}

impl Connective {
    pub(crate) fn dual(self) -> Self {
        match self {
            Self::All => Self::Any,
            Self::Any => Self::All,
        }
    }
}

/// An atomic condition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Test {
    /// `key` lies above `cut`, or below it.
    Threshold {
        key: NodeId,
        cut: Cut,
        holds_above: bool,
    },
    /// A category has one of some levels.
    Member { category: usize, levels: Levels },
}

impl Test {
    pub(crate) fn negated(mut self) -> Self {
        match &mut self {
            Self::Threshold { holds_above, .. } => *holds_above = !*holds_above,
            Self::Member { levels, .. } => *levels = levels.complement(),
        }
        self
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Constant(Weight),
    /// A quantity of the [`Features`](crate::features::Features).
    Column(usize),
    Table(Table),
    /// Marginal rates. Each bracket is its start and its rate.
    Brackets {
        amount: NodeId,
        brackets: Vec<[Weight; 2]>,
    },
    Chain(Operator, Vec<Operand>),
    Extreme(Extreme, [NodeId; 2]),
    /// Its gradient passes straight through.
    Round {
        value: NodeId,
        step: f64,
        mode: RoundingMode,
    },
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Test(Test),
    Junction(Connective, Vec<NodeId>),
}

impl Node {
    pub(crate) fn weights(&self) -> &[Weight] {
        match self {
            Self::Constant(weight) => std::slice::from_ref(weight),
            Self::Table(table) => &table.cells,
            Self::Brackets { brackets, .. } => brackets.as_flattened(),
            _ => &[],
        }
    }

    pub(crate) fn weights_mut(&mut self) -> &mut [Weight] {
        match self {
            Self::Constant(weight) => std::slice::from_mut(weight),
            Self::Table(table) => &mut table.cells,
            Self::Brackets { brackets, .. } => brackets.as_flattened_mut(),
            _ => &mut [],
        }
    }

    pub(crate) fn is_condition(&self) -> bool {
        matches!(self, Self::Test(_) | Self::Junction(..))
    }

    pub(crate) fn is_leaf(&self) -> bool {
        matches!(self, Self::Constant(_) | Self::Column(_))
    }

    pub(crate) fn for_each_child(&self, mut visit: impl FnMut(NodeId)) {
        match self {
            Self::Constant(_) | Self::Column(_) | Self::Test(Test::Member { .. }) => {}
            Self::Table(table) => table.axes.iter().filter_map(Axis::key).for_each(visit),
            Self::Brackets { amount: child, .. }
            | Self::Round { value: child, .. }
            | Self::Test(Test::Threshold { key: child, .. }) => visit(*child),
            Self::Chain(_, operands) => operands.iter().for_each(|operand| visit(operand.node)),
            Self::Extreme(_, pair) => pair.iter().copied().for_each(visit),
            Self::If {
                condition,
                then,
                otherwise,
            } => [*condition, *then, *otherwise].into_iter().for_each(visit),
            Self::Junction(_, parts) => parts.iter().copied().for_each(visit),
        }
    }

    /// Replaces each child by what `change` makes of it, in the order of [`Self::for_each_child`].
    pub(crate) fn map_children(&mut self, mut change: impl FnMut(NodeId) -> NodeId) {
        let mut visit = |child: &mut NodeId| *child = change(*child);
        match self {
            Self::Constant(_) | Self::Column(_) | Self::Test(Test::Member { .. }) => {}
            Self::Table(table) => table
                .axes
                .iter_mut()
                .filter_map(Axis::key_mut)
                .for_each(visit),
            Self::Brackets { amount: child, .. }
            | Self::Round { value: child, .. }
            | Self::Test(Test::Threshold { key: child, .. }) => visit(child),
            Self::Chain(_, operands) => operands
                .iter_mut()
                .for_each(|operand| visit(&mut operand.node)),
            Self::Extreme(_, pair) => pair.iter_mut().for_each(visit),
            Self::If {
                condition,
                then,
                otherwise,
            } => [condition, then, otherwise].into_iter().for_each(visit),
            Self::Junction(_, parts) => parts.iter_mut().for_each(visit),
        }
    }

    pub(crate) fn children(&self) -> Vec<NodeId> {
        let mut children = Vec::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    /// The children whose values can become part of its own: not keys, and not conditions.
    pub(crate) fn operands(&self) -> Vec<NodeId> {
        match self {
            Self::Table(_) | Self::Test(_) | Self::Junction(..) => Vec::new(),
            Self::If {
                then, otherwise, ..
            } => vec![*then, *otherwise],
            _ => self.children(),
        }
    }
}

/// Each node stands after its children. Nodes after the root are spare parts, which edits may use.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) root: NodeId,
}

impl Graph {
    pub(crate) fn of_constant(value: f64) -> Self {
        Self {
            nodes: vec![Node::Constant(Weight::free(value))],
            root: 0,
        }
    }

    pub(crate) fn weights(&self) -> impl Iterator<Item = &Weight> {
        self.nodes.iter().flat_map(Node::weights)
    }

    pub(crate) fn weights_mut(&mut self) -> impl Iterator<Item = &mut Weight> {
        self.nodes.iter_mut().flat_map(Node::weights_mut)
    }

    pub(crate) fn free_weights_mut(&mut self) -> impl Iterator<Item = &mut Weight> {
        self.weights_mut().filter(|weight| !weight.is_fixed)
    }

    /// The same formula, in which each weight but 0 and 1 can be trained again.
    pub(crate) fn freed(mut self) -> Self {
        for weight in self.weights_mut().filter(|weight| !weight.is_neutral()) {
            *weight = Weight::free(weight.value);
        }
        self
    }

    pub(crate) fn free_weight_count(&self) -> usize {
        self.weights().filter(|weight| !weight.is_fixed).count()
    }

    pub(crate) fn as_constant(&self, node: NodeId) -> Option<Weight> {
        match self.nodes[node] {
            Node::Constant(weight) => Some(weight),
            _ => None,
        }
    }

    /// For each node, whether `is_marked` holds of it or of a node below it.
    pub(crate) fn containing(&self, is_marked: impl Fn(NodeId, &Node) -> bool) -> Vec<bool> {
        let mut contains = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            let mut found = is_marked(id, node);
            node.for_each_child(|child| found |= contains[child]);
            contains.push(found);
        }
        contains
    }

    /// For each node, whether training can change its value.
    pub(crate) fn trainable(&self) -> Vec<bool> {
        self.containing(|_, node| node.weights().iter().any(|weight| !weight.is_fixed))
    }

    /// For each node, how often the formula refers to it.
    pub(crate) fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        let mut pending = vec![self.root];
        while let Some(node) = pending.pop() {
            uses[node] += 1;
            if uses[node] == 1 {
                self.nodes[node].for_each_child(|child| pending.push(child));
            }
        }
        uses
    }

    /// Whether two nodes are written alike.
    pub(crate) fn are_equal(&self, a: NodeId, b: NodeId) -> bool {
        if a == b {
            return true;
        }
        let [left, right] = [a, b].map(|node| &self.nodes[node]);
        if left.is_leaf() || std::mem::discriminant(left) != std::mem::discriminant(right) {
            return left == right;
        }
        self.have_same_shape(a, b)
            && left.weights() == right.weights()
            && std::iter::zip(left.children(), right.children()).all(|(a, b)| self.are_equal(a, b))
    }

    /// Whether two nodes differ in nothing but their children and their weights.
    pub(crate) fn have_same_shape(&self, a: NodeId, b: NodeId) -> bool {
        let [left, right] = [a, b].map(|node| {
            let mut shape = self.nodes[node].clone();
            shape.map_children(|_| 0);
            shape.weights_mut().fill(Weight::free(0.0));
            shape
        });
        left == right
    }
}
