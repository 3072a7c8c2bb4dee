//! Moving a constant factor or offset into a node. Each function adds a node with the value that it names.

use super::{Graph, Node, NodeId, Operand, Operator, Weight};

impl Graph {
    /// `node` plus or times a constant.
    pub(crate) fn combined(&mut self, operator: Operator, node: NodeId, constant: f64) -> NodeId {
        match operator {
            Operator::Sum => self.shifted(node, constant),
            Operator::Product => self.scaled(node, constant),
        }
    }

    /// `factor * node`, with the factor as far inside as it goes.
    pub(crate) fn scaled(&mut self, node: NodeId, factor: f64) -> NodeId {
        let scale = |weight: &mut Weight| {
            if !weight.is_exactly(0.0) {
                *weight = Weight::free(weight.value * factor);
            }
        };
        let mut scaled = self.nodes[node].clone();
        match &mut scaled {
            Node::Constant(_) | Node::Table(_) => scaled.weights_mut().iter_mut().for_each(scale),
            Node::Brackets { brackets, .. } => {
                brackets.iter_mut().for_each(|[_, rate]| scale(rate))
            }
            Node::Chain(Operator::Sum, operands) => {
                for operand in operands {
                    operand.node = self.scaled(operand.node, factor.abs());
                    operand.is_inverse ^= factor < 0.0;
                }
            }
            Node::Extreme(extreme, pair) => {
                if factor < 0.0 {
                    *extreme = extreme.opposite();
                }
                *pair = pair.map(|child| self.scaled(child, factor));
            }
            Node::If {
                then, otherwise, ..
            } => {
                *then = self.scaled(*then, factor);
                *otherwise = self.scaled(*otherwise, factor);
            }
            _ => return self.multiple(factor, node),
        }
        self.add(scaled)
    }

    /// `node + offset`, with the offset as far inside as it goes.
    pub(crate) fn shifted(&mut self, node: NodeId, offset: f64) -> NodeId {
        let mut shifted = self.nodes[node].clone();
        match &mut shifted {
            Node::Constant(_) | Node::Table(_) => {
                for weight in shifted.weights_mut() {
                    *weight = Weight::free(weight.value + offset);
                }
            }
            Node::Extreme(..) => shifted.map_children(|child| self.shifted(child, offset)),
            Node::If {
                then, otherwise, ..
            } => {
                *then = self.shifted(*then, offset);
                *otherwise = self.shifted(*otherwise, offset);
            }
            Node::Chain(Operator::Product, operands) => {
                let Some((factor, inner)) = self.as_multiple(operands) else {
                    return self.offset(node, offset);
                };
                let inner = self.shifted(inner, offset / factor);
                return self.multiple(factor, inner);
            }
            _ => return self.offset(node, offset),
        }
        self.add(shifted)
    }

    /// The constant and the other factor of a product of just those two.
    pub(crate) fn as_multiple(&self, operands: &[Operand]) -> Option<(f64, NodeId)> {
        let [other, last] = operands else { return None };
        let factor = self.as_constant(last.node)?.value;
        (!other.is_inverse && !last.is_inverse && factor != 0.0).then_some((factor, other.node))
    }

    /// The operands of `node` as a chain, which has only the node itself if it is no such chain.
    pub(crate) fn operands_under(&self, operator: Operator, node: NodeId) -> Vec<Operand> {
        match &self.nodes[node] {
            Node::Chain(own, operands) if *own == operator => operands.clone(),
            _ => vec![Operand::plain(node)],
        }
    }
}
