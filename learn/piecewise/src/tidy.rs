//! The same function, written as a person would.

use graybox_core::{Column, Decimal, Formula, Function, Qualifier, Rounding};

use crate::data::Data;
use crate::piece::common_unit;

pub(crate) fn tidy(function: &Function, data: &Data<'_>) -> Function {
    let function = function.with_parts(|part| tidy(part, data));
    match &function {
        Function::Min(_) | Function::Max(_) | Function::If { .. } => {
            shortest_cases(flattened(function))
        }
        Function::Sum { .. } => with_surcharges(shortest_kinks(function), data),
        _ => function,
    }
}

fn zero() -> Function {
    Function::constant(0.into())
}

fn times(factor: &Decimal, function: Function) -> Function {
    Function::sum([(factor.clone(), function)], 0.into())
}

/// (factor, rest), whose product is `function`: the factor is positive, and divides every number of the sum.
pub(crate) fn factored(function: &Function) -> (Decimal, Function) {
    let unit = unit_of(std::slice::from_ref(function));
    (unit.clone(), divided(function, &unit))
}

/// The greatest number that divides the coefficients of all `parts` and leaves their constants short; else 1.
fn unit_of(parts: &[Function]) -> Decimal {
    let (terms, constants): (Vec<_>, Vec<Decimal>) =
        parts.iter().cloned().map(Function::summands).unzip();
    let unit = common_unit(terms.iter().flatten().map(|(coefficient, _)| coefficient));
    let finest = Decimal::new(
        1.into(),
        constants.iter().map(Decimal::scale).max().unwrap_or(0),
    );
    let step = &unit * &finest;
    let divides =
        |constant: &Decimal| &step * &Rounding::Down.divide(constant, &step).into() == *constant;
    if !unit.is_zero() && constants.iter().all(divides) {
        unit
    } else {
        1.into()
    }
}

/// For a `unit` from [`unit_of`].
fn divided(function: &Function, unit: &Decimal) -> Function {
    let share = |number: &Decimal| {
        // Far more places than the quotient has, so nothing is rounded.
        let places = number.scale() + 24;
        Decimal::new(
            Rounding::Down.divide(number, &(unit * &Decimal::new(1.into(), places))),
            places,
        )
    };
    let (terms, constant) = function.clone().summands();
    Function::sum(
        terms
            .into_iter()
            .map(|(coefficient, term)| (share(&coefficient), term)),
        share(&constant),
    )
}

/// `max(a, max(b, c))` as `max(a, b, c)`.
fn flattened(function: Function) -> Function {
    let is_max = matches!(function, Function::Max(_));
    let (Function::Min(parts) | Function::Max(parts)) = function else {
        return function;
    };
    let spill = |part: Function| match part {
        Function::Max(inner) if is_max => inner,
        Function::Min(inner) if !is_max => inner,
        other => vec![other],
    };
    let parts = parts.into_iter().flat_map(spill).collect();
    if is_max {
        Function::Max(parts)
    } else {
        Function::Min(parts)
    }
}

/// A `min`, `max` or `if`, with what its cases share taken out where that is shorter.
fn shortest_cases(function: Function) -> Function {
    let parts: Vec<Function> = function.parts().into_iter().cloned().collect();
    let Some(first) = parts.first() else {
        return function;
    };
    let has = |part: &Function, term| part.clone().summands().0.contains(term);
    let terms = first.clone().summands().0;
    let shared = terms
        .iter()
        .filter(|term| parts.iter().all(|part| has(part, term)))
        .cloned();
    let bases = [zero(), Function::sum(shared, 0.into())]
        .into_iter()
        .chain(parts.iter().cloned());
    let mut forms = Vec::new();
    for base in bases {
        let rest = function.with_parts(|part| part.plus(-1, &base));
        let unit = unit_of(&rest.parts().into_iter().cloned().collect::<Vec<_>>());
        forms.push(base.plus(1, &rest));
        forms.push(base.plus(
            1,
            &times(&unit, rest.with_parts(|part| divided(part, &unit))),
        ));
    }
    forms.extend(as_rate(&function));
    // The greater of two is their mean and half their distance.
    if let (Function::Min(_) | Function::Max(_), [a, b]) = (&function, parts.as_slice()) {
        let half = Decimal::new(5.into(), 1);
        let (mean, (unit, gap)) = (
            times(&half, a.plus(1, b)),
            factored(&times(&half, a.plus(-1, b))),
        );
        let sign = if matches!(function, Function::Max(_)) {
            1
        } else {
            -1
        };
        let gap = if leads_with_minus(&gap) {
            zero().plus(-1, &gap)
        } else {
            gap
        };
        let form = mean.plus(sign, &times(&unit, Function::Abs(gap.into())));
        forms.extend(crate::piece::is_integral(&form).then_some(form));
    }
    // Most cases read best as they are, so another form must save a mention.
    let shortest = forms.into_iter().min_by_key(Function::size);
    shortest
        .filter(|form| form.args().len() < function.args().len())
        .unwrap_or(function)
}

/// `t * (if c then 0.9 else 1)` for an `if` whose cases are all multiples of one term.
fn as_rate(function: &Function) -> Option<Function> {
    fn rate(case: &Function, term: &mut Option<Function>) -> Option<Function> {
        if let Function::If {
            condition,
            then,
            otherwise,
        } = case
        {
            return Some(Function::choice(
                condition.clone(),
                rate(then, term)?,
                rate(otherwise, term)?,
            ));
        }
        let (mut terms, constant) = case.clone().summands();
        let Some((coefficient, mut own)) = terms.pop() else {
            return constant.is_zero().then(zero);
        };
        // An inner `if` may have this form already.
        let mut rate = Function::constant(1.into());
        if let Function::Product(factors) = &mut own
            && let Some(inner) = factors.pop_if(|last| matches!(last, Function::If { .. }))
        {
            rate = inner;
            own = if factors.len() == 1 {
                factors.remove(0)
            } else {
                own
            };
        }
        let is_shared = terms.is_empty()
            && constant.is_zero()
            && *term.get_or_insert_with(|| own.clone()) == own;
        is_shared.then(|| times(&coefficient, rate))
    }
    let mut term = None;
    let rates = rate(function, &mut term).filter(|rates| matches!(rates, Function::If { .. }))?;
    let factors = match term? {
        Function::Product(factors) => factors,
        term => vec![term],
    };
    Some(Function::Product(
        factors.into_iter().chain([rates]).collect(),
    ))
}

fn leads_with_minus(function: &Function) -> bool {
    function
        .clone()
        .summands()
        .0
        .first()
        .is_some_and(|(coefficient, _)| coefficient.is_negative())
}

/// A sum in which each `max(0, x)` has become `x + max(0, -x)` or `(x + abs(x))/2`, or has taken in the plain
/// terms beside it, if that saves a mention.
fn shortest_kinks(mut sum: Function) -> Function {
    loop {
        let mut forms = Vec::new();
        for (coefficient, term) in sum.clone().summands().0 {
            let Function::Max(parts) = &term else {
                continue;
            };
            let [floor, inner] = parts.as_slice() else {
                continue;
            };
            let mirrored = floor.plus(-1, inner);
            let turned = inner.plus(1, &Function::Max(vec![zero(), mirrored.clone()]));
            let gap = if leads_with_minus(&mirrored) {
                inner.plus(-1, floor)
            } else {
                mirrored
            };
            let folded = times(
                &Decimal::new(5.into(), 1),
                floor.plus(1, inner).plus(1, &Function::Abs(gap.into())),
            );
            forms.extend(
                [turned, folded]
                    .map(|form| sum.plus(1, &times(&coefficient, form.plus(-1, &term)))),
            );
            let (mut plain, constant) = sum.clone().summands();
            plain.retain(|(_, term)| matches!(term, Function::Arg(_) | Function::Product(_)));
            let plain = Function::sum(plain, constant);
            let sides = parts
                .iter()
                .map(|part| plain.plus(1, &times(&coefficient, part.clone())))
                .collect();
            let whole = if coefficient.is_negative() {
                Function::Min(sides)
            } else {
                Function::Max(sides)
            };
            forms.push(
                sum.plus(-1, &plain)
                    .plus(-1, &times(&coefficient, term.clone()))
                    .plus(1, &whole),
            );
        }
        let is_integral = crate::piece::is_integral;
        let forms = forms
            .into_iter()
            .filter(|form| is_integral(form) || !is_integral(&sum));
        match forms
            .min_by_key(Function::size)
            .filter(|form| form.args().len() < sum.args().len())
        {
            Some(form) => sum = form,
            None => return sum,
        }
    }
}

/// A sum with each factor moved into its `if`, a discount turned into the opposite surcharge, and equal surcharges on
/// one category joined. The `if`s come last.
fn with_surcharges(sum: Function, data: &Data<'_>) -> Function {
    let (terms, constant) = sum.summands();
    let (mut plain, mut switched) = (
        Function::constant(constant),
        Vec::<(Formula, Function)>::new(),
    );
    for (coefficient, term) in terms {
        let (condition, amount) = match term {
            Function::If {
                condition,
                then,
                otherwise,
            } if *otherwise == zero() => (condition, times(&coefficient, *then)),
            other => {
                plain = plain.plus(1, &times(&coefficient, other));
                continue;
            }
        };
        let (condition, amount) = match opposite(&condition, data)
            .filter(|_| amount.as_constant().is_some_and(Decimal::is_negative))
        {
            Some(opposite) => {
                plain = plain.plus(1, &amount);
                (opposite, zero().plus(-1, &amount))
            }
            None => (condition, amount),
        };
        let is_joined = switched
            .iter_mut()
            .any(|(known, theirs)| *theirs == amount && join(known, &condition));
        switched.extend((!is_joined).then_some((condition, amount)));
    }
    switched
        .into_iter()
        .fold(plain, |sum, (condition, amount)| {
            let sign = if is_discount(&amount) { -1 } else { 1 };
            sum.plus(
                sign,
                &Function::choice(condition, zero().plus(sign, &amount), zero()),
            )
        })
}

fn is_discount(amount: &Function) -> bool {
    amount
        .as_constant()
        .map_or_else(|| leads_with_minus(amount), Decimal::is_negative)
}

/// The negation, where it reads as well: not for one value of a category that has many.
fn opposite(condition: &Formula, data: &Data<'_>) -> Option<Formula> {
    let Formula::Atom(Qualifier::Member {
        arg,
        values,
        inside: true,
    }) = condition
    else {
        return Some(condition.negated());
    };
    let Column::Text { names, .. } = data.column(*arg) else {
        return None;
    };
    let others: Vec<String> = names
        .iter()
        .filter(|name| !values.contains(name))
        .cloned()
        .collect();
    (others.len() == 1).then(|| {
        Qualifier::Member {
            arg: *arg,
            values: others,
            inside: true,
        }
        .into()
    })
}

/// Widens `known` by `other` if they name different values of one category.
fn join(known: &mut Formula, other: &Formula) -> bool {
    match (known, other) {
        (
            Formula::Atom(Qualifier::Member {
                arg,
                values,
                inside: true,
            }),
            Formula::Atom(Qualifier::Member {
                arg: theirs,
                values: more,
                inside: true,
            }),
        ) if arg == theirs && !more.iter().any(|value| values.contains(value)) => {
            values.extend(more.iter().cloned());
            values.sort_unstable();
            true
        }
        _ => false,
    }
}
