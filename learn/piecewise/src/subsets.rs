//! Subsets of the rows that are likely to lie in one piece.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::index;

use crate::data::Data;

/// `count` of the `items`, or all of them in their order.
pub(crate) fn some_of(items: &[usize], count: usize, rng: &mut SmallRng) -> Vec<usize> {
    if items.len() <= count {
        return items.to_vec();
    }
    index::sample(rng, items.len(), count)
        .into_iter()
        .map(|at| items[at])
        .collect()
}

/// The `count` of `rows` with the least `distances`, the nearest first.
pub(crate) fn nearest(rows: &[usize], distances: Vec<f64>, count: usize) -> Vec<usize> {
    let mut ranked: Vec<(f64, usize)> = distances.into_iter().zip(rows.iter().copied()).collect();
    let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    if count < ranked.len() {
        ranked.select_nth_unstable_by(count, order);
        ranked.truncate(count);
    }
    ranked.sort_unstable_by(order);
    ranked.into_iter().map(|(_, row)| row).collect()
}

/// Distances between rows, by the ranks of their values, so that neither units nor outliers matter.
pub(crate) struct Neighbours {
    /// (whether it is a category, its values) for each argument and for the outcome.
    coordinates: Vec<(bool, Vec<f64>)>,
}

fn ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    values
        .iter()
        .map(|value| sorted.partition_point(|other| other < value) as f64 / values.len() as f64)
        .collect()
}

impl Neighbours {
    pub(crate) fn new(data: &Data<'_>) -> Self {
        let args = data
            .args
            .iter()
            .map(|&arg| (data.is_category(arg), ranks(&data.columns[arg])));
        Self {
            coordinates: args.chain([(false, ranks(&data.outcomes))]).collect(),
        }
    }

    /// The `count` of `rows` nearest to one of them. Only a few coordinates count, drawn afresh each time, since
    /// conditions mention few and in many dimensions nothing is near.
    pub(crate) fn around(&self, rows: &[usize], count: usize, rng: &mut SmallRng) -> Vec<usize> {
        let (centre, mut distances) =
            (rows[rng.random_range(0..rows.len())], vec![0.0; rows.len()]);
        let all = self.coordinates.len();
        let drawn = rng.random_range(all.min(2)..=all.min(8));
        for at in index::sample(rng, all, drawn) {
            let (is_category, values) = &self.coordinates[at];
            for (distance, &row) in distances.iter_mut().zip(rows) {
                let gap = values[row] - values[centre];
                *distance += if *is_category {
                    f64::from(gap != 0.0)
                } else {
                    gap * gap
                };
            }
        }
        // Ties fall at random: the file's order often follows a column.
        distances
            .iter_mut()
            .for_each(|distance| *distance += 1e-9 * rng.random::<f64>());
        nearest(rows, distances, count)
    }
}
