//! Continuous piecewise linear functions of one column. However many `min`s and `max`es make one, it can be written
//! as brackets.

use super::{Graph, Node, NodeId, Operand, Operator, Weight};
use crate::features::Features;

/// A function given by its values at ascending points, the first and last of which end the column's range.
struct Polyline {
    points: Vec<(f64, f64)>,
}

impl Polyline {
    fn through(xs: &[f64], function: impl Fn(f64) -> f64) -> Self {
        let points = xs.iter().map(|&x| (x, function(x))).collect();
        Self { points }
    }

    fn at(&self, x: f64) -> f64 {
        let end = self.points.partition_point(|point| point.0 < x);
        let end = end.clamp(1, self.points.len() - 1);
        let (x0, y0) = self.points[end - 1];
        let (x1, y1) = self.points[end];
        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    }

    /// `operation` on two polylines. It must be linear wherever they do not cross.
    fn combine(&self, other: &Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let mut xs: Vec<f64> = self
            .points
            .iter()
            .chain(&other.points)
            .map(|point| point.0)
            .collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let gap = |x: f64| self.at(x) - other.at(x);
        let crossings: Vec<f64> = xs
            .windows(2)
            .filter(|ends| gap(ends[0]) * gap(ends[1]) < 0.0)
            .map(|ends| {
                ends[0] + (ends[1] - ends[0]) * gap(ends[0]) / (gap(ends[0]) - gap(ends[1]))
            })
            .collect();
        xs.extend(crossings);
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        Self::through(&xs, |x| operation(self.at(x), other.at(x)))
    }

    /// Where each straight stretch starts, and its slope.
    fn stretches(&self) -> Vec<[f64; 2]> {
        let slope =
            |ends: &[(f64, f64)]| [ends[0].0, (ends[1].1 - ends[0].1) / (ends[1].0 - ends[0].0)];
        let mut stretches: Vec<[f64; 2]> = self.points.windows(2).map(slope).collect();
        let steepest = stretches
            .iter()
            .map(|[_, slope]| slope.abs())
            .fold(0.0, f64::max);
        stretches.dedup_by(|[_, later], [_, earlier]| (*later - *earlier).abs() <= 1e-6 * steepest);
        stretches
    }
}

impl Graph {
    /// The formula with `site` written as brackets of `quantity`, or else those of its summands that can be. `None`
    /// where that makes fewer than two brackets.
    pub(crate) fn bracketed(
        &self,
        site: NodeId,
        quantity: usize,
        features: &Features,
    ) -> Option<Self> {
        let described = &features.quantities[quantity];
        let range = [described.least.min(0.0), described.greatest];
        let summands = match &self.nodes[site] {
            Node::Chain(Operator::Sum, operands) => operands.clone(),
            _ => vec![Operand::plain(site)],
        };
        let mut total = Polyline::through(&range, |_| 0.0);
        let mut others = Vec::new();
        for summand in summands {
            let add = |a, b| Operator::Sum.apply(a, b, summand.is_inverse);
            match self.polyline(summand.node, quantity, &range) {
                Some(polyline) => total = total.combine(&polyline, add),
                None => others.push(summand),
            }
        }
        let weight = |value: f64| Weight {
            is_fixed: value == 0.0,
            ..Weight::free(value)
        };
        let brackets: Vec<[Weight; 2]> = total
            .stretches()
            .iter()
            .map(|stretch| stretch.map(weight))
            .collect();
        (brackets.len() > 1).then(|| {
            self.replaced(site, |graph| {
                let amount = graph.add(Node::Column(quantity));
                others.push(Operand::plain(
                    graph.add(Node::Brackets { amount, brackets }),
                ));
                others.push(Operand::plain(graph.constant(weight(total.at(range[0])))));
                graph.add(Node::Chain(Operator::Sum, others))
            })
        })
    }

    fn polyline(&self, node: NodeId, quantity: usize, range: &[f64; 2]) -> Option<Polyline> {
        let of = |child: NodeId| self.polyline(child, quantity, range);
        let constant = |value: f64| Polyline::through(range, |_| value);
        match &self.nodes[node] {
            Node::Constant(weight) => Some(constant(weight.value)),
            Node::Column(column) if *column == quantity => Some(Polyline::through(range, |x| x)),
            Node::Extreme(extreme, [a, b]) => {
                Some(of(*a)?.combine(&of(*b)?, |a, b| extreme.of(a, b)))
            }
            Node::Chain(operator, operands) => {
                let mut varying = operands
                    .iter()
                    .filter(|operand| self.as_constant(operand.node).is_none());
                let is_linear =
                    varying.clone().count() == 1 && varying.all(|operand| !operand.is_inverse);
                if *operator == Operator::Product && !is_linear {
                    return None;
                }
                operands
                    .iter()
                    .try_fold(constant(operator.identity()), |total, operand| {
                        let apply = |a, b| operator.apply(a, b, operand.is_inverse);
                        Some(total.combine(&of(operand.node)?, apply))
                    })
            }
            Node::Brackets { amount, brackets } => {
                let amount = of(*amount)?;
                let mut total = constant(0.0);
                let mut last_rate = 0.0;
                for [start, rate] in brackets {
                    let excess =
                        amount.combine(&constant(start.value), |x, start| (x - start).max(0.0));
                    total = total.combine(&excess, |sum, excess| {
                        sum + (rate.value - last_rate) * excess
                    });
                    last_rate = rate.value;
                }
                Some(total)
            }
            _ => None,
        }
    }
}
