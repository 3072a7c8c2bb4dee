//! How the numbers of a formula are written, and how hard it is to read with them.

use crate::digits::{digit_count, digits_size, power_of_ten, to_digits};
use crate::features::Features;
use crate::graph::{Axis, Extreme, Graph, Node, NodeId, Operand, Operator, Table, Test, Weight};
use crate::tuning::{FLOAT_ERROR, reading, style};

/// For each node, whether it is a constant that something is multiplied by. Only those are written as fractions.
pub(super) fn constant_factors(graph: &Graph) -> Vec<bool> {
    let mut is_factor = vec![false; graph.nodes.len()];
    for node in &graph.nodes {
        if let Node::Chain(Operator::Product, operands) = node {
            for operand in operands {
                is_factor[operand.node] = graph.as_constant(operand.node).is_some();
            }
        }
    }
    is_factor
}

/// The shortest way to write a weight other than zero that `is_good`, and the digits that it takes. A table's cell
/// keeps its divisor; a factor `may_divide` by any short number.
pub(super) fn shortest(
    weight: Weight,
    may_divide: bool,
    is_good: impl Fn(f64) -> bool,
) -> (Weight, usize) {
    let value = weight.value;
    let fraction = |dividend: f64, divisor: f64| Weight {
        divisor,
        ..Weight::fixed(dividend / divisor)
    };
    let own_divisor = if may_divide { 1.0 } else { weight.divisor };
    let decimal = |digits: usize| fraction(to_digits(value * own_divisor, digits), own_divisor);
    for digits in 1..reading::MOST_DIGITS {
        let mut candidates = vec![decimal(digits)];
        if may_divide {
            let divisor = to_digits(1.0 / value.abs(), digits);
            let reciprocal = fraction(value.signum(), divisor);
            if digits <= reading::DIVISOR_DIGITS && divisor >= reading::LEAST_DIVISOR {
                // `/ 139` is likelier than `0.00719`, but `0.05` than `/ 20`.
                let is_likelier =
                    divisor.fract() == 0.0 && digits > 1 && digit_count(reciprocal.value) > digits;
                candidates.insert(usize::from(!is_likelier), reciprocal);
            }
            if digits > reading::FRACTION_DIGITS {
                let over = |divisor| {
                    fraction(
                        to_digits(value * divisor, digits - reading::FRACTION_DIGITS),
                        divisor,
                    )
                };
                candidates.extend(reading::DIVISORS.map(over));
            }
        }
        if let Some(found) = candidates
            .into_iter()
            .find(|candidate| is_good(candidate.value))
        {
            return (found, digits);
        }
    }
    (decimal(reading::MOST_DIGITS), reading::MOST_DIGITS)
}

/// The formula with all weights fixed, and rid of the noise that arithmetic on them has left.
pub(super) fn tidied(mut graph: Graph) -> Graph {
    let largest = graph
        .weights()
        .map(|weight| weight.value.abs())
        .fold(0.0, f64::max);
    let factors = constant_factors(&graph);
    for (node, is_factor) in std::iter::zip(&mut graph.nodes, factors) {
        for weight in node.weights_mut() {
            let value = weight.value;
            let is_good = |short: f64| (short - value).abs() <= FLOAT_ERROR * value.abs();
            let is_zero = !is_factor && value.abs() <= f64::EPSILON * largest.max(1.0) * 16.0;
            *weight = if is_zero || value == 0.0 {
                Weight::fixed(0.0)
            } else {
                shortest(*weight, is_factor, is_good).0
            };
        }
    }
    graph.normalised()
}

/// The words of a formula, its digits and its awkwardness together. A number that is within the share `leeway` of a
/// short one counts almost as that.
pub(super) fn written_size(graph: &Graph, features: &Features, leeway: f64) -> f64 {
    let of_node = |node: &Node| numbers(node, leeway) + awkwardness(graph, node, features);
    graph.size(features) + graph.nodes.iter().map(of_node).sum::<f64>()
}

fn numbers(node: &Node, leeway: f64) -> f64 {
    let weights = node.weights();
    let dividends: f64 = weights
        .iter()
        .map(|weight| digits_size(weight.value * weight.divisor, leeway))
        .sum();
    let minuses = weights.iter().filter(|weight| weight.value < 0.0).count() as f64;
    let divided = weights.iter().find(|weight| weight.divisor != 1.0);
    let divisor = divided.map_or(0.0, |weight| {
        let is_reciprocal =
            weights.len() == 1 && (weight.value.abs() * weight.divisor - 1.0).abs() < FLOAT_ERROR;
        style::DIVISION + digits_size(weight.divisor, 0.0) + if is_reciprocal { 0.0 } else { 1.0 }
    });
    let cuts = match node {
        Node::Test(Test::Threshold { cut, .. }) => digits_size(cut.at, leeway),
        Node::Table(table) => {
            let of_axis = |axis: &Axis| match axis {
                Axis::Bands { cuts, .. } => {
                    cuts.iter().map(|cut| digits_size(cut.at, leeway)).sum()
                }
                Axis::Groups { .. } => 0.0,
            };
            table.axes.iter().map(of_axis).sum()
        }
        _ => 0.0,
    };
    dividends
        + divisor
        + cuts
        + minuses
            * if matches!(node, Node::Table(_)) {
                style::NEGATIVE_CELL
            } else {
                style::MINUS
            }
}

fn awkwardness(graph: &Graph, node: &Node, features: &Features) -> f64 {
    let when = |is_so: bool, cost: f64| if is_so { cost } else { 0.0 };
    match node {
        Node::Chain(operator, operands) => {
            let has_constant = operands
                .iter()
                .any(|operand| graph.as_constant(operand.node).is_some());
            let tables = operands
                .iter()
                .filter_map(|operand| graph.as_table(operand.node));
            let cells = tables
                .map(|table| table.cells.len())
                .filter(|&cells| cells > 1)
                .min();
            let beside = cells.filter(|_| has_constant).map_or(0.0, |cells| {
                style::BESIDE_A_TABLE + style::BESIDE_A_CELL * (cells - 2) as f64
            });
            // One table may set the scale. The others should say how a case differs from the usual one.
            let tables = operands
                .iter()
                .filter_map(|operand| graph.as_table(operand.node));
            let is_scale = |table: &Table| {
                table
                    .cells
                    .iter()
                    .all(|cell| cell.value != operator.identity())
            };
            let beside = beside
                + style::SECOND_SCALE * tables.filter(is_scale).count().saturating_sub(1) as f64;
            if *operator == Operator::Product {
                // A price is for each started step, not for each unit in it.
                let is_stepped = |operand: &Operand| matches!(graph.nodes[operand.node], Node::Round { step, .. } if step > 1.0);
                return beside
                    + when(
                        has_constant && operands.iter().any(is_stepped),
                        style::SCALED_STEP,
                    );
            }
            // A summand's minus is only a subtraction.
            let negatives = operands
                .iter()
                .filter(|operand| has_minus(graph, operand.node));
            let only_subtracts = operands
                .iter()
                .all(|operand| operand.is_inverse != has_minus(graph, operand.node));
            beside + style::MINUS * (when(only_subtracts, 2.0) - negatives.count() as f64)
        }
        Node::Extreme(extreme, sides) => {
            let is_zero = |&side: &NodeId| {
                graph
                    .as_constant(side)
                    .is_some_and(|weight| weight.value == 0.0)
            };
            let is_hinge = sides.iter().any(is_zero);
            let is_product =
                |side: NodeId| matches!(graph.nodes[side], Node::Chain(Operator::Product, _));
            let is_rescaled = is_hinge
                && sides
                    .iter()
                    .any(|&side| is_product(side) || is_rescaled(graph, side));
            when(is_hinge && *extreme == Extreme::Min, style::MINUS)
                + when(is_rescaled, style::RESCALED)
        }
        Node::Round { value, step, .. } => {
            let leading = to_digits(step / power_of_ten(step.log10().floor() as i32), 3);
            let is_odd = leading != 1.0;
            // Amounts of money are rounded to halves and quarters of a power of ten.
            let is_scaled = is_rescaled(graph, *value) && ![2.5, 5.0].contains(&leading);
            when(is_odd, style::ODD_STEP) + when(is_odd && is_scaled, style::SCALED_STEP)
        }
        Node::Table(table) if table.axes.len() > 1 => {
            style::SECOND_AXIS + style::REPEATED_CELL * repeats(table)
        }
        Node::Brackets { amount: key, .. } | Node::Test(Test::Threshold { key, .. }) => {
            let summands = graph.operands_under(Operator::Sum, *key);
            let is_shifted = summands
                .iter()
                .any(|summand| graph.as_constant(summand.node).is_some());
            when(is_rescaled(graph, *key), style::RESCALED)
                + when(is_shifted, style::SHIFTED_BRACKETS)
        }
        &Node::If {
            condition,
            then,
            otherwise,
        } => {
            let Node::Test(Test::Member { category, levels }) = graph.nodes[condition] else {
                return 0.0;
            };
            let (usual, rare) = if features.categories[category].share(levels) > 0.5 {
                (then, otherwise)
            } else {
                (otherwise, then)
            };
            let constants = [usual, rare].map(|branch| graph.as_constant(branch));
            when(
                matches!(constants, [Some(usual), Some(rare)] if rare.is_neutral() && !usual.is_neutral()),
                style::RARE_DEFAULT,
            )
        }
        Node::Constant(_)
        | Node::Column(_)
        | Node::Table(_)
        | Node::Test(_)
        | Node::Junction(..) => 0.0,
    }
}

/// Whether a node is a negative constant, or a product with one.
fn has_minus(graph: &Graph, node: NodeId) -> bool {
    let is_negative = |operand: &Operand| {
        graph
            .as_constant(operand.node)
            .is_some_and(|weight| weight.value < 0.0)
    };
    graph
        .operands_under(Operator::Product, node)
        .iter()
        .any(is_negative)
}

/// Whether a node is a multiple of one thing, give or take a constant.
fn is_rescaled(graph: &Graph, node: NodeId) -> bool {
    let mut summands = graph.operands_under(Operator::Sum, node);
    summands.retain(|summand| graph.as_constant(summand.node).is_none());
    matches!(summands[..], [only] if graph.as_multiple(&graph.operands_under(Operator::Product, only.node)).is_some())
}

fn repeats(table: &Table) -> f64 {
    let width = table.axes[1].len();
    let cells = &table.cells;
    let repeats = |&at: &usize| {
        (at % width > 0 && cells[at] == cells[at - 1])
            || (at >= width && cells[at] == cells[at - width])
    };
    (0..cells.len()).filter(repeats).count() as f64
}
