//! Which way round a person would write a relation. `total = a + b` and `b = total - a` hold on the same rows, so this
//! only ever decides the wording, never whether a row is broken.

use graybox_core::expr::Expr;

use crate::precision::{Fit, Precision};
use crate::sample::{Sample, significant_digits};

/// For each mention of a column. The other costs are relative to this.
const MENTION: f64 = 2.0;
/// Sums and products are commoner than what undoes them.
const INVERSE: f64 = 2.5;
/// For a constant, and then 1 for each of its digits.
const CONSTANT: f64 = 2.0;
/// A factor before several columns often stands for a column in between.
const SHORTCUT: f64 = 2.0;
const ROUNDING: f64 = 1.0;
/// Results tend to stand to the right of their inputs.
const LEFT_OF_INPUT: f64 = 1.5;
/// Long decimals are seldom what a short number was computed from.
const LONG_INPUT: f64 = 4.0;
/// For each bit of the column's numbers: a result has more digits than its inputs.
const DIGIT_BONUS: f64 = 0.25;
/// For a column that is named like a result, or is alone in having negative numbers.
const RESULT_BONUS: f64 = 2.0;
/// For each bit that the formula leaves open.
const LOOSENESS: f64 = 3.0;
/// For breaking on all rows, and for checking none.
const BROKEN: f64 = 50.0;
const UNCHECKED: f64 = 10.0;

const RESULT_WORDS: &str = "total sum net diff difference change delta growth profit margin balance remaining \
    variance ratio share percent percentage pct per average avg mean tax vat";

/// The lower, the more natural.
pub(crate) fn cost(sample: &Sample, target: usize, formula: &Expr, fit: &Fit) -> f64 {
    let profile = &sample.profiles[target];
    let columns = || formula.inputs().map(|input| sample.sources[input].column);
    let has_negatives = |column: usize| sample.profiles[column].classes.values[0] < 0.0;
    let is_long = |column: usize| sample.profiles[column].printing.relative > 0.0;
    let mut cost: f64 = formula.nodes().map(node_cost).sum();
    if columns().any(|column| column > target) {
        cost += LEFT_OF_INPUT;
    }
    if columns().any(is_long) && !is_long(target) {
        cost += LONG_INPUT;
    }
    if names_a_result(&sample.inputs[target].name) {
        cost -= RESULT_BONUS;
    }
    if has_negatives(target) && !columns().any(has_negatives) {
        cost -= RESULT_BONUS;
    }
    if fit.precision != Precision::Exact {
        cost += ROUNDING;
    }
    let checked = fit.checked as f64;
    cost -= DIGIT_BONUS * (1.0 + profile.printing.typical / profile.printing.unit).log2();
    cost += LOOSENESS * fit.looseness;
    cost += BROKEN * fit.mistakes as f64 / checked;
    cost + UNCHECKED * (1.0 - checked / profile.filled.len() as f64)
}

fn node_cost(node: &Expr) -> f64 {
    let is_odd_factor = |part: &Expr| part.as_number().is_some() && node_cost(part) > 1.0;
    let is_shortcut = || node.parts().into_iter().any(is_odd_factor) && node.inputs().count() > 1;
    match node {
        Expr::Input(_) | Expr::Compare { .. } => MENTION,
        Expr::Negative(_) => INVERSE,
        // The count of a mean is no constant to remember.
        Expr::Quotient { dividend, divisor } if is_count_of(divisor, dividend) => {
            -node_cost(divisor)
        }
        Expr::Quotient { divisor, .. } if divisor.as_number().is_none() => INVERSE,
        Expr::Product(_) | Expr::Quotient { .. } if is_shortcut() => SHORTCUT,
        Expr::Lookup(lookup) => MENTION * lookup.cells.len() as f64,
        _ => match node.as_number() {
            Some(number) if number.is_one() || *number == 100.into() => 0.5,
            Some(number) => CONSTANT + significant_digits(number) as f64,
            None => 0.0,
        },
    }
}

fn is_count_of(count: &Expr, sum: &Expr) -> bool {
    matches!(sum, Expr::Sum(terms) if *count == Expr::number(terms.len() as i64))
}

fn names_a_result(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words = name.split(|letter: char| !letter.is_alphabetic());
    words.any(|word| RESULT_WORDS.split_whitespace().any(|known| known == word))
}
