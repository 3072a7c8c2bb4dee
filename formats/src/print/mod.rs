//! Formulas and rules as text and as SMT-LIB.

pub(crate) mod names;
pub mod smt2;
pub mod text;

use graybox_core::{Comparison, Int, Predicate, Sort, Term};

pub(crate) use names::unaccented;

/// (term, coefficient).
type Sum = Vec<(Term, Int)>;

/// The sums to the left and right of the relation. The right is empty where the bound stands there, which is
/// always unless that is 0 and the signs are mixed: `a*b > c*d` reads better than `a*b - c*d > 0`.
fn sides(comparison: &Comparison) -> (Sum, Sum) {
    let (left, right): (Sum, Sum) = comparison
        .sum
        .iter()
        .cloned()
        .partition(|(_, c)| *c > Int::ZERO);
    if comparison.bound.mantissa().is_zero() && !left.is_empty() {
        (
            left,
            right.into_iter().map(|(term, c)| (term, -c)).collect(),
        )
    } else {
        (comparison.sum.clone(), Vec::new())
    }
}

/// Whether integer arithmetic cannot express the comparison.
fn is_real(predicate: &Predicate, comparison: &Comparison) -> bool {
    let mut args = comparison.sum.iter().flat_map(|(term, _)| term.args());
    comparison.bound.scale() > 0 || args.any(|arg| predicate.params[arg].sort == Sort::Real)
}
