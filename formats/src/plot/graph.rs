//! A quantity or a date against one column: the outcomes, and the rule's graph through one row.

use graybox_core::expr::{Expr, Program};
use graybox_core::{Column, Kind, Outcomes, Param, Points};

use super::Source;
use super::axis::{Axis, coordinate, position};
use super::canvas::{Canvas, Frame, INK, shortened};
use super::panel::{LEGEND_CHARACTERS, LEGEND_LEFT, NEGATIVE, POSITIVE, caption};
use super::scene::sampled;
use super::space::{Space, column};
use crate::print::text::Printer;

const LEGEND_LINES: usize = 18;
const MOST_VERTICES: usize = 600;

pub(super) fn draw(canvas: &mut Canvas, source: &Source<'_>, outcomes: &Outcomes, frame: Frame) {
    let rule = source.rule;
    let mut space = Space::new(rule);
    let chosen = source.axes.first().map(|axis| space.arg(axis));
    let program = over_arguments(&mut space, source.axes.first());
    let points = &space.points(source.inputs);

    let mut args = Vec::from_iter(program.inputs());
    let is_number = |arg: usize| !matches!(space.kind(arg), Kind::Text | Kind::Bool);
    let mentions = |arg: usize| args.iter().filter(|&&other| other == arg).count();
    let most_mentioned = args
        .iter()
        .rev()
        .max_by_key(|&&arg| (is_number(arg), mentions(arg)));
    let across = chosen.or(most_mentioned.copied());

    let (heights, lacks_outcome) = column(outcomes);
    let kind = Kind::from(rule.gives());
    let is_shown = |&row: &u32| {
        let is_placed = across.is_none_or(|arg| !points.is_blank(arg, row as usize));
        is_placed && lacks_outcome.get(row as usize) != Some(&true) && sampled(row, points.len())
    };
    let mut rows = Vec::from_iter((0..points.len() as u32).filter(is_shown));
    let x = |row: u32| {
        across.map_or(0.0, |arg| {
            coordinate(&points.columns()[arg], space.kind(arg), row as usize)
        })
    };
    let y = |row: u32| coordinate(&heights, kind, row as usize);
    rows.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    let margin = if across.is_some_and(is_number) {
        0.0
    } else {
        0.49
    };
    let horizontal = Axis::around(rows.iter().map(|&row| x(row)), margin);
    let vertical = Axis::around(rows.iter().map(|&row| y(row)), 0.0);
    let at = |row: u32, height: f64| {
        frame.at([
            horizontal.place(x(row)),
            vertical.place(height).clamp(0.0, 1.0),
        ])
    };

    let given = rule
        .program
        .outcomes(&rule.schema.inputs, source.inputs, &rows);
    let mistakes = given.mistakes(outcomes, &rows);
    let mut legend = LEGEND_LEFT + 4.0;
    for (name, is_right, colour) in [("right", true, POSITIVE), ("wrong", false, NEGATIVE)] {
        let places =
            (0..rows.len()).filter(|place| mistakes.binary_search(place).is_err() == is_right);
        let dots = places.map(|place| format!("M{}h0", at(rows[place], y(rows[place]))));
        let dots = String::from_iter(dots);
        if !dots.is_empty() {
            canvas.stroke(&dots, colour, 4.5);
            canvas.stroke(&format!("M{legend} {}h0", frame.top + 24.0), colour, 8.0);
            canvas.text([legend + 10.0, frame.top + 28.0], "", name);
            legend += 70.0;
        }
    }

    args.sort_unstable();
    args.dedup();
    args.retain(|&arg| Some(arg) != across);
    let is_whole = |row: &&u32| {
        args.iter()
            .all(|&arg| !points.is_blank(arg, **row as usize))
    };
    if let Some(arg) = across.filter(|&arg| is_number(arg))
        && let Some(&slice) = rows[rows.len() / 2..].iter().find(is_whole)
    {
        let vertices = Vec::from_iter(
            rows.iter()
                .copied()
                .step_by(rows.len().div_ceil(MOST_VERTICES)),
        );
        let values = along(&program, &space, points, arg, &vertices, slice);
        let known = vertices
            .iter()
            .zip(values)
            .filter(|(_, value)| !value.is_nan());
        let path = Vec::from_iter(known.map(|(&row, value)| at(row, position(kind, value))));
        if !path.is_empty() {
            canvas.stroke(&format!("M{}", path.join("L")), INK, 1.5);
        }
        let fixed = args
            .iter()
            .map(|&arg| (arg, points.columns()[arg].value(slice as usize)));
        caption(canvas, frame, "line", &space, fixed);
    }

    let printer = Printer::of(&rule.schema);
    write_rule(canvas, frame, &printer.name(), &printer.body(&rule.program));
    let side = across.map(|arg| {
        (
            space.name(arg),
            horizontal.ticks(&points.columns()[arg], space.kind(arg)),
        )
    });
    let (title, ticks) = side.unwrap_or_default();
    canvas.axes(
        frame,
        [
            (&title, ticks),
            (&printer.name(), vertical.ticks(&heights, kind)),
        ],
    );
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

/// The program's values where `across` is as in each of `rows`, and all else as in the row `slice`.
fn along(
    program: &Program,
    space: &Space<'_>,
    points: &Points,
    across: usize,
    rows: &[u32],
    slice: u32,
) -> Vec<f64> {
    let column = |(arg, source): (usize, &Column)| {
        let mut param = Param::new("", space.kind(arg).sort());
        param.ignored = matches!(source, Column::Ignored);
        let mut column = Column::new(&param);
        if program.inputs().any(|used| used == arg) {
            for &row in rows {
                let row = if arg == across { row } else { slice };
                column.push(&source.value(row as usize));
            }
        }
        (column, Vec::new())
    };
    let line = Points::from_columns(rows.len(), points.columns().iter().enumerate().map(column));
    program.floats(&line, &Vec::from_iter(0..rows.len() as u32))
}

fn write_rule(canvas: &mut Canvas, frame: Frame, name: &str, text: &str) {
    let bold = "font-size=\"16\" font-weight=\"bold\"";
    canvas.text([LEGEND_LEFT, frame.top + 4.0], bold, &shortened(name, 36));
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        let goes_on = |line: &&mut String| {
            line.len() + word.len() < LEGEND_CHARACTERS && word != "else" && !line.ends_with(';')
        };
        match lines.last_mut().filter(goes_on) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(shortened(word, LEGEND_CHARACTERS)),
        }
    }
    for (at, line) in lines.iter().enumerate().take(LEGEND_LINES + 1) {
        let line = if at < LEGEND_LINES { line } else { "…" };
        let place = [LEGEND_LEFT, frame.top + 60.0 + 20.0 * at as f64];
        canvas.text(place, "font-family=\"monospace\"", line);
    }
}
