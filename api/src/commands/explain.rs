//! `--explain`: the network's units, and the share of each clause in the formula.

use graybox_formats::print::text::Printer;
use graybox_learn::{Findings, Input, Unit};

use super::Dataset;
use super::coverage::{Coverage, coverage};
use crate::evidence::table;
use crate::run::Run;

/// The most weights shown for a unit; the JSON has all.
const SHOWN_WEIGHTS: usize = 6;

pub(super) fn input_name(input: &Input, printer: &Printer<'_>) -> String {
    match input {
        Input::Term(term) => printer.term(term),
        Input::Test(test) => format!("[{}]", printer.qualifier(test)),
    }
}

impl Run {
    /// The text of `--explain`.
    pub fn explanation(&self, data: &Dataset) -> String {
        text(data, self)
    }
}

fn text(data: &Dataset, run: &Run) -> String {
    let mut sections = Vec::new();
    for (index, (features, findings)) in
        data.features().iter().zip(&run.search.findings).enumerate()
    {
        let printer = Printer::of_features(features);
        let Some(rule) = run.rule(index) else {
            sections.push(units(findings, &printer));
            continue;
        };
        let used = findings
            .candidates
            .iter()
            .filter(|candidate| candidate.used);
        let rows = used.map(|candidate| {
            [
                candidate.source.name().into(),
                printer.qualifier(&candidate.qualifier),
            ]
        });
        if findings.candidates.iter().any(|candidate| candidate.used) {
            sections.push(table(
                &format!("Tests of {}", printer.name()),
                ["source", "test"],
                rows,
            ));
        }
        let Coverage { excludes, clauses } = coverage(data, index, rule);
        let rows = clauses
            .iter()
            .map(|c| [c.decides.to_string(), c.alone.to_string(), c.text.clone()]);
        let title = format!(
            "Clauses of {}, over {} {}s",
            printer.name(),
            data.count(),
            data.noun()
        );
        sections.push(table(
            &title,
            [
                if excludes { "excludes" } else { "covers" },
                "alone",
                "clause",
            ],
            rows,
        ));
        sections.push(units(findings, &printer));
    }
    format!("\n{}", sections.join("\n").trim_end())
}

fn units(findings: &Findings, printer: &Printer<'_>) -> String {
    if findings.units.is_empty() {
        return format!("No network was needed for {}.\n", printer.name());
    }
    let row = |unit: &Unit| {
        let ratio = unit
            .qualifier
            .as_ref()
            .map_or("-".into(), |qualifier| printer.qualifier(qualifier));
        [
            significant(unit.priority.into()),
            if unit.used { "yes" } else { "no" }.into(),
            ratio,
            weights(unit, printer),
        ]
    };
    let title = format!("First-layer units of {}", printer.name());
    table(
        &title,
        ["priority", "used", "read as", "weights"],
        findings.units.iter().map(row),
    )
}

/// The largest weights, in the order of their inputs, and the bias.
fn weights(unit: &Unit, printer: &Printer<'_>) -> String {
    let mut shown: Vec<usize> = (0..unit.weights.len()).collect();
    shown.sort_by(|&a, &b| unit.weights[b].1.abs().total_cmp(&unit.weights[a].1.abs()));
    let hidden = shown.split_off(shown.len().min(SHOWN_WEIGHTS)).len();
    shown.sort_unstable();
    let summand = |&at: &usize| {
        format!(
            "{}*{}",
            significant(unit.weights[at].1),
            input_name(&unit.weights[at].0, printer)
        )
    };
    let summands: Vec<String> = shown
        .iter()
        .map(summand)
        .chain([significant(unit.bias)])
        .collect();
    let rest = if hidden > 0 {
        format!(" (and {hidden} smaller)")
    } else {
        String::new()
    };
    summands.join(" + ").replace(" + -", " - ") + &rest
}

/// About three significant digits.
fn significant(number: f64) -> String {
    match number.abs() {
        0.0 => "0".into(),
        magnitude @ 1e-3..1e6 => format!(
            "{number:.*}",
            (2.0 - magnitude.log10().floor()).max(0.0) as usize
        ),
        _ => format!("{number:.1e}"),
    }
}
