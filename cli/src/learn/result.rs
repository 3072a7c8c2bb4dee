//! What goes to standard output.

use graybox_core::{Column, Formula, Int, Points, Predicate, Sort};
use graybox_formats::print::{self, Language, smt2, text};
use graybox_learn::Outcome;

use super::args::{Args, Format};
use super::json;
use crate::context::Context;
use crate::data::Data;
use crate::failure::Failure;

pub(super) fn render(
    args: &Args,
    data: &Data,
    outcome: &Outcome,
    context: &Context,
) -> Result<String, Failure> {
    let predicates = data.examples.predicates();
    if args.format == Format::Json {
        return Ok(json::report(data, outcome, args.explain));
    } else if args.qualifiers {
        return Ok(qualifiers(predicates, outcome));
    }
    let Some(answer) = &outcome.answer else { return Ok(String::new()) };
    Ok(match args.format.language() {
        Some(language) => code(language, data, &answer.formulas, context)?,
        None if args.format == Format::Smt2 => smt2::definitions(predicates, &answer.formulas),
        None => {
            predicates.iter().zip(&answer.formulas).map(|(p, formula)| text::definition(p, formula)).collect()
        }
    })
}

fn qualifiers(predicates: &[Predicate], outcome: &Outcome) -> String {
    let printers = smt2::Printer::for_all(predicates);
    let lists = printers.iter().zip(&outcome.findings).flat_map(|(printer, findings)| {
        findings.candidates.iter().map(|candidate| printer.definition(&candidate.qualifier.clone().into()))
    });
    lists.collect()
}

/// Warns where machine numbers would get the user's own data wrong.
fn code(language: Language, data: &Data, formulas: &[Formula], context: &Context) -> Result<String, Failure> {
    let too_wide =
        |error| Failure::new(error).help("--format python and --format smt2 have unbounded integers");
    let mut steadied = Vec::new();
    for (index, (predicate, formula)) in data.examples.predicates().iter().zip(formulas).enumerate() {
        let (points, name) = (data.examples.points(index), &predicate.name);
        let (formula, is_steady) = print::steadied(predicate, formula, points);
        if !is_steady {
            context.warn(format_args!(
                "the data of `{name}` has more digits than floating point: the code gets some of it wrong"
            ));
        }
        if let Some(bits) = language.integer_bits() {
            let range = print::exact_range(predicate, &formula, bits).map_err(too_wide)?;
            let limit = range.unwrap_or(i64::MAX >> (64 - bits));
            if exceeds(predicate, &formula, points, limit) {
                context.warn(format_args!(
                    "the data of `{name}` goes beyond {limit}, where the code's integers may overflow"
                ));
            }
        }
        steadied.push(formula);
    }
    print::export(language, data.examples.predicates(), &steadied, &data.dates).map_err(too_wide)
}

fn exceeds(predicate: &Predicate, formula: &Formula, points: &Points, limit: i64) -> bool {
    let mut args: Vec<usize> =
        formula.qualifiers().into_iter().flat_map(|qualifier| qualifier.args()).collect();
    args.sort_unstable();
    args.dedup();
    args.into_iter().filter(|&arg| predicate.params[arg].sort == Sort::Int).any(|arg| {
        match &points.columns()[arg] {
            Column::Small { mantissas, .. } => {
                mantissas.iter().any(|value| !(-limit..=limit).contains(value))
            }
            Column::Big(numbers) => {
                numbers.iter().any(|n| !(Int::from(-limit)..=Int::from(limit)).contains(n.mantissa()))
            }
            _ => false,
        }
    })
}
