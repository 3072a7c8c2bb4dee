//! Grows decision trees by information gain (Quinlan, 1986). They fit any consistent labelling.

use graybox_core::Budget;

use crate::tuning::{GREEDY_DEPTH, PROBED_ROWS};
use crate::{Bits, Table, Tree, entropy};

/// So small a price on uneven splits only breaks ties.
const IMBALANCE_PRICE: f64 = 1e-6;

/// Labelled rows whose columns are known only by their order.
pub struct Induction<'a, K> {
    /// How many columns there are.
    pub columns: usize,
    /// For a column and a row, a number that sorts as the value does.
    pub key: K,
    /// The positive rows.
    pub truth: &'a Bits,
    /// Growing ends with it.
    pub budget: &'a Budget,
}

/// Parts the rows whose key in `column` is above `threshold` from the others.
#[derive(Clone, Copy)]
struct Split {
    column: usize,
    threshold: i64,
}

impl Table<'_> {
    /// A tree of the table's tests that holds on `truth` alone, as far as they tell the rows apart. `None` if the
    /// budget ends.
    pub fn tree(&self, truth: &Bits, budget: &Budget) -> Option<Tree<usize>> {
        // Among equal splits the first wins, so the smaller tests come first.
        let mut order = Vec::from_iter(0..self.tests.len());
        order.sort_by_key(|&test| self.tests[test].1);
        let induction = Induction {
            columns: order.len(),
            key: |column: usize, row: usize| self.tests[order[column]].0.get(row).into(),
            truth,
            budget,
        };
        induction.tree(&Bits::all(truth.rows()), &|column, _, _| order[column])
    }
}

impl<K: Fn(usize, usize) -> i64> Induction<'_, K> {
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
        let split = self
            .best_split(&probed, depth)
            .or_else(|| self.best_split(&rows, depth));
        let Some(Split { column, threshold }) = split else {
            // No column tells these rows apart, so the majority decides.
            return Some(Tree::Leaf(2 * positives > rows.len()));
        };
        let is_high = |&row: &u32| (self.key)(column, row as usize) > threshold;
        let (high, low): (Vec<u32>, Vec<u32>) = rows.into_iter().partition(is_high);
        let node = test(column, &low, &high);
        let fails = self.grow(low, depth + 1, test)?;
        let holds = self.grow(high, depth + 1, test)?;
        Some(Tree::Split(node, Box::new([fails, holds])))
    }

    fn best_split(&self, rows: &[u32], depth: usize) -> Option<Split> {
        let count = rows.len() as u32;
        let positives = rows
            .iter()
            .filter(|&&row| self.truth.get(row as usize))
            .count() as u32;
        let mut best = None;
        let mut lowest_cost = f64::INFINITY;
        for column in 0..self.columns {
            let labelled_key = |&row: &u32| {
                (
                    (self.key)(column, row as usize),
                    self.truth.get(row as usize),
                )
            };
            let mut sorted: Vec<(i64, bool)> = rows.iter().map(labelled_key).collect();
            sorted.sort_unstable_by_key(|&(key, _)| key);
            let mut left_positives = 0;
            for (pair, left) in sorted.windows(2).zip(1..) {
                let (key, is_positive) = pair[0];
                let (next_key, _) = pair[1];
                left_positives += u32::from(is_positive);
                if key == next_key {
                    continue;
                }
                let right_positives = positives - left_positives;
                let imbalance = f64::from(count.abs_diff(2 * left));
                let disorder = entropy(left_positives, left - left_positives)
                    + entropy(right_positives, count - left - right_positives);
                let cost = if depth < GREEDY_DEPTH {
                    disorder + IMBALANCE_PRICE * imbalance
                } else {
                    imbalance
                };
                if cost < lowest_cost {
                    lowest_cost = cost;
                    best = Some(Split {
                        column,
                        threshold: key,
                    });
                }
            }
        }
        best
    }
}
