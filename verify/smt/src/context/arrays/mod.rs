//! Arrays, by lemmas on demand (Brummayer and Biere).
//!
//! The search takes a read for a variable, and an equation between arrays for a Boolean one. `graph` then tries
//! to build arrays that fit those values, and where it cannot, names instances of read-over-write, congruence
//! and extensionality that they break.

mod graph;

use graybox_sat::{Lit, Var};
use rustc_hash::FxHashMap;

use super::Context;
use super::encode::Encoded;
use super::goals::Goals;
use crate::{Array, Op, Term, Value};

/// A term of an array sort.
struct Node {
    term: Term,
    /// It is a goal where the array matters.
    need: Var,
    /// The array in the latest model: the element wherever none is listed, unless that is zero, and the list.
    default: Option<Value>,
    entries: Vec<(Value, Value)>,
}

struct Equality {
    nodes: [usize; 2],
    var: Var,
}

#[derive(Default)]
pub(super) struct Arrays {
    nodes: Vec<Node>,
    /// Each `select`, and the variable that is a goal where it matters.
    reads: Vec<(Term, Var)>,
    equalities: Vec<Equality>,
    by_nodes: FxHashMap<[usize; 2], Var>,
}

impl Arrays {
    pub(super) fn add_read(&mut self, read: &Term, need: Var) {
        self.reads.push((read.clone(), need));
    }

    pub(super) fn need(&self, node: usize) -> Var {
        self.nodes[node].need
    }

    /// The arrays and reads that matter.
    pub(super) fn relevant_terms<'a>(&'a self, goals: &'a Goals) -> impl Iterator<Item = &'a Term> {
        let all = self
            .nodes
            .iter()
            .map(|node| (&node.term, node.need))
            .chain(self.reads.iter().map(|read| (&read.0, read.1)));
        all.filter(|(_, need)| goals.contains(*need))
            .map(|(term, _)| term)
    }

    /// A node's array in the latest model.
    pub(super) fn value(&self, node: usize) -> Value {
        let Node {
            term,
            default,
            entries,
            ..
        } = &self.nodes[node];
        let sort = term.sort().as_array().expect("a node is an array");
        let mut array = Array::constant(
            sort,
            default.clone().unwrap_or_else(|| Value::zero(sort.element)),
        );
        entries
            .iter()
            .for_each(|(index, element)| array.set(index.clone(), element.clone()));
        array.into()
    }
}

impl Context {
    pub(super) fn node_of(&self, term: &Term) -> usize {
        let Encoded::Array(node) = self.encoded[term] else {
            unreachable!("`{term}` is an array")
        };
        node
    }

    /// The node of an array whose operands have been encoded.
    pub(super) fn encode_array(&mut self, term: &Term) -> usize {
        let gate = self.operand_needs(term);
        let node = self.arrays.nodes.len();
        let need = self.new_goal(gate, true);
        self.arrays.nodes.push(Node {
            term: term.clone(),
            need,
            default: None,
            entries: Vec::new(),
        });
        match (term.op(), term.args()) {
            (Op::Select, _) => self.arrays.add_read(term, need),
            (Op::Ite, [condition, yes, no]) => {
                let branches =
                    [yes, no].map(|branch| self.array_equality(node, self.node_of(branch)));
                self.define_choice(need, self.lit_of(condition), branches);
            }
            _ => {}
        }
        node
    }

    pub(super) fn array_equality(&mut self, left: usize, right: usize) -> Lit {
        let nodes = [left.min(right), left.max(right)];
        if let Some(known) = self.arrays.by_nodes.get(&nodes) {
            return known.is(true);
        }
        let gate = self.gates.needs(nodes.map(|node| self.arrays.need(node)));
        let [left, right] = nodes.map(|node| self.arrays.nodes[node].term.clone());
        let var = self.new_var(gate, || left.equals(right));
        self.arrays.by_nodes.insert(nodes, var);
        self.arrays.equalities.push(Equality { nodes, var });
        var.is(true)
    }
}
