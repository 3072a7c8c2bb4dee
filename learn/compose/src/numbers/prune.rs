//! Making a formula smaller. Each simplification is a guess, which training then bears out or not.

use std::iter::zip;

use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use crate::graph::simplify::simplified;
use crate::graph::{Graph, Node, NodeId};
use crate::train::linear::{dot, sum_over};
use crate::train::{Fitted, Trainer};
use crate::tuning::pruning;

/// Simplifies for as long as that lowers the score, within a limit on its work.
pub(crate) fn prune(trainer: &mut Trainer<'_>, mut best: Fitted, rng: &mut SmallRng) -> Fitted {
    let last_work = trainer.work + pruning::MOST_WORK;
    loop {
        let mut candidates = simplifications(trainer, &best.graph);
        candidates.shuffle(rng);
        let start = best.clone();
        for candidate in candidates {
            if trainer.work >= last_work {
                return best;
            }
            if candidate.size(trainer.features) > start.size - pruning::LEAST_SAVING {
                continue;
            }
            let fitted = trainer.refit(candidate, best.score);
            if fitted.score < best.score {
                best = fitted;
                // What costs no accuracy is taken at once. Otherwise another may cost less.
                if best.loss < start.loss + pruning::HARMLESS {
                    break;
                }
            }
        }
        if best.score >= start.score {
            return best;
        }
    }
}

/// Formulas that are probably smaller than `graph`, and may do as well once trained.
pub(crate) fn simplifications(trainer: &mut Trainer<'_>, graph: &Graph) -> Vec<Graph> {
    trainer.evaluate(graph);
    trainer.pass.backward(graph, &trainer.sample, None);
    let mut found = Vec::new();
    for site in 0..graph.nodes.len() {
        found.extend(simplified(graph, site, trainer.features));
        if !graph.nodes[site].is_condition() {
            substitute(trainer, graph, site, &mut found);
        }
    }
    trainer.spend(graph.nodes.len().pow(2));
    trainer.work +=
        pruning::BUILD_WORK * (found.len() * (graph.nodes.len() + graph.weights().count())) as u64;
    found
}

/// Puts in a node's place a constant, or a column or another node that has nearly its values where they matter.
fn substitute(trainer: &Trainer<'_>, graph: &Graph, site: NodeId, found: &mut Vec<Graph>) {
    let mut replace =
        |build: &dyn Fn(&mut Graph) -> NodeId| found.push(graph.replaced(site, build));
    let pass = &trainer.pass;
    let values = pass.values(site);
    let weights: Vec<f64> = pass
        .adjoints(site)
        .iter()
        .map(|adjoint| adjoint * adjoint)
        .collect();
    let total: f64 = weights.iter().sum();
    if total == 0.0 || !total.is_finite() {
        return;
    }
    let mean = dot(&weights, values) / total;
    if let Some(weight) = graph.as_constant(site) {
        let is_alternative =
            |node: &Node| !matches!(node, Node::Chain(..)) && node.operands().contains(&site);
        if !weight.is_fixed && graph.nodes.iter().any(is_alternative) {
            let is_near_one = (mean - 1.0).abs() < pruning::NEAR_ONE;
            replace(&|graph| graph.fixed(if is_near_one { 1.0 } else { 0.0 }));
        }
        return;
    }
    if site != graph.root {
        replace(&|graph| graph.free(mean));
    }
    let is_plain = |quantity: usize| trainer.features.quantities[quantity].size <= 1.0;
    if matches!(graph.nodes[site], Node::Column(quantity) if is_plain(quantity)) {
        return;
    }

    let centred: Vec<f64> = zip(values, &weights)
        .map(|(value, weight)| weight * (value - mean))
        .collect();
    let variance = dot(&centred, values);
    let above = graph.containing(|node, _| node == site);
    let nodes = (0..graph.nodes.len())
        .filter(|&node| {
            !above[node] && !graph.nodes[node].is_leaf() && !graph.nodes[node].is_condition()
        })
        .map(|node| (Substitute::Node(node), pass.values(node)));
    let columns = zip(&trainer.features.quantities, &trainer.sample.quantities)
        .enumerate()
        .filter(|(_, (described, _))| described.is_operand)
        .map(|(quantity, (_, values))| (Substitute::Column(quantity), values.as_slice()));
    let mut lines: Vec<Line> = columns
        .chain(nodes)
        .map(|(term, others)| {
            let other_mean = dot(&weights, others) / total;
            let spread = sum_over(&weights, others, |weight, other| {
                weight * (other - other_mean).powi(2)
            });
            let covariance = dot(&centred, others);
            let slope = covariance / spread;
            Line {
                term,
                slope,
                offset: mean - slope * other_mean,
                unexplained: 1.0 - slope * covariance / variance,
            }
        })
        .filter(|line| line.unexplained < pruning::UNEXPLAINED)
        .collect();
    lines.sort_by(|a, b| a.unexplained.total_cmp(&b.unexplained));
    for line in lines.into_iter().take(pruning::SUBSTITUTES) {
        let term = |graph: &mut Graph| match line.term {
            Substitute::Node(node) => node,
            Substitute::Column(quantity) => graph.add(Node::Column(quantity)),
        };
        if (line.slope - 1.0).abs() < pruning::NEAR_ONE {
            replace(&term);
        }
        replace(&|graph| {
            let term = term(graph);
            graph.multiple(line.slope, term)
        });
        replace(&|graph| {
            let term = term(graph);
            let multiple = graph.multiple(line.slope, term);
            graph.offset(multiple, line.offset)
        });
    }
}

#[derive(Clone, Copy)]
enum Substitute {
    Column(usize),
    Node(NodeId),
}

/// A node's values as a linear function of a term.
struct Line {
    term: Substitute,
    slope: f64,
    offset: f64,
    /// The share of the node's variance that the line misses.
    unexplained: f64,
}
