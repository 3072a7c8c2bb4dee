//! The linear equations that a set of points satisfies.

use dashu_int::ops::Gcd;
use graybox_core::Int;

use crate::lattice::generators;

/// An equation holds modulo any prime. This one is large enough that little else does.
const PRIME: i64 = (1 << 31) - 1;

/// A basis of the directions along which all `points` have the same sum. Each has a last non-zero coefficient in a
/// position of its own, so listing simple inputs first gives simple equations. Directions that don't fit 32 bits
/// are left out: they come from too few points, not from a law.
pub fn equations(dims: usize, mut points: impl Iterator<Item = Vec<i64>>) -> Vec<Vec<i64>> {
    // Most sets satisfy no equation, which their first points show in machine integers.
    let first: Vec<Vec<i64>> = points.by_ref().take(2 * dims + 4).collect();
    let may_hold = !generators(&first, PRIME).is_empty();
    let mut points = first.into_iter().chain(points);
    let Some(origin) = points.next().filter(|_| may_hold) else {
        return Vec::new();
    };
    let unit = |i: usize| {
        (0..dims)
            .map(|j| Int::from(u8::from(i == j)))
            .collect::<Vec<Int>>()
    };
    // Invariant: the basis spans exactly the directions that are constant on the points seen so far.
    let mut basis: Vec<Vec<Int>> = (0..dims).map(unit).collect();
    for point in points {
        let offset: Vec<Int> = point
            .iter()
            .zip(&origin)
            .map(|(&a, &b)| Int::from(a) - b)
            .collect();
        let change = |direction: &Vec<Int>| {
            direction
                .iter()
                .zip(&offset)
                .map(|(c, x)| c * x)
                .sum::<Int>()
        };
        let mut changes: Vec<Int> = basis.iter().map(change).collect();
        let Some(first) = changes.iter().position(|change| !change.is_zero()) else {
            continue;
        };
        let pivot = basis.remove(first);
        let pivot_change = changes.remove(first);
        for (direction, change) in basis
            .iter_mut()
            .zip(changes)
            .filter(|(_, change)| !change.is_zero())
        {
            direction
                .iter_mut()
                .zip(&pivot)
                .for_each(|(c, p)| *c = &*c * &pivot_change - p * &change);
            let common = direction
                .iter()
                .filter(|c| !c.is_zero())
                .fold(Int::ZERO, |common, c| (&common).gcd(c).into());
            direction.iter_mut().for_each(|c| *c /= &common);
        }
        if basis.is_empty() {
            break;
        }
    }
    let narrow = |direction: Vec<Int>| {
        direction
            .iter()
            .map(|c| i32::try_from(c).ok().map(i64::from))
            .collect()
    };
    basis.into_iter().filter_map(narrow).collect()
}
