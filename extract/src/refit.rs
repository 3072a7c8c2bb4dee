//! The smallest integers for one boundary, on the points that it decides.

use crate::cholesky::{Cholesky, dot};
use crate::cloud::{Cloud, moments};
use crate::ratio::{largest_magnitude, primitive, scales};
use crate::separate::{Separator, separate};

/// Integer directions near `start` for a test `direction * x > t`, none with a coefficient above `limit`. They
/// come smallest first, and each gets fewer points of the cloud wrong than those before it.
pub fn refit(cloud: &Cloud, start: &[f64], limit: i64) -> Vec<Vec<i64>> {
    if cloud.positives == 0 || cloud.positives == cloud.len() {
        return Vec::new();
    }
    let fit = |reach: f64, threshold: f64| {
        let separator = separate(cloud, start, threshold, reach);
        (cloud.best_cut(&cloud.project(separator.weights.iter().copied())).0, separator)
    };
    let (start_errors, threshold) = cloud.best_cut(&cloud.project(start.iter().copied()));
    let mut best = fit(1.0, threshold);
    if 3 * best.0 > start_errors && start_errors > 2 {
        // Some wrong points may be another boundary's, and pull this one away.
        best = std::cmp::min_by_key(best, fit(0.3, threshold), |(errors, _)| *errors);
    }
    let (goal, separator) = best;
    if !largest_magnitude(&separator.weights).is_normal() {
        return Vec::new();
    }
    let (rounder, support) = (Rounder::new(cloud, &separator), cloud.subset(&separator.support));
    let errors = |cloud: &Cloud, direction: &[i64]| {
        cloud.best_cut(&cloud.project(direction.iter().map(|&c| c as f64))).0
    };
    let (mut front, mut fewest_near, mut fewest) = (Vec::<Vec<i64>>::new(), usize::MAX, usize::MAX);
    let roundings = |scale: i64| {
        let coarse = (scale >= 20 && scale % 10 == 0).then(|| rounder.round(scale, one_digit)).flatten();
        coarse.into_iter().chain(rounder.round(scale, f64::round))
    };
    for direction in scales(&separator.weights, limit).into_iter().flat_map(roundings) {
        // The working set is a cheap filter for the whole cloud.
        let near = errors(&support, &direction);
        if (near >= fewest_near && near > 0)
            || front.contains(&direction)
            || direction.iter().any(|c| c.abs() > limit)
        {
            continue;
        }
        fewest_near = near;
        let all = errors(cloud, &direction);
        if all < fewest {
            fewest = all;
            front.push(direction);
        }
        if all <= goal || (near == 0 && goal > 0) {
            break;
        }
    }
    front
}

/// The nearest integer with one significant digit, which suits columns in different units.
fn one_digit(value: f64) -> f64 {
    let unit = 10f64.powf(value.abs().max(1.0).log10().floor());
    (value / unit).round() * unit
}

/// Rounds one coefficient at a time and lets the rest make up for the error where the boundary meets the data
/// (Babai's nearest plane). Inputs such as `x` and `x*x` are far from independent there.
struct Rounder {
    /// The weights divided by the largest magnitude.
    ratios: Vec<f64>,
    /// The inputs in reverse order of rounding, with their spreads: the largest weight is fixed first, then
    /// the widest inputs.
    order: Vec<(usize, f64)>,
    /// Of the correlations of the inputs, in that order.
    metric: Cholesky,
}

impl Rounder {
    fn new(cloud: &Cloud, separator: &Separator) -> Self {
        let largest = largest_magnitude(&separator.weights);
        let ratios: Vec<f64> = separator.weights.iter().map(|weight| weight / largest).collect();
        let mut columns = cloud.subset(&separator.nearest).columns;
        let mut order = Vec::new();
        for (input, column) in columns.iter_mut().enumerate() {
            let (mean, spread) = moments(column);
            let norm = spread * (column.len() as f64).sqrt();
            column.iter_mut().for_each(|value| *value = (*value - mean) / norm);
            order.push((input, spread));
        }
        let is_anchor = |input: usize| ratios[input].abs() == 1.0;
        order.sort_by(|a, b| is_anchor(a.0).cmp(&is_anchor(b.0)).then(a.1.total_cmp(&b.1)));
        let pairs = order.iter().flat_map(|a| order.iter().map(|b| dot(&columns[a.0], &columns[b.0])));
        Self { metric: Cholesky::new(pairs.collect(), order.len(), 1e-9), ratios, order }
    }

    /// The direction whose largest coefficient is about `scale`.
    fn round(&self, scale: i64, nearest: fn(f64) -> f64) -> Option<Vec<i64>> {
        let dims = self.order.len();
        let (mut direction, mut moved) = (vec![0; dims], vec![0.0; dims]);
        for (i, &(input, spread)) in self.order.iter().enumerate().rev() {
            let ideal = self.ratios[input] * scale as f64;
            let drift: f64 = (i + 1..dims).map(|j| self.metric.at(j, i) * moved[j]).sum();
            let rounded = nearest((ideal - drift / self.metric.at(i, i) / spread).clamp(-1e12, 1e12));
            direction[input] = rounded as i64;
            moved[i] = (rounded - ideal) * spread;
        }
        primitive(direction)
    }
}
