//! Where machine integers evaluate a formula exactly.

use graybox_core::{
    Body, Comparison, Formula, Function, Int, Predicate, Qualifier, Rule, Schema, Term,
};

use super::arithmetic::is_fractional;
use super::is_real;

/// A formula holds a constant that the language's numbers cannot.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the formula for `{predicate}` needs integers of more than {bits} bits")]
pub struct ExportError {
    /// The predicate's name.
    pub predicate: String,
    /// The width of the language's integers.
    pub bits: u32,
}

/// The largest magnitude of integer arguments at which no step of `formula` overflows signed integers of
/// `bits` bits, at most 64. `None` where the formula does no arithmetic that could.
pub fn exact_range(
    predicate: &Predicate,
    formula: &Formula,
    bits: u32,
) -> Result<Option<i64>, ExportError> {
    rule_range(&Rule::of(predicate, formula), bits)
}

/// The same for a rule.
pub(super) fn rule_range(
    Rule { schema, body }: &Rule,
    bits: u32,
) -> Result<Option<i64>, ExportError> {
    let (largest, predicate, qualifiers) = (
        i64::MAX >> (64 - bits),
        schema.predicate(),
        body.qualifiers(),
    );
    let fits = |limit: i64| {
        let limit = Int::from(limit);
        let tests = qualifiers.iter().filter_map(|qualifier| match qualifier {
            Qualifier::Compare(comparison) => Some(peak(&predicate, comparison, &limit)),
            _ => None,
        });
        let number = match body {
            Body::Number(function) => Some(integer_peak(schema, function, &limit)),
            _ => None,
        };
        tests.chain(number).all(|peak| peak <= largest.into())
    };
    if fits(largest) {
        return Ok(None);
    } else if !fits(1) {
        return Err(ExportError {
            predicate: predicate.name.clone(),
            bits,
        });
    }
    // Invariant: `low` fits, and nothing above `high` does.
    let (mut low, mut high) = (1, largest);
    while low < high {
        let middle = high - (high - low) / 2;
        if fits(middle) {
            low = middle
        } else {
            high = middle - 1
        }
    }
    Ok(Some(low))
}

/// A bound on every integer that `function` computes. Among floats, only a quotient of integers does so.
fn integer_peak(schema: &Schema, function: &Function, limit: &Int) -> Int {
    let parts = function.parts().into_iter();
    if is_fractional(schema, function) {
        return parts
            .map(|part| integer_peak(schema, part, limit))
            .max()
            .unwrap_or_default();
    }
    let peaks = parts.map(|part| integer_peak(schema, part, limit));
    match function {
        Function::Arg(_) => limit.clone(),
        Function::Sum { terms, constant } => {
            let summands = terms
                .iter()
                .zip(peaks)
                .map(|((c, _), peak)| magnitude(c.mantissa()) * peak);
            summands.sum::<Int>() + magnitude(constant.mantissa())
        }
        Function::Product(_) => peaks.product(),
        Function::Quotient { divisor, .. } => peaks.sum::<Int>() + divisor.mantissa() * 2,
        _ => peaks.max().unwrap_or_default(),
    }
}

fn magnitude(number: &Int) -> Int {
    number * number.signum()
}

/// A bound on every integer that the comparison computes, for arguments of magnitude up to `limit`.
fn peak(predicate: &Predicate, comparison: &Comparison, limit: &Int) -> Int {
    let (mut total, mut inside_residues) = (Int::ZERO, Int::ZERO);
    for (term, coefficient) in &comparison.sum {
        total += magnitude(coefficient)
            * match term {
                Term::Residue {
                    sum,
                    offset,
                    modulus,
                } => {
                    let weight: Int = sum.iter().map(|(_, c)| magnitude(c)).sum();
                    inside_residues =
                        inside_residues.max(weight * limit + magnitude(offset) + modulus * 2);
                    modulus.clone()
                }
                _ => limit.pow(term.args().len()),
            };
    }
    if is_real(predicate, comparison) {
        return inside_residues;
    }
    total
        .max(inside_residues)
        .max(magnitude(comparison.bound.mantissa()))
}
