//! The Boolean search's formulas as expressions, in the order and with the signs that read best.

use super::{Constant, Expr, Type, Typing};
use crate::{Comparison, Decimal, Formula, Input, Int, Qualifier, Term};

/// What the arguments of formulas stand for.
pub struct Arguments<'a> {
    inputs: &'a [Input],
    derived: Vec<Expr>,
}

impl<'a> Arguments<'a> {
    /// The first arguments are the inputs, and the others are expressions over them.
    pub fn new(inputs: &'a [Input], derived: Vec<Expr>) -> Self {
        Self { inputs, derived }
    }

    /// What one argument stands for.
    pub fn argument(&self, arg: usize) -> Expr {
        match arg.checked_sub(self.inputs.len()) {
            Some(position) => self.derived[position].clone(),
            None => Expr::Input(arg),
        }
    }

    /// The condition that a formula is.
    pub fn formula(&self, formula: &Formula) -> Expr {
        match formula {
            Formula::Atom(qualifier) => self.qualifier(qualifier),
            Formula::And(parts) => Expr::all(parts.iter().map(|part| self.formula(part))),
            Formula::Or(parts) => Expr::any(parts.iter().map(|part| self.formula(part))),
        }
    }

    /// The test that a qualifier is.
    pub fn qualifier(&self, qualifier: &Qualifier) -> Expr {
        match qualifier {
            Qualifier::Compare(comparison) => self.comparison(comparison),
            Qualifier::Flag { arg, value: true } => self.argument(*arg),
            // A blank is neither true nor false.
            Qualifier::Flag { arg, .. } if self.inputs.get(*arg).is_some_and(|i| i.has_blanks) => {
                Expr::Member {
                    value: Expr::Input(*arg).into(),
                    set: vec![Constant::Truth(false)],
                    inside: true,
                }
            }
            Qualifier::Flag { arg, value: false } => self.argument(*arg).negated(),
            Qualifier::Member {
                arg,
                values,
                inside,
            } => {
                let value = self.argument(*arg);
                let mut values = values.clone();
                if let Expr::Calendar(function, _) = &value
                    && let Some(names) = function.names()
                {
                    values.sort_by_key(|value| names.iter().position(|name| name == value));
                }
                Expr::Member {
                    value: value.into(),
                    set: values.into_iter().map(Constant::Text).collect(),
                    inside: *inside,
                }
            }
        }
    }

    /// A summand of a comparison, without its coefficient.
    pub fn term(&self, term: &Term) -> Expr {
        match term {
            Term::Arg(arg) => self.argument(*arg),
            Term::Product(args) => Expr::product(args.iter().map(|&arg| self.argument(arg))),
            Term::Residue {
                sum,
                offset,
                modulus,
            } => {
                let summand = |(arg, coefficient): &(usize, Int)| {
                    self.argument(*arg).times(&coefficient.clone().into())
                };
                let offset = Expr::number(offset.clone());
                Expr::Remainder {
                    value: Expr::sum(sum.iter().map(summand).chain([offset])).into(),
                    modulus: modulus.clone().into(),
                }
            }
        }
    }

    fn comparison(&self, comparison: &Comparison) -> Expr {
        let Comparison {
            sum,
            relation,
            bound,
        } = comparison;
        if sum.is_empty() {
            return Expr::truth(relation.accepts(Decimal::default().cmp(bound)));
        }
        let summand =
            |(term, coefficient): &(Term, Int)| self.term(term).times(&coefficient.clone().into());

        // `a*b > c*d` reads better than `a*b - c*d > 0`.
        let (added, subtracted): (Vec<_>, Vec<_>) = sum.iter().partition(|(_, c)| *c > Int::ZERO);
        if bound.is_zero() && !added.is_empty() && !subtracted.is_empty() {
            let left = Expr::sum(added.into_iter().map(summand));
            let right = Expr::sum(subtracted.into_iter().map(summand).map(Expr::negative));
            return Expr::compare(left, *relation, right);
        }

        let left = Expr::sum(sum.iter().map(summand));
        let left_type = Typing::new(self.inputs).type_of(&left);
        let right = match bound.as_int().map(i64::try_from) {
            Some(Ok(key)) if left_type.is_ok_and(Type::is_moment) => Constant::Moment(key),
            _ => Constant::Number(bound.clone()),
        };
        Expr::compare(left, *relation, Expr::Constant(right))
    }
}

impl Expr {
    /// The sum of (coefficient, term) pairs and a constant, as a person writes it: `4 + 2*kg`, but `x + 1`; `b - a`;
    /// and `round(x, 2)` for `0.01*round(x / 0.01)`.
    pub fn weighted_sum(
        terms: impl IntoIterator<Item = (Decimal, Self)>,
        constant: Decimal,
    ) -> Self {
        let mut terms = Vec::from_iter(terms);
        if !constant.is_zero() {
            let starts_with_rate = terms.first().is_some_and(|(rate, _)| !rate.is_one());
            let is_base_amount = starts_with_rate && !constant.is_negative();
            let position = if is_base_amount { 0 } else { terms.len() };
            terms.insert(position, (constant, Self::number(1)));
        }
        if let Some(added) = terms.iter().position(|(rate, _)| !rate.is_negative()) {
            terms[..=added].rotate_right(1);
        }
        Self::sum(terms.into_iter().map(
            |(rate, term)| match term.rounded_to_decimals(&rate.abs()) {
                Some(rounded) if rate.is_negative() => rounded.negative(),
                Some(rounded) => rounded,
                None => term.times(&rate),
            },
        ))
    }

    /// `unit * self` as one rounding, if this is `round(x / unit)` and the unit is 0.1, 0.01 or the like.
    fn rounded_to_decimals(&self, unit: &Decimal) -> Option<Self> {
        let Self::Round { value, step, mode } = self else {
            return None;
        };
        let Self::Quotient { dividend, divisor } = value.as_ref() else {
            return None;
        };
        let fits = step.is_one() && unit.mantissa().is_one() && divisor.as_number() == Some(unit);
        fits.then(|| dividend.clone().rounded(unit.clone(), *mode))
    }
}
