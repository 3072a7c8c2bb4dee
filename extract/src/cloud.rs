//! Labelled points in a few dimensions: what one boundary has to separate.

use graybox_core::vectorised;

use crate::tuning::SORTED_POINTS;
use crate::vector::{add_multiple, bucket, count, range, sort_key};

const BUCKETS: usize = 64;

/// Points by column, the positive ones first. Values are whole numbers, so that sums of them are exact.
#[derive(Clone, Debug)]
pub struct Cloud {
    pub(crate) columns: Vec<Vec<f64>>,
    pub(crate) positives: usize,
}

impl Cloud {
    /// `columns` have one length, and their first `positives` rows belong above the boundary.
    pub fn new(columns: Vec<Vec<f64>>, positives: usize) -> Self {
        Self { columns, positives }
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// The cloud of some rows, given in ascending order.
    pub(crate) fn subset(&self, rows: &[usize]) -> Self {
        let columns = self
            .columns
            .iter()
            .map(|column| rows.iter().map(|&row| column[row]).collect())
            .collect();
        Self {
            columns,
            positives: rows.partition_point(|&row| row < self.positives),
        }
    }

    /// The weighted sum of each row.
    pub(crate) fn project(&self, weights: &[f64]) -> Vec<f64> {
        vectorised(
            #[inline(always)]
            || {
                let mut sums = vec![0.0; self.len()];
                for (column, &weight) in self.columns.iter().zip(weights) {
                    if weight != 0.0 {
                        add_multiple(&mut sums, weight, column);
                    }
                }
                sums
            },
        )
    }

    /// How many positive rows `sum > threshold` misses, and how many negative ones it admits.
    pub(crate) fn errors(&self, sums: &[f64], threshold: f64) -> (usize, usize) {
        let (above, below) = sums.split_at(self.positives);
        vectorised(
            #[inline(always)]
            || {
                (
                    count(above, |sum| sum <= threshold),
                    count(below, |sum| sum > threshold),
                )
            },
        )
    }

    /// The fewest rows that any test `sum > t` gets wrong, and such a `t`.
    pub(crate) fn best_cut(&self, sums: &[f64]) -> (usize, f64) {
        let (above, below) = sums.split_at(self.positives);
        vectorised(
            #[inline(always)]
            || {
                // Only the overlap of the classes matters.
                let mut low = range(above).0;
                let mut high = range(below).1;
                if high < low {
                    return (0, high.midpoint(low));
                } else if sums.len() > SORTED_POINTS && high > low {
                    (low, high) = narrowed(above, below, low, high);
                }
                let outside = count(above, |sum| sum < low) + count(below, |sum| sum > high);
                let (inside, threshold) = sweep(
                    &sorted(above, low, high),
                    &sorted(below, low, high),
                    low,
                    high,
                );
                (outside + inside, threshold)
            },
        )
    }
}

/// The part of `low..=high` in which the best cut lies.
#[inline(always)]
fn narrowed(above: &[f64], below: &[f64], low: f64, high: f64) -> (f64, f64) {
    // The first and the last bucket take what lies outside.
    let width = (high - low) / (BUCKETS - 3) as f64;
    let start = low - width;
    let factor = width.recip();
    // For each bucket, how many rows of each class lie before it.
    let mut before = [[0u32; 2]; BUCKETS + 1];
    for (class, sums) in [above, below].into_iter().enumerate() {
        for chunk in sums.chunks(256) {
            let mut buckets = [0u8; 256];
            for (index, sum) in buckets.iter_mut().zip(chunk) {
                *index = bucket((sum - start) * factor).min(BUCKETS as u8 - 1);
            }
            buckets[..chunk.len()]
                .iter()
                .for_each(|&index| before[usize::from(index) + 1][class] += 1);
        }
    }
    for at in 0..BUCKETS {
        before[at + 1] = [0, 1].map(|class| before[at][class] + before[at + 1][class]);
    }
    // The errors that no cut between the edges `from` and `to` can avoid.
    let bound = |from: usize, to: usize| before[from][0] + before[BUCKETS][1] - before[to][1];
    let best = (0..=BUCKETS)
        .map(|edge| bound(edge, edge))
        .min()
        .unwrap_or(0);
    let mut open = (0..BUCKETS).filter(|&index| bound(index, index + 1) <= best);
    let first = open.next().unwrap_or(0);
    let last = open.next_back().unwrap_or(first);
    (
        (start + width * first as f64).clamp(low, high),
        (start + width * (last + 1) as f64).clamp(low, high),
    )
}

fn sorted(sums: &[f64], low: f64, high: f64) -> Vec<f64> {
    let mut inside = Vec::with_capacity(SORTED_POINTS);
    sums.iter()
        .filter(|&&sum| (low <= sum) & (sum <= high))
        .for_each(|&sum| inside.push(sum));
    inside.sort_unstable_by_key(|&sum| sort_key(sum));
    inside
}

/// The best cut among sorted sums from `low` to `high`. At equal sums positives come first, so no cut can gain by
/// splitting a tie.
fn sweep(above: &[f64], below: &[f64], low: f64, high: f64) -> (usize, f64) {
    let mut best = (below.len(), low.next_down());
    let mut missed = 0;
    for (passed, &sum) in below.iter().enumerate() {
        missed += above[missed..]
            .iter()
            .take_while(|&&other| other <= sum)
            .count();
        let errors = missed + below.len() - passed - 1;
        if errors < best.0 {
            best = (errors, sum.midpoint(*above.get(missed).unwrap_or(&high)));
        }
    }
    best
}
