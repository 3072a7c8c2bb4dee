//! Pieces, and the way from a fit in floating point to an expression with short coefficients.

use std::f64::consts::LN_2;

use dashu_int::ops::Gcd;
use graybox_core::{Decimal, Size};

use crate::data::Data;
use crate::function::Function;
use crate::regression::Model;
use crate::tuning::{MOST_DIGITS, STANDARD_ERRORS};

/// An expression that gives the outcome on some rows.
pub(crate) struct Piece {
    pub(crate) function: Function,
    pub(crate) size: Size,
    /// [`Data::errors`] for all rows.
    pub(crate) errors: Vec<f64>,
}

impl Piece {
    pub(crate) fn new(data: &Data<'_>, function: Function) -> Self {
        Self {
            errors: data.errors(&function, &data.all()),
            size: function.size(),
            function,
        }
    }

    pub(crate) fn covers(&self, row: usize) -> bool {
        self.errors[row] == 0.0
    }

    pub(crate) fn coverage(&self, rows: &[usize]) -> usize {
        rows.iter().filter(|&&row| self.covers(row)).count()
    }

    /// The [`surprise`] of its coverage of `rows`. By chance, it would hit about as often as it misses by the least
    /// amount. Its hits on their commonest outcome don't count, since a constant does as well there.
    pub(crate) fn surprise(&self, data: &Data<'_>, rows: &[usize]) -> f64 {
        let mut hits = rows.to_vec();
        hits.retain(|&row| self.covers(row));
        let Some(commonest) = data.commonest(&hits) else {
            return 0.0;
        };
        let mut rows = rows.to_vec();
        rows.retain(|&row| data.outcomes[row] != data.outcomes[commonest]);
        let near_misses = |sign: f64| {
            let errors = rows.iter().map(|&row| sign * self.errors[row]);
            let errors = errors.filter(|&error| error > 0.0);
            let least = errors.clone().fold(f64::INFINITY, f64::min);
            errors.filter(|error| error - least <= data.epsilon).count()
        };
        let expected = near_misses(1.0).max(near_misses(-1.0));
        surprise(self.coverage(&rows), expected)
    }
}

/// The bits by which `count` events are likelier at their own rate than at the `expected` one (Poisson's law).
pub(crate) fn surprise(count: usize, expected: usize) -> f64 {
    let expected = expected.max(1) as f64;
    let count = expected.max(count as f64);
    (count * (count / expected).ln() - (count - expected)) / LN_2
}

/// The decimal with the fewest digits from `low` to `high`.
pub(crate) fn roundest(low: f64, high: f64) -> Option<Decimal> {
    let decimal = |bound: f64| format!("{bound:.15e}").parse::<Decimal>().ok();
    Some(Decimal::roundest(&decimal(low)?, &decimal(high)?))
}

/// The greatest decimal of which all `numbers` are whole multiples; 0 if they are all 0.
pub(crate) fn common_unit<'a>(numbers: impl IntoIterator<Item = &'a Decimal>) -> Decimal {
    let mut unit = Decimal::default();
    for number in numbers.into_iter().filter(|number| !number.is_zero()) {
        let scale = unit.scale().max(number.scale());
        let divisor = unit.scaled(scale).gcd(&number.scaled(scale));
        unit = Decimal::new(divisor.into(), scale);
    }
    unit
}

/// The model's terms times `factor`, each with the shortest coefficient that an error of `noise` leaves possible.
pub(crate) fn short_sum(model: &Model, factor: f64, noise: f64) -> Option<Function> {
    let mut terms = Vec::new();
    for (at, term) in model.terms.iter().enumerate() {
        let estimate = model.coefficients[at];
        let margin = noise * model.errors[at] + estimate.abs() * 1e-14;
        let coefficient = roundest(factor * (estimate - margin), factor * (estimate + margin))?;
        let digits = coefficient.abs().mantissa().to_string();
        if digits.trim_end_matches('0').len() > MOST_DIGITS {
            return None;
        }
        terms.push((coefficient, term.clone()));
    }
    terms.sort_by_cached_key(|(_, term)| (matches!(term, Function::If { .. }), term.args()));
    Some(Function::sum(terms, 0.into()))
}

/// The expression of a model that fits `rows` without error.
pub(crate) fn exact(data: &Data<'_>, model: &Model, rows: &[usize]) -> Option<Function> {
    if model.noise > data.epsilon {
        return None;
    }
    let sum = short_sum(model, 1.0, STANDARD_ERRORS * data.epsilon)?;
    let function = data.through(&sum, *rows.first()?);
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
            constant.scale() == 0 && terms.iter().all(|(factor, _)| factor.scale() == 0)
        }
        Function::Quotient { divisor, .. } => divisor.scale() == 0,
        _ => true,
    };
    own && function.parts().into_iter().all(is_integral)
}
