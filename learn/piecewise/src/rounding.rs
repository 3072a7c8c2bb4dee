//! Outcomes that are a sum rounded to a unit, as amounts in cents are.

use graybox_core::{Decimal, Int};

use crate::Search;
use crate::data::{Data, spread};
use crate::function::{Function, Rounding};
use crate::piece::{common_unit, roundest, short_sum};
use crate::regression::{Aim, Model, select};
use crate::tuning::{
    DIVISORS, FEWEST_STEPS, INLIER_DISTANCE, MOST_TERMS, ROUNDED_MARGINS, ROUNDED_MISSES,
    ROUNDED_ROWS, ROUNDING_NOISE, STANDARD_ERRORS,
};

/// The values that some outcomes take: `base` and any multiple of `unit`.
struct Grid {
    base: Decimal,
    unit: Decimal,
}

impl Grid {
    /// The coarsest, unless the outcomes are all the same.
    fn of(data: &Data<'_>, rows: &[usize]) -> Option<Self> {
        let first = data.outcome(*rows.first()?);
        let gaps: Vec<Decimal> = rows.iter().map(|&row| data.outcome(row) - first).collect();
        let unit = Some(common_unit(&gaps)).filter(|unit| !unit.is_zero())?;
        let whole_units = Decimal::from(Rounding::Down.divide(first, &unit));
        let base = first - &(&unit * &whole_units);
        Some(Self { base, unit })
    }
}

/// A rounded sum of terms of `dictionary`. `model` is a fit of `rows`, which grow to all those of `open` that lie
/// within a unit of it.
pub(crate) fn rounded_sum(
    search: Search<'_>,
    dictionary: &[Function],
    model: &Model,
    rows: &[usize],
    open: &[usize],
) -> Option<Function> {
    let data = search.data;
    let grid = Grid::of(data, rows)?;
    let step = grid.unit.to_f64();
    if model.noise > ROUNDING_NOISE * step || model.terms.is_empty() {
        return None;
    }
    let inliers_of = |model: &Model| -> Vec<usize> {
        let residuals = open.iter().zip(model.residuals(data, open));
        let near = residuals.filter(|(_, residual)| residual.abs() < INLIER_DISTANCE * step);
        near.map(|(row, _)| *row).collect()
    };
    let refit = |rows: &[usize], terms: &[Function]| {
        select(data, rows, terms, MOST_TERMS, Aim::Significant)
    };
    let mut inliers = inliers_of(model);
    for _ in 0..2 {
        inliers = inliers_of(&refit(&inliers, dictionary));
    }
    let range = spread(&data.outcomes_in(&inliers));
    if inliers.len() < ROUNDED_ROWS || range < 2.0 * FEWEST_STEPS * step {
        return None;
    }
    let model = refit(&inliers, &needed_terms(&refit(&inliers, dictionary)));

    let mut candidates = Vec::new();
    for odd_part in DIVISORS {
        let divisor = &grid.unit * &odd_part.into();
        for margin in ROUNDED_MARGINS {
            if let Some(sum) = short_sum(&model, odd_part as f64, margin * model.noise)
                && !hides_a_threshold(data, &sum, &divisor)
            {
                candidates.extend(quotients(data, &sum, &divisor, &grid, &inliers));
            }
        }
    }
    let on_grid = |quotient| Function::sum([(grid.unit.clone(), quotient)], grid.base.clone());
    let best = candidates
        .into_iter()
        .map(on_grid)
        .filter(|function| search.admits(function))
        .min_by_key(|function| (data.misses(function, &inliers), function.size()))?;
    let missed = data.misses(&best, &inliers) as f64;
    (missed <= ROUNDED_MISSES * inliers.len() as f64).then_some(best)
}

/// Forward selection may keep an early term that later ones have made idle.
fn needed_terms(model: &Model) -> Vec<Function> {
    let is_needed = |&at: &usize| {
        model.coefficients[at].abs() > STANDARD_ERRORS * model.noise * model.errors[at]
    };
    let needed = (0..model.terms.len()).filter(is_needed);
    needed.map(|at| model.terms[at].clone()).collect()
}

/// Whether some term of `sum` has a fraction in its rate that adds up to only a step or two over all the data.
fn hides_a_threshold(data: &Data<'_>, sum: &Function, divisor: &Decimal) -> bool {
    let (terms, _) = sum.clone().summands();
    terms.iter().any(|(coefficient, term)| {
        let rate = coefficient.to_f64() / divisor.to_f64();
        let steps = (rate - rate.round()).abs() * spread(&data.values(term, &data.all()));
        !matches!(term, Function::If { .. }) && (1e-9..FEWEST_STEPS).contains(&steps)
    })
}

/// Each way to round `(sum + constant) / divisor` that gives the outcome's place on the `grid` in most of `rows`.
fn quotients(
    data: &Data<'_>,
    sum: &Function,
    divisor: &Decimal,
    grid: &Grid,
    rows: &[usize],
) -> Vec<Function> {
    let width = divisor.to_f64();
    let factor = width / grid.unit.to_f64();
    let base = grid.base.to_f64();
    // Rounding down gives a row its outcome for the constants from its shortfall up to, but without, `width` more.
    let mut shortfalls = data.values(sum, rows);
    for (value, &row) in shortfalls.iter_mut().zip(rows) {
        *value = (data.outcomes[row] - base) * factor - *value;
    }
    shortfalls.sort_unstable_by(f64::total_cmp);
    let margin = width * 1e-7;
    let window = |first: usize| {
        let limit = shortfalls[first] + width - 2.0 * margin;
        first..shortfalls.partition_point(|&shortfall| shortfall < limit)
    };
    let windows = (0..shortfalls.len()).map(window);
    let Some(fullest) = windows.filter(|w| !w.is_empty()).max_by_key(|w| w.len()) else {
        return Vec::new();
    };
    let low = shortfalls[fullest.end - 1];
    let high = shortfalls[fullest.start] + width;

    let mut forms = Vec::new();
    for rounding in [Rounding::Nearest, Rounding::Down, Rounding::Up] {
        let shift = match rounding {
            Rounding::Nearest => 0.5 * width + margin,
            Rounding::Down => margin,
            Rounding::Up => width - margin,
        };
        if let Some(constant) = roundest(low - shift, high - shift) {
            let dividend = sum.plus(1, &Function::constant(constant));
            forms.extend(in_lowest_terms(&dividend, divisor, rounding, grid));
            forms.push(Function::quotient(dividend, divisor.clone(), rounding));
        }
    }
    forms
}

/// The quotient of integers, unless it rounds to decimals: `round(0.19*price, 2)` says more than `round(19*price)/100`.
fn in_lowest_terms(
    dividend: &Function,
    divisor: &Decimal,
    rounding: Rounding,
    grid: &Grid,
) -> Option<Function> {
    let (terms, constant) = dividend.clone().summands();
    let coefficients = terms.iter().map(|(coefficient, _)| coefficient);
    let common = common_unit(coefficients.chain([divisor, &constant]));
    let reduced = |number: &Decimal| Decimal::from(Rounding::Down.divide(number, &common));
    let divides_a_power_of_ten = (Int::from(10).pow(12) % reduced(divisor).mantissa()).is_zero();
    let is_decimal_place = *grid.unit.mantissa() == Int::ONE && grid.unit.scale() > 0;
    if divides_a_power_of_ten && is_decimal_place {
        return None;
    }
    let terms = terms.into_iter();
    let terms = terms.map(|(coefficient, term)| (reduced(&coefficient), term));
    let dividend = Function::sum(terms, reduced(&constant));
    Some(Function::quotient(dividend, reduced(divisor), rounding))
}
