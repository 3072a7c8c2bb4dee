//! A sum with amounts that conditions switch on.

use graybox_core::{Column, Decimal, Formula, Qualifier};

use super::{leads_with_minus, negative, times, zero};
use crate::data::Data;
use crate::function::Function;

struct Surcharge {
    condition: Formula,
    amount: Function,
}

/// The sum with each factor moved into its `if`, a discount turned into the opposite surcharge, and equal surcharges on
/// one category joined. The `if`s come last.
pub(super) fn gathered(sum: Function, data: &Data<'_>) -> Function {
    let (terms, constant) = sum.summands();
    let mut total = Function::constant(constant);
    let mut surcharges: Vec<Surcharge> = Vec::new();
    for (coefficient, term) in terms {
        let mut surcharge = match term {
            Function::If {
                condition,
                then,
                otherwise,
            } if *otherwise == zero() => Surcharge {
                condition,
                amount: times(&coefficient, *then),
            },
            other => {
                total = total.plus(1, &times(&coefficient, other));
                continue;
            }
        };
        if (surcharge.amount.as_constant()).is_some_and(Decimal::is_negative)
            && let Some(opposite) = opposite(&surcharge.condition, data)
        {
            total = total.plus(1, &surcharge.amount);
            surcharge.condition = opposite;
            surcharge.amount = negative(&surcharge.amount);
        }
        if !surcharges.iter_mut().any(|known| known.absorb(&surcharge)) {
            surcharges.push(surcharge);
        }
    }
    for Surcharge { condition, amount } in surcharges {
        let sign = if is_discount(&amount) { -1 } else { 1 };
        let amount = zero().plus(sign, &amount);
        total = total.plus(sign, &Function::choice(condition, amount, zero()));
    }
    total
}

impl Surcharge {
    /// Takes in `other`, if that charges the same for other values of the same category.
    fn absorb(&mut self, other: &Self) -> bool {
        let Some((arg, own)) = members(&self.condition) else {
            return false;
        };
        let Some((other_arg, more)) = members(&other.condition) else {
            return false;
        };
        let overlaps = more.iter().any(|value| own.contains(value));
        if self.amount != other.amount || arg != other_arg || overlaps {
            return false;
        }
        self.condition = one_of(arg, [own, more].concat());
        true
    }
}

/// The category and its values, for a condition that it has one of them.
fn members(condition: &Formula) -> Option<(usize, &[String])> {
    match condition {
        Formula::Atom(Qualifier::Member {
            arg,
            values,
            inside: true,
        }) => Some((*arg, values)),
        _ => None,
    }
}

fn one_of(arg: usize, mut values: Vec<String>) -> Formula {
    values.sort_unstable();
    Formula::Atom(Qualifier::Member {
        arg,
        values,
        inside: true,
    })
}

fn is_discount(amount: &Function) -> bool {
    amount
        .as_constant()
        .map_or_else(|| leads_with_minus(amount), Decimal::is_negative)
}

/// The negation, where it reads as well: not for one value of a category that has many.
fn opposite(condition: &Formula, data: &Data<'_>) -> Option<Formula> {
    let Some((arg, values)) = members(condition) else {
        return Some(condition.negated());
    };
    let Column::Text { names, .. } = data.column(arg) else {
        return None;
    };
    let mut others = names.clone();
    others.retain(|name| !values.contains(name));
    (others.len() == 1).then(|| one_of(arg, others))
}
