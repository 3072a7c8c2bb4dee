//! Decision trees on ordered columns, by information gain (Quinlan, 1986). They fit any consistent labelling.

use graybox_core::Budget;

use crate::{Bits, Tree, entropy};

/// From this depth on, splits are even, which bounds the nesting of the formula.
const GREEDY_DEPTH: usize = 20;
/// A split is chosen on at most this many of a node's rows of each class.
const PROBED_ROWS: usize = 1024;

/// Labelled rows whose columns are known only by their order.
#[derive(Clone, Copy, Debug)]
pub struct Ranks<'a> {
    /// For each column and row, a number that sorts as its value does.
    pub columns: &'a [Vec<i64>],
    /// The positive rows.
    pub truth: &'a Bits,
    /// Growing ends with it.
    pub budget: &'a Budget,
}

impl Ranks<'_> {
    /// A tree that is right on `rows`, or `None` if the budget ends. `test` makes a node from a column, the rows on
    /// which the node fails, and the higher ones on which it holds.
    pub fn tree<T>(
        &self,
        rows: &Bits,
        test: &impl Fn(usize, &[u32], &[u32]) -> T,
    ) -> Option<Tree<T>> {
        self.grow(rows.list(), 0, test)
    }

    fn grow<T>(
        &self,
        rows: Vec<u32>,
        depth: usize,
        test: &impl Fn(usize, &[u32], &[u32]) -> T,
    ) -> Option<Tree<T>> {
        let of_class = |label: bool| {
            rows.iter()
                .copied()
                .filter(move |&row| self.truth.get(row as usize) == label)
        };
        let positives = of_class(true).count();
        if positives == 0 || positives == rows.len() {
            return Some(Tree::Leaf(positives > 0));
        } else if self.budget.is_spent() {
            return None;
        }
        let probe =
            |label: bool, count: usize| of_class(label).step_by(count.div_ceil(PROBED_ROWS));
        let probed: Vec<u32> = probe(true, positives)
            .chain(probe(false, rows.len() - positives))
            .collect();
        let Some((column, key)) = self
            .best_split(&probed, depth)
            .or_else(|| self.best_split(&rows, depth))
        else {
            // One point with both labels, as a tolerance allows.
            return Some(Tree::Leaf(2 * positives > rows.len()));
        };
        let (high, low): (Vec<u32>, Vec<u32>) = rows
            .into_iter()
            .partition(|&row| self.columns[column][row as usize] > key);
        let node = test(column, &low, &high);
        Some(Tree::Split(
            node,
            Box::new([
                self.grow(low, depth + 1, test)?,
                self.grow(high, depth + 1, test)?,
            ]),
        ))
    }

    /// (column, the highest key that goes left).
    fn best_split(&self, rows: &[u32], depth: usize) -> Option<(usize, i64)> {
        let mut best: Option<(f64, usize, i64)> = None;
        for (column, keys) in self.columns.iter().enumerate() {
            let mut sorted: Vec<(i64, bool)> = rows
                .iter()
                .map(|&row| (keys[row as usize], self.truth.get(row as usize)))
                .collect();
            sorted.sort_unstable_by_key(|&(key, _)| key);
            let (count, positives) = (
                sorted.len() as u32,
                sorted.iter().filter(|(_, label)| *label).count() as u32,
            );
            let mut left_positives = 0;
            for (pair, left) in sorted.windows(2).zip(1..) {
                left_positives += u32::from(pair[0].1);
                if pair[0].0 == pair[1].0 {
                    continue;
                }
                let (right_positives, imbalance) = (
                    positives - left_positives,
                    f64::from(count.abs_diff(2 * left)),
                );
                let disorder = entropy(left_positives, left - left_positives)
                    + entropy(right_positives, count - left - right_positives);
                let cost = if depth < GREEDY_DEPTH {
                    disorder + 1e-6 * imbalance
                } else {
                    imbalance
                };
                if best.is_none_or(|(lowest, ..)| cost < lowest) {
                    best = Some((cost, column, pair[0].0));
                }
            }
        }
        best.map(|(_, column, key)| (column, key))
    }
}
