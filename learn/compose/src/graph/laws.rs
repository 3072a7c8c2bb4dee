//! The laws of algebra that give a formula another form, and leave its values alone.

use graybox_core::expr::RoundingMode;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};

use super::{Axis, Extreme, Graph, Node, NodeId, Operand, Operator, Test, Weight};
use crate::tuning::growth;

/// The formula with one node rewritten, if the law applies there.
type Law = fn(&Graph, NodeId, &mut SmallRng) -> Option<Graph>;

/// The formula after one random law of algebra. Its values stay, but for the last digits and for ties.
pub(crate) fn rewritten(graph: &Graph, rng: &mut SmallRng) -> Option<Graph> {
    const LAWS: [Law; 10] = [
        bases_gathered,
        constant_moved_across,
        amount_moved,
        constant_pulled_out,
        constant_pushed_in,
        operand_distributed,
        brackets_unfolded,
        step_made_one,
        step_scaled,
        mode_changed,
    ];
    (0..growth::REWRITE_TRIES).find_map(|_| {
        let site = rng.random_range(0..graph.nodes.len());
        let law = LAWS[rng.random_range(0..LAWS.len())];
        law(graph, site, rng).filter(|rewritten| rewritten != graph)
    })
}

/// A number other than zero in a node or just below it, or now and then a unit.
fn nearby_constant(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<f64> {
    if rng.random_bool(growth::UNIT_CONSTANT) {
        return growth::UNITS.choose(rng).copied();
    }
    let mut near = vec![site];
    for operand in graph.nodes[site].operands() {
        near.push(operand);
        if matches!(graph.nodes[operand], Node::Chain(..)) {
            near.extend(graph.nodes[operand].operands());
        }
    }
    let weights = near.iter().flat_map(|&node| graph.nodes[node].weights());
    let values: Vec<f64> = weights
        .map(|weight| weight.value)
        .filter(|&value| value != 0.0)
        .collect();
    values.choose(rng).copied()
}

/// `2*x + 6` as `2*(x + 3)`, or `max(x, 40)` as `max(x - 40, 0) + 40`.
fn constant_pulled_out(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let node = &graph.nodes[site];
    if node.is_leaf() || node.is_condition() || matches!(node, Node::Chain(Operator::Product, _)) {
        return None;
    }
    let constant = nearby_constant(graph, site, rng)?;
    let is_factor: bool = rng.random();
    let sign = if rng.random_bool(growth::OTHER_SIGN) {
        -1.0
    } else {
        1.0
    };
    Some(graph.replaced(site, |graph| {
        if is_factor {
            let rest = graph.scaled(site, sign / constant);
            // A fixed constant is not folded back into a table.
            let factor = graph.fixed(sign * constant);
            graph.product(factor, rest)
        } else {
            let rest = graph.shifted(site, -sign * constant);
            let offset = graph.fixed(sign * constant);
            graph.sum(rest, offset)
        }
    }))
}

fn constant_pushed_in(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let Node::Chain(operator, operands) = &graph.nodes[site] else {
        return None;
    };
    let mut operands = operands.clone();
    let constant = graph.as_constant(operands.pop()?.node)?.value;
    let at = (!operands.is_empty()).then(|| rng.random_range(0..operands.len()))?;
    let taker = operands[at];
    let constant = operator.apply(operator.identity(), constant, taker.is_inverse);
    Some(graph.replaced(site, |graph| {
        operands[at].node = graph.combined(*operator, taker.node, constant);
        graph.add(Node::Chain(*operator, operands))
    }))
}

/// A constant of one operand of a sum or a product, given to another.
fn constant_moved_across(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let Node::Chain(operator, operands) = &graph.nodes[site] else {
        return None;
    };
    let mut operands = operands.clone();
    operands.shuffle(rng);
    let [giver, taker, ..] = operands[..] else {
        return None;
    };
    let constant = nearby_constant(graph, giver.node, rng)?;
    Some(graph.replaced(site, |graph| {
        let taken = operator.apply(
            operator.identity(),
            constant,
            giver.is_inverse != taker.is_inverse,
        );
        operands[0].node = graph.combined(
            *operator,
            giver.node,
            operator.apply(operator.identity(), constant, true),
        );
        operands[1].node = graph.combined(*operator, taker.node, taken);
        graph.add(Node::Chain(*operator, operands))
    }))
}

/// A sum in which each table's least cell is 0, or a product in which some cell of each is 1.
fn bases_gathered(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let Node::Chain(operator, operands) = &graph.nodes[site] else {
        return None;
    };
    let mut operands = operands.clone();
    Some(graph.replaced(site, |graph| {
        for at in 0..operands.len() {
            let Some(table) = graph
                .as_table(operands[at].node)
                .filter(|table| table.cells.len() > 1)
            else {
                continue;
            };
            let values = table.cells.iter().map(|cell| cell.value);
            let base = match operator {
                Operator::Sum => values.fold(f64::INFINITY, f64::min),
                Operator::Product => values
                    .filter(|&value| value != 0.0)
                    .choose(rng)
                    .unwrap_or(1.0),
            };
            let inverse = operator.apply(operator.identity(), base, true);
            operands[at].node = graph.combined(*operator, operands[at].node, inverse);
            let node = graph.fixed(base);
            operands.push(Operand {
                node,
                ..operands[at]
            });
        }
        graph.add(Node::Chain(*operator, operands))
    }))
}

/// An offset or a factor of what brackets, bands or a test look at, moved into their numbers.
fn amount_moved(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let mut node = graph.nodes[site].clone();
    if !matches!(node, Node::Brackets { .. } | Node::Table(_) | Node::Test(_)) {
        return None;
    }
    let key = *node.children().choose(rng)?;
    let constant = nearby_constant(graph, key, rng)?;
    let operator = if rng.random() && constant > 0.0 {
        Operator::Product
    } else {
        Operator::Sum
    };
    let moved = |value: &mut f64| *value = operator.apply(*value, constant, true);
    match &mut node {
        Node::Brackets { brackets, .. } => {
            for [start, rate] in brackets {
                moved(&mut start.value);
                rate.value *= if operator == Operator::Product {
                    constant
                } else {
                    1.0
                };
            }
        }
        Node::Test(Test::Threshold { cut, .. }) => moved(&mut cut.at),
        Node::Table(table) => {
            for axis in &mut table.axes {
                if let Axis::Bands { key: own, cuts } = axis
                    && *own == key
                {
                    cuts.iter_mut().for_each(|cut| moved(&mut cut.at));
                }
            }
        }
        _ => return None,
    }
    Some(graph.replaced(site, |graph| {
        let new_key = graph.combined(
            operator,
            key,
            operator.apply(operator.identity(), constant, true),
        );
        node.map_children(|child| if child == key { new_key } else { child });
        graph.add(node)
    }))
}

/// `x*(a + b)` as `x*a + x*b`; likewise into both branches of a choice, or both sides of a bound.
fn operand_distributed(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let Node::Chain(operator, operands) = &graph.nodes[site] else {
        return None;
    };
    let mut operands = operands.clone();
    operands.shuffle(rng);
    let moved = operands.pop()?;
    let taker = operands.last().copied().filter(|taker| !taker.is_inverse)?;
    let takes = match &graph.nodes[taker.node] {
        Node::Chain(Operator::Sum, _) => *operator == Operator::Product,
        Node::If { .. } | Node::Extreme(..) => true,
        _ => false,
    };
    takes.then(|| {
        graph.replaced(site, |graph| {
            let mut node = graph.nodes[taker.node].clone();
            node.map_children(|child| {
                if graph.nodes[child].is_condition() {
                    child
                } else {
                    graph.join(*operator, child, moved)
                }
            });
            operands.pop();
            operands.push(Operand::plain(graph.add(node)));
            graph.add(Node::Chain(*operator, operands))
        })
    })
}

/// Brackets as a sum of hinges, with the first two as a bound where the first starts at zero.
fn brackets_unfolded(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let Node::Brackets { amount, brackets } = &graph.nodes[site] else {
        return None;
    };
    let [
        [first_start, first_rate],
        [second_start, second_rate],
        later @ ..,
    ] = &brackets[..]
    else {
        return None;
    };
    let is_capped: bool = rng.random();
    Some(graph.replaced(site, |graph| {
        let mut first = *amount;
        if first_start.value != 0.0 {
            let excess = graph.offset(first, -first_start.value);
            let zero = graph.fixed(0.0);
            first = graph.extreme(Extreme::Max, excess, zero);
        }
        let carried = if is_capped {
            second_rate.value
        } else {
            first_rate.value
        };
        let mut total = graph.multiple(carried, first);
        let mut rest: Vec<[Weight; 2]> = later.to_vec();
        if is_capped {
            let cap = graph.free(second_start.value - first_start.value);
            let capped = graph.extreme(Extreme::Min, first, cap);
            let capped = graph.multiple(first_rate.value - carried, capped);
            total = if carried == 0.0 {
                capped
            } else {
                graph.sum(total, capped)
            };
        } else {
            rest.insert(0, [*second_start, *second_rate]);
        }
        for [_, rate] in &mut rest {
            *rate = Weight::free(rate.value - carried);
        }
        let rest = graph.add(Node::Brackets {
            amount: *amount,
            brackets: rest,
        });
        graph.sum(total, rest)
    }))
}

/// Rounding to 60 as 60 times a count of sixties.
fn step_made_one(graph: &Graph, site: NodeId, _: &mut SmallRng) -> Option<Graph> {
    let Node::Round { step, .. } = graph.nodes[site] else {
        return None;
    };
    with_step(graph, site, 1.0 / step)
}

/// A factor around a rounding, moved into it.
fn step_scaled(graph: &Graph, site: NodeId, _: &mut SmallRng) -> Option<Graph> {
    let Node::Chain(Operator::Product, operands) = &graph.nodes[site] else {
        return None;
    };
    let (factor, rounding) = graph.as_multiple(operands)?;
    with_step(graph, rounding, factor.abs())
}

fn with_step(graph: &Graph, site: NodeId, factor: f64) -> Option<Graph> {
    let Node::Round { value, step, mode } = graph.nodes[site] else {
        return None;
    };
    let step = crate::digits::decimal(step * factor).to_f64();
    (crate::digits::digit_count(step) <= 2).then(|| {
        graph.replaced(site, |graph| {
            let value = graph.multiple(factor, value);
            let rounded = graph.add(Node::Round { value, step, mode });
            graph.multiple(1.0 / factor, rounded)
        })
    })
}

/// Another mode, with the value shifted to make up for it.
fn mode_changed(graph: &Graph, site: NodeId, rng: &mut SmallRng) -> Option<Graph> {
    let Node::Round {
        value,
        step,
        mode: old,
    } = graph.nodes[site]
    else {
        return None;
    };
    let mode = *[RoundingMode::Up, RoundingMode::Down, RoundingMode::HalfUp].choose(rng)?;
    let shift = step * (crate::train::mean_shift(old) - crate::train::mean_shift(mode));
    (mode != old).then(|| {
        graph.replaced(site, |graph| {
            let value = graph.shifted(value, shift);
            graph.add(Node::Round { value, step, mode })
        })
    })
}
