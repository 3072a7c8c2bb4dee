//! Farkas interpolants (McMillan, "An interpolating theorem prover") of conjunctions of linear literals.

use graybox_core::Int;
use graybox_sat::Sat;
use rustc_hash::FxHashMap;

use crate::arithmetic::{Arithmetic, Form, Number};
use crate::tuning::FARKAS_STEPS;
use crate::{Linear, Op, Term};

/// If the forms cannot all be at most zero over the rationals, once each is [`Linear::tightened`]: a factor for
/// each tightened form, none negative, such that their sum is a positive constant.
pub fn farkas(forms: &[Linear]) -> Option<Vec<Int>> {
    let mut sat = Sat::new();
    let mut arithmetic = Arithmetic::default();
    let mut leaves = FxHashMap::default();
    let mut positions = FxHashMap::default();
    let mut factors = vec![Int::ZERO; forms.len()];
    for (position, form) in forms.iter().map(Linear::tightened).enumerate() {
        let entries = form.terms.iter().map(|(leaf, coefficient)| {
            (
                *leaves
                    .entry(leaf.clone())
                    .or_insert_with(|| arithmetic.new_leaf()),
                Number::from(coefficient),
            )
        });
        let sum = Form::sum(entries.collect());
        if sum.0.is_empty() {
            if form.constant > Int::ZERO {
                factors[position] = Int::ONE;
                return Some(factors);
            }
            continue;
        }
        let (column, limit, is_upper) = arithmetic.bound(sum, &Number::from(&-form.constant));
        let lit = arithmetic.atom(column, limit, &mut sat).0.is(is_upper);
        if let Some(&opposite) = positions.get(&!lit) {
            factors[opposite] = Int::ONE;
            factors[position] = Int::ONE;
            return Some(factors);
        }
        positions.entry(lit).or_insert(position);
        sat.decide(lit);
    }
    if arithmetic.assert_trail(&mut sat) && arithmetic.is_feasible(|steps| steps < FARKAS_STEPS)? {
        return None;
    }
    arithmetic
        .farkas
        .iter()
        .for_each(|(lit, factor)| factors[positions[lit]] = factor.to_int());
    Some(factors)
}

/// The forms that are at most zero where a literal holds. None for a disequation or a Boolean literal.
fn forms_of(literal: &Term) -> Vec<Linear> {
    match literal.op() {
        Op::Bool(false) => vec![Linear::default().offset(1)],
        Op::Eq => {
            Linear::of_comparison(literal).map_or(Vec::new(), |form| vec![form.negated(), form])
        }
        _ => Linear::of_inequality(literal).into_iter().collect(),
    }
}

/// A literal over their common leaves that `a` implies and that contradicts `b`, if these literals clash as
/// Booleans or over the rationals.
pub fn interpolate(a: &[Term], b: &[Term]) -> Option<Term> {
    if let Some(clash) = a.iter().find(|&literal| b.contains(&!literal.clone())) {
        return Some(clash.clone());
    }
    let mut forms: Vec<_> = a.iter().flat_map(forms_of).collect();
    let own = forms.len();
    forms.extend(b.iter().flat_map(forms_of));
    let factors = farkas(&forms)?;
    let used = forms[..own]
        .iter()
        .zip(&factors)
        .filter(|(_, factor)| !factor.is_zero());
    Some(
        used.fold(Linear::default(), |sum, (form, factor)| {
            sum.plus(&form.tightened(), factor)
        })
        .at_most_zero(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sort;

    #[test]
    fn an_interpolant_has_only_the_common_variables() {
        let [x, y, hidden] = [0, 1, 2].map(|index| Term::var(index, Sort::Int));
        let a = [
            hidden.clone().equals(x.clone() + Term::int(1)),
            (Term::int(2) * hidden).le(y.clone()),
        ];
        let b = [x.ge(Term::int(5)), y.clone().lt(Term::int(12))];
        assert_eq!(
            interpolate(&a, &b).unwrap().to_string(),
            "(<= (+ (* 2 x0) 2) x1)"
        );
        assert_eq!(interpolate(&a, &[y.lt(Term::int(13))]), None);
    }
}
