//! Thresholds and modes of rounding have no gradient. The best of each is found by trying.

use super::{Fitted, Schedule, Trainer, kindred_modes};
use crate::cut::{Cut, are_apart};
use crate::graph::{Axis, Graph, Node, NodeId, Test};
use crate::tuning::training;

/// Where a graph keeps a cut.
#[derive(Clone, Copy)]
struct Place {
    node: NodeId,
    axis: usize,
    position: usize,
}

/// The key of a place, and all cuts on that key there.
fn cuts_at(graph: &mut Graph, node: NodeId, axis: usize) -> Option<(NodeId, &mut [Cut])> {
    match &mut graph.nodes[node] {
        Node::Test(Test::Threshold { key, cut, .. }) if axis == 0 => {
            Some((*key, std::slice::from_mut(cut)))
        }
        Node::Table(table) => match table.axes.get_mut(axis)? {
            Axis::Bands { key, cuts } => Some((*key, cuts)),
            Axis::Groups { .. } => None,
        },
        _ => None,
    }
}

impl Trainer<'_> {
    /// Moves each cut to the roundest number in its best gap, and trains the weights again if rows have changed sides.
    pub(crate) fn move_cuts(&mut self, mut fitted: Fitted) -> Fitted {
        let mut has_gained = false;
        for node in 0..fitted.graph.nodes.len() {
            for axis in 0..2 {
                let count =
                    cuts_at(&mut fitted.graph, node, axis).map_or(0, |(_, cuts)| cuts.len());
                for position in 0..count {
                    let place = Place {
                        node,
                        axis,
                        position,
                    };
                    has_gained |=
                        self.move_cut(&mut fitted.graph, place, fitted.scale) == Some(true);
                }
            }
        }
        if has_gained {
            return self.fit(fitted.graph, Schedule::from_scale(fitted.scale));
        }
        fitted
    }

    /// Gives each rounding the way with halves and negative numbers that fits best.
    pub(crate) fn break_ties(&mut self, mut best: Fitted) -> Fitted {
        for node in 0..best.graph.nodes.len() {
            let Node::Round { value, step, mode } = best.graph.nodes[node] else {
                continue;
            };
            for &mode in &kindred_modes(mode)[1..] {
                let mut graph = best.graph.clone();
                graph.nodes[node] = Node::Round { value, step, mode };
                let fitted = self.fit(
                    graph,
                    Schedule {
                        steps: 0,
                        ..Schedule::from_scale(best.scale)
                    },
                );
                if fitted.score < best.score - training::LEAST_GAIN {
                    best = fitted;
                }
            }
        }
        best
    }

    /// Tells whether the loss has fallen.
    fn move_cut(&mut self, graph: &mut Graph, place: Place, scale: f64) -> Option<bool> {
        let (key, cuts) = cuts_at(graph, place.node, place.axis)?;
        let current = cuts[place.position];
        let far = |at: f64| Cut { at, is_start: true };
        let lower = place
            .position
            .checked_sub(1)
            .map_or(far(-training::GREATEST_ERROR), |at| cuts[at]);
        let upper = cuts
            .get(place.position + 1)
            .copied()
            .unwrap_or(far(training::GREATEST_ERROR));

        let mut losses_with = |cut: Cut| -> Option<Vec<f64>> {
            cuts_at(graph, place.node, place.axis)?.1[place.position] = cut;
            self.evaluate(graph);
            Some(
                self.residuals
                    .iter()
                    .map(|&residual| self.objective.row_loss(residual, scale))
                    .collect(),
            )
        };
        let if_above = losses_with(lower)?;
        let if_below = losses_with(upper)?;
        // Rows that are indifferent do not bound the gap.
        let keys = self.pass.values(key);
        let mut rows: Vec<(f64, f64)> = (0..self.sample.len())
            .map(|row| (keys[row], if_below[row] - if_above[row]))
            .filter(|(key, cost)| key.is_finite() && cost.abs() > training::INDIFFERENT)
            .collect();
        rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.spend(training::SORTING);

        let is_below = |row: &&(f64, f64)| row.0 <= current.boundary();
        let current_cost: f64 = rows.iter().filter(is_below).map(|row| row.1).sum();
        let mut best = None;
        let mut least_cost = current_cost + training::INDIFFERENT;
        let mut cost = 0.0;
        for pair in rows.windows(2) {
            cost += pair[0].1;
            if cost < least_cost && are_apart(pair[0].0, pair[1].0) {
                least_cost = cost;
                best = Some([pair[0].0, pair[1].0]);
            }
        }
        let cut = best.map_or(current, |[low, high]| Cut::between(low, high));
        cuts_at(graph, place.node, place.axis)?.1[place.position] = cut;
        Some(least_cost < current_cost - training::INDIFFERENT)
    }
}
