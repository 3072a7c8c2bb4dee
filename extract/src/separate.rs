//! Moves a boundary until it separates a cloud, giving up on the points that it cannot take along.
//!
//! The fit is a wide-margin one (squared hinge loss, Newton steps) on a working set: the points near the
//! boundary, and any that it comes to get wrong.

use crate::cholesky::{Cholesky, dot};
use crate::cloud::{Cloud, moments};

/// Small enough that margins of a millionth of the data's spread are still worth separating.
const RIDGE: f64 = 1e-13;
const NEWTON_STEPS: usize = 25;
const ROUNDS: usize = 16;

/// A real boundary, and the evidence for it.
pub(crate) struct Separator {
    pub(crate) weights: Vec<f64>,
    /// The rows of the working set that it separates, ascending.
    pub(crate) support: Vec<usize>,
    /// Those of them that are closest to it.
    pub(crate) nearest: Vec<usize>,
}

/// Starts from `start * x > threshold`. Of the points on its wrong side, the nearest `reach` (a share) are taken
/// as its own; the others are left to other boundaries.
pub(crate) fn separate(cloud: &Cloud, start: &[f64], threshold: f64, reach: f64) -> Separator {
    let dims = cloud.columns.len();
    let quota = 12 + 6 * dims;
    let margins_of = |weights: &[f64], bias: f64| {
        let mut margins = cloud.project(weights.iter().copied());
        margins.iter_mut().enumerate().for_each(|(row, sum)| *sum = cloud.sign(row) * (*sum + bias));
        margins
    };
    let margins = margins_of(start, -threshold);
    let right = |rows: std::ops::Range<usize>| rows.filter(|&row| margins[row] > 0.0).collect::<Vec<_>>();
    let wrong: Vec<usize> = (0..cloud.len()).filter(|&row| margins[row] <= 0.0).collect();
    let mut seen = vec![false; cloud.len()];
    wrong.iter().for_each(|&row| seen[row] = true);

    let within_reach = (wrong.len() as f64 * reach).ceil() as usize;
    let mut rows = spaced(&lowest(wrong, within_reach, |row| -margins[row]), 2 * quota);
    for class in [right(0..cloud.positives), right(cloud.positives..cloud.len())] {
        // Far points anchor the direction, which a thin band alone would leave open.
        rows.extend(spaced(&class, quota / 2));
        rows.extend(lowest(class, quota, |row| margins[row]));
    }
    rows.sort_unstable();
    rows.dedup();

    let frame: Vec<(f64, f64)> = cloud.subset(&rows).columns.iter().map(|column| moments(column)).collect();
    let mut fit: Vec<f64> = start.iter().zip(&frame).map(|(weight, (_, spread))| weight * spread).collect();
    fit.push(start.iter().zip(&frame).map(|(weight, (mean, _))| weight * mean).sum::<f64>() - threshold);
    let sharpness = 4.0 / dot(&fit[..dims], &fit[..dims]).sqrt().max(f64::MIN_POSITIVE);
    fit.iter_mut().for_each(|weight| *weight = if sharpness < 1e100 { *weight * sharpness } else { 0.0 });

    let mut weights = start.to_vec();
    let mut margins = margins;
    for round in 0..ROUNDS {
        rows.iter().for_each(|&row| seen[row] = true);
        let signed = |&row: &usize| {
            let standard = cloud
                .columns
                .iter()
                .zip(&frame)
                .map(move |(column, (mean, spread))| (column[row] - mean) / spread);
            standard.chain([1.0]).map(move |value| value * cloud.sign(row))
        };
        let own = minimise(&rows.iter().flat_map(signed).collect::<Vec<_>>(), &mut fit);
        let failed: Vec<usize> = (0..rows.len()).filter(|&index| own[index] <= 0.0).collect();
        if !failed.is_empty() && round + 1 < ROUNDS {
            let count = failed.len().div_ceil(if round < 6 { 2 } else { 1 });
            lowest(failed, count, |index| own[index]).into_iter().for_each(|index| rows[index] = usize::MAX);
            rows.retain(|&row| row != usize::MAX);
            continue;
        }
        weights = fit.iter().zip(&frame).map(|(weight, (_, spread))| weight / spread).collect();
        margins = margins_of(
            &weights,
            fit[dims] - weights.iter().zip(&frame).map(|(w, (mean, _))| w * mean).sum::<f64>(),
        );
        let intruders: Vec<usize> =
            (0..cloud.len()).filter(|&row| margins[row] < 0.5 && !seen[row]).collect();
        if intruders.is_empty() {
            break;
        }
        rows.extend(lowest(intruders, quota, |row| margins[row]));
        rows.sort_unstable();
    }
    rows.retain(|&row| margins[row] > 0.0);
    Separator { weights, nearest: lowest(rows.clone(), quota, |row| margins[row]), support: rows }
}

/// The `count` items with the lowest keys, in any order.
fn lowest(mut items: Vec<usize>, count: usize, key: impl Fn(usize) -> f64) -> Vec<usize> {
    if count < items.len() {
        items.select_nth_unstable_by(count, |&a, &b| key(a).total_cmp(&key(b)));
        items.truncate(count);
    }
    items
}

/// At most `count` items, evenly spaced.
fn spaced(items: &[usize], count: usize) -> Vec<usize> {
    items.iter().copied().step_by(items.len().div_ceil(count).max(1)).collect()
}

/// Minimises the sum of `max(0, 1 - fit * point)^2` over the row-major `points`. Returns each `fit * point`.
fn minimise(points: &[f64], fit: &mut [f64]) -> Vec<f64> {
    let dims = fit.len();
    let mut margins: Vec<f64> = points.chunks(dims).map(|point| dot(point, fit)).collect();
    for _ in 0..NEWTON_STEPS {
        let (mut hessian, mut step) = (vec![0.0; dims * dims], vec![0.0; dims]);
        for (point, _) in points.chunks(dims).zip(&margins).filter(|(_, margin)| **margin < 1.0 + 1e-9) {
            for (i, &value) in point.iter().enumerate() {
                step[i] += value;
                hessian[i * dims..][..=i]
                    .iter_mut()
                    .zip(point)
                    .for_each(|(entry, other)| *entry += value * other);
            }
        }
        let factor = Cholesky::new(hessian, dims, RIDGE);
        factor.solve_lower(&mut step);
        factor.solve_upper(&mut step);
        step.iter_mut().zip(&*fit).for_each(|(target, now)| *target -= now);
        let slopes: Vec<f64> = points.chunks(dims).map(|point| dot(point, &step)).collect();
        let length = line_search(&margins, &slopes, RIDGE * dot(fit, &step), RIDGE * dot(&step, &step));
        if !(length > 0.0 && step.iter().all(|value| value.is_finite())) {
            break;
        }
        fit.iter_mut().zip(&step).for_each(|(now, change)| *now += length * change);
        margins.iter_mut().zip(&slopes).for_each(|(margin, slope)| *margin += length * slope);
        let is_centred = margins.iter().all(|&margin| margin > 0.7);
        if is_centred || slopes.iter().all(|slope| (length * slope).abs() < 0.02) {
            break;
        }
    }
    margins
}

/// The step length in `0..=2` at which the piecewise quadratic loss is about least. The ridge adds a slope and a
/// curvature of its own.
fn line_search(margins: &[f64], slopes: &[f64], ridge_slope: f64, ridge_curvature: f64) -> f64 {
    let (mut low, mut high, mut length) = (0.0, 2.0, 1.0);
    for _ in 0..12 {
        let (mut derivative, mut curvature) = (ridge_slope + length * ridge_curvature, ridge_curvature);
        for (margin, slope) in margins.iter().zip(slopes) {
            let shortfall = 1.0 - margin - length * slope;
            let active = if shortfall > 0.0 { *slope } else { 0.0 };
            derivative -= shortfall * active;
            curvature += active * active;
        }
        *(if derivative > 0.0 { &mut high } else { &mut low }) = length;
        let next = length - derivative / curvature;
        if (next - length).abs() < 0.01 * length {
            return next;
        }
        length = if next > low && next < high { next } else { f64::midpoint(low, high) };
    }
    length
}
