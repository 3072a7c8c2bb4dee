//! A quantity or a date: its graph against one column, or the rule's values against the table's.

use graybox_core::expr::{Expr, Program};
use graybox_core::{Kind, Outcomes};

use super::Source;
use super::axis::Axis;
use super::canvas::INK;
use super::panel::{Dot, Line, Panel};
use super::quantity::{Quantity, groups};
use super::space::Space;
use crate::print::text::Printer;

pub(super) fn panels(source: &Source<'_>, outcomes: &Outcomes) -> Vec<Panel> {
    let rule = source.rule;
    let rows = &source.marks.shown;
    let name = Printer::of(&rule.schema).name();
    let kind = Kind::from(rule.gives());
    let actual = Quantity::of_outcomes(format!("{name} in the table"), kind, outcomes);
    let expected = Quantity::of_outcomes(
        format!("{name} by the rule"),
        kind,
        &rule.apply(source.inputs),
    );
    let heights = Axis::around(actual.known(rows).chain(expected.known(rows)), 0.0);
    let bare = |across: &Quantity, axis: Axis, rows: &[u32]| {
        let dot = |&row: &u32| Dot {
            row,
            place: [across.place(axis, 0, row), actual.place(heights, 1, row)],
            is_faint: false,
        };
        Panel {
            sides: [across.side(axis), actual.side(heights)],
            dots: rows.iter().map(dot).collect(),
            ..Panel::default()
        }
    };
    let agreement = || Panel {
        lines: vec![Line::through(&[[0.0, 0.0], [1.0, 1.0]], INK)],
        note: "A row is on the line where the rule and the table agree.".into(),
        ..bare(&expected, heights, rows)
    };

    let Some((across, others)) = arguments(source) else {
        return vec![agreement()];
    };
    let axis = across.axis(rows);
    let Some(groups) = groups(&others, rows).filter(|_| !across.is_category()) else {
        let chosen = source.axes.first().map(|_| bare(&across, axis, rows));
        return chosen.into_iter().chain([agreement()]).collect();
    };
    let mut panels = Vec::new();
    for group in groups {
        // The line has a vertex at each row, so it misses none that is right.
        let vertex = |&row: &u32| {
            Some([
                axis.place(across.at(row)?),
                heights.place(expected.at(row)?),
            ])
        };
        let mut vertices = Vec::from_iter(group.rows.iter().filter_map(vertex));
        vertices.sort_by(|a, b| a[0].total_cmp(&b[0]));
        vertices.dedup();
        panels.push(Panel {
            title: group.title,
            lines: vec![Line::through(&vertices, INK)],
            note: "The line joins the rule's values.".into(),
            ..bare(&across, axis, &group.rows)
        });
    }
    panels
}

/// What to draw against, which is chosen or else the number that the rule mentions most, and all else that it uses.
fn arguments(source: &Source<'_>) -> Option<(Quantity, Vec<Quantity>)> {
    let mut space = Space::new(source.rule);
    let chosen = source.axes.first().map(|axis| space.arg(axis));
    let program = over_arguments(&mut space, source.axes.first());
    let points = space.points(source.inputs);

    let mut args = Vec::from_iter(program.inputs());
    let is_number = |arg: usize| !matches!(space.kind(arg), Kind::Text | Kind::Bool);
    let mentions = |arg: usize| args.iter().filter(|&&other| other == arg).count();
    let most_mentioned = args
        .iter()
        .rev()
        .max_by_key(|&&arg| (is_number(arg), mentions(arg)));
    let across = chosen.or(most_mentioned.copied())?;

    args.sort_unstable();
    args.dedup();
    args.retain(|&arg| arg != across);
    let quantity = |arg| Quantity::of_argument(&space, &points, arg);
    Some((quantity(across), args.into_iter().map(quantity).collect()))
}

/// The rule's program with an argument in the place of `chosen`, and of each number that it reads off the calendar. A
/// graph against the length of a stay says more than one against its last day.
fn over_arguments(space: &mut Space<'_>, chosen: Option<&Expr>) -> Program {
    fn replace(node: &mut Expr, space: &mut Space<'_>, chosen: Option<&Expr>) {
        let is_reading = match &*node {
            Expr::Calendar(_, moments) => moments.iter().all(|one| matches!(one, Expr::Input(_))),
            _ => false,
        };
        if is_reading || Some(&*node) == chosen {
            *node = Expr::Input(space.arg(node));
        } else {
            node.parts_mut()
                .into_iter()
                .for_each(|part| replace(part, space, chosen));
        }
    }

    let mut program = space.rule.program.clone();
    for step in &mut program.steps {
        replace(&mut step.value, space, chosen);
    }
    replace(&mut program.result, space, chosen);
    program
}
