//! What SMT-LIB's operators and our own functions make of their operands; `None` if they take no such operands.

use graybox_core::expr::{Constant, Expr, Place, RoundingMode};
use graybox_core::{Decimal, Relation};

use crate::print::smt2::library::{CALENDAR, ROUNDINGS};
use crate::print::text::words::meaning_of;

pub(super) fn relation(name: &str) -> Option<Relation> {
    const RELATIONS: [(Relation, &str); 6] = [
        (Relation::Lt, "<"),
        (Relation::Le, "<="),
        (Relation::Eq, "="),
        (Relation::Ne, "distinct"),
        (Relation::Ge, ">="),
        (Relation::Gt, ">"),
    ];
    meaning_of(&RELATIONS, name)
}

pub(super) fn standard(name: &str, mut operands: Vec<Expr>) -> Option<Expr> {
    if let Some(relation) = relation(name) {
        return compared(relation, &operands);
    }
    Some(match (name, operands.len()) {
        ("and", _) => joined(operands, false),
        ("or", _) => joined(operands, true),
        ("not", 1) => opposite(operands.pop()?),
        ("=>", 2..) => {
            let conclusion = operands.pop();
            joined(
                operands
                    .into_iter()
                    .map(opposite)
                    .chain(conclusion)
                    .collect(),
                true,
            )
        }
        ("xor", 2..) => {
            let is_odd = Expr::Remainder {
                value: Expr::Count(operands).into(),
                modulus: 2.into(),
            };
            Expr::compare(is_odd, Relation::Eq, Expr::number(1))
        }
        ("ite", 3) => {
            let [condition, then, otherwise] = operands.try_into().ok()?;
            Expr::choice(condition, then, otherwise)
        }
        ("to_real", 1) => operands.pop()?,
        ("to_int", 1) => operands.pop()?.rounded(1, RoundingMode::Down),
        ("abs", 1) => Expr::Abs(operands.pop()?.into()),
        ("+", 1..) => sum(operands),
        ("-", 1) => operands.pop()?.negative(),
        ("-", 2..) => {
            let subtracted = operands.split_off(1).into_iter().map(Expr::negative);
            sum(operands.into_iter().chain(subtracted).collect())
        }
        ("*", 1..) => product(operands),
        ("/", 2..) => {
            let divisor = Expr::product(operands.split_off(1));
            operands.pop()?.over(divisor)
        }
        ("div", 2) => {
            // SMT-LIB's quotient leaves a remainder that is never negative.
            let divisor = operands
                .pop()?
                .as_number()
                .filter(|one| !one.is_zero())?
                .clone();
            let quotient = operands.pop()?.over(Expr::number(divisor.abs()));
            let floor = quotient.rounded(1, RoundingMode::Down);
            if divisor.is_negative() {
                floor.negative()
            } else {
                floor
            }
        }
        ("mod", 2) => own("mod", operands)?,
        ("str.prefixof", 2) => matches(operands.pop()?, Place::Start, operands.pop()?)?,
        ("str.suffixof", 2) => matches(operands.pop()?, Place::End, operands.pop()?)?,
        ("str.contains", 2) => matches(operands.remove(0), Place::Anywhere, operands.pop()?)?,
        _ => return None,
    })
}

/// `name` has neither our prefix nor the ending `_real`.
pub(super) fn own(name: &str, mut operands: Vec<Expr>) -> Option<Expr> {
    if let Some(function) = meaning_of(&CALENDAR, name) {
        return Some(Expr::Calendar(function, operands));
    }
    if let Some(mode) = meaning_of(&ROUNDINGS, name) {
        let [dividend, divisor] = operands.try_into().ok()?;
        divisor
            .as_number()
            .filter(|one| **one > Decimal::default())?;
        return Some(dividend.over(divisor).rounded(1, mode));
    }
    Some(match (name, operands.len()) {
        ("blank" | "blank_bool", 1) => Expr::IsBlank(operands.pop()?.into()),
        ("not", 1) => operands.pop()?.negated(),
        ("count", 1) => Expr::Count(operands),
        ("abs", 1) => Expr::Abs(operands.pop()?.into()),
        ("min" | "max", 2) => {
            let spill = |operand| match (operand, name) {
                (Expr::Min(inner), "min") | (Expr::Max(inner), "max") => inner,
                (other, _) => vec![other],
            };
            let parts = operands.into_iter().flat_map(spill).collect();
            if name == "min" {
                Expr::Min(parts)
            } else {
                Expr::Max(parts)
            }
        }
        ("mod", 2) => Expr::Remainder {
            modulus: operands.pop()?.as_number()?.abs(),
            value: operands.pop()?.into(),
        },
        _ => return None,
    })
}

/// The negation, pushed down to the tests. A test that is turned round still fails on a blank.
fn opposite(condition: Expr) -> Expr {
    match condition {
        Expr::All(parts) => joined(parts.into_iter().map(opposite).collect(), true),
        Expr::Any(parts) => joined(parts.into_iter().map(opposite).collect(), false),
        Expr::Compare {
            left,
            relation,
            right,
        } => Expr::compare(*left, relation.negated(), *right),
        Expr::Member { value, set, inside } => {
            let inside = !inside;
            Expr::Member { value, set, inside }
        }
        other => other.negated(),
    }
}

/// SMT-LIB has no sets, so a test for one is written as a test for each member. This joins them again.
fn joined(conditions: Vec<Expr>, is_union: bool) -> Expr {
    let mut parts: Vec<Expr> = Vec::new();
    for condition in conditions {
        if condition == Expr::truth(is_union) {
            return condition;
        }
        let is_absorbed = parts
            .last_mut()
            .is_some_and(|last| absorb(last, &condition, is_union));
        if !is_absorbed && condition != Expr::truth(!is_union) {
            parts.push(condition);
        }
    }
    if is_union {
        Expr::any(parts)
    } else {
        Expr::all(parts)
    }
}

/// Adds the members or patterns of `next` to those of `test`, if they are about the same value.
fn absorb(test: &mut Expr, next: &Expr, is_union: bool) -> bool {
    let is_alike = test.parts() == next.parts();
    match (test, next) {
        (
            Expr::Member { value, set, inside },
            Expr::Member {
                set: more,
                inside: also,
                ..
            },
        ) if is_alike && *inside == is_union && *also == is_union => {
            let new = Vec::from_iter(more.iter().filter(|one| !set.contains(one)).cloned());
            set.extend(new);
            set.sort();
            if let Expr::Calendar(function, _) = value.as_ref()
                && let Some(names) = function.names()
            {
                let place = |member: &Constant| {
                    let is_it =
                        |name: &&str| matches!(member, Constant::Text(text) if text == name);
                    names.iter().position(is_it)
                };
                set.sort_by_key(place);
            }
            true
        }
        (
            Expr::Matches {
                place, patterns, ..
            },
            Expr::Matches {
                place: also,
                patterns: more,
                ..
            },
        ) if is_alike && is_union && place == also => {
            patterns.extend_from_slice(more);
            true
        }
        _ => false,
    }
}

fn compared(relation: Relation, operands: &[Expr]) -> Option<Expr> {
    let mut tests = Vec::new();
    for (position, right) in operands.iter().enumerate().skip(1) {
        let first = if relation == Relation::Ne {
            0
        } else {
            position - 1
        };
        let lefts = operands[first..position].iter();
        tests.extend(lefts.map(|left| comparison(left.clone(), relation, right.clone())));
    }
    (!tests.is_empty()).then(|| joined(tests, false))
}

/// An equation of two truths stays a `Compare` until the types are known.
fn comparison(left: Expr, relation: Relation, right: Expr) -> Expr {
    match (left, relation, right) {
        (
            value,
            Relation::Eq | Relation::Ne,
            Expr::Constant(member @ (Constant::Text(_) | Constant::Truth(_))),
        )
        | (
            Expr::Constant(member @ (Constant::Text(_) | Constant::Truth(_))),
            Relation::Eq | Relation::Ne,
            value,
        ) => Expr::Member {
            value: value.into(),
            set: vec![member],
            inside: relation == Relation::Eq,
        },
        (left, _, right) => Expr::compare(left, relation, right),
    }
}

fn matches(text: Expr, place: Place, pattern: Expr) -> Option<Expr> {
    let Expr::Constant(Constant::Text(pattern)) = pattern else {
        return None;
    };
    Some(Expr::Matches {
        text: text.into(),
        place,
        patterns: vec![pattern],
    })
}

/// A number as a coefficient and the rest, which is 1 for a constant.
fn weighted(number: Expr) -> (Decimal, Expr) {
    match number {
        Expr::Constant(Constant::Number(constant)) => (constant, Expr::number(1)),
        Expr::Negative(inner) => {
            let (coefficient, rest) = weighted(*inner);
            (-&coefficient, rest)
        }
        Expr::Product(mut factors) => match factors[0].as_number().cloned() {
            Some(coefficient) => (coefficient, Expr::product(factors.split_off(1))),
            None => (1.into(), Expr::Product(factors)),
        },
        other => (1.into(), other),
    }
}

fn sum(summands: Vec<Expr>) -> Expr {
    if summands
        .iter()
        .all(|summand| matches!(summand, Expr::Count(_)))
    {
        let conditions = summands.iter().flat_map(Expr::parts).cloned();
        return Expr::Count(conditions.collect());
    }
    let mut constant = Decimal::default();
    let mut terms = Vec::new();
    for summand in summands {
        match summand.as_number() {
            Some(number) => constant = &constant + number,
            None => terms.push(weighted(summand)),
        }
    }
    Expr::weighted_sum(terms, constant)
}

fn product(mut factors: Vec<Expr>) -> Expr {
    if factors[0].as_number().is_none() || factors.len() == 1 {
        return Expr::product(factors);
    }
    let rest = Expr::product(factors.split_off(1));
    let (coefficient, _) = weighted(factors.remove(0));
    Expr::weighted_sum([(coefficient, rest)], Decimal::default())
}
