//! A wide-margin fit of a few points: the squared hinge loss, minimised by Newton steps with a line search
//! (Keerthi and DeCoste, 2005).

use graybox_core::vectorised;

use crate::cholesky::Cholesky;
use crate::tuning::{AT_REST, CENTRED, LINE_STEPS, NEWTON_STEPS, RIDGE};
use crate::vector::{LANES, add_multiple, dot, total};

/// Minimises the sum of `max(0, 1 - fit * point)^2`. The `points` come by column, `count` to each and then zeros up
/// to a multiple of [`LANES`]. Returns each `fit * point`.
pub(crate) fn minimise(points: &[f64], count: usize, fit: &mut [f64]) -> Vec<f64> {
    let dims = fit.len();
    let stride = count.next_multiple_of(LANES).max(1);
    vectorised(
        #[inline(always)]
        || {
            let mut margins = vec![0.0; stride];
            let mut slopes = vec![0.0; stride];
            project(points, fit, &mut margins);
            // With a margin above 1, the padding costs nothing.
            margins[count..].fill(2.0);
            let mut active = vec![0; stride];
            let mut packed = vec![0.0; points.len()];
            for _ in 0..NEWTON_STEPS {
                let mut used = 0;
                for (index, &margin) in margins.iter().enumerate() {
                    active[used] = index;
                    used += usize::from(margin < 1.0 + 1e-9);
                }
                let mut step = newton_target(points, stride, &active[..used], &mut packed, dims);
                add_multiple(&mut step, -1.0, fit);
                project(points, &step, &mut slopes);
                let length = line_search(
                    &margins,
                    &slopes,
                    RIDGE * dot(fit, &step),
                    RIDGE * dot(&step, &step),
                );
                if !(length > 0.0 && step.iter().all(|value| value.is_finite())) {
                    break;
                }
                add_multiple(fit, length, &step);
                add_multiple(&mut margins, length, &slopes);
                let is_centred = margins.iter().all(|&margin| margin > CENTRED);
                if is_centred || slopes.iter().all(|slope| (length * slope).abs() < AT_REST) {
                    break;
                }
            }
            margins.truncate(count);
            margins
        },
    )
}

#[inline(always)]
fn project(points: &[f64], weights: &[f64], sums: &mut [f64]) {
    sums.fill(0.0);
    for (column, &weight) in points.chunks(sums.len()).zip(weights) {
        add_multiple(sums, weight, column);
    }
}

/// The least-squares fit that gives the `active` points a margin of 1. They are copied to `packed` first.
#[inline(always)]
fn newton_target(
    points: &[f64],
    stride: usize,
    active: &[usize],
    packed: &mut [f64],
    dims: usize,
) -> Vec<f64> {
    let length = active.len().next_multiple_of(LANES);
    let mut hessian = vec![0.0; dims * dims];
    let mut target = vec![0.0; dims];
    for (i, column) in points.chunks(stride).enumerate() {
        let (own, padding) = packed[i * length..][..length].split_at_mut(active.len());
        for (value, &index) in own.iter_mut().zip(active) {
            *value = column[index];
        }
        padding.fill(0.0);
        let own = &packed[i * length..][..length];
        target[i] = crate::vector::sum_of(own, own, |value, _| value);
        for j in 0..=i {
            hessian[i * dims + j] = dot(own, &packed[j * length..][..length]);
        }
    }
    let factor = Cholesky::new(hessian, dims, RIDGE);
    factor.solve_lower(&mut target);
    factor.solve_upper(&mut target);
    target
}

/// The step length in `0..=2` at which the piecewise quadratic loss is about least. The ridge adds a slope and a
/// curvature of its own.
#[inline(always)]
fn line_search(margins: &[f64], slopes: &[f64], ridge_slope: f64, ridge_curvature: f64) -> f64 {
    let mut low = 0.0;
    let mut high = 2.0;
    let mut length = 1.0;
    for _ in 0..LINE_STEPS {
        let mut pulls = [0.0; LANES];
        let mut curvatures = [0.0; LANES];
        for (margins, slopes) in margins
            .as_chunks::<LANES>()
            .0
            .iter()
            .zip(slopes.as_chunks::<LANES>().0)
        {
            for lane in 0..LANES {
                let shortfall = 1.0 - margins[lane] - length * slopes[lane];
                let active = if shortfall > 0.0 { slopes[lane] } else { 0.0 };
                pulls[lane] += shortfall * active;
                curvatures[lane] += active * active;
            }
        }
        let derivative = ridge_slope + length * ridge_curvature - total(pulls);
        if derivative > 0.0 {
            high = length;
        } else {
            low = length;
        }
        let next = length - derivative / (ridge_curvature + total(curvatures));
        if (next - length).abs() < 0.01 * length {
            return next;
        }
        length = if next > low && next < high {
            next
        } else {
            f64::midpoint(low, high)
        };
    }
    length
}
