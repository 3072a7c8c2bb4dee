//! A picture of the points, the region, its boundaries and the loss curve; for a quantity, of its graph. It is drawn
//! in floating point and decides nothing.

mod axis;
mod boundary;
mod canvas;
mod graph;
mod loss;
mod panel;
mod scene;

use graybox_core::{Body, Examples, Formula, Outcomes, Points, Rule, Schema};

use self::canvas::{Canvas, Frame};
use self::scene::{Scene, Subject};
use crate::print::text::Printer;

/// Each predicate, or each case of a decision list, has a panel, up to this many.
const MOST_PANELS: usize = 8;
const WIDTH: f64 = 940.0;
const PANEL_HEIGHT: f64 = 540.0;

/// The arguments that `names` stand for, if they are all known: input columns, or what rules derive from them.
pub fn axes(names: &[impl AsRef<str>], schema: &Schema) -> Option<Vec<usize>> {
    let printer = Printer::of(schema);
    let is_called = |arg: usize, name: &str| match schema.inputs.get(arg) {
        Some(input) if input.ignored => false,
        input => input.is_some_and(|input| input.name == name) || printer.argument(arg) == name,
    };
    names
        .iter()
        .map(|name| (0..schema.arity()).find(|&arg| is_called(arg, name.as_ref())))
        .collect()
}

fn frame(panel: usize) -> Frame {
    Frame {
        left: 90.0,
        top: 44.0 + PANEL_HEIGHT * panel as f64,
        width: 440.0,
        height: 440.0,
    }
}

fn picture<'a>(
    subjects: impl Iterator<Item = (Subject<'a>, &'a [usize])>,
    losses: &[(u32, f32)],
) -> String {
    let scenes: Vec<Scene<'_>> = subjects
        .take(MOST_PANELS)
        .map(|(subject, axes)| Scene::new(subject, axes))
        .collect();
    let mut canvas = Canvas::new(WIDTH, PANEL_HEIGHT * scenes.len() as f64);
    scenes
        .iter()
        .enumerate()
        .for_each(|(index, scene)| panel::draw(&mut canvas, scene, frame(index)));
    loss::draw(
        &mut canvas,
        losses,
        Frame {
            left: 620.0,
            top: 364.0,
            width: 290.0,
            height: 120.0,
        },
    );
    canvas.finish()
}

/// The SVG for a formula of each predicate. `axes` has, for each, two arguments or none.
pub fn of_examples(
    examples: &Examples,
    formulas: &[Formula],
    losses: &[(u32, f32)],
    axes: &[Vec<usize>],
) -> String {
    let schemas: Vec<Schema> = examples.predicates().iter().map(Schema::from).collect();
    let subject = |(index, schema): (usize, _)| {
        let points = examples.points(index);
        let mut rows: Vec<(u32, Option<bool>)> =
            (0..points.len() as u32).map(|row| (row, None)).collect();
        for example in examples.constraints() {
            if let [literal] = example.literals
                && literal.atom.predicate as usize == index
            {
                rows[literal.atom.point as usize].1 = Some(literal.positive);
            }
        }
        let title = Printer::of(schema).name();
        (
            Subject {
                title,
                schema,
                formula: &formulas[index],
                points,
                rows,
            },
            axes[index].as_slice(),
        )
    };
    picture(schemas.iter().enumerate().map(subject), losses)
}

/// The SVG for a rule and a table's `inputs` and `outcomes`. `axes` is two arguments, or none.
pub fn of_rule(
    rule: &Rule,
    inputs: &Points,
    outcomes: &Outcomes,
    losses: &[(u32, f32)],
    axes: &[usize],
) -> String {
    let (schema, name) = (&rule.schema, Printer::of(&rule.schema).name());
    let points = &schema.extend(inputs, |_| true);
    let mut open = Vec::from_iter(0..points.len() as u32);
    let subject = |title, formula, rows| {
        (
            Subject {
                title,
                schema,
                formula,
                points,
                rows,
            },
            axes,
        )
    };
    match (&rule.body, outcomes) {
        (Body::Number(function), Outcomes::Numbers(numbers)) => {
            let mut canvas = Canvas::new(WIDTH, PANEL_HEIGHT);
            graph::draw(
                &mut canvas,
                (schema, function),
                (points, numbers),
                axes.first().copied(),
                frame(0),
            );
            canvas.finish()
        }
        (Body::Classes { cases, otherwise }, _) => {
            let last = (Formula::constant(true), otherwise.clone());
            let cases = if cases.is_empty() {
                std::slice::from_ref(&last)
            } else {
                cases
            };
            let mut subjects = Vec::new();
            for (at, (condition, class)) in cases.iter().enumerate().take(MOST_PANELS) {
                let rows = open
                    .iter()
                    .map(|&row| (row, Some(outcomes.class(row as usize) == Some(class))))
                    .collect();
                let title = format!("{}{name} is {class}", if at > 0 { "else " } else { "" });
                subjects.push((
                    Subject {
                        title,
                        schema,
                        formula: condition,
                        points,
                        rows,
                    },
                    axes,
                ));
                let mut truth = condition.truth_in(points, &open).into_iter();
                open.retain(|_| truth.next() == Some(false));
            }
            picture(subjects.into_iter(), losses)
        }
        (body, _) => {
            let label = |row: u32| {
                if let Outcomes::Truths(truths) = outcomes {
                    Some(truths[row as usize])
                } else {
                    None
                }
            };
            let rows = || open.iter().map(|&row| (row, label(row))).collect();
            picture(
                body.conditions()
                    .into_iter()
                    .map(|formula| subject(name.clone(), formula, rows())),
                losses,
            )
        }
    }
}
