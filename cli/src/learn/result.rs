//! What goes to standard output.

use graybox_core::Rule;
use graybox_formats::print::{self, Language, smt2, text};

use super::args::{Args, Format};
use super::json;
use super::run::Run;
use crate::context::Context;
use crate::data::{Content, Data};
use crate::failure::Failure;

pub(super) fn render(
    args: &Args,
    data: &Data,
    run: &Run,
    context: &Context,
) -> Result<String, Failure> {
    let printers = || smt2::Printer::for_schemas(run.schemas.iter()).into_iter();
    if args.format == Format::Json {
        return Ok(json::report(data, run, args.explain));
    } else if args.qualifiers {
        let list = |(printer, findings): (smt2::Printer<'_>, &graybox_learn::Findings)| -> String {
            findings
                .candidates
                .iter()
                .map(|candidate| printer.definition(&candidate.qualifier.clone().into()))
                .collect()
        };
        return Ok(printers().zip(&run.search.findings).map(list).collect());
    }
    let Some(answer) = &run.answer else {
        return Ok(String::new());
    };
    Ok(match args.format.language() {
        Some(language) => code(language, data, &answer.rules, context)?,
        None if args.format == Format::Smt2 => printers()
            .zip(&answer.rules)
            .map(|(printer, rule)| printer.rule(&rule.body))
            .collect(),
        None => answer.rules.iter().map(text::rule).collect(),
    })
}

/// Warns where machine numbers would get the user's own data wrong.
fn code(
    language: Language,
    data: &Data,
    rules: &[Rule],
    context: &Context,
) -> Result<String, Failure> {
    let too_wide = |error| {
        Failure::new(error).help("--format python and --format smt2 have unbounded integers")
    };
    let mut steadied = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let (name, inputs) = match &data.content {
            Content::Examples(examples) => (&rule.schema.name, examples.points(index)),
            Content::Table(frame) => (&rule.schema.name, &frame.points),
        };
        let (body, is_steady) = print::steadied_body(rule, inputs);
        if !is_steady {
            context.warn(format_args!(
                "the data of `{name}` has more digits than floating point: the code gets some of it wrong"
            ));
        }
        let rule = Rule {
            schema: rule.schema.clone(),
            body,
        };
        if let Some(limit) = print::exceeded_range(language, &rule, inputs).map_err(too_wide)? {
            context.warn(format_args!(
                "the data of `{name}` goes beyond {limit}, where the code's integers may overflow"
            ));
        }
        steadied.push(rule);
    }
    print::export_rules(language, &steadied).map_err(too_wide)
}
