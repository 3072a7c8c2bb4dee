//! A quantity against one column: the outcomes, and the rule's graph through one row.

use graybox_core::{Decimal, Function, Kind, Points, Schema, Value};

use super::axis::{Axis, coordinate};
use super::canvas::{Canvas, Frame, INK, shortened};
use super::panel::{LEGEND_CHARACTERS, LEGEND_LEFT, NEGATIVE, POSITIVE, caption};
use super::scene::sampled;
use crate::print::text::Printer;

const LEGEND_LINES: usize = 18;

pub(super) fn draw(
    canvas: &mut Canvas,
    (schema, function): (&Schema, &Function),
    (points, outcomes): (&Points, &[Option<Decimal>]),
    chosen: Option<usize>,
    frame: Frame,
) {
    let (printer, mut args) = (Printer::of(schema), function.args());
    let is_number = |arg: usize| !matches!(schema.kind(arg), Kind::Text | Kind::Bool);
    let mentions = |arg: usize| args.iter().filter(|&&other| other == arg).count();
    let across = chosen.or(args
        .iter()
        .copied()
        .rev()
        .max_by_key(|&arg| (is_number(arg), mentions(arg))));
    let is_shown = |&row: &u32| across.is_none_or(|arg| !points.is_blank(arg, row as usize));
    let mut rows: Vec<u32> = (0..points.len() as u32)
        .filter(|&row| sampled(row, points.len()))
        .filter(is_shown)
        .collect();
    let x = |row: u32| {
        across.map_or(0.0, |arg| {
            coordinate(&points.columns()[arg], schema.kind(arg), row as usize)
        })
    };
    let y = |row: u32| {
        outcomes[row as usize]
            .as_ref()
            .map_or(0.0, |outcome| outcome.to_f64().clamp(-1e150, 1e150))
    };
    rows.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    let horizontal = Axis::around(
        rows.iter().map(|&row| x(row)),
        if across.is_some_and(is_number) {
            0.0
        } else {
            0.49
        },
    );
    let vertical = Axis::around(rows.iter().map(|&row| y(row)), 0.0);
    let at = |row: u32, height: f64| {
        frame.at([
            horizontal.place(x(row)),
            vertical.place(height).clamp(0.0, 1.0),
        ])
    };

    let values = function.values_in(points, &rows);
    let dots = |is_right: bool| -> String {
        let rows = rows
            .iter()
            .zip(&values)
            .filter(|(row, value)| (**value == outcomes[**row as usize]) == is_right);
        rows.map(|(&row, _)| format!("M{}h0", at(row, y(row))))
            .collect()
    };
    let mut legend = LEGEND_LEFT + 4.0;
    for (name, is_right, colour) in [("right", true, POSITIVE), ("wrong", false, NEGATIVE)] {
        let dots = dots(is_right);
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
    if let (Some(arg), Some(&slice)) = (
        across.filter(|&arg| is_number(arg)),
        rows[rows.len() / 2..].iter().find(is_whole),
    ) {
        let mut point: Vec<Value> = points.row(slice as usize);
        let vertex = |&row: &u32| {
            point[arg] = points.columns()[arg].value(row as usize);
            at(row, function.value(&point).to_f64())
        };
        let vertices: Vec<String> = rows
            .iter()
            .step_by(rows.len().div_ceil(600))
            .map(vertex)
            .collect();
        canvas.stroke(&format!("M{}", vertices.join("L")), INK, 1.5);
        let fixed = args
            .iter()
            .map(|&arg| (arg, points.columns()[arg].value(slice as usize)));
        caption(canvas, frame, "line", schema, fixed);
    }

    canvas.text(
        [LEGEND_LEFT, frame.top + 4.0],
        "font-size=\"16\" font-weight=\"bold\"",
        &shortened(&printer.name(), 36),
    );
    let mut lines: Vec<String> = Vec::new();
    for word in printer
        .expr(&schema.arguments().function(function))
        .split(' ')
    {
        match lines
            .last_mut()
            .filter(|line| line.len() + word.len() < LEGEND_CHARACTERS && word != "else")
        {
            Some(line) => line.extend([" ", word]),
            None => lines.push(shortened(word, LEGEND_CHARACTERS)),
        }
    }
    for (at, line) in lines.iter().enumerate().take(LEGEND_LINES + 1) {
        let line = if at < LEGEND_LINES { line } else { "…" };
        canvas.text(
            [LEGEND_LEFT, frame.top + 60.0 + 20.0 * at as f64],
            "font-family=\"monospace\"",
            line,
        );
    }
    let side = across.map(|arg| {
        (
            printer.argument(arg),
            horizontal.ticks(&points.columns()[arg], schema.kind(arg)),
        )
    });
    let (title, ticks) = side.unwrap_or_default();
    canvas.axes(
        frame,
        [(&title, ticks), (&printer.name(), vertical.numbers(0.0))],
    );
}
