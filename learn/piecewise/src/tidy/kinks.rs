//! A sum with kinks, each in the form that mentions the fewest columns.

use graybox_core::Decimal;

use super::{half, magnitude, shorter, times, zero};
use crate::function::Function;
use crate::piece::is_integral;

pub(super) fn shortest(mut sum: Function) -> Function {
    loop {
        let (terms, _) = sum.clone().summands();
        let forms = terms
            .iter()
            .flat_map(|(coefficient, term)| other_forms(&sum, coefficient, term))
            .filter(|form| is_integral(form) || !is_integral(&sum));
        match shorter(&sum, forms) {
            Some(form) => sum = form,
            None => return sum,
        }
    }
}

/// The `sum` with its term `max(a, b)` as `b + max(0, a - b)`, as `(a + b + abs(a - b))/2`, and with the plain terms
/// beside it taken in. None if the `term` is no such kink.
fn other_forms(sum: &Function, coefficient: &Decimal, term: &Function) -> Vec<Function> {
    let Function::Max(parts) = term else {
        return Vec::new();
    };
    let [a, b] = parts.as_slice() else {
        return Vec::new();
    };
    let replaced = |form: Function| sum.plus(1, &times(coefficient, form.plus(-1, term)));
    let turned = b.plus(1, &Function::Max(vec![zero(), a.plus(-1, b)]));
    let folded = half(a.plus(1, b).plus(1, &magnitude(a.plus(-1, b))));

    let (mut plain, constant) = sum.clone().summands();
    plain.retain(|(_, term)| matches!(term, Function::Arg(_) | Function::Product(_)));
    let plain = Function::sum(plain, constant);
    let sides = [a, b].map(|side| plain.plus(1, &times(coefficient, side.clone())));
    let whole = if coefficient.is_negative() {
        Function::Min(sides.into())
    } else {
        Function::Max(sides.into())
    };
    let kink = times(coefficient, term.clone());
    let others = sum.plus(-1, &plain).plus(-1, &kink);
    vec![replaced(turned), replaced(folded), others.plus(1, &whole)]
}
