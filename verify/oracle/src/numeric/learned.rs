//! Terms from the learner of numeric outcomes.

use graybox_core::{Decimal, Function as Learned, Rounding, Sort, Value};
use graybox_learn::Effort;
use graybox_piecewise::{Options, Samples, Vocabulary, fit};

use super::table::Row;
use crate::definition::{Function, Term};
use crate::search::Job;
use crate::syntax::wrap;

/// The learner rounds down and OCaml towards 0, so a quotient is tried both ways, and is also learned from the
/// rows without negative numbers, on which the two agree.
pub(super) fn terms(job: &Job, hole: usize, rows: &[Row]) -> Vec<Term> {
    let is_natural = |(args, _): &&Row| args.iter().all(|&arg| arg >= 0);
    let (all, natural): (Vec<_>, Vec<_>) = (
        rows.iter().collect(),
        rows.iter().filter(is_natural).collect(),
    );
    let tables = [&all, &natural]
        .into_iter()
        .take(if natural.len() < all.len() { 2 } else { 1 });
    let functions = tables
        .filter(|rows| !rows.is_empty())
        .filter_map(|rows| learn(job, hole, rows));
    let mut terms: Vec<_> = functions
        .flat_map(|function| [true, false].map(|truncates| term(&function, truncates)))
        .flatten()
        .collect();
    terms.retain(|term| {
        rows.iter()
            .all(|(args, value)| term.at(args) == Some(*value))
    });
    terms.sort_by_key(Term::cost);
    terms
}

fn learn(job: &Job, hole: usize, rows: &[&Row]) -> Option<Learned> {
    let params = &job.sketch.holes()[hole].predicate.params;
    let mut samples = Samples::new(params);
    for (args, outcome) in rows {
        let value = |(sort, &arg): (Sort, &i64)| {
            if sort == Sort::Bool {
                Value::Bool(arg != 0)
            } else {
                arg.into()
            }
        };
        samples.push(
            &params
                .iter()
                .map(|param| param.sort)
                .zip(args)
                .map(value)
                .collect::<Vec<_>>(),
            (*outcome).into(),
        );
    }
    let (seed, jobs) = (job.options.seed, job.options.jobs);
    let conditions = graybox_learn::Options {
        seed,
        jobs,
        effort: Effort::Quick,
        ..Default::default()
    };
    fit(
        &samples,
        &Options {
            vocabulary: Vocabulary::Rounded,
            integral: true,
            conditions,
        },
        job.budget,
    )
    .map(|fit| fit.function)
}

fn word(number: &Decimal) -> Option<i64> {
    i64::try_from(number.as_int()?)
        .ok()
        .filter(|&value| wrap(value) == value && wrap(-value) == -value)
}

/// `None` if a constant is no integer of 63 bits. With `truncates`, quotients are right only from 0 up.
fn term(function: &Learned, truncates: bool) -> Option<Term> {
    let part = |function: &Learned| term(function, truncates);
    let chain = |function, parts: &[Learned]| {
        parts
            .iter()
            .map(part)
            .reduce(|a, b| Some(Term::binary(function, a?, b?)))?
    };
    Some(match function {
        Learned::Arg(arg) => Term::Arg(*arg),
        Learned::Sum { terms, constant } => {
            let multiples = terms
                .iter()
                .map(|(factor, inner)| Some((word(factor)?, part(inner)?)));
            Term::sum(multiples.collect::<Option<Vec<_>>>()?, word(constant)?)
        }
        Learned::Product(parts) => chain(Function::Mul, parts)?,
        Learned::Min(parts) => chain(Function::Min, parts)?,
        Learned::Max(parts) => chain(Function::Max, parts)?,
        Learned::Abs(inner) => Term::Abs(part(inner)?.into()),
        Learned::If {
            condition,
            then,
            otherwise,
        } => Term::conditional(condition.clone(), part(then)?, part(otherwise)?),
        Learned::Quotient {
            dividend,
            divisor,
            rounding,
        } => {
            let divisor = word(divisor)?;
            let lift = match rounding {
                Rounding::Down => 0,
                Rounding::Up => divisor - 1,
                Rounding::Nearest => divisor / 2,
            };
            let dividend = part(&Learned::sum(
                [(1.into(), (**dividend).clone())],
                lift.into(),
            ))?;
            let by = |function, left| Term::binary(function, left, Term::Constant(divisor));
            let remainder = by(
                Function::Mod,
                by(Function::Add, by(Function::Mod, dividend.clone())),
            );
            by(
                Function::Div,
                if truncates {
                    dividend
                } else {
                    Term::binary(Function::Sub, dividend, remainder)
                },
            )
        }
    })
}
