//! Thresholds, and the roundest one that a gap between two values allows.

use crate::digits::{power_of_ten, to_places};
use crate::tuning::FLOAT_ERROR;

/// A threshold that parts the numbers into those below and those above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cut {
    pub(crate) at: f64,
    /// Whether the number `at` itself counts as above.
    pub(crate) is_start: bool,
}

impl Cut {
    /// The roundest cut that has `low` below it and `high` above.
    pub(crate) fn between(low: f64, high: f64) -> Self {
        let margin = FLOAT_ERROR * low.abs().max(high.abs());
        let at = roundest(low - margin, high + margin);
        Self {
            at,
            is_start: at > low + margin,
        }
    }

    /// The roundest such cut that starts the upper side, or that ends the lower.
    pub(crate) fn facing(low: f64, high: f64, is_start: bool) -> Self {
        let inset = 3.0 * FLOAT_ERROR * low.abs().max(high.abs()).max(FLOAT_ERROR.sqrt());
        let at = if is_start {
            Self::between(low + inset, high)
        } else {
            Self::between(low, high - inset)
        }
        .at;
        Self { at, is_start }
    }

    /// The numbers greater than this are above the cut. It keeps clear of `at`, so that the error of floating point
    /// does not move a computed value to the other side.
    pub(crate) fn boundary(self) -> f64 {
        let margin = FLOAT_ERROR * self.at.abs().max(FLOAT_ERROR.sqrt());
        if self.is_start {
            self.at - margin
        } else {
            self.at + margin
        }
    }
}

/// Whether two values in ascending order differ by more than the error of floating point.
pub(crate) fn are_apart(low: f64, high: f64) -> bool {
    high - low > 4.0 * FLOAT_ERROR * low.abs().max(high.abs()).max(FLOAT_ERROR.sqrt())
}

/// The number in a range that is a multiple of the greatest power of ten, or of half of one. Of several,
/// the one nearest to the middle.
fn roundest(low: f64, high: f64) -> f64 {
    if low <= 0.0 && 0.0 <= high {
        return 0.0;
    }
    let middle = low.midpoint(high);
    let greatest = low.abs().max(high.abs()).log10().ceil() as i32;
    for exponent in (greatest.saturating_sub(15)..=greatest).rev() {
        for share in [1.0, 0.5] {
            let step = share * power_of_ten(exponent);
            let nearest = to_places((middle / step).round() * step, 1 - exponent);
            if (low..=high).contains(&nearest) {
                return nearest;
            }
        }
    }
    middle
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roundest_threshold_may_be_either_end_of_the_gap() {
        let cut = |at, is_start| Cut { at, is_start };
        assert_eq!(Cut::between(0.4285, 0.4312), cut(0.43, true));
        assert_eq!(Cut::between(179.0, 180.0), cut(180.0, true));
        assert_eq!(Cut::between(1500.0, 1503.0), cut(1500.0, false));
        assert_eq!(Cut::between(0.1 + 0.2, 0.31), cut(0.3, false));
        assert_eq!(Cut::between(-2.0, 7.0), cut(0.0, true));
    }
}
