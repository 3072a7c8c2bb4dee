//! Student's t as the loss. Its heavy tails let a formula be exact on most rows while it is far off on the others,
//! and its scale follows the residuals down, so each digit of accuracy counts the same.

use graybox_core::vectorised;

use super::linear::{dot, ln, sum_over};

/// What training minimises.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    /// The degrees of freedom: the fewer, the heavier the tails.
    pub(crate) freedom: f64,
    /// The scale goes no lower than this, since the outcomes are rounded.
    pub(crate) least_scale: f64,
    /// The loss for each row that a word of the formula must save.
    pub(crate) price: f64,
    /// An error up to this is none.
    pub(crate) dead_zone: f64,
}

impl Objective {
    /// The loss of one row, but for the part that only depends on the scale.
    #[inline(always)]
    pub(crate) fn row_loss(&self, residual: f64, scale: f64) -> f64 {
        let spread = 1.0 / (self.freedom * scale * scale);
        0.5 * (self.freedom + 1.0) * ln(1.0 + residual * residual * spread)
    }

    /// The mean negative log-likelihood of so many rows. It is zero where all are exact.
    pub(crate) fn loss(&self, residuals: &[f64], rows: usize, scale: f64) -> f64 {
        let total = vectorised(
            #[inline(always)]
            || {
                sum_over(residuals, residuals, |residual, _| {
                    self.row_loss(residual, scale)
                })
            },
        );
        total / rows as f64 + (scale / self.least_scale).ln()
    }

    /// What a row is multiplied by, so that least squares takes a step down this loss.
    #[inline(always)]
    pub(crate) fn row_weight(&self, residual: f64, scale: f64) -> f64 {
        let spread = 1.0 / (self.freedom * scale * scale);
        (1.0 + residual * residual * spread).sqrt().recip()
    }

    /// The root of the mean square. At this scale, the loss is close to least squares.
    pub(crate) fn wide_scale(&self, residuals: &[f64], rows: usize) -> f64 {
        let mean_square = dot(residuals, residuals) / rows as f64;
        mean_square.sqrt().max(self.least_scale)
    }

    /// The scale after some steps of expectation-maximisation.
    pub(crate) fn rescaled(
        &self,
        residuals: &[f64],
        rows: usize,
        mut scale: f64,
        steps: usize,
    ) -> f64 {
        for _ in 0..steps {
            let spread = self.freedom * scale * scale;
            // The mean of this share gives both sums of the usual update.
            let share = |residual: f64, _| residual * residual / (spread + residual * residual);
            let total = vectorised(
                #[inline(always)]
                || sum_over(residuals, residuals, share),
            );
            let mean = total / rows as f64;
            let next = (spread * mean / (1.0 - mean).max(f64::EPSILON))
                .sqrt()
                .max(self.least_scale);
            let is_settled = (next - scale).abs() < 0.01 * scale;
            scale = next;
            if is_settled {
                break;
            }
        }
        scale
    }
}
