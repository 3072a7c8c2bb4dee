//! The terms that an edit may bring in: columns, parts of the formula, and a few combinations of two.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::repertoire::Repertoire;
use crate::features::Features;
use crate::graph::{Graph, Node, NodeId, Operand, Operator};
use crate::train::Trainer;
use crate::tuning::{growth, words};

pub(super) struct Term {
    pub(super) node: NodeId,
    /// What a mention of it adds to the size.
    pub(super) size: f64,
    /// Whether it may be computed with, and not only tested.
    pub(super) is_operand: bool,
    pub(super) origin: Origin,
    /// The rows of the sample, by ascending value.
    pub(super) order: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Column,
    /// A part of the formula that has weights.
    Formula,
    /// Columns joined by arithmetic alone.
    Combination,
    /// It is only computed with, since a test of it is one of its divisor.
    Reciprocal,
}

impl Origin {
    fn is_in(self, repertoire: Repertoire) -> bool {
        match repertoire {
            Repertoire::Points => self == Self::Column,
            Repertoire::Tables => matches!(self, Self::Column | Self::Combination),
            Repertoire::Columns => self != Self::Formula,
            Repertoire::All => true,
        }
    }
}

/// Adds spare nodes to `graph` for the terms that it lacks, and evaluates it.
pub(super) fn terms(
    graph: &mut Graph,
    trainer: &mut Trainer<'_>,
    repertoire: Repertoire,
    rng: &mut SmallRng,
) -> Vec<Term> {
    let mut terms = formula_terms(graph);
    terms.retain(|term| term.origin.is_in(repertoire));
    terms.extend(column_terms(graph, trainer.features, rng));
    let operands: Vec<&Term> = terms.iter().filter(|term| term.is_operand).collect();
    let count = growth::COMBINATIONS + growth::FIRST_COMBINATIONS.saturating_sub(graph.root);
    let combinations: Vec<Term> = (0..count)
        .filter_map(|_| combination(graph, &operands, trainer.features, rng))
        .collect();
    let reciprocals: Vec<Term> = operands
        .iter()
        .filter(|term| term.origin == Origin::Column || rng.random_bool(growth::RECIPROCALS))
        .map(|divisor| {
            let node = graph.add(Node::Chain(
                Operator::Product,
                vec![Operand::inverse(divisor.node)],
            ));
            term(node, divisor.size + words::DIVISOR, Origin::Reciprocal)
        })
        .collect();
    terms.extend(combinations);
    terms.extend(reciprocals);
    terms.retain(|term| term.origin.is_in(repertoire));

    trainer.evaluate(graph);
    trainer.spend(terms.len() * crate::tuning::training::SORTING);
    let rows = trainer.sample.len();
    terms.retain_mut(|term| {
        let values = trainer.pass.values(term.node);
        term.order = ascending(values, 0..rows as u32);
        let varies = values[term.order[0] as usize] < values[term.order[rows - 1] as usize];
        varies && values.iter().all(|value| value.is_finite())
    });
    terms
}

pub(super) fn ascending(values: &[f64], rows: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut keyed: Vec<(f64, u32)> = rows
        .into_iter()
        .map(|row| (values[row as usize], row))
        .collect();
    keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    keyed.into_iter().map(|(_, row)| row).collect()
}

fn term(node: NodeId, size: f64, origin: Origin) -> Term {
    Term {
        node,
        size,
        is_operand: true,
        origin,
        order: Vec::new(),
    }
}

fn formula_terms(graph: &Graph) -> Vec<Term> {
    let is_term =
        |&node: &NodeId| !graph.nodes[node].is_leaf() && !graph.nodes[node].is_condition();
    let nodes = (0..=graph.root).filter(is_term);
    let is_weighted = graph.containing(|_, node| !node.weights().is_empty());
    let origin = |node: NodeId| {
        if is_weighted[node] {
            Origin::Formula
        } else {
            Origin::Combination
        }
    };
    nodes
        .map(|node| term(node, words::REUSE, origin(node)))
        .collect()
}

/// Those that the formula uses come first; of a wide table, the others are a random choice.
fn column_terms(graph: &mut Graph, features: &Features, rng: &mut SmallRng) -> Vec<Term> {
    let mut quantities: Vec<usize> = (0..features.quantities.len()).collect();
    quantities.shuffle(rng);
    quantities.sort_by_key(|&quantity| !graph.nodes.contains(&Node::Column(quantity)));
    quantities.truncate(growth::COLUMNS);
    let column = |quantity: usize| {
        let described = &features.quantities[quantity];
        Term {
            is_operand: described.is_operand,
            ..term(
                graph.add(Node::Column(quantity)),
                described.size,
                Origin::Column,
            )
        }
    };
    quantities.into_iter().map(column).collect()
}

fn combination(
    graph: &mut Graph,
    operands: &[&Term],
    features: &Features,
    rng: &mut SmallRng,
) -> Option<Term> {
    let mut pick = || {
        let weight = |term: &&Term| match term.origin {
            Origin::Column if graph.nodes[..=graph.root].contains(&graph.nodes[term.node]) => {
                2.0 * growth::COLUMN_PREFERENCE
            }
            Origin::Column => growth::COLUMN_PREFERENCE,
            _ => 1.0,
        };
        operands.choose_weighted(rng, weight).ok()
    };
    let first = pick()?;
    let second = pick()?;
    let mut operator = if rng.random() {
        Operator::Sum
    } else {
        Operator::Product
    };
    let mut is_inverse = rng.random();
    // Nobody adds a count to an income.
    if let (Node::Column(a), Node::Column(b)) =
        (&graph.nodes[first.node], &graph.nodes[second.node])
        && !features.are_comparable(*a, *b)
    {
        operator = Operator::Product;
    }
    if first.node == second.node {
        operator = Operator::Product;
        is_inverse = false;
    }
    let node = second.node;
    let combined = graph.join(operator, first.node, Operand { node, is_inverse });
    Some(term(
        combined,
        first.size + second.size,
        Origin::Combination,
    ))
}
