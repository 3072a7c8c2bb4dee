//! Moves a boundary until it separates a cloud, giving up on the points that it cannot take along.
//!
//! The fit is on a working set: the points near the boundary, and any that it comes to get wrong.

use std::ops::Range;

use crate::cloud::Cloud;
use crate::hinge::minimise;
use crate::tuning::{PATIENT_ROUNDS, ROUNDS, working_set_quota};
use crate::vector::{LANES, dot, moments, sort_key};

/// The length of the starting weights, on standardised inputs: all but the nearest points then have their margin.
const START_NORM: f64 = 4.0;
/// Marks a place in the working set.
const GIVEN_UP: usize = usize::MAX;

/// A real boundary, and the evidence for it.
pub(crate) struct Separator {
    pub(crate) weights: Vec<f64>,
    /// The rows of the working set that it separates, ascending.
    pub(crate) support: Vec<usize>,
    /// Those of them that are closest to it, ascending.
    pub(crate) nearest: Vec<usize>,
}

/// Starts from the boundary at which the `sums` of the weights `start` reach `threshold`. Of the points on its wrong
/// side, the nearest `share` are taken as its own; the others are left to other boundaries. `None` once
/// it has given up more than `max_dropped` points.
pub(crate) fn separate(
    cloud: &Cloud,
    start: &[f64],
    sums: &[f64],
    threshold: f64,
    share: f64,
    max_dropped: usize,
) -> Option<Separator> {
    let dims = cloud.columns.len();
    let all = 0..cloud.len();
    let quota = working_set_quota(dims);
    let mut margins = margins_of(cloud, sums.to_vec(), threshold);
    let mut wrong: Vec<usize> = all.clone().filter(|&row| margins[row] <= 0.0).collect();
    let mut seen = vec![false; cloud.len()];
    if max_dropped > 0 {
        wrong.iter().for_each(|&row| seen[row] = true);
    }
    if share < 1.0 {
        let count = (wrong.len() as f64 * share).ceil() as usize;
        wrong = lowest(
            wrong.into_iter().map(|row| (row, -margins[row])),
            count,
            |_, _| true,
        );
    }
    let mut rows: Vec<usize> = spaced(0..wrong.len(), 2 * quota)
        .map(|at| wrong[at])
        .collect();
    for class in [0..cloud.positives, cloud.positives..cloud.len()] {
        // Far points anchor the direction, which a thin band alone would leave open.
        rows.extend(spaced(class.clone(), quota / 2).filter(|&row| margins[row] > 0.0));
        rows.extend(lowest(
            class.clone().zip(margins[class].iter().copied()),
            quota,
            |_, margin| margin > 0.0,
        ));
    }
    rows.sort_unstable();
    rows.dedup();

    let frame: Vec<(f64, f64)> = cloud
        .subset(&rows)
        .columns
        .iter()
        .map(|column| moments(column))
        .collect();
    let at_centre = |weights: &[f64]| {
        weights
            .iter()
            .zip(&frame)
            .map(|(w, (mean, _))| w * mean)
            .sum::<f64>()
    };
    let mut fit: Vec<f64> = start
        .iter()
        .zip(&frame)
        .map(|(weight, (_, spread))| weight * spread)
        .collect();
    let gain = START_NORM / dot(&fit, &fit).sqrt().max(f64::MIN_POSITIVE);
    fit.push(at_centre(start) - threshold);
    // A start without a direction cannot be scaled, and gives way to zero.
    let has_direction = gain < 1e100;
    for weight in &mut fit {
        *weight = if has_direction { *weight * gain } else { 0.0 };
    }

    let mut weights = start.to_vec();
    let mut dropped = 0;
    for round in 0..ROUNDS {
        rows.iter().for_each(|&row| seen[row] = true);
        let own = minimise(&signed(cloud, &rows, &frame), rows.len(), &mut fit);
        let failed = own.iter().filter(|&&margin| margin <= 0.0).count();
        if failed > 0 && round + 1 < ROUNDS {
            let count = failed.div_ceil(if round < PATIENT_ROUNDS { 2 } else { 1 });
            dropped += count;
            if dropped > max_dropped {
                return None;
            }
            let worst = lowest(own.into_iter().enumerate(), count, |_, margin| {
                margin <= 0.0
            });
            for index in worst {
                rows[index] = GIVEN_UP;
            }
            rows.retain(|&row| row != GIVEN_UP);
            continue;
        }
        weights = fit
            .iter()
            .zip(&frame)
            .map(|(weight, (_, spread))| weight / spread)
            .collect();
        margins = margins_of(
            cloud,
            cloud.project(&weights),
            at_centre(&weights) - fit[dims],
        );
        let intruders = lowest(margins.iter().copied().enumerate(), quota, |row, margin| {
            margin < 0.5 && !seen[row]
        });
        if intruders.is_empty() {
            break;
        }
        rows.extend(intruders);
        rows.sort_unstable();
    }
    rows.retain(|&row| margins[row] > 0.0);
    let mut nearest = lowest(
        rows.iter().map(|&row| (row, margins[row])),
        quota,
        |_, _| true,
    );
    nearest.sort_unstable();
    Some(Separator {
        weights,
        nearest,
        support: rows,
    })
}

/// How far each of the `sums` lies on its right side of `threshold`.
fn margins_of(cloud: &Cloud, mut sums: Vec<f64>, threshold: f64) -> Vec<f64> {
    let (above, below) = sums.split_at_mut(cloud.positives);
    above.iter_mut().for_each(|sum| *sum -= threshold);
    below.iter_mut().for_each(|sum| *sum = threshold - *sum);
    sums
}

/// The standardised points of some ascending `rows` and a constant, the negative ones negated, as [`minimise`]
/// takes them.
fn signed(cloud: &Cloud, rows: &[usize], frame: &[(f64, f64)]) -> Vec<f64> {
    let (above, below) = rows.split_at(rows.partition_point(|&row| row < cloud.positives));
    let stride = rows.len().next_multiple_of(LANES).max(1);
    let mut points = Vec::with_capacity(stride * (frame.len() + 1));
    for (column, (mean, spread)) in cloud.columns.iter().zip(frame) {
        for (rows, factor) in [(above, spread.recip()), (below, -spread.recip())] {
            points.extend(rows.iter().map(|&row| (column[row] - mean) * factor));
        }
        points.resize(points.len() + stride - rows.len(), 0.0);
    }
    for (count, value) in [
        (above.len(), 1.0),
        (below.len(), -1.0),
        (stride - rows.len(), 0.0),
    ] {
        points.resize(points.len() + count, value);
    }
    points
}

/// Of the (item, key) that are admitted, the `count` items with the lowest keys, in any order. Once twice that many
/// are at hand, a bound rejects most of the rest by one comparison.
fn lowest(
    items: impl Iterator<Item = (usize, f64)>,
    count: usize,
    is_admitted: impl Fn(usize, f64) -> bool,
) -> Vec<usize> {
    fn trim(kept: &mut Vec<(f64, usize)>, count: usize) -> f64 {
        let bound = kept
            .select_nth_unstable_by_key(count, |&(key, _)| sort_key(key))
            .1
            .0;
        kept.truncate(count);
        bound
    }
    let mut kept = Vec::with_capacity(2 * count + 1);
    let mut bound = f64::INFINITY;
    for (item, key) in items {
        if key < bound && is_admitted(item, key) {
            kept.push((key, item));
            if kept.len() > 2 * count {
                bound = trim(&mut kept, count);
            }
        }
    }
    if kept.len() > count {
        trim(&mut kept, count);
    }
    kept.into_iter().map(|(_, item)| item).collect()
}

/// At most `count` items, evenly spaced.
fn spaced(items: Range<usize>, count: usize) -> impl Iterator<Item = usize> {
    let step = items.len().div_ceil(count).max(1);
    items.step_by(step)
}
