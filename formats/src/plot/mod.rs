//! A picture of the points, the region, its boundaries and the loss curve; for a quantity, of its graph. It is drawn
//! in floating point and decides nothing.

mod axis;
mod boundary;
mod canvas;
mod graph;
mod loss;
mod panel;
mod scene;
mod space;

use graybox_core::expr::{Constant, Expr, Type};
use graybox_core::{Examples, Formula, Outcomes, Points, Rule, Schema};

use self::canvas::{Canvas, Frame};
use self::scene::Scene;
use self::space::Space;
use crate::print::text::Printer;

/// Each predicate, or each case of a decision list, has a panel, up to this many.
const MOST_PANELS: usize = 8;
const WIDTH: f64 = 940.0;
const PANEL_HEIGHT: f64 = 540.0;

/// What `names` stand for, if they are all known: input columns, or expressions over them such as `weekday(day)`.
pub fn axes(names: &[impl AsRef<str>], schema: &Schema) -> Option<Vec<Expr>> {
    let axis = |name: &str| {
        let expr = match schema.inputs.iter().position(|input| input.name == name) {
            Some(input) => Expr::Input(input),
            None => {
                let program = crate::read_rule(name, &schema.inputs).ok()?.program;
                program.steps.is_empty().then_some(program.result)?
            }
        };
        let has_values = expr.inputs().all(|input| !schema.inputs[input].ignored);
        let varies = expr.inputs().next().is_some();
        (has_values && varies).then_some(expr)
    };
    names.iter().map(|name| axis(name.as_ref())).collect()
}

fn frame(panel: usize) -> Frame {
    Frame {
        left: 90.0,
        top: 44.0 + PANEL_HEIGHT * panel as f64,
        width: 440.0,
        height: 440.0,
    }
}

fn picture(scenes: &[Scene<'_>], losses: &[(u32, f32)]) -> String {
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

/// A condition with all that is needed to draw it.
struct Panel<'a> {
    title: String,
    space: Space<'a>,
    formula: Formula,
    points: Points,
    axes: Vec<usize>,
    /// (row, label).
    rows: Vec<(u32, Option<bool>)>,
    /// What the condition says in each of those rows.
    truths: Vec<bool>,
}

/// A rule, the values of its inputs, and the two quantities to draw it against, if they are chosen.
struct Source<'a> {
    rule: &'a Rule,
    inputs: &'a Points,
    axes: &'a [Expr],
}

impl<'a> Source<'a> {
    fn panel(&self, title: String, condition: &Expr, rows: Vec<(u32, Option<bool>)>) -> Panel<'a> {
        let mut space = Space::new(self.rule);
        let formula = space.formula(condition);
        let axes = self.axes.iter().map(|axis| space.arg(axis)).collect();
        let numbers = Vec::from_iter(rows.iter().map(|(row, _)| *row));
        Panel {
            title,
            formula,
            points: space.points(self.inputs),
            space,
            axes,
            rows,
            truths: self
                .rule
                .program
                .giving(condition)
                .truths(self.inputs, &numbers),
        }
    }

    /// A panel for each case, with the rows that the cases before it leave.
    fn class_panels(&self, name: &str, outcomes: &Outcomes) -> Vec<Panel<'a>> {
        let mut open = Vec::from_iter(0..self.inputs.len() as u32);
        let mut panels = Vec::new();
        for (condition, class) in class_cases(self.rule).into_iter().take(MOST_PANELS) {
            let opening = if panels.is_empty() { "" } else { "else " };
            let label = |&row: &u32| (row, Some(outcomes.class(row as usize) == Some(&class)));
            let rows = open.iter().map(label).collect();
            let panel = self.panel(format!("{opening}{name} is {class}"), &condition, rows);
            let mut truths = panel.truths.iter();
            open.retain(|_| truths.next() == Some(&false));
            panels.push(panel);
        }
        panels
    }
}

/// A rule's classes as a decision list of (condition, class). The last case of an `if` chain needs no panel.
fn class_cases(rule: &Rule) -> Vec<(Expr, String)> {
    let result = &rule.program.result;
    let mut cases = Vec::new();
    if let Expr::Lookup(lookup) = result {
        for (position, cell) in lookup.cells.iter().enumerate() {
            let places = [position / lookup.width(), position % lookup.width()];
            let tests = lookup
                .axes()
                .zip(places)
                .map(|(axis, at)| axis.cases[at].test(&axis.key));
            cases.push((Expr::all(tests), cell));
        }
    } else {
        let (chain, last) = result.cases();
        cases.extend(
            chain
                .into_iter()
                .map(|(condition, value)| (condition.clone(), value)),
        );
        if cases.is_empty() {
            cases.push((Expr::truth(true), last));
        }
    }
    let titled = |(condition, value): (Expr, &Expr)| match value {
        Expr::Constant(Constant::Text(class)) => (condition, class.clone()),
        other => (
            condition,
            Printer::of(&rule.schema).part(&rule.program, other),
        ),
    };
    cases.into_iter().map(titled).collect()
}

fn of_panels(panels: &[Panel<'_>], losses: &[(u32, f32)]) -> String {
    picture(&Vec::from_iter(panels.iter().map(Scene::new)), losses)
}

/// The SVG for a rule of each predicate. `axes` has, for each, two quantities or none.
pub fn of_examples(
    examples: &Examples,
    rules: &[Rule],
    losses: &[(u32, f32)],
    axes: &[Vec<Expr>],
) -> String {
    let mut panels = Vec::new();
    for (index, rule) in rules.iter().enumerate().take(MOST_PANELS) {
        let inputs = examples.points(index);
        let mut rows = Vec::from_iter((0..inputs.len() as u32).map(|row| (row, None)));
        for example in examples.constraints() {
            if let [literal] = example.literals
                && literal.atom.predicate as usize == index
            {
                rows[literal.atom.point as usize].1 = Some(literal.positive);
            }
        }
        let axes = &axes[index];
        let title = Printer::of(&rule.schema).name();
        panels.push(Source { rule, inputs, axes }.panel(title, &rule.program.result, rows));
    }
    of_panels(&panels, losses)
}

/// The SVG for a rule and a table's `inputs` and `outcomes`. `axes` is two quantities, or none.
pub fn of_rule(
    rule: &Rule,
    inputs: &Points,
    outcomes: &Outcomes,
    losses: &[(u32, f32)],
    axes: &[Expr],
) -> String {
    let source = Source { rule, inputs, axes };
    let name = Printer::of(&rule.schema).name();
    match rule.gives() {
        Type::Text => of_panels(&source.class_panels(&name, outcomes), losses),
        Type::Truth => {
            let label = |row: u32| match outcomes {
                Outcomes::Truths(truths) => (row, Some(truths[row as usize])),
                _ => (row, None),
            };
            let rows = (0..inputs.len() as u32).map(label).collect();
            of_panels(&[source.panel(name, &rule.program.result, rows)], losses)
        }
        _ => {
            let mut canvas = Canvas::new(WIDTH, PANEL_HEIGHT);
            graph::draw(&mut canvas, &source, outcomes, frame(0));
            canvas.finish()
        }
    }
}
