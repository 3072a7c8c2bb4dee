//! The share of each clause or case in a rule.

use graybox_core::expr::{Expr, Program, Type};
use graybox_core::{Points, Relation, Rule};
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
    let program = &rule.program;
    let excludes = match &program.result {
        Expr::All(parts) => parts.iter().any(|part| matches!(part, Expr::Any(_))),
        _ => false,
    };
    let parts = parts(rule, program, data.points(index), excludes);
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

fn parts(rule: &Rule, program: &Program, points: &Points, excludes: bool) -> Parts {
    let printer = Printer::of(&rule.schema);
    let text = |part: &Expr| printer.part(program, part);
    let rows = Vec::from_iter(0..points.len() as u32);
    let truths = |condition: &Expr| program.giving(condition).truths(points, &rows);
    let each = |parts: &[Expr], settles: &dyn Fn(Expr) -> Expr| {
        let part = |part: &Expr| (text(part), truths(&settles(part.clone())));
        parts.iter().map(part).collect()
    };

    // Rounding the result does not change which part gives it.
    let mut whole = &program.result;
    while let Expr::Round { value, .. } = whole
        && matches!(**value, Expr::Min(_) | Expr::Max(_) | Expr::If { .. })
    {
        whole = value;
    }
    match whole {
        Expr::Any(parts) => each(parts, &|part| part),
        Expr::All(parts) if excludes => each(parts, &Expr::negated),
        Expr::Min(parts) | Expr::Max(parts) => each(parts, &|part| {
            Expr::compare(part, Relation::Eq, whole.clone())
        }),
        Expr::If { .. } => {
            let (cases, last) = whole.cases();
            let mut open = vec![true; points.len()];
            let mut parts = Parts::new();
            for (condition, value) in cases {
                let takes = open.iter_mut().zip(truths(condition));
                let takes = takes.map(|(open, holds)| holds && std::mem::take(open));
                let case = format!("if {} then {}", text(condition), text(value));
                parts.push((case, takes.collect()));
            }
            parts.push((format!("else {}", text(last)), open));
            parts
        }
        _ if rule.gives() == Type::Truth => vec![(text(whole), truths(whole))],
        _ => vec![(text(whole), vec![true; points.len()])],
    }
}
