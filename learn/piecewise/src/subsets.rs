//! Subsets of the rows that are likely to lie in one piece.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::index;

use crate::data::Data;
use crate::tuning::NEAR_COORDINATES;

/// `count` of the `items`, or all of them in their order.
pub(crate) fn some_of(items: &[usize], count: usize, rng: &mut SmallRng) -> Vec<usize> {
    if items.len() <= count {
        return items.to_vec();
    }
    let drawn = index::sample(rng, items.len(), count);
    drawn.into_iter().map(|at| items[at]).collect()
}

/// The `count` of `rows` with the least `distances`, the nearest first.
pub(crate) fn nearest(rows: &[usize], distances: Vec<f64>, count: usize) -> Vec<usize> {
    // The bits of doubles that are not negative sort as the doubles do.
    let keys = distances.into_iter().map(f64::to_bits);
    let mut ranked: Vec<(u64, usize)> = keys.zip(rows.iter().copied()).collect();
    if count < ranked.len() {
        ranked.select_nth_unstable(count);
        ranked.truncate(count);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, row)| row).collect()
}

/// Distances between rows, by the ranks of their values, so that neither units nor outliers matter.
pub(crate) struct Neighbours {
    /// One for each argument, and one for the outcome.
    coordinates: Vec<Coordinate>,
}

struct Coordinate {
    is_category: bool,
    /// For each row, the share of the rows with a smaller value.
    ranks: Vec<f64>,
}

impl Coordinate {
    fn new(values: &[f64], is_category: bool) -> Self {
        let mut order = Vec::from_iter(0..values.len());
        order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
        let mut ranks = vec![0.0; values.len()];
        let mut smaller = 0;
        for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
            for &row in tied {
                ranks[row] = smaller as f64 / values.len() as f64;
            }
            smaller += tied.len();
        }
        Self { is_category, ranks }
    }

    fn squared_distance(&self, a: usize, b: usize) -> f64 {
        let gap = self.ranks[a] - self.ranks[b];
        if self.is_category {
            f64::from(gap != 0.0)
        } else {
            gap * gap
        }
    }
}

impl Neighbours {
    pub(crate) fn new(data: &Data<'_>) -> Self {
        let coordinate = |&arg: &usize| Coordinate::new(&data.columns[arg], data.is_category(arg));
        let mut coordinates: Vec<Coordinate> = data.args.iter().map(coordinate).collect();
        coordinates.push(Coordinate::new(&data.outcomes, false));
        Self { coordinates }
    }

    /// The `count` of `rows` nearest to one of them. Only a few coordinates count, drawn afresh each time, since
    /// conditions mention few and in many dimensions nothing is near.
    pub(crate) fn around(&self, rows: &[usize], count: usize, rng: &mut SmallRng) -> Vec<usize> {
        let centre = rows[rng.random_range(0..rows.len())];
        let all = self.coordinates.len();
        let drawn = rng.random_range(all.min(2)..=all.min(NEAR_COORDINATES));
        let mut distances = vec![0.0; rows.len()];
        for at in index::sample(rng, all, drawn) {
            for (distance, &row) in distances.iter_mut().zip(rows) {
                *distance += self.coordinates[at].squared_distance(row, centre);
            }
        }
        // Ties fall at random: the file's order often follows a column.
        for distance in &mut distances {
            *distance += 1e-9 * rng.random::<f64>();
        }
        nearest(rows, distances, count)
    }
}
