//! One column along one side of the picture.

use crate::print::text::{clock, date};
use graybox_core::{Column, Kind, Value};

use super::canvas::Ticks;

const MOST_TICKS: usize = 7;

/// A date's key as a count of days in which every month has 31, which is even enough for the eye.
fn ordinal(key: f64) -> f64 {
    let (day, time) = if key >= 1e13 {
        ((key / 1e6).floor(), key % 1e6)
    } else {
        (key, 0.0)
    };
    let hours = (time / 1e4).floor() + time % 1e4 / 6e3;
    (day / 1e4).floor() * 372.0 + ((day / 100.0).floor() % 100.0 - 1.0) * 31.0 + day % 100.0 - 1.0
        + hours / 24.0
}

/// A number of a column of this kind as a coordinate. A time of day is in hours.
pub(super) fn position(kind: Kind, number: f64) -> f64 {
    match kind {
        Kind::Date(_) => ordinal(number),
        Kind::Clock => (number / 1e4).floor() + number % 1e4 / 6e3,
        _ => number.clamp(-1e150, 1e150),
    }
}

/// A cell as a coordinate. Categories and truth values are numbered from 0.
pub(super) fn coordinate(column: &Column, kind: Kind, row: usize) -> f64 {
    match (column, column.value(row)) {
        (Column::Text { codes, .. }, _) => codes[row].into(),
        (_, Value::Number(number)) => position(kind, number.to_f64()),
        (_, value) => f64::from(value == Value::Bool(true)),
    }
}

/// The span of coordinates that is shown.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    /// Around `values`, with at least `margin` to spare.
    pub(super) fn around(values: impl Iterator<Item = f64> + Clone, margin: f64) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.reduce(f64::max).unwrap_or(0.0);
        let margin = if high > low {
            margin.max((high - low) * 0.02)
        } else {
            (low.abs() * 1e-6).max(0.5)
        };
        Self {
            low: low - margin,
            high: high + margin,
        }
    }

    pub(super) fn place(self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub(super) fn value(self, place: f64) -> f64 {
        self.low + place * (self.high - self.low)
    }

    /// Multiples of `step`.
    fn every(self, step: f64, label: impl Fn(f64) -> String) -> Ticks {
        let values = (0..=2 * MOST_TICKS)
            .map(|count| ((self.low / step).ceil() + count as f64) * step + 0.0);
        values
            .take_while(|&value| value <= self.high)
            .map(|value| (self.place(value), label(value)))
            .collect()
    }

    /// Round numbers, at least `finest` apart.
    pub(super) fn numbers(self, finest: f64) -> Ticks {
        let rough = ((self.high - self.low) / MOST_TICKS as f64).max(finest);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|digit| digit * power)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let decimals = (-step.log10().floor()).clamp(0.0, 9.0) as usize;
        self.every(step, |value| {
            if value.abs() >= 1e9 {
                format!("{value:.2e}")
            } else {
                format!("{value:.decimals$}")
            }
        })
    }

    pub(super) fn ticks(self, column: &Column, kind: Kind) -> Ticks {
        let day = |ordinal: f64| {
            let days = ordinal as i64;
            date(
                &(days / 372 * 10_000 + (days % 372 / 31 + 1) * 100 + (days % 31).min(27) + 1)
                    .into(),
            )
        };
        let rough = (self.high - self.low) / 5.0;
        match (column, kind) {
            (Column::Text { names, .. }, _) => self
                .every(names.len().div_ceil(2 * MOST_TICKS).max(1) as f64, |code| {
                    names.get(code as usize).cloned().unwrap_or_default()
                }),
            (_, Kind::Bool) => self.every(1.0, |value| (value > 0.0).to_string()),
            (_, Kind::Clock) => {
                let step = [0.25, 0.5, 1.0, 2.0, 3.0]
                    .into_iter()
                    .find(|&step| step >= rough)
                    .unwrap_or(6.0);
                self.every(step, |hours| {
                    clock(&(hours as i64 * 10_000 + (hours.fract() * 60.0) as i64 * 100).into())
                })
            }
            (_, Kind::Date(_)) => {
                let step = [1.0, 7.75, 31.0, 93.0, 186.0]
                    .into_iter()
                    .find(|&step| step >= rough);
                self.every(step.unwrap_or((rough / 372.0).ceil() * 372.0), day)
            }
            _ => self.numbers(if kind == Kind::Int { 1.0 } else { 0.0 }),
        }
    }
}
