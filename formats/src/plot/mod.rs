//! Pictures of a rule over its rows. They are drawn in floating point and decide nothing.
//!
//! A region or a line is only drawn where it holds for every row of its panel, so an exact rule never looks wrong:
//!
//! - A condition is a region in a plane, with a panel for each case of what the axes do not show. If those cases
//!   are too many, each test stands against its own quantity, in strips.
//! - A quantity is a graph against one column, with a panel for each category. Failing that, the rule's values
//!   stand against the table's.

mod axis;
mod boundary;
mod canvas;
mod graph;
mod loss;
mod marks;
mod panel;
mod plane;
mod quantity;
mod scene;
mod sheet;
mod space;
mod strips;
mod tuning;

use graybox_core::expr::{Constant, Expr, Type};
use graybox_core::{Examples, Outcomes, Points, Rule, Schema};

use self::marks::Marks;
use self::panel::Panel;
use self::sheet::Figure;
use self::tuning::MOST_PANELS;
use crate::print::text::Printer;

/// How a picture is laid out.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    /// The most pixels that it may be wide.
    pub width: u32,
    /// The (step, loss) of the training, if its curve is wanted.
    pub losses: Option<&'a [(u32, f32)]>,
}

impl Layout<'_> {
    /// A width that suits a desktop and a notebook.
    pub const WIDTH: u32 = 940;
}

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

/// A rule, the values of its inputs, and the two quantities to draw it against, if they are chosen.
struct Source<'a> {
    rule: &'a Rule,
    inputs: &'a Points,
    axes: &'a [Expr],
    marks: &'a Marks,
}

impl Source<'_> {
    /// Whether a condition holds in each of `rows`, exactly.
    fn truths(&self, condition: &Expr, rows: &[u32]) -> Vec<bool> {
        let program = self.rule.program.giving(condition);
        program.truths(self.inputs, rows)
    }

    /// The panels of a condition over `rows`. `meaning` says what follows where it holds.
    fn condition(&self, condition: &Expr, rows: &[u32], meaning: &str) -> Vec<Panel> {
        plane::panels(self, condition, rows, meaning)
            .unwrap_or_else(|| strips::panels(self, condition, rows))
    }

    /// The panels of each case, with the rows that the cases before it leave.
    fn cases(&self) -> Vec<Panel> {
        let mut open = self.marks.shown.clone();
        let mut panels = Vec::new();
        for (condition, class) in class_cases(self.rule) {
            if panels.len() > MOST_PANELS {
                break;
            }
            let opening = if panels.is_empty() {
                "Is it"
            } else {
                "If not, is it"
            };
            for mut panel in self.condition(&condition, &open, &class) {
                panel.title = format!("{opening} {class}? {}", panel.title);
                panels.push(panel);
            }
            let mut truths = self.truths(&condition, &open).into_iter();
            open.retain(|_| truths.next() == Some(false));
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

/// The SVG for a rule of each predicate. `axes` has, for each, two quantities or none.
pub fn of_examples(
    examples: &Examples,
    rules: &[Rule],
    axes: &[Vec<Expr>],
    layout: Layout<'_>,
) -> String {
    let figure = |(index, rule): (usize, &Rule)| {
        let marks = Marks::of_examples(examples, index, rule);
        let source = Source {
            rule,
            inputs: examples.points(index),
            axes: &axes[index],
            marks: &marks,
        };
        Figure {
            title: Printer::of(&rule.schema).name(),
            panels: source.condition(&rule.program.result, &marks.shown, "true"),
            marks,
        }
    };
    let figures = rules.iter().enumerate().take(MOST_PANELS + 1).map(figure);
    sheet::draw(&Vec::from_iter(figures), layout)
}

/// The SVG for a rule and a table's `inputs` and `outcomes`, with the rows that are its `mistakes`. `axes` is two
/// quantities, or none.
pub fn of_rule(
    rule: &Rule,
    inputs: &Points,
    outcomes: &Outcomes,
    mistakes: &[usize],
    axes: &[Expr],
    layout: Layout<'_>,
) -> String {
    let marks = Marks::of_table(&rule.schema, outcomes, inputs.len(), mistakes);
    let source = Source {
        rule,
        inputs,
        axes,
        marks: &marks,
    };
    let panels = match rule.gives() {
        Type::Text => source.cases(),
        Type::Truth => source.condition(&rule.program.result, &marks.shown, &marks.names[0]),
        _ => graph::panels(&source, outcomes),
    };
    let figure = Figure {
        title: Printer::of(&rule.schema).name(),
        panels,
        marks,
    };
    sheet::draw(&[figure], layout)
}
