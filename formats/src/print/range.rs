//! Where machine integers evaluate a formula exactly.

use graybox_core::{Comparison, Formula, Int, Predicate, Qualifier, Term};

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
pub fn exact_range(predicate: &Predicate, formula: &Formula, bits: u32) -> Result<Option<i64>, ExportError> {
    let largest = i64::MAX >> (64 - bits);
    let comparisons = formula.qualifiers().into_iter().filter_map(|qualifier| match qualifier {
        Qualifier::Compare(comparison) => Some(comparison),
        _ => None,
    });
    let mut range = largest;
    for comparison in comparisons {
        let fits = |limit: i64| peak(predicate, comparison, &limit.into()) <= largest.into();
        if !fits(1) {
            return Err(ExportError { predicate: predicate.name.clone(), bits });
        }
        // Invariant: `low` fits, and nothing above `range` does.
        let mut low = if fits(range) { range } else { 1 };
        while low < range {
            let middle = range - (range - low) / 2;
            if fits(middle) { low = middle } else { range = middle - 1 }
        }
    }
    Ok((range < largest).then_some(range))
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
                Term::Residue { sum, offset, modulus } => {
                    let weight: Int = sum.iter().map(|(_, c)| magnitude(c)).sum();
                    inside_residues = inside_residues.max(weight * limit + magnitude(offset) + modulus * 2);
                    modulus.clone()
                }
                _ => limit.pow(term.args().len()),
            };
    }
    if is_real(predicate, comparison) {
        return inside_residues;
    }
    total.max(inside_residues).max(magnitude(comparison.bound.mantissa()))
}
