//! The share of each clause or case in a rule.

use graybox_core::{Body, Formula, Function, Points, Rule};
use graybox_formats::print::text::Printer;

use super::dataset::{Content, Dataset};

/// One top-level part of a rule.
pub(super) struct Clause {
    pub(super) text: String,
    /// The examples with a point that it settles: by holding in a disjunction, by failing in a conjunction, by being
    /// the first case that applies, or by being the least or the greatest.
    pub(super) decides: usize,
    /// Those with a point that no other clause settles.
    pub(super) alone: usize,
}

pub(super) struct Coverage {
    /// Whether the clauses rule points out, as those of a conjunction do.
    pub(super) excludes: bool,
    pub(super) clauses: Vec<Clause>,
}

/// Each clause's text, and whether it settles each point.
type Parts = Vec<(String, Vec<bool>)>;

/// `index` is that of the rule's predicate.
pub(super) fn coverage(data: &Dataset, index: usize, rule: &Rule) -> Coverage {
    let excludes = matches!(&rule.body, Body::Truth(Formula::And(parts)) if parts.iter().any(|part| matches!(part, Formula::Or(_))));
    let parts = match &data.content {
        Content::Examples(examples) => parts(rule, examples.points(index), excludes),
        Content::Table(frame) => parts(rule, &rule.points(&frame.points), excludes),
    };
    let mut deciders = vec![0usize; parts.first().map_or(0, |(_, settles)| settles.len())];
    for (_, settles) in &parts {
        deciders
            .iter_mut()
            .zip(settles)
            .for_each(|(count, settles)| *count += usize::from(*settles));
    }
    let count = |wanted: &dyn Fn(usize) -> bool| match &data.content {
        Content::Table(_) => (0..deciders.len()).filter(|&row| wanted(row)).count(),
        Content::Examples(examples) => {
            let is_wanted = |literal: &graybox_core::Literal| {
                literal.atom.predicate as usize == index && wanted(literal.atom.point as usize)
            };
            examples
                .constraints()
                .filter(|example| example.literals.iter().any(is_wanted))
                .count()
        }
    };
    let clause = |(text, settles): (String, Vec<bool>)| Clause {
        text,
        decides: count(&|point| settles[point]),
        alone: count(&|point| settles[point] && deciders[point] == 1),
    };
    Coverage {
        excludes,
        clauses: parts.into_iter().map(clause).collect(),
    }
}

fn parts(Rule { schema, body }: &Rule, points: &Points, excludes: bool) -> Parts {
    let printer = Printer::of(schema);
    let mut cases = Vec::new();
    let mut rest = body.clone();
    match body {
        Body::Truth(formula) => {
            let parts = match formula {
                Formula::Or(parts) if !parts.is_empty() => parts.as_slice(),
                Formula::And(parts) if excludes => parts,
                _ => std::slice::from_ref(formula),
            };
            let settles = |part: &Formula| {
                part.truth(points)
                    .into_iter()
                    .map(|holds| holds != excludes)
                    .collect()
            };
            return parts
                .iter()
                .map(|part| (printer.formula(part), settles(part)))
                .collect();
        }
        Body::Number(whole @ (Function::Min(parts) | Function::Max(parts))) => {
            let rows = Vec::from_iter(0..points.len() as u32);
            let values = whole.values_in(points, &rows);
            let settles = |part: &Function| {
                part.values_in(points, &rows)
                    .iter()
                    .zip(&values)
                    .map(|(a, b)| a == b)
                    .collect()
            };
            return parts
                .iter()
                .map(|part| (printer.function(part), settles(part)))
                .collect();
        }
        Body::Classes {
            cases: all,
            otherwise,
        } => {
            cases.extend(
                all.iter()
                    .map(|(condition, class)| (condition.clone(), format!("{class:?}"))),
            );
            rest = Body::Classes {
                cases: Vec::new(),
                otherwise: otherwise.clone(),
            };
        }
        Body::Number(_) => {
            while let Body::Number(Function::If {
                condition,
                then,
                otherwise,
            }) = rest
            {
                cases.push((condition, printer.function(&then)));
                rest = Body::Number(*otherwise);
            }
        }
    }
    let (mut open, mut parts) = (vec![true; points.len()], Parts::new());
    for (condition, value) in &cases {
        let takes = open
            .iter_mut()
            .zip(condition.truth(points))
            .map(|(open, holds)| holds && std::mem::take(open));
        parts.push((
            format!("if {} then {value}", printer.formula(condition)),
            takes.collect(),
        ));
    }
    parts.push((
        format!(
            "{}{}",
            if cases.is_empty() { "" } else { "else " },
            printer.body(&rest)
        ),
        open,
    ));
    parts
}
