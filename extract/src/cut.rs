//! The best constant for a given sum of columns.
//!
//! Rows are counted into buckets, which bounds what a cut inside each could cost. Only the rows of the few
//! buckets that might hold the best cut are sorted.

use std::sync::OnceLock;

use graybox_core::vectorised;

use crate::tuning::FEW_ROWS;
use crate::vector::{add_multiple, bucket, range, sort_key};

const BUCKETS: usize = 256;
/// Costs this close are equal.
const EPSILON: f64 = 1e-9;

/// Where a test on a sum holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Side {
    Above,
    Below,
    At,
    Off,
}

impl Side {
    /// Whether the test is `==` or `!=`.
    pub fn is_equality(self) -> bool {
        matches!(self, Self::At | Self::Off)
    }

    /// The side of the negated test.
    pub fn opposite(self) -> Self {
        match self {
            Self::Above => Self::Below,
            Self::Below => Self::Above,
            Self::At => Self::Off,
            Self::Off => Self::At,
        }
    }
}

/// A place along a sum: between the whole numbers `low` and `high`, or for an equality at `low`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "see above")]
pub struct Cut {
    pub side: Side,
    pub low: f64,
    pub high: f64,
}

/// The cheapest cuts offered so far, with their costs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cuts {
    /// Above or below.
    pub inequality: Option<(f64, Cut)>,
    /// At or off.
    pub equality: Option<(f64, Cut)>,
}

impl Cuts {
    /// Considers a cut at each of the ascending `levels`, at the `cost` for its index. An inequality cuts just after
    /// its level. A level that is NaN stands for several, and no cut touches it.
    pub fn offer(&mut self, side: Side, levels: &[f64], cost: impl Fn(usize) -> f64) {
        let best = if side.is_equality() {
            &mut self.equality
        } else {
            &mut self.inequality
        };
        let count = if levels.len() < 2 {
            0
        } else {
            levels.len() - usize::from(!side.is_equality())
        };
        let mut from = 0;
        while from < count {
            let here = cost(from);
            let mut to = from + 1;
            if best.is_none_or(|(least, _)| here < least + EPSILON) {
                // Anywhere on a plateau is as good, which leaves room for a plain constant.
                while !side.is_equality() && to < count && (cost(to) - here).abs() < EPSILON {
                    to += 1;
                }
                let cut = Cut {
                    side,
                    low: levels[from],
                    high: levels[if side.is_equality() { from } else { to }],
                };
                let is_better = |(least, other): (f64, Cut)| {
                    here < least - EPSILON || cut.high - cut.low > other.high - other.low
                };
                if cut.low <= cut.high && best.is_none_or(is_better) {
                    *best = Some((here, cut));
                }
            }
            from = to;
        }
    }
}

/// A weighted sum of columns, whose value in each row is a whole number.
#[derive(Debug)]
pub struct Projection {
    /// For each row.
    pub values: Vec<f64>,
    /// The least and the greatest value.
    pub range: (f64, f64),
    buckets: OnceLock<Vec<u8>>,
}

impl Projection {
    /// The sum of `terms`, each a column of `rows` values and its factor.
    pub fn new<'c>(rows: usize, terms: impl IntoIterator<Item = (&'c [f64], f64)>) -> Self {
        vectorised(
            #[inline(always)]
            || {
                let mut values = vec![0.0; rows];
                for (column, factor) in terms {
                    add_multiple(&mut values, factor, column);
                }
                Self {
                    range: range(&values),
                    values,
                    buckets: OnceLock::new(),
                }
            },
        )
    }

    /// The best cuts for some (negative, positive) `rows`, where a wrong row of each class has its price in `prices`.
    /// Costs are counted from that of a test that fails everywhere. The equality is the best one only where the
    /// sum has few values, and otherwise the best among those most crowded with one class.
    pub fn best_cuts(&self, rows: [&[u32]; 2], prices: [f64; 2]) -> Cuts {
        let change = [prices[0], -prices[1]];
        // Each level, and what it would change to let its rows in.
        let mut levels = Vec::<f64>::with_capacity(BUCKETS);
        let mut at = Vec::<f64>::with_capacity(BUCKETS);
        let mut add = |level: f64, cost: f64| match (levels.last(), at.last_mut()) {
            (Some(last), Some(sum)) if last.to_bits() == level.to_bits() => *sum += cost,
            _ => {
                levels.push(level);
                at.push(cost);
            }
        };
        if rows[0].len() + rows[1].len() <= FEW_ROWS {
            self.sorted(rows, |_| true)
                .into_iter()
                .for_each(|(row, class)| add(self.level(row), change[class]));
        } else {
            let buckets = self.buckets();
            let mut counts = [[0u32; 2]; BUCKETS];
            for (class, rows) in rows.into_iter().enumerate() {
                rows.iter()
                    .for_each(|&row| counts[usize::from(buckets[row as usize])][class] += 1);
            }
            let is_exact = self.range.1 - self.range.0 < BUCKETS as f64;
            let open = if is_exact {
                [false; BUCKETS]
            } else {
                open_buckets(&counts, prices)
            };
            let sorted = if is_exact {
                Vec::new()
            } else {
                self.sorted(rows, |row| open[usize::from(buckets[row])])
            };
            let mut sorted = sorted.into_iter();
            for (index, &[negatives, positives]) in counts.iter().enumerate() {
                if open[index] {
                    let own = sorted.by_ref().take((negatives + positives) as usize);
                    own.for_each(|(row, class)| add(self.level(row), change[class]));
                } else if negatives + positives > 0 {
                    let level = if is_exact {
                        self.range.0 + index as f64
                    } else {
                        f64::NAN
                    };
                    add(
                        level,
                        change[0] * f64::from(negatives) + change[1] * f64::from(positives),
                    );
                }
            }
        }
        let mut total = 0.0;
        let mut below = at.clone();
        for cost in &mut below {
            total += *cost;
            *cost = total;
        }
        let mut cuts = Cuts::default();
        cuts.offer(Side::Above, &levels, |index| total - below[index]);
        cuts.offer(Side::Below, &levels, |index| below[index]);
        cuts.offer(Side::At, &levels, |index| at[index]);
        cuts.offer(Side::Off, &levels, |index| total - at[index]);
        cuts
    }

    /// Adding zero turns -0 into 0, so that equal levels have equal bits.
    fn level(&self, row: u32) -> f64 {
        self.values[row as usize] + 0.0
    }

    /// (row, class) for the `rows` that are wanted, by rising value.
    fn sorted(&self, rows: [&[u32]; 2], is_wanted: impl Fn(usize) -> bool) -> Vec<(u32, usize)> {
        let mut keyed = Vec::with_capacity(BUCKETS);
        for (class, rows) in [false, true].into_iter().zip(rows) {
            let wanted = rows.iter().filter(|&&row| is_wanted(row as usize));
            wanted.for_each(|&row| keyed.push((sort_key(self.level(row)), row, class)));
        }
        keyed.sort_unstable_by_key(|&(key, ..)| key);
        keyed
            .into_iter()
            .map(|(_, row, class)| (row, class.into()))
            .collect()
    }

    /// For each row. A bucket holds one value if the range allows.
    fn buckets(&self) -> &[u8] {
        let (low, high) = self.range;
        let factor = (BUCKETS as f64 / (high - low + 1.0)).min(1.0);
        self.buckets.get_or_init(|| {
            vectorised(
                #[inline(always)]
                || {
                    let mut buckets = vec![0; self.values.len()];
                    for (index, value) in buckets.iter_mut().zip(&self.values) {
                        *index = bucket((value - low) * factor);
                    }
                    buckets
                },
            )
        })
    }
}

/// The buckets that may hold the best inequality, and for each class its fullest if an equality there may do better.
fn open_buckets(counts: &[[u32; 2]; BUCKETS], prices: [f64; 2]) -> [bool; BUCKETS] {
    // What the rows of each class cost before each bucket, were they all wrong.
    let mut before = [[0.0; 2]; BUCKETS + 1];
    for (index, counts) in counts.iter().enumerate() {
        before[index + 1] =
            [0, 1].map(|class| before[index][class] + prices[class] * f64::from(counts[class]));
    }
    let all = before[BUCKETS];
    let bound = |from: usize, to: usize| {
        let above = before[from][1] + all[0] - before[to][0];
        let below = before[from][0] + all[1] - before[to][1];
        if above < below { above } else { below }
    };
    let best = (0..=BUCKETS)
        .map(|edge| bound(edge, edge))
        .fold(f64::INFINITY, |a, b| if a < b { a } else { b });
    let mut open = std::array::from_fn(|index| bound(index, index + 1) <= best + EPSILON);
    for class in 0..2 {
        let fullest = (0..BUCKETS)
            .max_by_key(|&index| counts[index][class])
            .unwrap_or(0);
        open[fullest] |=
            all[class] - prices[class] * f64::from(counts[fullest][class]) <= best + EPSILON;
    }
    open
}
