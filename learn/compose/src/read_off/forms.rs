//! The form of a formula that reads best, by simulated annealing over the laws of algebra. No weight is trained here,
//! so thousands of forms take milliseconds.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use super::written::{tidied, written_size};
use crate::features::Features;
use crate::graph::Graph;
use crate::graph::laws::rewritten;
use crate::graph::simplify::simplified;
use crate::tuning::style;

/// `holds` tells whether a form gives the outcomes as well as `start` does.
pub(super) fn plainest(
    start: &Graph,
    features: &Features,
    holds: &mut dyn FnMut(&Graph) -> bool,
    work: &mut u64,
    rng: &mut SmallRng,
) -> Graph {
    let size_of = |graph: &Graph| written_size(graph, features, style::NEARLY_SHORT);
    let mut best = start.clone();
    let mut best_size = size_of(start);
    let mut current = best.clone();
    let mut current_size = best_size;
    for step in 1..=style::MOST_STEPS.min(style::STEPS_A_NODE * start.nodes.len()) {
        if step % style::EXCURSION == 0 || current_size > best_size + style::DETOUR {
            current = best.clone();
            current_size = best_size;
        }
        *work += style::STEP_WORK * current.nodes.len() as u64;
        let next = if rng.random_bool(style::SIMPLIFYING) {
            let site = rng.random_range(0..current.nodes.len());
            simplified(&current, site, features).choose(rng).cloned()
        } else {
            rewritten(&current, rng)
        };
        let Some(next) = next.map(tidied) else {
            continue;
        };
        let size = size_of(&next);
        let is_taken = size - current_size <= -style::TEMPERATURE * rng.random::<f64>().ln();
        if is_taken && holds(&next) {
            current = next;
            current_size = size;
            if size < best_size - crate::tuning::TIE {
                best = current.clone();
                best_size = size;
            }
        }
    }
    best
}
