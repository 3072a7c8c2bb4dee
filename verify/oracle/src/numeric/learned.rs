//! Terms from the learner of numeric outcomes.

use graybox_core::expr::{Expr, RoundingMode};
use graybox_core::{Decimal, Formula, Sort, Value};
use graybox_learn::Effort;
use graybox_piecewise::{Options, Piecewise, Samples, Vocabulary, fit};

use super::table::Row;
use crate::definition::{Function, Term};
use crate::search::Job;
use crate::syntax::wrap;

/// The learner rounds down and OCaml towards 0, so a quotient is tried both ways, and is also learned from the
/// rows without negative numbers, on which the two agree.
pub(super) fn terms(job: &Job, hole: usize, rows: &[Row]) -> Vec<Term> {
    let mut natural = rows.to_vec();
    natural.retain(|(args, _)| args.iter().all(|&arg| arg >= 0));
    let mut functions = Vec::from_iter(learn(job, hole, rows));
    if natural.len() < rows.len() {
        functions.extend(learn(job, hole, &natural));
    }
    let mut terms = Vec::new();
    for Piecewise { value, conditions } in &functions {
        for truncates in [true, false] {
            let translator = Translator {
                conditions,
                truncates,
            };
            terms.extend(translator.term(value));
        }
    }
    let fits = |term: &Term| {
        rows.iter()
            .all(|(args, value)| term.at(args) == Some(*value))
    };
    terms.retain(fits);
    terms.sort_by_key(Term::cost);
    terms
}

fn learn(job: &Job, hole: usize, rows: &[Row]) -> Option<Piecewise> {
    let params = &job.sketch.holes()[hole].predicate.params;
    let mut samples = Samples::new(params);
    for (args, outcome) in rows {
        let values = params
            .iter()
            .zip(args)
            .map(|(param, &arg)| match param.sort {
                Sort::Bool => Value::Bool(arg != 0),
                _ => arg.into(),
            });
        samples.push(&Vec::from_iter(values), (*outcome).into());
    }
    let options = Options {
        vocabulary: Vocabulary::Rounded,
        integral: true,
        conditions: graybox_learn::Options {
            seed: job.options.seed,
            jobs: job.options.jobs,
            effort: Effort::Quick,
            ..Default::default()
        },
    };
    Some(fit(&samples, &options, job.budget)?.function)
}

/// The number, if it and its negative are integers of 63 bits.
fn word(number: &Decimal) -> Option<i64> {
    let value = i64::try_from(number.as_int()?).ok()?;
    (wrap(value) == value && wrap(-value) == -value).then_some(value)
}

/// Writes the learner's expressions with OCaml's operators.
struct Translator<'a> {
    conditions: &'a [Formula],
    /// Whether quotients need be right only from 0 up.
    truncates: bool,
}

impl Translator<'_> {
    /// `None` if a constant is no integer of 63 bits.
    fn term(&self, expr: &Expr) -> Option<Term> {
        match expr {
            Expr::Input(arg) => Some(Term::Arg(*arg)),
            Expr::Constant(_) | Expr::Sum(_) | Expr::Negative(_) | Expr::Product(_) => {
                self.sum(expr, 0)
            }
            Expr::Min(parts) => self.chain(Function::Min, parts),
            Expr::Max(parts) => self.chain(Function::Max, parts),
            Expr::Abs(inner) => Some(Term::Abs(self.term(inner)?.into())),
            Expr::Round { value, step, mode } if step.is_one() => self.rounded(value, *mode),
            Expr::If {
                condition,
                then,
                otherwise,
            } => {
                let Expr::Step(position) = **condition else {
                    return None;
                };
                let condition = self.conditions[position].clone();
                let then = self.term(then)?;
                Some(Term::conditional(condition, then, self.term(otherwise)?))
            }
            _ => None,
        }
    }

    fn chain(&self, function: Function, parts: &[Expr]) -> Option<Term> {
        let terms = parts.iter().map(|part| self.term(part));
        terms.reduce(|left, right| Some(Term::binary(function, left?, right?)))?
    }

    /// `expr + constant`, with the constants added up and written last.
    fn sum(&self, expr: &Expr, mut constant: i64) -> Option<Term> {
        let summands = match expr {
            Expr::Sum(summands) => summands.as_slice(),
            alone => std::slice::from_ref(alone),
        };
        let mut multiples = Vec::new();
        for summand in summands {
            match factors(summand)? {
                (number, []) => constant = constant.checked_add(number)?,
                (coefficient, rest) => {
                    multiples.push((coefficient, self.chain(Function::Mul, rest)?));
                }
            }
        }
        Some(Term::sum(multiples, word(&constant.into())?))
    }

    fn rounded(&self, value: &Expr, mode: RoundingMode) -> Option<Term> {
        let Expr::Quotient { dividend, divisor } = value else {
            return self.term(value);
        };
        let divisor = word(divisor.as_number()?)?;
        let shift = match mode {
            RoundingMode::Down => 0,
            RoundingMode::Up => divisor - 1,
            RoundingMode::HalfUp => divisor / 2,
            _ => return None,
        };
        let by = |function, left| Term::binary(function, left, Term::Constant(divisor));
        let mut dividend = self.sum(dividend, shift)?;
        if !self.truncates {
            let signed = by(Function::Mod, dividend.clone());
            let remainder = by(Function::Mod, by(Function::Add, signed));
            dividend = Term::binary(Function::Sub, dividend, remainder);
        }
        Some(by(Function::Div, dividend))
    }
}

/// The coefficient of a summand, and its other factors.
fn factors(summand: &Expr) -> Option<(i64, &[Expr])> {
    let all = match summand {
        Expr::Negative(inner) => return factors(inner).map(|(number, rest)| (-number, rest)),
        Expr::Product(all) => all.as_slice(),
        alone => std::slice::from_ref(alone),
    };
    match all.first()? {
        constant @ Expr::Constant(_) => Some((word(constant.as_number()?)?, &all[1..])),
        _ => Some((1, all)),
    }
}
