//! Keeping a rule right on its data when it is evaluated in machine numbers.

use graybox_core::{
    Body, Column, Comparison, Decimal, Formula, Int, Kind, Points, Predicate, Qualifier, Relation,
    Rule, Term,
};

use super::range::rule_range;
use super::{ExportError, Language, Sum, is_real, sides};

/// The body with [`steadied`] conditions, and whether they are all steady on the rows of `inputs`.
pub fn steadied_body(rule: &Rule, inputs: &Points) -> (Body, bool) {
    let (predicate, points, mut is_steady) = (rule.schema.predicate(), rule.points(inputs), true);
    let body = rule.body.with_conditions(|condition| {
        let (condition, survives) = steadied(&predicate, condition, &points);
        is_steady &= survives;
        condition
    });
    (body, is_steady)
}

/// The limit on the integers of `language`, if the rule's own `inputs` go beyond it.
pub fn exceeded_range(
    language: Language,
    rule: &Rule,
    inputs: &Points,
) -> Result<Option<i64>, ExportError> {
    let Some(bits) = language.integer_bits() else {
        return Ok(None);
    };
    let limit = rule_range(rule, bits)?.unwrap_or(i64::MAX >> (64 - bits));
    let exceeds = |column: &Column| match column {
        Column::Small { mantissas, .. } => mantissas
            .iter()
            .any(|value| !(-limit..=limit).contains(value)),
        Column::Big(numbers) => numbers
            .iter()
            .any(|n| !(Int::from(-limit)..=Int::from(limit)).contains(n.mantissa())),
        _ => false,
    };
    let mut columns = rule
        .used()
        .into_iter()
        .zip(&rule.schema.inputs)
        .zip(inputs.columns());
    Ok(columns
        .any(|((is_used, input), column)| is_used && input.kind == Kind::Int && exceeds(column))
        .then_some(limit))
}

/// A formula that holds on the same `points`, and whether it still does in floating point.
///
/// `0.1 + 0.2 == 0.3` fails there. Sums over the data are multiples of some power of ten, so a bound that rounding
/// crosses can move by half of that, and an equation can become a band.
pub fn steadied(predicate: &Predicate, formula: &Formula, points: &Points) -> (Formula, bool) {
    let parts = |parts: &[Formula]| {
        parts
            .iter()
            .map(|part| steadied(predicate, part, points))
            .unzip()
    };
    let ((parts, verdicts), conjunction): ((Vec<Formula>, Vec<bool>), bool) = match formula {
        Formula::Atom(Qualifier::Compare(comparison))
            if is_real(predicate, comparison) && !survives(comparison, points) =>
        {
            let (moved, conjunction) = moved(comparison, points);
            let judged = |c: Comparison| {
                (
                    Formula::from(Qualifier::Compare(c.clone())),
                    survives(&c, points),
                )
            };
            (moved.into_iter().map(judged).unzip(), conjunction)
        }
        Formula::Atom(_) => return (formula.clone(), true),
        Formula::And(inner) => (parts(inner), true),
        Formula::Or(inner) => (parts(inner), false),
    };
    (
        if conjunction {
            Formula::all(parts)
        } else {
            Formula::any(parts)
        },
        !verdicts.contains(&false),
    )
}

/// Comparisons whose bounds no point meets, and whether all of them must hold or one.
fn moved(comparison: &Comparison, points: &Points) -> (Vec<Comparison>, bool) {
    let decimals = |arg: usize| match &points.columns()[arg] {
        Column::Small { scale, .. } => *scale,
        Column::Big(numbers) => numbers.iter().map(Decimal::scale).max().unwrap_or(0),
        _ => 0,
    };
    let scales = comparison
        .sum
        .iter()
        .map(|(term, _)| term.args().into_iter().map(decimals).sum());
    let half = Decimal::new(
        5.into(),
        scales.fold(comparison.bound.scale(), u32::max) + 1,
    );
    let (below, above) = (&comparison.bound - &half, &comparison.bound + &half);
    let at = |relation, bound| Comparison {
        sum: comparison.sum.clone(),
        relation,
        bound,
    };
    match comparison.relation {
        Relation::Lt => (vec![at(Relation::Lt, below)], true),
        Relation::Le => (vec![at(Relation::Lt, above)], true),
        Relation::Ge => (vec![at(Relation::Gt, below)], true),
        Relation::Gt => (vec![at(Relation::Gt, above)], true),
        Relation::Eq => (vec![at(Relation::Gt, below), at(Relation::Lt, above)], true),
        Relation::Ne => (
            vec![at(Relation::Lt, below), at(Relation::Gt, above)],
            false,
        ),
    }
}

/// Whether the printed operations, done in their order on doubles, give the exact truth at every point.
fn survives(comparison: &Comparison, points: &Points) -> bool {
    // Doubles keep any two decimals of up to 15 digits apart and in order.
    if let [(Term::Arg(arg), coefficient)] = comparison.sum.as_slice()
        && let Column::Small {
            mantissas,
            scale: ..=30,
        } = &points.columns()[*arg]
        && let Ok(bound) = i64::try_from(comparison.bound.mantissa())
        && coefficient.is_one()
        && comparison.bound.scale() <= 30
        && mantissas
            .iter()
            .chain([&bound])
            .all(|digits| digits.unsigned_abs() < 10u64.pow(15))
    {
        return true;
    }
    let double = |arg: usize, row: usize| match &points.columns()[arg] {
        // Both operands are exact, so the quotient is the double nearest to the decimal.
        Column::Small {
            mantissas,
            scale: scale @ ..=22,
        } if mantissas[row].unsigned_abs() < 1 << 53 => {
            mantissas[row] as f64 / 10i128.pow(*scale) as f64
        }
        _ => Term::Arg(arg).value(&points.row(row)).to_f64(),
    };
    let totals = |sum: &Sum| {
        let mut totals = vec![0.0; points.len()];
        for (term, coefficient) in sum {
            let (coefficient, args) = (coefficient.to_f64().value(), term.args());
            for (row, total) in totals.iter_mut().enumerate() {
                *total += match term {
                    Term::Residue { .. } => coefficient * term.value(&points.row(row)).to_f64(),
                    _ => args
                        .iter()
                        .fold(coefficient, |product, &arg| product * double(arg, row)),
                };
            }
        }
        totals
    };
    // Where there is a sum on the right, the bound is 0.
    let ((left, right), bound) = (sides(comparison), comparison.bound.to_f64());
    let orderings = totals(&left)
        .into_iter()
        .zip(totals(&right))
        .map(|(left, right)| left.partial_cmp(&(right + bound)));
    let test = Qualifier::Compare(comparison.clone());
    let (exact, args) = (test.truth(points), test.args());
    orderings.enumerate().all(|(row, ordering)| {
        ordering.map(|o| comparison.relation.accepts(o)) == Some(exact[row])
            || args.iter().any(|&arg| points.is_blank(arg, row))
    })
}
