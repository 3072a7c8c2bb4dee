//! `--plot`: a picture of the points, the region, its boundaries and the loss curve. It is drawn in floating
//! point and decides nothing.

mod axis;
mod boundary;
mod canvas;
mod loss;
mod panel;
mod scene;

use graybox_core::{Examples, Formula, Predicate};
use graybox_formats::print::text::Printer;

use self::canvas::{Canvas, Frame};
use crate::failure::Failure;

/// Each predicate has a panel, up to this many.
const MOST_PANELS: usize = 8;
const WIDTH: f64 = 940.0;
const PANEL_HEIGHT: f64 = 540.0;

/// For each predicate, the parameters that `--plot-axes` names; none where it lacks one of them.
pub(super) fn chosen_axes(names: &[String], predicates: &[Predicate]) -> Result<Vec<Vec<usize>>, Failure> {
    if names.is_empty() {
        return Ok(vec![Vec::new(); predicates.len()]);
    } else if names.len() != 2 || names[0] == names[1] {
        return Err(Failure::new("--plot-axes takes two different columns, such as --plot-axes age,income"));
    }
    let find = |predicate: &Predicate| {
        let printer = Printer::new(predicate);
        let position = |name: &String| {
            let mut params = predicate.params.iter().zip(printer.names());
            params.position(|(param, printed)| !param.ignored && (param.name == *name || printed == name))
        };
        names.iter().map(position).collect::<Option<Vec<_>>>().unwrap_or_default()
    };
    let axes: Vec<Vec<usize>> = predicates.iter().map(find).collect();
    if axes.iter().all(Vec::is_empty) {
        return Err(Failure::new(format_args!(
            "--plot-axes: `{}` and `{}` are not both input columns",
            names[0], names[1]
        )));
    }
    Ok(axes)
}

/// The whole picture. `axes` is from [`chosen_axes`].
pub(super) fn svg(
    examples: &Examples,
    formulas: &[Formula],
    losses: &[(u32, f32)],
    axes: &[Vec<usize>],
) -> String {
    let panels = formulas.len().min(MOST_PANELS);
    let mut canvas = Canvas::new(WIDTH, PANEL_HEIGHT * panels as f64);
    for index in 0..panels {
        let scene = scene::Scene::new(examples, index, &formulas[index], &axes[index]);
        let frame =
            Frame { left: 90.0, top: 44.0 + PANEL_HEIGHT * index as f64, width: 440.0, height: 440.0 };
        panel::draw(&mut canvas, &scene, frame);
    }
    loss::draw(&mut canvas, losses, Frame { left: 620.0, top: 364.0, width: 290.0, height: 120.0 });
    canvas.finish()
}
