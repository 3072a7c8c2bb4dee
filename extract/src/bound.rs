//! The constant of a comparison, from the gap that the data leaves for it.

use graybox_core::{Decimal, Int, Relation};

/// A test on integers that fails at `low` and holds at `high`: against zero if it can be, else against a round
/// number near the middle. The relation is `Gt` or `Ge`.
pub fn integer_between(low: &Int, high: &Int) -> (Relation, Int) {
    if high.is_zero() {
        return (Relation::Ge, Int::ZERO);
    }
    if *low <= Int::ZERO && *high > Int::ZERO {
        return (Relation::Gt, Int::ZERO);
    }
    if high - low > Int::ONE {
        let bound = roundest(low, high);
        // The bound itself joins the side that it is nearer to.
        return (
            if &bound * 2 > low + high {
                Relation::Ge
            } else {
                Relation::Gt
            },
            bound,
        );
    }
    let is_round = |number: &Int| number % 10i8 == 0;
    if is_round(high) || (!is_round(low) && *high < Int::ZERO) {
        (Relation::Ge, high.clone())
    } else {
        (Relation::Gt, low.clone())
    }
}

/// A number strictly between `low` and `high`, which both have `scale` decimals: zero if it can be, else a
/// round one near the middle. It is never one for which `is_taken` holds of the mantissa at that scale.
pub fn decimal_between(
    low: &Int,
    high: &Int,
    scale: u32,
    is_taken: impl Fn(&Int) -> bool,
) -> Decimal {
    let spans_zero = *low < Int::ZERO && *high > Int::ZERO;
    let round = (high - low > Int::ONE).then(|| {
        if spans_zero {
            Int::ZERO
        } else {
            roundest(low, high)
        }
    });
    match round {
        Some(bound) if !is_taken(&bound) => Decimal::new(bound, scale),
        other => Decimal::new(other.as_ref().unwrap_or(low) * 10 + 5, scale + 1),
    }
}

/// The number with the most trailing zeros in the middle half of `low..high`, which are at least 2 apart.
fn roundest(low: &Int, high: &Int) -> Int {
    let twice_middle = low + high;
    let width = high - low;
    let mut best: Int = &twice_middle / 2;
    let mut unit = Int::from(5);
    for factor in [2, 5].into_iter().cycle() {
        let half = if twice_middle < Int::ZERO {
            -&unit
        } else {
            unit.clone()
        };
        let nearest = (&twice_middle + half) / (&unit * 2) * &unit;
        let offset: Int = (&nearest * 2 - &twice_middle) * 2;
        if offset > width || -offset > width {
            break;
        }
        best = nearest;
        if best.is_zero() {
            break;
        }
        unit *= factor;
    }
    best
}
