//! Integer ratios close to real ones, by continued fractions.

use num_integer::gcd;

use crate::tuning::DENSE_SCALES;

/// Coefficients stay below this, so that sums of 64-bit data keep most of their digits in a double.
pub(crate) const MAX_COEFFICIENT: i64 = 1 << 30;

/// Divides out the common factor. `None` for the zero vector.
pub(crate) fn primitive(mut vector: Vec<i64>) -> Option<Vec<i64>> {
    let common = vector.iter().fold(0, |common, &c| gcd(common, c));
    (common > 0).then(|| {
        vector.iter_mut().for_each(|c| *c /= common);
        vector
    })
}

/// The denominators of the convergents of `ratio`, ascending, up to `limit`.
fn denominators(ratio: f64, limit: i64) -> impl Iterator<Item = i64> {
    let mut rest = ratio.abs().fract();
    let mut previous = 0.0;
    let mut current = 1.0;
    std::iter::from_fn(move || {
        let quotient = rest.recip().floor();
        rest = rest.recip().fract();
        let next = quotient * current + previous;
        previous = current;
        current = next;
        (current <= limit as f64).then_some(current as i64)
    })
}

/// The values worth trying for the largest coefficient, ascending: a value is good where it turns all the
/// ratios of `weights` to the largest into near-integers.
pub(crate) fn scales(weights: &[f64], limit: i64) -> Vec<i64> {
    let limit = limit.min(MAX_COEFFICIENT);
    let largest = largest_magnitude(weights);
    let ladder = std::iter::successors(Some(1), |&k: &i64| {
        Some(if k < DENSE_SCALES { k + 1 } else { k + k / 4 })
    });
    let mut scales: Vec<i64> = ladder.take_while(|&k| k <= limit).collect();
    scales.extend(
        weights
            .iter()
            .flat_map(|weight| denominators(weight / largest, limit)),
    );
    // Round numbers read better, and cost less.
    let round = (1..9).flat_map(|zeros| {
        [10, 15, 20, 30, 40, 50, 70].map(|digits| digits * 10i64.pow(zeros) / 10)
    });
    scales.extend(round.filter(|&scale| scale <= limit));
    scales.sort_unstable();
    scales.dedup();
    scales
}

pub(crate) fn largest_magnitude(weights: &[f64]) -> f64 {
    weights
        .iter()
        .fold(0.0, |largest, weight| weight.abs().max(largest))
}

/// The smallest integers found, none above `limit`, whose direction is within `tolerance` (the sine of the
/// angle) of `weights`; failing that, the closest. Each input counts by its `spread`, so a weight that barely
/// moves the sum becomes zero. `None` where the weights have no direction.
pub fn integer_ratio(
    weights: &[f64],
    spreads: &[f64],
    tolerance: f64,
    limit: i64,
) -> Option<Vec<i64>> {
    let effects: Vec<f64> = weights
        .iter()
        .zip(spreads)
        .map(|(weight, spread)| weight * spread)
        .collect();
    let norm = effects
        .iter()
        .map(|effect| effect * effect)
        .sum::<f64>()
        .sqrt();
    if !norm.is_normal() {
        return None;
    }
    let kept = |(weight, effect): (&f64, &f64)| {
        if effect.abs() > 0.5 * tolerance * norm {
            *weight
        } else {
            0.0
        }
    };
    let weights: Vec<f64> = weights.iter().zip(&effects).map(kept).collect();
    let effects: Vec<f64> = weights
        .iter()
        .zip(spreads)
        .map(|(weight, spread)| weight * spread)
        .collect();
    let largest = largest_magnitude(&weights);
    let squared_norm = effects.iter().map(|e| e * e).sum::<f64>();
    let mut closest = Vec::new();
    let mut least_squared_sine = f64::INFINITY;
    for scale in scales(&weights, limit) {
        let rounded: Vec<i64> = weights
            .iter()
            .map(|weight| (weight / largest * scale as f64).round() as i64)
            .collect();
        let moved = rounded
            .iter()
            .zip(spreads)
            .map(|(&c, spread)| c as f64 * spread);
        let (dot, squared) = moved
            .zip(&effects)
            .fold((0.0, 0.0), |(dot, sq), (m, e)| (dot + m * e, sq + m * m));
        let squared_sine = 1.0 - dot * dot / (squared * squared_norm);
        if squared_sine < least_squared_sine {
            least_squared_sine = squared_sine;
            closest = rounded;
        }
        if squared_sine <= tolerance * tolerance {
            break;
        }
    }
    primitive(closest)
}
