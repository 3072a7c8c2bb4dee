//! Piecewise functions in the infix notations.

use graybox_core::{Body, Decimal, Function, Kind, Rounding, Schema};

use super::infix::{Infix, literal, times};
use super::syntax::{Builtin, Expression, Level, Syntax, nudge};

/// Whether integer arithmetic cannot express it.
pub(super) fn is_fractional(schema: &Schema, function: &Function) -> bool {
    let own = match function {
        Function::Arg(arg) => schema.kind(*arg) == Kind::Real,
        Function::Sum { terms, constant } => {
            constant.scale() > 0 || terms.iter().any(|(c, _)| c.scale() > 0)
        }
        Function::Quotient { divisor, .. } => divisor.scale() > 0,
        _ => false,
    };
    own || function
        .parts()
        .into_iter()
        .any(|part| is_fractional(schema, part))
}

/// A decision list: (condition, value) for each case, and the value where none holds.
pub(super) type Cases = (Vec<(String, String)>, String);

impl<S: Syntax> Infix<'_, S> {
    /// Any body as a decision list. A formula has no cases.
    pub(super) fn cases(&self, body: &Body) -> Cases {
        match body {
            Body::Truth(formula) => (Vec::new(), self.formula(formula)),
            Body::Classes { cases, otherwise } => {
                let case =
                    |(condition, class): &(_, String)| (self.formula(condition), S::string(class));
                (cases.iter().map(case).collect(), S::string(otherwise))
            }
            Body::Number(whole) => {
                let (real, mut cases, mut rest) =
                    (is_fractional(self.schema, whole), Vec::new(), whole);
                while let Function::If {
                    condition,
                    then,
                    otherwise,
                } = rest
                {
                    let value = self.function(then, real);
                    cases.push((
                        self.formula(condition),
                        if S::NESTS_CHOICES {
                            value.at(Level::Sum)
                        } else {
                            value.text
                        },
                    ));
                    rest = otherwise;
                }
                (cases, self.function(rest, real).text)
            }
        }
    }

    /// `real` says whether it is to be a float.
    pub(super) fn function(&self, function: &Function, real: bool) -> Expression {
        let parts = || {
            function
                .parts()
                .into_iter()
                .map(|part| self.function(part, real))
        };
        let apply =
            |builtin, arguments: &[Expression]| S::call(&S::builtin(builtin, real), arguments);
        match function {
            Function::Arg(arg) if self.schema.kind(*arg) == Kind::Real => self.argument(*arg),
            Function::Arg(arg) => converted::<S>(self.argument(*arg), real),
            Function::Sum { terms, constant } => self.weighted(terms, constant, real),
            Function::Product(_) => {
                let factors: Vec<String> = parts()
                    .map(|factor| factor.at(Level::Application))
                    .collect();
                Expression::new(Level::Product, factors.join(&times::<S>(real)))
            }
            Function::Min(_) | Function::Max(_) => {
                let builtin = if matches!(function, Function::Min(_)) {
                    Builtin::Min
                } else {
                    Builtin::Max
                };
                // The notations with one kind of number take any number of operands.
                if S::to_real("").is_none() {
                    return apply(builtin, &parts().collect::<Vec<_>>());
                }
                let nested = parts().reduce(|left, right| apply(builtin, &[left, right]));
                nested.unwrap_or_else(|| Expression::new(Level::Atom, "0"))
            }
            Function::Abs(part) => apply(Builtin::Abs, &[self.function(part, real)]),
            Function::Quotient {
                dividend,
                divisor,
                rounding,
            } if S::IS_PROSE => {
                let dividend = self.function(dividend, real);
                let text = if divisor.is_one() {
                    dividend.text
                } else {
                    format!("{} / {divisor}", dividend.at(Level::Product))
                };
                Expression::new(Level::Atom, format!("{}({text})", rounding_name(*rounding)))
            }
            Function::Quotient {
                dividend,
                divisor,
                rounding,
            } if is_fractional(self.schema, function) => {
                let ((builtin, sign, amount), suffix) = (nudge(*rounding), S::REAL_SUFFIX);
                let (dividend, divisor) = (
                    self.function(dividend, true).at(Level::Product),
                    literal(divisor, true),
                );
                apply(
                    builtin,
                    &[Expression::new(
                        Level::Sum,
                        format!("{dividend} /{suffix} {divisor} {sign}{suffix} {amount}"),
                    )],
                )
            }
            Function::Quotient {
                dividend,
                divisor,
                rounding,
            } => {
                let shift = match rounding {
                    Rounding::Down => 0.into(),
                    Rounding::Up => divisor - &1.into(),
                    Rounding::Nearest => Decimal::from(divisor.mantissa() / 2u8),
                };
                let dividend = self.function(&dividend.plus(1, &Function::constant(shift)), false);
                converted::<S>(S::floor_division(&dividend, divisor), real)
            }
            Function::If {
                condition,
                then,
                otherwise,
            } => S::choice(
                &self.formula(condition),
                &self.function(then, real),
                &self.function(otherwise, real),
            ),
        }
    }

    fn weighted(
        &self,
        terms: &[(Decimal, Function)],
        constant: &Decimal,
        real: bool,
    ) -> Expression {
        let typed = real && S::to_real("").is_some();
        let summand = |(coefficient, term): &(Decimal, Function)| {
            let (magnitude, printed) = (coefficient.abs(), self.function(term, real));
            let text = match term {
                Function::Quotient {
                    dividend,
                    divisor,
                    rounding,
                } if S::IS_PROSE && *divisor == magnitude && divisor.mantissa().is_one() => {
                    format!(
                        "{}({}, {})",
                        rounding_name(*rounding),
                        self.function(dividend, real).text,
                        divisor.scale()
                    )
                }
                Function::Product(_) if magnitude.is_one() => printed.text,
                _ if magnitude.is_one() => printed.at(Level::Application),
                Function::Product(_) => {
                    literal(&magnitude, typed) + &times::<S>(real) + &printed.text
                }
                _ => {
                    literal(&magnitude, typed) + &times::<S>(real) + &printed.at(Level::Application)
                }
            };
            (coefficient.is_negative(), text)
        };
        let mut summands: Vec<(bool, String)> = terms.iter().map(summand).collect();
        if !constant.is_zero() || terms.is_empty() {
            // A base amount reads best before its rates: `4 + 2*kg`, but `x + 1`.
            let leads = !constant.is_negative()
                && terms
                    .first()
                    .is_some_and(|(coefficient, _)| !coefficient.is_one());
            summands.insert(
                if leads { 0 } else { terms.len() },
                (constant.is_negative(), literal(&constant.abs(), typed)),
            );
        }
        if let Some(positive) = summands.iter().position(|(is_negative, _)| !is_negative) {
            summands[..=positive].rotate_right(1);
        }
        let level = match summands.as_slice() {
            [(false, _)] if terms.is_empty() => Level::Atom,
            [(false, _)] => Level::Product,
            _ => Level::Sum,
        };
        let suffix = if real { S::REAL_SUFFIX } else { "" };
        let signed = |(at, (is_negative, text)): (usize, (bool, String))| match (at, is_negative) {
            (0, false) => text,
            (0, true) => format!("-{suffix}{text}"),
            _ => format!(" {}{suffix} {text}", if is_negative { '-' } else { '+' }),
        };
        Expression::new(
            level,
            summands
                .into_iter()
                .enumerate()
                .map(signed)
                .collect::<String>(),
        )
    }
}

fn converted<S: Syntax>(integer: Expression, real: bool) -> Expression {
    S::to_real(&integer.at(Level::Atom))
        .filter(|_| real)
        .unwrap_or(integer)
}

pub(super) fn rounding_name(rounding: Rounding) -> &'static str {
    match rounding {
        Rounding::Down => "floor",
        Rounding::Up => "ceil",
        Rounding::Nearest => "round",
    }
}
