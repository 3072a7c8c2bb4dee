//! The smallest integers for one boundary, on the points that it decides.

use crate::cholesky::Cholesky;
use crate::cloud::Cloud;
use crate::ratio::{MAX_COEFFICIENT, largest_magnitude, primitive, scales};
use crate::separate::{Separator, separate};
use crate::tuning::{SECOND_FIT_SHARE, SPARE_ERRORS};
use crate::vector::{dot, moments};

/// Integer directions near `start` for a test `direction * x > t`, none with a coefficient above `limit`. They
/// come smallest first, and each gets fewer points of the cloud wrong than those before it. A caller that has no use
/// for more than `max_errors` spares the work on those that clearly make more.
pub fn refit(cloud: &Cloud, start: &[f64], limit: i64, max_errors: Option<usize>) -> Vec<Vec<i64>> {
    let Some((goal, separator)) = best_separator(cloud, start, max_errors) else {
        return Vec::new();
    };
    let rounder = Rounder::new(cloud, &separator);
    let support = cloud.subset(&separator.support);
    // Under a limit, no direction may come near the real boundary.
    let error_limit = max_errors.unwrap_or(if limit < MAX_COEFFICIENT {
        usize::MAX
    } else {
        goal + SPARE_ERRORS
    });
    let mut front = Vec::<Vec<i64>>::new();
    let mut fewest_near = usize::MAX;
    let mut fewest = usize::MAX;
    let roundings = |scale: i64| {
        let is_round = scale >= 20 && scale % 10 == 0;
        let coarse = is_round.then(|| rounder.round(scale, one_digit)).flatten();
        coarse
            .into_iter()
            .chain(rounder.round(scale, nearest_integer))
    };
    let mut last = Vec::new();
    for direction in scales(&separator.weights, limit)
        .into_iter()
        .flat_map(roundings)
    {
        if direction == last || direction.iter().any(|c| c.abs() > limit) {
            continue;
        }
        last.clone_from(&direction);
        let weights: Vec<f64> = direction.iter().map(|&c| c as f64).collect();
        // The working set is a cheap filter for the whole cloud. Moving a threshold mends one kind of error only,
        // so the rarer kind at any threshold bounds them all, with nothing sorted.
        let sums = support.project(&weights);
        let (missed, admitted) = support.errors(&sums, dot(&weights, &rounder.centre));
        if missed.min(admitted) > error_limit.min(fewest_near.saturating_sub(1)) {
            continue;
        }
        let near = support.best_cut(&sums).0;
        if (near >= fewest_near && near > 0) || front.contains(&direction) {
            continue;
        }
        fewest_near = near;
        if near > error_limit {
            continue;
        }
        let all = cloud.best_cut(&cloud.project(&weights)).0;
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

/// The best real boundary found near `start`, and how many points it gets wrong.
fn best_separator(
    cloud: &Cloud,
    start: &[f64],
    max_errors: Option<usize>,
) -> Option<(usize, Separator)> {
    if cloud.positives == 0 || cloud.positives == cloud.len() {
        return None;
    }
    let sums = cloud.project(start);
    let (start_errors, threshold) = cloud.best_cut(&sums);
    let fit = |share: f64| {
        let max_dropped = max_errors.map_or(usize::MAX, |errors| errors.saturating_mul(2));
        let separator = separate(cloud, start, &sums, threshold, share, max_dropped)?;
        let has_direction = largest_magnitude(&separator.weights).is_normal();
        has_direction.then(|| {
            (
                cloud.best_cut(&cloud.project(&separator.weights)).0,
                separator,
            )
        })
    };
    let first = fit(1.0)?;
    // Some wrong points may be another boundary's, and pull this one away.
    let (errors_left, _) = first;
    let is_pulled_away = start_errors > 2 && errors_left > start_errors / 3;
    let second = is_pulled_away.then(|| fit(SECOND_FIT_SHARE)).flatten();
    [first]
        .into_iter()
        .chain(second)
        .min_by_key(|(errors, _)| *errors)
}

/// Without SSE4.1, `f64::round` is a call.
fn nearest_integer(value: f64) -> f64 {
    (value + 0.5f64.copysign(value)) as i64 as f64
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
    /// The mean of the points nearest to the boundary.
    centre: Vec<f64>,
}

impl Rounder {
    fn new(cloud: &Cloud, separator: &Separator) -> Self {
        let largest = largest_magnitude(&separator.weights);
        let ratios: Vec<f64> = separator
            .weights
            .iter()
            .map(|weight| weight / largest)
            .collect();
        let mut columns = cloud.subset(&separator.nearest).columns;
        let mut order = Vec::new();
        let mut centre = Vec::new();
        for (input, column) in columns.iter_mut().enumerate() {
            let (mean, spread) = moments(column);
            let norm = spread * (column.len() as f64).sqrt();
            column
                .iter_mut()
                .for_each(|value| *value = (*value - mean) / norm);
            order.push((input, spread));
            centre.push(mean);
        }
        let is_anchor = |input: usize| ratios[input].abs() == 1.0;
        order.sort_by(|a, b| {
            is_anchor(a.0)
                .cmp(&is_anchor(b.0))
                .then(a.1.total_cmp(&b.1))
        });
        let pairs = order
            .iter()
            .flat_map(|a| order.iter().map(|b| dot(&columns[a.0], &columns[b.0])));
        Self {
            metric: Cholesky::new(pairs.collect(), order.len(), 1e-9),
            ratios,
            order,
            centre,
        }
    }

    /// The direction whose largest coefficient is about `scale`.
    fn round(&self, scale: i64, nearest: fn(f64) -> f64) -> Option<Vec<i64>> {
        let dims = self.order.len();
        let mut direction = vec![0; dims];
        let mut moved = vec![0.0; dims];
        for (i, &(input, spread)) in self.order.iter().enumerate().rev() {
            let ideal = self.ratios[input] * scale as f64;
            let drift: f64 = (i + 1..dims).map(|j| self.metric.at(j, i) * moved[j]).sum();
            let rounded =
                nearest((ideal - drift / self.metric.at(i, i) / spread).clamp(-1e12, 1e12));
            direction[input] = rounded as i64;
            moved[i] = (rounded - ideal) * spread;
        }
        primitive(direction)
    }
}
