//! From an answer about filled columns to one about blanks.

use std::collections::BTreeSet;

use graybox_core::expr::Expr;
use graybox_core::{Aspect, Comparison, Decimal, Derived, Formula, Qualifier, Term, Value};
use graybox_piecewise::Piecewise;

use crate::view::{Fills, View};

impl View<'_> {
    /// The test that an argument is blank.
    fn is_blank(&self, arg: usize) -> Formula {
        let flags = self
            .features
            .sources(arg)
            .into_iter()
            .filter_map(|input| self.features.find(Derived::Of(Aspect::Blank, input)));
        Formula::any(flags.map(|arg| Qualifier::Flag { arg, value: true }.into()))
    }

    /// What may stand for a test on filled columns, the simplest first. The last holds on just the same `rows`.
    pub(crate) fn liftings(&self, test: &Qualifier, fills: &Fills, rows: &[u32]) -> Vec<Formula> {
        let args: BTreeSet<usize> = test
            .args()
            .into_iter()
            .filter(|&arg| fills[arg].is_some())
            .collect();
        let some_blank = Formula::any(args.iter().map(|&arg| self.is_blank(arg)));
        let comparison = match test {
            _ if args.is_empty() => return vec![test.clone().into()],
            Qualifier::Compare(comparison) => comparison,
            Qualifier::Member {
                arg,
                values,
                inside,
            } => {
                let names: Vec<String> = values
                    .iter()
                    .filter(|name| !name.is_empty())
                    .cloned()
                    .collect();
                let holds_if_blank = (names.len() < values.len()) == *inside;
                let known = match names.is_empty() {
                    true if *inside => Formula::constant(false),
                    true => some_blank.negated(),
                    false => Qualifier::Member {
                        arg: *arg,
                        values: names,
                        inside: *inside,
                    }
                    .into(),
                };
                return vec![
                    known.clone(),
                    Formula::any(
                        holds_if_blank
                            .then_some(some_blank)
                            .into_iter()
                            .chain([known]),
                    ),
                ];
            }
            Qualifier::Flag { value: true, .. } => return vec![test.clone().into()],
            // A blank was filled as false.
            Qualifier::Flag { value: false, .. } => {
                let known = Formula::from(test.clone());
                return vec![known.clone(), Formula::any([some_blank, known])];
            }
        };
        let pattern = |&row: &u32| {
            args.iter()
                .copied()
                .filter(|&arg| self.points.is_blank(arg, row as usize))
                .collect()
        };
        let patterns: BTreeSet<Vec<usize>> = rows
            .iter()
            .map(pattern)
            .filter(|blank: &Vec<usize>| !blank.is_empty())
            .collect();
        let case = |blank: &Vec<usize>| {
            let rest = substituted(comparison, &|arg| match &fills[arg] {
                Some(Value::Number(fill)) if blank.contains(&arg) => Some(fill),
                _ => None,
            });
            // What is left of the comparison may no longer mention, and so rule out, the other blanks.
            let mentioned: Vec<usize> = rest
                .qualifiers()
                .into_iter()
                .flat_map(Qualifier::args)
                .collect();
            let state = |&arg: &usize| {
                if blank.contains(&arg) {
                    self.is_blank(arg)
                } else {
                    self.is_blank(arg).negated()
                }
            };
            Formula::all(
                args.iter()
                    .filter(|arg| !mentioned.contains(arg))
                    .map(state)
                    .chain([rest]),
            )
        };
        let known = Formula::from(test.clone());
        let exact = Formula::any(patterns.iter().map(case).chain([known.clone()]));
        vec![known.clone(), Formula::any([some_blank, known]), exact]
    }

    /// The function with each blank that it computes with taken as 0, which is how it was filled.
    pub(crate) fn with_zeros(&self, function: &Piecewise, fills: &Fills) -> Piecewise {
        let mut function = function.clone();
        self.fill_zeros(&mut function.value, &mut function.conditions, fills, &[]);
        function
    }

    /// Adds its tests for blanks to the `conditions`. The `known` arguments cannot be blank here.
    fn fill_zeros(
        &self,
        expr: &mut Expr,
        conditions: &mut Vec<Formula>,
        fills: &Fills,
        known: &[usize],
    ) {
        if let Expr::Input(arg) = *expr {
            if fills[arg].is_some() && !known.contains(&arg) {
                let is_blank = Expr::Step(conditions.len());
                conditions.push(self.is_blank(arg));
                *expr = Expr::choice(is_blank, Expr::number(0), Expr::Input(arg));
            }
        } else if let Expr::If {
            condition,
            then,
            otherwise,
        } = expr
            && let Expr::Step(position) = **condition
        {
            for (branch, holds) in [(then, true), (otherwise, false)] {
                let more = self.known_where(&conditions[position], holds);
                self.fill_zeros(branch, conditions, fills, &[known, &more].concat());
            }
        } else {
            for part in expr.parts_mut() {
                self.fill_zeros(part, conditions, fills, known);
            }
        }
    }

    /// Arguments that cannot be blank where `condition` holds, or where it fails.
    fn known_where(&self, condition: &Formula, holds: bool) -> Vec<usize> {
        match (condition, holds) {
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                let known = parts.iter().flat_map(|part| self.known_where(part, holds));
                known.collect()
            }
            (Formula::Atom(test @ Qualifier::Compare(_)), true) => test.args(),
            _ => Vec::from_iter(self.features.tested_blank(condition, !holds)),
        }
    }
}

/// The comparison with numbers in place of the arguments for which `value` has one.
fn substituted<'a>(
    comparison: &Comparison,
    value: &dyn Fn(usize) -> Option<&'a Decimal>,
) -> Formula {
    let mut terms = Vec::<(Term, Decimal)>::new();
    let mut bound = comparison.bound.clone();
    for (term, coefficient) in &comparison.sum {
        let mut factor = Decimal::from(coefficient.clone());
        let rest = if let Term::Residue {
            sum,
            offset,
            modulus,
        } = term
        {
            let fixed = sum
                .iter()
                .filter_map(|(arg, c)| Some(value(*arg)?.scaled(0) * c));
            let sum: Vec<_> = sum
                .iter()
                .filter(|(arg, _)| value(*arg).is_none())
                .cloned()
                .collect();
            Some(Term::Residue {
                offset: fixed.fold(offset.clone(), |a, b| a + b),
                sum,
                modulus: modulus.clone(),
            })
        } else {
            factor = term
                .args()
                .into_iter()
                .filter_map(value)
                .fold(factor, |product, fill| &product * fill);
            match Vec::from_iter(term.args().into_iter().filter(|&arg| value(arg).is_none()))[..] {
                [] => None,
                [arg] => Some(Term::Arg(arg)),
                ref args => Some(Term::Product(args.to_vec())),
            }
        };
        match rest {
            Some(rest) if rest.args().is_empty() => bound = &bound - &(&factor * &rest.value(&[])),
            Some(rest) => terms.push((rest, factor)),
            None => bound = &bound - &factor,
        }
    }
    let scale = terms
        .iter()
        .map(|(_, factor)| factor.scale())
        .max()
        .unwrap_or(0);
    let bound = &bound * &Decimal::from(1).scaled(scale).into();
    match Comparison::new(
        terms
            .into_iter()
            .map(|(term, factor)| (term, factor.scaled(scale))),
        comparison.relation,
        bound,
    ) {
        Comparison {
            sum,
            relation,
            bound,
        } if sum.is_empty() => Formula::constant(relation.accepts(Decimal::default().cmp(&bound))),
        comparison => Qualifier::Compare(comparison).into(),
    }
}
