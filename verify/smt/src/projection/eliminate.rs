//! Removes variables from a cube. Where an exact result would be a disjunction, the cube's point picks a case.

use std::ops::Range;

use dashu_int::ops::Abs;
use graybox_core::Int;

use super::{Cube, Is};
use crate::{Term, div_mod};
use graybox_logic::{Linear, gcd};

impl Cube {
    /// Removes the variables outside `keep`; first those that an equation defines, which loses nothing.
    pub(super) fn eliminate_outside(&mut self, keep: &Range<usize>) -> Option<()> {
        let is_hidden = |leaf: &Term| leaf.as_var().is_some_and(|var| !keep.contains(&var));
        loop {
            // The equation with the smallest coefficient of a hidden variable.
            let mut best: Option<(Int, usize, &Term)> = None;
            for (at, (form, _)) in self
                .facts
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, (_, is))| *is == Is::Zero)
            {
                for (var, coefficient) in form.terms.iter().filter(|(leaf, _)| is_hidden(leaf)) {
                    if best
                        .as_ref()
                        .is_none_or(|(least, ..)| coefficient.abs() < *least)
                    {
                        best = Some((coefficient.abs(), at, var));
                    }
                }
                if best.as_ref().is_some_and(|(least, ..)| least.is_one()) {
                    break;
                }
            }
            if let Some((_, at, var)) = best {
                let var = var.clone();
                let (equation, _) = self.facts.remove(at);
                self.solve(&var, &equation);
                continue;
            }
            self.prune();
            let occurrences = self
                .facts
                .iter()
                .flat_map(|(form, _)| &form.terms)
                .filter(|(leaf, _)| is_hidden(leaf));
            let Some((var, _)) = occurrences
                .min_by_key(|(_, coefficient)| coefficient.abs())
                .cloned()
            else {
                return Some(());
            };
            self.fix_residue(&var)?;
            self.resolve_bounds(&var)?;
        }
    }

    /// Removes `var` by `equation = 0`.
    fn solve(&mut self, var: &Term, equation: &Linear) {
        let equation = equation.times(&equation.coefficient(var).signum());
        let scale = equation.coefficient(var);
        for (form, is) in &mut self.facts {
            let coefficient = form.coefficient(var);
            if !coefficient.is_zero() {
                if !scale.is_one() {
                    *form = form.times(&scale);
                }
                *form = form.plus(&equation, &-coefficient);
                match is {
                    Is::Multiple(modulus) => *modulus *= &scale,
                    Is::AtMostZero | Is::Zero => *form = form.tightened(),
                }
            }
        }
        if !scale.is_one() {
            self.facts.push((
                equation.plus(&Linear::of(var), &-&scale),
                Is::Multiple(scale),
            ));
        }
    }

    /// Rewrites `var` as `period * var + residue`, which takes it out of the congruences.
    fn fix_residue(&mut self, var: &Term) -> Option<()> {
        let mut period = Int::ONE;
        for (form, is) in &self.facts {
            if let Is::Multiple(modulus) = is {
                let own = modulus / gcd(modulus, &form.coefficient(var));
                period = &period * &own / gcd(&period, &own);
            }
        }
        if period.is_one()
            && self
                .facts
                .iter()
                .all(|(_, is)| !matches!(is, Is::Multiple(_)))
        {
            return Some(());
        }
        let value = &mut self.values[var.as_var()?];
        let unit = Linear::of(var);
        let (quotient, residue) = div_mod(value, &period)?;
        *value = quotient;
        for (form, is) in &mut self.facts {
            let coefficient = form.coefficient(var);
            if !coefficient.is_zero() {
                let growth = if matches!(is, Is::Multiple(_)) {
                    Int::NEG_ONE
                } else {
                    &period - 1
                };
                *form = form
                    .plus(&unit, &(&coefficient * growth))
                    .offset(coefficient * &residue);
            }
        }
        Some(())
    }

    /// Removes a variable that occurs in inequalities only.
    fn resolve_bounds(&mut self, var: &Term) -> Option<()> {
        let bounds = self
            .facts
            .extract_if(.., |(form, _)| !form.coefficient(var).is_zero());
        let (lower, upper): (Vec<_>, Vec<_>) = bounds
            .map(|(form, _)| form.tightened())
            .partition(|form| form.coefficient(var) < Int::ZERO);
        let weight = |form: &Linear| form.coefficient(var).abs();
        let all_unit = |side: &[Linear]| side.iter().all(|form| weight(form).is_one());
        // Fourier-Motzkin is exact over the integers if one side has unit coefficients.
        if (all_unit(&lower) || all_unit(&upper))
            && lower.len() * upper.len() <= lower.len() + upper.len() + 2
        {
            for (low, high) in lower
                .iter()
                .flat_map(|low| upper.iter().map(move |high| (low, high)))
            {
                self.facts.push((
                    low.times(&weight(high)).plus(high, &weight(low)),
                    Is::AtMostZero,
                ));
            }
            return Some(());
        }
        // Otherwise move the variable to its nearest bound on one side.
        let side = if all_unit(&upper) { &upper } else { &lower };
        let mut nearest = None;
        for form in side {
            let (steps, gap) = div_mod(&-form.to_term().value(&self.values)?, &weight(form))?;
            if nearest.as_ref().is_none_or(|(least, _)| steps < *least) {
                nearest = Some((steps, form.clone().offset(gap)));
            }
        }
        self.facts.extend(
            lower
                .into_iter()
                .chain(upper)
                .map(|form| (form, Is::AtMostZero)),
        );
        self.solve(var, &nearest?.1);
        Some(())
    }
}
