//! A `min`, `max` or `if`, with what its cases share taken out.

use super::{divided, factored, half, magnitude, shorter, times, unit_of, zero};
use crate::function::Function;
use crate::piece::is_integral;

pub(super) fn shortest(function: Function) -> Function {
    let function = flattened(function);
    let parts = function.parts();
    let mut forms = Vec::new();
    for base in [&zero(), &shared_terms(&parts)].into_iter().chain(parts) {
        let rest = function.with_parts(|part| part.plus(-1, base));
        let unit = unit_of(&rest.parts());
        let reduced = rest.with_parts(|part| divided(part, &unit));
        forms.push(base.plus(1, &rest));
        forms.push(base.plus(1, &times(&unit, reduced)));
    }
    forms.extend(as_rate(&function));
    forms.extend(as_distance(&function).filter(is_integral));
    shorter(&function, forms).unwrap_or(function)
}

/// `max(a, max(b, c))` as `max(a, b, c)`.
fn flattened(function: Function) -> Function {
    let of_min = |part| match part {
        Function::Min(inner) => inner,
        other => vec![other],
    };
    let of_max = |part| match part {
        Function::Max(inner) => inner,
        other => vec![other],
    };
    match function {
        Function::Min(parts) => Function::Min(parts.into_iter().flat_map(of_min).collect()),
        Function::Max(parts) => Function::Max(parts.into_iter().flat_map(of_max).collect()),
        other => other,
    }
}

/// The sum of the terms that all `parts` have, with the same coefficients.
fn shared_terms(parts: &[&Function]) -> Function {
    let mut sums = parts.iter().map(|&part| part.clone().summands().0);
    let mut shared = sums.next().unwrap_or_default();
    for terms in sums {
        shared.retain(|term| terms.contains(term));
    }
    Function::sum(shared, 0.into())
}

/// The greater of two is their mean and half their distance.
fn as_distance(function: &Function) -> Option<Function> {
    let (sign, parts) = match function {
        Function::Min(parts) => (-1, parts),
        Function::Max(parts) => (1, parts),
        _ => return None,
    };
    let [a, b] = parts.as_slice() else {
        return None;
    };
    let (unit, gap) = factored(&half(a.plus(-1, b)));
    Some(half(a.plus(1, b)).plus(sign, &times(&unit, magnitude(gap))))
}

/// `t * (if c then 0.9 else 1)` for an `if` whose cases are all multiples of one term.
fn as_rate(function: &Function) -> Option<Function> {
    let mut term = None;
    let rates = rate(function, &mut term).filter(|rates| matches!(rates, Function::If { .. }))?;
    let mut factors = match term? {
        Function::Product(factors) => factors,
        term => vec![term],
    };
    factors.push(rates);
    Some(Function::Product(factors))
}

/// What `term` is multiplied by to give `case`. The first case that is not 0 sets the term.
fn rate(case: &Function, term: &mut Option<Function>) -> Option<Function> {
    if let Function::If {
        condition,
        then,
        otherwise,
    } = case
    {
        let then = rate(then, term)?;
        let otherwise = rate(otherwise, term)?;
        return Some(Function::choice(condition.clone(), then, otherwise));
    }
    let (mut terms, constant) = case.clone().summands();
    if terms.len() > 1 || !constant.is_zero() {
        return None;
    }
    let Some((coefficient, mut own)) = terms.pop() else {
        return Some(zero());
    };
    // An inner `if` may have this form already.
    let mut rate = Function::constant(1.into());
    if let Function::Product(factors) = &mut own
        && let Some(inner) = factors.pop_if(|last| matches!(last, Function::If { .. }))
    {
        rate = inner;
        if factors.len() == 1 {
            own = factors.remove(0);
        }
    }
    let is_shared = *term.get_or_insert_with(|| own.clone()) == own;
    is_shared.then(|| times(&coefficient, rate))
}
