//! From a fit in floating point to an expression with short coefficients.

use dashu_int::ops::Gcd;
use graybox_core::{Decimal, Function, Int, Rounding};

use crate::data::{Data, spread};
use crate::regression::{Aim, Model, select};
use crate::tuning::{
    DIVISORS, FEWEST_STEPS, MOST_DIGITS, MOST_TERMS, ROUNDED_ROWS, ROUNDING_NOISE,
};

/// An expression that gives the outcome on some rows.
pub(crate) struct Piece {
    pub(crate) function: Function,
    /// [`Data::errors`] for all rows.
    pub(crate) errors: Vec<f64>,
}

impl Piece {
    pub(crate) fn new(data: &Data<'_>, function: Function) -> Self {
        Self {
            errors: data.errors(&function, &data.all()),
            function,
        }
    }

    pub(crate) fn covers(&self, row: usize) -> bool {
        self.errors[row] == 0.0
    }

    pub(crate) fn coverage(&self, rows: &[usize]) -> usize {
        rows.iter().filter(|&&row| self.covers(row)).count()
    }
}

fn roundest(low: f64, high: f64) -> Option<Decimal> {
    let [low, high] = [low, high].map(|bound| format!("{bound:.15e}").parse::<Decimal>().ok());
    Some(Decimal::roundest(&low?, &high?))
}

/// The greatest decimal of which all `numbers` are whole multiples; 0 if they are all 0.
pub(crate) fn common_unit<'a>(numbers: impl IntoIterator<Item = &'a Decimal>) -> Decimal {
    let join = |unit: Decimal, number: &Decimal| {
        let scale = unit.scale().max(number.scale());
        if number.is_zero() {
            unit
        } else {
            Decimal::new(unit.scaled(scale).gcd(&number.scaled(scale)).into(), scale)
        }
    };
    numbers.into_iter().fold(Decimal::default(), join)
}

/// The model's terms times `factor`, each with the shortest coefficient that an error of `noise` leaves possible.
fn short_sum(model: &Model, factor: f64, noise: f64) -> Option<Function> {
    let mut terms = Vec::new();
    for ((term, estimate), error) in model
        .terms
        .iter()
        .zip(&model.coefficients)
        .zip(&model.errors)
    {
        let margin = noise * error + estimate.abs() * 1e-14;
        let coefficient = roundest(factor * (estimate - margin), factor * (estimate + margin))?;
        if coefficient
            .abs()
            .mantissa()
            .to_string()
            .trim_end_matches('0')
            .len()
            > MOST_DIGITS
        {
            return None;
        }
        terms.push((coefficient, term.clone()));
    }
    terms.sort_by_cached_key(|(_, term)| (matches!(term, Function::If { .. }), term.args()));
    Some(Function::sum(terms, 0.into()))
}

/// The expression of a model that fits `rows` without error.
pub(crate) fn exact(data: &Data<'_>, model: &Model, rows: &[usize]) -> Option<Function> {
    let sum = short_sum(model, 1.0, 4.0 * data.epsilon).filter(|_| model.noise <= data.epsilon)?;
    let point = data
        .samples
        .points
        .row(data.origins[*rows.first()?] as usize);
    let function = sum.plus(
        1,
        &Function::constant(data.outcome(rows[0]) - &sum.value(&point)),
    );
    (data.misses(&function, rows) == 0).then_some(function)
}

/// Whether it has a rounded quotient.
pub(crate) fn rounds(function: &Function) -> bool {
    matches!(function, Function::Quotient { .. }) || function.parts().into_iter().any(rounds)
}

/// Whether all its coefficients and divisors are integers.
pub(crate) fn is_integral(function: &Function) -> bool {
    let own = match function {
        Function::Sum { terms, constant } => {
            constant.scale() == 0 && terms.iter().all(|(c, _)| c.scale() == 0)
        }
        Function::Quotient { divisor, .. } => divisor.scale() == 0,
        _ => true,
    };
    own && function.parts().into_iter().all(is_integral)
}

/// Outcomes that are a sum rounded to a unit, as amounts in cents are. `model` is a fit of `rows`, which grow to all
/// those of `open` that lie within a unit of it.
pub(crate) fn rounded(
    data: &Data<'_>,
    dictionary: &[Function],
    model: &Model,
    [rows, open]: [&[usize]; 2],
    integral: bool,
) -> Option<Function> {
    let first = data.outcome(*rows.first()?);
    let unit = common_unit(
        &rows
            .iter()
            .map(|&row| data.outcome(row) - first)
            .collect::<Vec<_>>(),
    );
    let step = unit.to_f64();
    if unit.is_zero() || model.noise > ROUNDING_NOISE * step || model.terms.is_empty() {
        return None;
    }
    let near = |model: &Model| -> Vec<usize> {
        let residuals = open.iter().zip(model.residuals(data, open));
        residuals
            .filter(|(_, residual)| residual.abs() < 0.8 * step)
            .map(|(row, _)| *row)
            .collect()
    };
    let mut inliers = near(model);
    let refit = |rows: &[usize], terms: &[Function]| {
        select(data, rows, terms, MOST_TERMS, Aim::Significant)
    };
    for _ in 0..2 {
        inliers = near(&refit(&inliers, dictionary));
    }
    // Forward selection may keep an early term that later ones have made idle.
    let wide = refit(&inliers, dictionary);
    let is_needed = |at: &usize| wide.coefficients[*at].abs() > 4.0 * wide.noise * wide.errors[*at];
    let needed: Vec<Function> = (0..wide.terms.len())
        .filter(is_needed)
        .map(|at| wide.terms[at].clone())
        .collect();
    let model = refit(&inliers, &needed);
    if inliers.len() < ROUNDED_ROWS
        || spread(&data.outcomes_in(&inliers)) < 2.0 * FEWEST_STEPS * step
    {
        return None;
    }
    let base = first - &(&unit * &Rounding::Down.divide(first, &unit).into());
    let mut best: Option<((usize, u32), Function)> = None;
    for (divisor, margin) in DIVISORS
        .into_iter()
        .flat_map(|divisor| [1.5, 4.0].map(|margin| (divisor, margin)))
    {
        let Some(sum) = short_sum(&model, divisor as f64, margin * model.noise) else {
            continue;
        };
        let divisor = &unit * &divisor.into();
        if hides_a_threshold(data, &sum, &divisor) {
            continue;
        }
        for quotient in quotients(data, &sum, &divisor, (&base, &unit), &inliers) {
            let function = Function::sum([(unit.clone(), quotient)], base.clone());
            let rank = (data.misses(&function, &inliers), function.size());
            if (!integral || is_integral(&function))
                && best.as_ref().is_none_or(|(best, _)| rank < *best)
            {
                best = Some((rank, function));
            }
        }
    }
    best.filter(|((misses, _), _)| 10 * misses <= inliers.len())
        .map(|(_, function)| function)
}

/// Whether some term of `sum` has a fraction in its rate that adds up to only a step or two over all the data.
fn hides_a_threshold(data: &Data<'_>, sum: &Function, divisor: &Decimal) -> bool {
    sum.clone().summands().0.iter().any(|(coefficient, term)| {
        let (rate, values) = (
            coefficient.to_f64() / divisor.to_f64(),
            data.values(term, &data.all()),
        );
        let steps = (rate - rate.round()).abs() * spread(&values);
        !matches!(term, Function::If { .. }) && (1e-9..FEWEST_STEPS).contains(&steps)
    })
}

/// Each way to round `(sum + constant) / divisor` that gives `(outcome - base) / unit` on most of `rows`.
fn quotients(
    data: &Data<'_>,
    sum: &Function,
    divisor: &Decimal,
    (base, unit): (&Decimal, &Decimal),
    rows: &[usize],
) -> Vec<Function> {
    let (width, factor) = (divisor.to_f64(), divisor.to_f64() / unit.to_f64());
    let lack = |(value, &row): (f64, &usize)| (data.outcomes[row] - base.to_f64()) * factor - value;
    let mut lacks: Vec<f64> = data
        .values(sum, rows)
        .into_iter()
        .zip(rows)
        .map(lack)
        .collect();
    lacks.sort_unstable_by(f64::total_cmp);
    // Rounding down gives a row its outcome for constants from its lack to just below its lack and the divisor.
    let hair = width * 1e-7;
    let window = |first: usize| {
        (
            first,
            lacks.partition_point(|&lack| lack < lacks[first] + width - 2.0 * hair) - 1,
        )
    };
    let Some((first, last)) = (0..lacks.len())
        .map(window)
        .max_by_key(|(first, last)| last.saturating_sub(*first))
    else {
        return Vec::new();
    };
    let (low, high) = (lacks[last], lacks[first] + width);
    let ways = [
        (Rounding::Nearest, 0.5 * width + hair),
        (Rounding::Down, hair),
        (Rounding::Up, width - hair),
    ];
    let mut forms = Vec::new();
    for (rounding, shift) in ways {
        let Some(constant) = roundest(low - shift, high - shift) else {
            continue;
        };
        let dividend = sum.plus(1, &Function::constant(constant));
        let (terms, constant) = dividend.clone().summands();
        let common = common_unit(
            terms
                .iter()
                .map(|(coefficient, _)| coefficient)
                .chain([divisor, &constant]),
        );
        let whole = |number: &Decimal| Decimal::from(Rounding::Down.divide(number, &common));
        let reduced = Function::sum(
            terms.into_iter().map(|(c, term)| (whole(&c), term)),
            whole(&constant),
        );
        // `round(0.19*price, 2)` says more than `round(19*price)/100` does.
        let is_decimal = (Int::from(10).pow(12) % whole(divisor).mantissa()).is_zero();
        if !is_decimal || *unit.mantissa() != Int::ONE || unit.scale() == 0 {
            forms.push(Function::quotient(reduced, whole(divisor), rounding));
        }
        forms.push(Function::quotient(dividend, divisor.clone(), rounding));
    }
    forms
}
