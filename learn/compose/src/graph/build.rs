//! Adding nodes to a graph, and putting one in the place of another.

use super::{Extreme, Graph, Node, NodeId, Operand, Operator, Test, Weight};

impl Graph {
    pub(crate) fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(crate) fn constant(&mut self, weight: Weight) -> NodeId {
        self.add(Node::Constant(weight))
    }

    pub(crate) fn free(&mut self, value: f64) -> NodeId {
        self.constant(Weight::free(value))
    }

    pub(crate) fn fixed(&mut self, value: f64) -> NodeId {
        self.constant(Weight::fixed(value))
    }

    pub(crate) fn join(&mut self, operator: Operator, a: NodeId, b: Operand) -> NodeId {
        self.add(Node::Chain(operator, vec![Operand::plain(a), b]))
    }

    pub(crate) fn sum(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.join(Operator::Sum, a, Operand::plain(b))
    }

    pub(crate) fn difference(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.join(Operator::Sum, a, Operand::inverse(b))
    }

    pub(crate) fn product(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.join(Operator::Product, a, Operand::plain(b))
    }

    pub(crate) fn quotient(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.join(Operator::Product, a, Operand::inverse(b))
    }

    /// `factor * node`, with a free factor.
    pub(crate) fn multiple(&mut self, factor: f64, node: NodeId) -> NodeId {
        let factor = self.free(factor);
        self.product(factor, node)
    }

    /// `node + offset`, with a free offset.
    pub(crate) fn offset(&mut self, node: NodeId, offset: f64) -> NodeId {
        let offset = self.free(offset);
        self.sum(node, offset)
    }

    pub(crate) fn extreme(&mut self, extreme: Extreme, a: NodeId, b: NodeId) -> NodeId {
        self.add(Node::Extreme(extreme, [a, b]))
    }

    pub(crate) fn choice(&mut self, condition: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
        self.add(Node::If {
            condition,
            then,
            otherwise,
        })
    }

    pub(crate) fn branch(&mut self, test: Test, then: NodeId, otherwise: NodeId) -> NodeId {
        let condition = self.add(Node::Test(test));
        self.choice(condition, then, otherwise)
    }

    /// Appends a copy of what lies below `node` in `source`, with weights of its own.
    pub(crate) fn import(&mut self, source: &Self, node: NodeId) -> NodeId {
        self.copy(source, node, &mut vec![None; source.nodes.len()])
    }

    /// Leaves are copied for each use, so that an edit can change one use alone.
    fn copy(&mut self, source: &Self, id: NodeId, copies: &mut [Option<NodeId>]) -> NodeId {
        if let Some(copy) = copies[id] {
            return copy;
        }
        let mut node = source.nodes[id].clone();
        node.map_children(|child| self.copy(source, child, copies));
        let is_leaf = node.is_leaf();
        let copy = self.add(node);
        copies[id] = (!is_leaf).then_some(copy);
        copy
    }

    /// The same formula, without the nodes that it does not use.
    pub(crate) fn compacted(&self) -> Self {
        let mut compact = Self {
            nodes: Vec::with_capacity(self.root + 1),
            root: 0,
        };
        compact.root = compact.import(self, self.root);
        compact
    }

    /// The normalised formula in which the node that `build` adds takes the place of `site`. That node may use
    /// `site` itself, but no node of the formula above it.
    pub(crate) fn replaced(&self, site: NodeId, build: impl FnOnce(&mut Self) -> NodeId) -> Self {
        let mut edited = self.clone();
        let replacement = build(&mut edited);
        let redirect = |node: NodeId| if node == site { replacement } else { node };
        for node in &mut edited.nodes[site + 1..=self.root] {
            node.map_children(redirect);
        }
        edited.root = redirect(self.root);
        edited.normalised()
    }

    /// The normalised formula with `node` in the place of `site`.
    pub(crate) fn with_node(&self, site: NodeId, node: Node) -> Self {
        self.replaced(site, |graph| graph.add(node))
    }
}
