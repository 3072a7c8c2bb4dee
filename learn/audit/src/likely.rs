//! Whether a column is worth a search, and over which inputs.
//!
//! A regression tree is grown on two thirds of the sample. What others determine, it predicts well on the last third.
//! Numbers count by their ranks, and classes by a 0 or 1 for each.

use graybox_core::expr::{CalendarFunction, Expr};

use crate::sample::{Classes, Sample};
use crate::tuning::{BINS, LEAF_ROWS, MOST_CLASSES};

/// What the tree makes of a column.
pub(crate) struct Prospect {
    /// The share of the variance that it explains on unseen rows.
    pub(crate) explained: f64,
    /// The inputs, the most useful first.
    pub(crate) inputs: Vec<usize>,
}

/// An input or the days between two, cut into bins. The last is for blanks.
struct Feature {
    /// The columns that it is read off.
    columns: Vec<usize>,
    bins: Vec<usize>,
    is_ordered: bool,
}

/// A row's outcome: a vector with one entry that is not 0.
#[derive(Clone, Copy)]
struct Outcome {
    axis: usize,
    value: f64,
}

/// The outcomes of some rows, added up.
#[derive(Clone, Copy, Default)]
struct Total {
    rows: f64,
    sums: [f64; MOST_CLASSES],
}

#[derive(Clone, Copy)]
struct Split {
    feature: usize,
    bin: usize,
    gain: f64,
}

struct Tree {
    features: Vec<Feature>,
    outcomes: Vec<Outcome>,
    /// For each column, the squared error that splits on it have removed.
    gains: Vec<f64>,
}

/// `None` for text of too many values.
pub(crate) fn prospect(sample: &Sample, target: usize, inputs: &[usize]) -> Option<Prospect> {
    let profile = &sample.profiles[target];
    let is_quantity = sample.is_number(target) || sample.is_moment(target);
    if !is_quantity && profile.classes.len() > MOST_CLASSES {
        return None;
    }
    let outcome = |label: &Option<usize>| Outcome {
        axis: if is_quantity { 0 } else { label.unwrap_or(0) },
        value: if is_quantity {
            label.unwrap_or(0) as f64
        } else {
            1.0
        },
    };
    let features = features(sample, inputs);
    let mut tree = Tree {
        outcomes: profile.classes.labels.iter().map(outcome).collect(),
        gains: vec![0.0; sample.profiles.len()],
        features,
    };
    let (unseen, seen) = profile.filled.split_at(profile.filled.len() / 3);
    let variance = tree.error(&tree.total(seen), unseen);
    let error = tree.grow(seen, unseen);
    let mut order = inputs.to_vec();
    order.sort_by(|&one, &other| tree.gains[other].total_cmp(&tree.gains[one]));
    Some(Prospect {
        explained: 1.0 - error / variance.max(f64::MIN_POSITIVE),
        inputs: order,
    })
}

fn features(sample: &Sample, inputs: &[usize]) -> Vec<Feature> {
    let mut features = Vec::new();
    for (at, &input) in inputs.iter().enumerate() {
        features.push(Feature::new(
            sample,
            vec![input],
            &sample.profiles[input].classes,
        ));
        for &other in &inputs[..at] {
            if sample.is_date(input) && sample.is_date(other) {
                let ends = vec![Expr::Input(input), Expr::Input(other)];
                let days = sample.floats(&Expr::Calendar(CalendarFunction::Days, ends));
                features.push(Feature::new(
                    sample,
                    vec![input, other],
                    &Classes::new(&days),
                ));
            }
        }
    }
    features
}

impl Feature {
    fn new(sample: &Sample, columns: Vec<usize>, classes: &Classes) -> Self {
        let bin = |label: &Option<usize>| label.map_or(BINS, |label| label * BINS / classes.len());
        Self {
            bins: classes.labels.iter().map(bin).collect(),
            is_ordered: sample.is_number(columns[0]) || sample.is_moment(columns[0]),
            columns,
        }
    }

    fn goes_left(&self, row: u32, bin: usize) -> bool {
        let own = self.bins[row as usize];
        own == bin || (self.is_ordered && own < bin)
    }
}

impl Total {
    fn add(&mut self, outcome: Outcome) {
        self.rows += 1.0;
        self.sums[outcome.axis] += outcome.value;
    }

    fn plus(mut self, other: &Self, sign: f64) -> Self {
        self.rows += sign * other.rows;
        for (own, other) in self.sums.iter_mut().zip(other.sums) {
            *own += sign * other;
        }
        self
    }

    /// The squared error that its mean removes.
    fn fit(&self) -> f64 {
        self.sums.iter().map(|sum| sum * sum).sum::<f64>() / self.rows
    }
}

impl Tree {
    fn total(&self, rows: &[u32]) -> Total {
        let mut total = Total::default();
        rows.iter()
            .for_each(|&row| total.add(self.outcomes[row as usize]));
        total
    }

    /// The squared error on some rows of the mean of a total.
    fn error(&self, total: &Total, rows: &[u32]) -> f64 {
        let error = |&row: &u32| {
            let Outcome { axis, value } = self.outcomes[row as usize];
            value * value + (total.fit() - 2.0 * value * total.sums[axis]) / total.rows
        };
        rows.iter().map(error).sum()
    }

    /// Splits the `seen` rows as far as they go, and gives the error on the `unseen` ones.
    fn grow(&mut self, seen: &[u32], unseen: &[u32]) -> f64 {
        let total = self.total(seen);
        let Some(split) = self.best_split(seen, &total).filter(|_| !unseen.is_empty()) else {
            return self.error(&total, unseen);
        };
        let feature = &self.features[split.feature];
        for &column in &feature.columns {
            self.gains[column] += split.gain;
        }
        let part = |rows: &[u32]| -> (Vec<u32>, Vec<u32>) {
            rows.iter()
                .partition(|&&row| feature.goes_left(row, split.bin))
        };
        let (seen_left, seen_right) = part(seen);
        let (unseen_left, unseen_right) = part(unseen);
        self.grow(&seen_left, &unseen_left) + self.grow(&seen_right, &unseen_right)
    }

    fn best_split(&self, rows: &[u32], total: &Total) -> Option<Split> {
        let mut best: Option<Split> = None;
        for (at, feature) in self.features.iter().enumerate() {
            let mut bins = [Total::default(); BINS + 1];
            for &row in rows {
                bins[feature.bins[row as usize]].add(self.outcomes[row as usize]);
            }
            let mut left = Total::default();
            for (bin, own) in bins.iter().enumerate().filter(|(_, own)| own.rows > 0.0) {
                left = if feature.is_ordered {
                    left.plus(own, 1.0)
                } else {
                    *own
                };
                let right = total.plus(&left, -1.0);
                let gain = left.fit() + right.fit() - total.fit();
                let is_best = gain > best.map_or(1e-6, |best| best.gain);
                if is_best && left.rows.min(right.rows) >= LEAF_ROWS as f64 {
                    best = Some(Split {
                        feature: at,
                        bin,
                        gain,
                    });
                }
            }
        }
        best
    }
}
