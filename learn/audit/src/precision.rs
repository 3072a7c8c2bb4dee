//! How finely a column is printed, and how closely a formula gives it.

use graybox_core::Decimal;
use graybox_core::expr::{Expr, RoundingMode};

use crate::sample::{decimal, quantile, roundest, significant_digits, sorted};
use crate::tuning::{
    FEWEST_NEAR_MISSES, FLOAT_DIGITS, LONG_DIGITS, MOST_NEAR_MISSES, SPREAD_OVER_SLACK, USUAL_CELLS,
};

/// The share by which two floats of the same number may differ.
pub(crate) const FLOAT_ERROR: f64 = 1e-15;

/// How the numbers of a column are written.
pub(crate) struct Printing {
    /// What nearly all of them are multiples of, such as 0.01 or 0.5.
    pub(crate) step: Decimal,
    /// The same as a float.
    pub(crate) unit: f64,
    /// For long decimals, the share by which cutting them off may have changed them; otherwise 0.
    pub(crate) relative: f64,
    /// Their last digits are the error of floating point.
    pub(crate) is_float: bool,
    /// The median magnitude of those that are not 0.
    pub(crate) typical: f64,
    /// The width of the range that most of them lie in.
    pub(crate) spread: f64,
}

impl Printing {
    pub(crate) fn new(numbers: &[Option<Decimal>]) -> Self {
        let numbers: Vec<&Decimal> = numbers.iter().flatten().collect();
        let nonzero = || numbers.iter().filter(|number| !number.is_zero());
        let places = sorted(nonzero().map(|number| f64::from(number.scale())));
        let places = quantile(&places, USUAL_CELLS) as u32;
        let digits = sorted(nonzero().map(|number| significant_digits(number) as f64));
        let digits = quantile(&digits, USUAL_CELLS) as usize;
        let is_long = places > 0 && digits >= LONG_DIGITS;

        let is_usual = |multiple: &i64| {
            let is_multiple = |number: &&&Decimal| number.scaled(places) % *multiple == 0;
            nonzero().filter(is_multiple).count() as f64 >= USUAL_CELLS * nonzero().count() as f64
        };
        let multiples = [1000, 500, 100, 50, 25, 10, 5];
        let multiple = multiples.into_iter().find(is_usual).unwrap_or(1);
        let step = Decimal::new(multiple.into(), places);
        let values = sorted(numbers.iter().map(|number| number.to_f64()));
        let magnitudes = sorted(nonzero().map(|number| number.to_f64().abs()));
        let last_digit = 10f64.powi(1 - digits.min(FLOAT_DIGITS) as i32);
        Self {
            unit: step.to_f64(),
            step,
            relative: if is_long { last_digit / 2.0 } else { 0.0 },
            is_float: is_long && digits >= FLOAT_DIGITS,
            typical: quantile(&magnitudes, 0.5),
            spread: quantile(&values, 0.9) - quantile(&values, 0.1),
        }
    }

    /// By how much printing may have changed a value.
    pub(crate) fn error(&self, value: f64) -> f64 {
        self.unit / 2.0 + (self.relative + FLOAT_ERROR) * value.abs()
    }

    /// Whether the column varies enough for a match within `distance` to mean something.
    pub(crate) fn resolves(&self, distance: f64) -> bool {
        self.spread >= SPREAD_OVER_SLACK * distance
    }
}

/// How a formula's value becomes the cell.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Precision {
    Exact,
    /// To the column's step.
    Rounded(RoundingMode),
    /// The cell is off by at most this, as when the formula's inputs were rounded after it was computed.
    Within(Decimal),
}

/// A precision, and how it does.
pub(crate) struct Fit {
    pub(crate) precision: Precision,
    pub(crate) checked: usize,
    pub(crate) mistakes: usize,
    /// The bits that it leaves open in each row.
    pub(crate) looseness: f64,
}

impl Fit {
    /// Whether it allows a whole unit or more, which only the rounding of inputs accounts for.
    pub(crate) fn has_rounded_inputs(&self) -> bool {
        self.looseness > 1.0
    }
}

/// What the printing of a formula's inputs may have done to its value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slack {
    pub(crate) absolute: f64,
    /// The largest [`Printing::relative`] among them.
    pub(crate) relative: f64,
    /// Whether one of them [is a float](Printing::is_float).
    pub(crate) has_floats: bool,
}

impl Precision {
    /// The formula with its rounding, and the distance that a cell may keep from that.
    pub(crate) fn apply(self, formula: Expr, printing: &Printing) -> (Expr, Option<Decimal>) {
        match self {
            Self::Exact => (formula, None),
            Self::Rounded(mode) => (formula.rounded(printing.step.clone(), mode), None),
            Self::Within(distance) => (formula, Some(distance)),
        }
    }
}

/// The precision that describes the `cells` in the fewest bits, given a formula's `values`.
pub(crate) fn fit(values: &[f64], cells: &[f64], printing: &Printing, slack: Slack) -> Fit {
    let pairs = values.iter().copied().zip(cells.iter().copied());
    let pairs = Vec::from_iter(pairs.filter(|(value, cell)| value.is_finite() && !cell.is_nan()));
    let unit = printing.unit;
    let mut options = Vec::new();
    if !printing.is_float {
        use RoundingMode::{Down, HalfAway, HalfEven, Up};
        // What a float gives only seems exact in floats.
        if !slack.has_floats {
            options.push((Precision::Exact, 0.0));
        }
        options.extend([HalfAway, HalfEven, Down, Up].map(|mode| (Precision::Rounded(mode), 0.0)));
        // This lets a half go either way, which among few values would be most of them.
        if printing.resolves(unit / 2.0) {
            options.push((Precision::Within(&printing.step * &decimal(0.5)), 0.0));
        }
    }
    let relative = printing.relative.max(slack.relative);
    if relative > 0.0 {
        // Each row has its own noise, by its magnitude. The distance must cover the largest.
        let noise = |cell: f64| unit + slack.absolute + 4.0 * relative * cell.abs();
        let distances = pairs.iter().filter_map(|&(value, cell)| {
            let distance = (value - cell).abs() + 10.0 * FLOAT_ERROR * cell.abs();
            (distance <= noise(cell)).then_some(distance)
        });
        let largest = distances.fold(0.0, f64::max);
        if largest > 0.0 && printing.resolves(largest) {
            let looseness = (largest / printing.error(printing.typical)).log2();
            let distance = roundest(largest, 3.0 * largest);
            options.push((Precision::Within(distance), looseness.clamp(0.1, 4.0) / 8.0));
        }
    }
    for units in [1, 2, 3, 5, 10] {
        let distance = units as f64 * unit;
        if distance <= unit + slack.absolute && printing.resolves(distance) {
            let precision = Precision::Within(&printing.step * &Decimal::from(units));
            options.push((precision, (2.0 * units as f64 + 1.0).log2()));
        }
    }

    let rows = pairs.len() as f64;
    let correction = (2.0 + printing.spread / unit).log2() + (rows + 1.0).log2();
    let bits = |fit: &Fit| fit.mistakes as f64 * correction + rows * fit.looseness;
    let fit = |(precision, looseness): (Precision, f64)| {
        let misses = misses(&pairs, &precision, unit);
        let near = misses.iter().filter(|&&miss| miss <= 1.5 * unit).count();
        let is_approximate = precision != Precision::Exact
            && looseness == 0.0
            && near >= FEWEST_NEAR_MISSES
            && near as f64 > MOST_NEAR_MISSES * rows;
        (!is_approximate).then_some(Fit {
            mistakes: misses.len(),
            checked: pairs.len(),
            precision,
            looseness,
        })
    };
    let fits = options.into_iter().filter_map(fit);
    let best = fits.min_by(|one, other| bits(one).total_cmp(&bits(other)));
    let mut best = best.unwrap_or(Fit {
        precision: Precision::Exact,
        checked: pairs.len(),
        mistakes: pairs.len(),
        looseness: 0.0,
    });

    // Once the inputs are known to be rounded, no row that their rounding accounts for is broken.
    if let Precision::Within(distance) = &best.precision
        && best.has_rounded_inputs()
    {
        let distances = pairs.iter().map(|(value, cell)| (value - cell).abs());
        let excused = distances.filter(|&distance| distance <= slack.absolute + unit / 2.0);
        let units = (excused.fold(0.0, f64::max) / unit - 1e-6).ceil();
        let wider = &printing.step * &decimal(units);
        if wider > *distance && printing.resolves(wider.to_f64()) {
            best.precision = Precision::Within(wider);
            best.mistakes = misses(&pairs, &best.precision, unit).len();
        }
    }
    best
}

/// By how much each broken row is off.
fn misses(pairs: &[(f64, f64)], precision: &Precision, unit: f64) -> Vec<f64> {
    let allowed = match precision {
        Precision::Within(distance) => distance.to_f64(),
        _ => 0.0,
    };
    let miss = |&(value, cell): &(f64, f64)| {
        let given = match precision {
            Precision::Rounded(mode) => rounded(value / unit, *mode) * unit,
            _ => value,
        };
        let distance = (given - cell).abs();
        (distance > allowed + FLOAT_ERROR * (cell.abs() + allowed)).then_some(distance)
    };
    pairs.iter().filter_map(miss).collect()
}

fn rounded(units: f64, mode: RoundingMode) -> f64 {
    // The division may have moved a half or a whole by its last bit.
    let half = (2.0 * units).round() / 2.0;
    let is_half = (units - half).abs() <= FLOAT_ERROR * units.abs();
    let units = if is_half { half } else { units };
    match mode {
        RoundingMode::Down => units.floor(),
        RoundingMode::Up => units.ceil(),
        RoundingMode::TowardZero => units.trunc(),
        RoundingMode::HalfUp => (units + 0.5).floor(),
        RoundingMode::HalfAway => units.round(),
        RoundingMode::HalfEven => units.round_ties_even(),
    }
}
