//! The linear congruences that a set of points satisfies, such as that of a check digit.
//!
//! The weights whose sum has one remainder on all points form a module over the integers modulo `m`. Each point
//! cuts it down by Euclid's algorithm on its generators, as in the computation of a Howell form (Howell, 1986). One
//! pass modulo a product of prime powers finds the congruences for all of its divisors, so no weight is enumerated.

use num_integer::{ExtendedGcd, Integer, gcd};

/// Products below 2^31 that between them hold each prime up to 127. The first has the moduli in everyday use.
pub const MODULI: [i64; 7] = [
    64 * 27 * 125 * 49 * 11 * 13,
    17 * 19 * 23 * 29 * 31 * 37,
    41 * 43 * 47 * 53 * 59,
    61 * 67 * 71 * 73 * 79,
    83 * 89 * 97 * 101,
    103 * 107 * 109,
    113 * 127,
];

/// A weighted sum that leaves the same remainder at all points.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Congruence {
    /// The smallest found, by magnitude.
    pub weights: Vec<i64>,
    /// At least 2.
    pub modulus: i64,
}

/// Congruences of `points` whose moduli divide `multiple`, which is below 2^31, and are at most `max_modulus`.
pub fn congruences(points: &[Vec<i64>], multiple: i64, max_modulus: i64) -> Vec<Congruence> {
    let mut found = Vec::<Congruence>::new();
    for generator in generators(points, multiple) {
        let common = generator
            .iter()
            .fold(multiple, |common, &weight| gcd(common, weight));
        let weights = Vec::from_iter(generator.iter().map(|weight| weight / common));
        let modulus = multiple / common;
        // Two congruences with coprime moduli are one, by the Chinese remainder theorem. On other columns they
        // read better apart.
        let joins = |other: &&mut Congruence| {
            let overlaps = other
                .weights
                .iter()
                .zip(&weights)
                .any(|(&a, &b)| a != 0 && b != 0);
            overlaps && gcd(other.modulus, modulus) == 1 && other.modulus * modulus <= max_modulus
        };
        if let Some(other) = found.iter_mut().find(joins) {
            let joined = other
                .weights
                .iter()
                .zip(weights)
                .map(|(a, b)| a * modulus + b * other.modulus);
            *other = smallest(&Vec::from_iter(joined), other.modulus * modulus);
        } else if modulus <= max_modulus {
            found.push(smallest(&weights, modulus));
        }
    }
    found.sort_by_key(|congruence| -congruence.modulus);
    let mut needed = Vec::<Congruence>::new();
    for own in found {
        let implies = |other: &Congruence| {
            other.modulus % own.modulus == 0 && smallest(&other.weights, own.modulus) == own
        };
        if !needed.iter().any(implies) {
            needed.push(own);
        }
    }
    needed
}

/// Of the multiples that say the same, the one with the smallest weights.
fn smallest(weights: &[i64], modulus: i64) -> Congruence {
    let centred =
        |weight: i64| (weight + (modulus - 1) / 2).rem_euclid(modulus) - (modulus - 1) / 2;
    let times = |factor: i64| weights.iter().map(move |weight| centred(weight * factor));
    let cost = |factor: i64| {
        times(factor)
            .map(|weight| 2 * weight.abs() + i64::from(weight < 0))
            .sum::<i64>()
    };
    let factors = (1..modulus).filter(|&factor| gcd(factor, modulus) == 1);
    let factor =
        factors.min_by(|&a, &b| cost(a).cmp(&cost(b)).then_with(|| times(b).cmp(times(a))));
    Congruence {
        weights: times(factor.unwrap_or(1)).collect(),
        modulus,
    }
}

/// Non-zero generators of the weights whose sum is the same at all `points`, modulo a `modulus` below 2^31.
pub(crate) fn generators(points: &[Vec<i64>], modulus: i64) -> Vec<Vec<i64>> {
    let Some((origin, rest)) = points.split_first() else {
        return Vec::new();
    };
    let dims = origin.len();
    let mut basis: Vec<Vec<i64>> = (0..dims)
        .map(|i| (0..dims).map(|j| i64::from(i == j)).collect())
        .collect();
    for point in rest {
        let offset: Vec<i64> = point
            .iter()
            .zip(origin)
            .map(|(a, b)| (a % modulus - b % modulus).rem_euclid(modulus))
            .collect();
        let change = |weights: &[i64]| {
            weights
                .iter()
                .zip(&offset)
                .fold(0, |sum, (w, x)| (sum + w * x) % modulus)
        };
        // Invariant: of the generators seen so far, only the pivot changes its sum at this point.
        let mut pivot: Option<(usize, i64)> = None;
        for index in 0..basis.len() {
            pivot = match (pivot, change(&basis[index])) {
                (_, 0) => pivot,
                (None, own) => Some((index, own)),
                (Some((at, theirs)), own) => {
                    // `t * own + s * theirs == common`
                    let ExtendedGcd {
                        gcd: common,
                        x: t,
                        y: s,
                    } = own.extended_gcd(&theirs);
                    let (before, after) = basis.split_at_mut(index);
                    for (p, g) in before[at].iter_mut().zip(&mut after[0]) {
                        let cancelled = theirs / common * *g - own / common * *p;
                        *p = (s * *p + t * *g).rem_euclid(modulus);
                        *g = cancelled.rem_euclid(modulus);
                    }
                    Some((at, common))
                }
            };
        }
        if let Some((at, change)) = pivot {
            let factor = modulus / gcd(modulus, change);
            basis[at]
                .iter_mut()
                .for_each(|weight| *weight = *weight * factor % modulus);
        }
        basis.retain(|weights| weights.iter().any(|&weight| weight != 0));
        if basis.is_empty() {
            break;
        }
    }
    basis
}
