//! One path of a rule, seen from some of its variables.

use dashu_int::ops::Abs;

use super::{Occurrence, Rule};
use crate::tuning::paths::MAX_LITERALS;
use crate::{Op, Sort, Term};
use graybox_logic::Linear;

/// The path solved for as many of the other variables as its equations allow. The rest of them are free.
pub(crate) struct View {
    /// For each variable of the rule, its value in terms of known and free variables.
    pub(crate) images: Vec<Term>,
    /// What else the path demands of those.
    pub(crate) conditions: Vec<Term>,
}

impl View {
    pub(crate) fn new(rule: &Rule, path: &[Term], known: &[&Occurrence]) -> Self {
        let is_known = |var: usize| {
            known
                .iter()
                .any(|occurrence| occurrence.vars.contains(&var))
        };
        let mut images = Term::vars(0, &rule.vars);
        let mut conditions = path.to_vec();
        // The variables that have been solved for, each with those that its image may mention.
        let mut solved = Vec::<(usize, Vec<usize>)>::new();
        let mut is_stale = path.len() <= MAX_LITERALS;
        while std::mem::take(&mut is_stale) {
            for literal in std::mem::take(&mut conditions) {
                let literal = literal.substitute(&images).normalised();
                let Some((var, value)) = definition(&literal, &is_known) else {
                    conditions.extend(literal.conjuncts());
                    continue;
                };
                solved.push((var, vec![var]));
                for (user, mentioned) in solved
                    .iter_mut()
                    .filter(|(_, mentioned)| mentioned.contains(&var))
                {
                    images[*user] =
                        images[*user].replace(|other, _| (other == var).then(|| value.clone()));
                    *mentioned = images[*user].variables();
                }
                is_stale = !conditions.is_empty();
            }
        }
        Self { images, conditions }
    }

    /// A formula over the rule's variables as one over the arguments of `occurrence`, if nothing else is left in it.
    pub(crate) fn restrict(&self, formula: &Term, occurrence: &Occurrence) -> Option<Term> {
        let formula = formula.substitute(&self.images).normalised();
        let is_inside = formula
            .variables()
            .iter()
            .all(|var| occurrence.vars.contains(var));
        is_inside.then(|| {
            formula.replace(|index, var| Some(Term::var(index - occurrence.vars.start, var.sort())))
        })
    }
}

/// An unknown variable that `literal` determines, and its value.
fn definition(literal: &Term, is_known: &impl Fn(usize) -> bool) -> Option<(usize, Term)> {
    let define = |var: &Term, value: Term| {
        let index = var.as_var().filter(|&index| !is_known(index))?;
        (!value.variables().contains(&index)).then_some((index, value))
    };
    match (literal.op(), literal.args()) {
        (Op::Var(_), _) => define(literal, Term::bool(true)),
        (Op::Not, [var]) => define(var, Term::bool(false)),
        (Op::Eq, [a, b]) if a.sort() == Sort::Bool => {
            define(a, b.clone()).or_else(|| define(b, a.clone()))
        }
        (Op::Eq, _) => {
            let form = Linear::of_comparison(literal)?;
            let unknown = form
                .terms
                .iter()
                .filter(|(leaf, _)| leaf.as_var().is_some_and(|var| !is_known(var)));
            unknown
                .filter(|(_, coefficient)| coefficient.abs().is_one())
                .find_map(|(var, coefficient)| {
                    define(var, Linear::of(var).plus(&form, &-coefficient).to_term())
                })
        }
        _ => None,
    }
}
