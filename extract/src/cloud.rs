//! Labelled points in a few dimensions: what one boundary has to separate.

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

    /// 1 for a positive row, -1 for a negative one.
    pub(crate) fn sign(&self, row: usize) -> f64 {
        if row < self.positives { 1.0 } else { -1.0 }
    }

    /// The cloud of some rows, given in ascending order.
    pub(crate) fn subset(&self, rows: &[usize]) -> Self {
        let columns =
            self.columns.iter().map(|column| rows.iter().map(|&row| column[row]).collect()).collect();
        Self { columns, positives: rows.partition_point(|&row| row < self.positives) }
    }

    /// The weighted sum of each row.
    pub(crate) fn project(&self, weights: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.len()];
        for (column, weight) in self.columns.iter().zip(weights).filter(|(_, weight)| *weight != 0.0) {
            sums.iter_mut().zip(column).for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    }

    /// The fewest rows that any test `sum > t` gets wrong, and such a `t`.
    pub(crate) fn best_cut(&self, sums: &[f64]) -> (usize, f64) {
        let (above, below) = sums.split_at(self.positives);
        let lowest = above.iter().fold(f64::INFINITY, |low, &sum| if sum < low { sum } else { low });
        let highest = below.iter().fold(f64::NEG_INFINITY, |high, &sum| if sum > high { sum } else { high });
        if highest < lowest {
            return (0, highest.midpoint(lowest));
        }
        // Only the overlap matters. At equal sums positives come first, so no cut can gain by splitting a tie.
        let overlap = |sums: &[f64]| {
            let mut inside: Vec<f64> =
                sums.iter().copied().filter(|sum| (lowest..=highest).contains(sum)).collect();
            inside.sort_unstable_by(f64::total_cmp);
            inside
        };
        let (above, below) = (overlap(above), overlap(below));
        let mut best = (below.len(), lowest - 0.5);
        let mut missed = 0;
        for (passed, &sum) in below.iter().enumerate() {
            missed += above[missed..].iter().take_while(|&&other| other <= sum).count();
            let errors = missed + below.len() - passed - 1;
            if errors < best.0 {
                best = (errors, above.get(missed).map_or(sum + 0.5, |next| sum.midpoint(*next)));
            }
        }
        best
    }
}

/// The mean and the standard deviation of `values`; 1 for the latter where they are constant.
pub fn moments(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let deviation =
        (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt();
    (mean, if deviation > 0.0 { deviation } else { 1.0 })
}
