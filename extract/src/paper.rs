//! The rounding of Kobayashi, Sekiyama, Sato and Unno (SAS 2021), kept for comparison.

use num_integer::gcd;

use crate::ratio::{MAX_COEFFICIENT, largest_magnitude};

/// Replaces each weight's ratio to the largest by the nearest fraction with parts up to `limit`, and clears the
/// denominators. Returns the coefficients and, not yet rounded, the bias at the same scale.
pub fn round_as_published(weights: &[f64], bias: f64, limit: i64) -> Option<(Vec<i64>, f64)> {
    let largest = Some(largest_magnitude(weights)).filter(|largest| largest.is_normal())?;
    let nearest = |weight: &f64| {
        let ratio = weight / largest;
        let distance = |&(n, d): &(i64, i64)| (n as f64 / d as f64 - ratio).abs();
        // The first of equals wins, so the fraction is in lowest terms.
        (1..=limit)
            .map(|d| ((ratio * d as f64).round() as i64, d))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let fractions: Vec<(i64, i64)> = weights.iter().map(nearest).collect::<Option<_>>()?;
    let multiple = fractions.iter().try_fold(1, |multiple: i64, &(_, d)| {
        (multiple / gcd(multiple, d))
            .checked_mul(d)
            .filter(|&multiple| multiple <= MAX_COEFFICIENT)
    })?;
    Some((
        fractions.iter().map(|(n, d)| multiple / d * n).collect(),
        bias / largest * multiple as f64,
    ))
}
