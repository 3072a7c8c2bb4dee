//! The same function, written as a person would.

mod cases;
mod kinks;
mod surcharges;

use graybox_core::Decimal;

use crate::data::Data;
use crate::function::{Function, Rounding};
use crate::piece::common_unit;

/// More decimals than a quotient by a common unit gains, so that nothing is rounded.
const SPARE_PLACES: u32 = 24;

pub(crate) fn tidy(function: &Function, data: &Data<'_>) -> Function {
    let function = function.with_parts(|part| tidy(part, data));
    match &function {
        Function::Min(_) | Function::Max(_) | Function::If { .. } => cases::shortest(function),
        Function::Sum { .. } => surcharges::gathered(kinks::shortest(function), data),
        _ => function,
    }
}

/// (factor, rest), whose product is `function`: the factor is positive, and divides every number of the sum.
pub(crate) fn factored(function: &Function) -> (Decimal, Function) {
    let unit = unit_of(&[function]);
    let rest = divided(function, &unit);
    (unit, rest)
}

fn zero() -> Function {
    Function::constant(0.into())
}

fn times(factor: &Decimal, function: Function) -> Function {
    Function::sum([(factor.clone(), function)], 0.into())
}

fn half(function: Function) -> Function {
    times(&Decimal::new(5.into(), 1), function)
}

fn negative(function: &Function) -> Function {
    zero().plus(-1, function)
}

fn leads_with_minus(function: &Function) -> bool {
    let (terms, _) = function.clone().summands();
    terms
        .first()
        .is_some_and(|(factor, _)| factor.is_negative())
}

/// `abs(function)`, without a leading minus.
fn magnitude(function: Function) -> Function {
    if leads_with_minus(&function) {
        Function::Abs(negative(&function).into())
    } else {
        Function::Abs(function.into())
    }
}

/// The greatest number that divides the coefficients of all `parts` and leaves their constants short; else 1.
fn unit_of(parts: &[&Function]) -> Decimal {
    let sums = parts.iter().map(|&part| part.clone().summands());
    let (terms, constants): (Vec<_>, Vec<Decimal>) = sums.unzip();
    let unit = common_unit(terms.iter().flatten().map(|(coefficient, _)| coefficient));
    let places = constants.iter().map(Decimal::scale).max().unwrap_or(0);
    let step = &unit * &Decimal::new(1.into(), places);
    let is_multiple =
        |constant: &Decimal| &step * &Rounding::Down.divide(constant, &step).into() == *constant;
    if !unit.is_zero() && constants.iter().all(is_multiple) {
        unit
    } else {
        1.into()
    }
}

/// For a `unit` from [`unit_of`].
fn divided(function: &Function, unit: &Decimal) -> Function {
    let share = |number: &Decimal| {
        let places = number.scale() + SPARE_PLACES;
        let step = unit * &Decimal::new(1.into(), places);
        Decimal::new(Rounding::Down.divide(number, &step), places)
    };
    let (terms, constant) = function.clone().summands();
    let terms = terms.into_iter();
    let terms = terms.map(|(coefficient, term)| (share(&coefficient), term));
    Function::sum(terms, share(&constant))
}

/// The smallest of `forms`, if it mentions fewer columns than `function`. Most functions read best as they are.
fn shorter(function: &Function, forms: impl IntoIterator<Item = Function>) -> Option<Function> {
    let smallest = forms.into_iter().min_by_key(Function::size)?;
    (smallest.args().len() < function.args().len()).then_some(smallest)
}
