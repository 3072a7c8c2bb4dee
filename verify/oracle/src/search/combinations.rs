//! One choice from each of several lists, cheapest total first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Yields an index into each list. Each combination is reached once: by raising its indices from the first list
/// to the last.
pub(crate) struct Combinations {
    /// The costs of each list, ascending.
    costs: Vec<Vec<u32>>,
    /// (cost beyond the least, indices, the first list whose index may still rise).
    frontier: BinaryHeap<Reverse<(u32, Vec<usize>, usize)>>,
}

impl Combinations {
    pub(crate) fn new(costs: Vec<Vec<u32>>) -> Self {
        let first = costs
            .iter()
            .all(|list| !list.is_empty())
            .then(|| Reverse((0, vec![0; costs.len()], 0)));
        Self {
            costs,
            frontier: first.into_iter().collect(),
        }
    }
}

impl Iterator for Combinations {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        let Reverse((cost, indices, first)) = self.frontier.pop()?;
        for (list, costs) in self.costs.iter().enumerate().skip(first) {
            if let [this, next, ..] = costs[indices[list]..] {
                let mut raised = indices.clone();
                raised[list] += 1;
                self.frontier
                    .push(Reverse((cost + next - this, raised, list)));
            }
        }
        Some(indices)
    }
}
