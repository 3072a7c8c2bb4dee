//! Rounding in floating point, as exact arithmetic would do it.

use graybox_core::expr::RoundingMode;

use crate::tuning::TIE;

/// `value`, rounded to a multiple of `step`. What is within the error of floating point of a tie is a tie.
#[inline(always)]
pub(crate) fn round(value: f64, step: f64, mode: RoundingMode) -> f64 {
    let steps = value / step;
    let whole = match mode {
        RoundingMode::Down => (steps + TIE).floor(),
        RoundingMode::Up => (steps - TIE).ceil(),
        RoundingMode::TowardZero => (steps.abs() + TIE).floor().copysign(steps),
        RoundingMode::HalfUp => (steps + 0.5 + TIE).floor(),
        RoundingMode::HalfAway => (steps.abs() + 0.5 + TIE).floor().copysign(steps),
        RoundingMode::HalfEven => {
            let half = steps.floor() + 0.5;
            let exact = if (steps - half).abs() < TIE {
                half
            } else {
                steps
            };
            exact.round_ties_even()
        }
    };
    whole * step
}

/// By how many steps a mode moves a positive value, on average.
pub(crate) fn mean_shift(mode: RoundingMode) -> f64 {
    match mode {
        RoundingMode::Down | RoundingMode::TowardZero => -0.5,
        RoundingMode::Up => 0.5,
        RoundingMode::HalfUp | RoundingMode::HalfAway | RoundingMode::HalfEven => 0.0,
    }
}

/// The modes that differ from one only in halves or in negative numbers, the most usual first.
pub(crate) fn kindred_modes(mode: RoundingMode) -> &'static [RoundingMode] {
    match mode {
        RoundingMode::Up => &[RoundingMode::Up],
        RoundingMode::Down | RoundingMode::TowardZero => {
            &[RoundingMode::Down, RoundingMode::TowardZero]
        }
        RoundingMode::HalfUp | RoundingMode::HalfAway | RoundingMode::HalfEven => &[
            RoundingMode::HalfUp,
            RoundingMode::HalfAway,
            RoundingMode::HalfEven,
        ],
    }
}
