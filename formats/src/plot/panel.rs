//! Drawing one scene and its legend.

use crate::print::text::value;
use graybox_core::{Qualifier, Value};

use super::boundary::{Piece, trace};
use super::canvas::{Canvas, Frame, INK, shortened};
use super::scene::Scene;
use super::space::Space;

const REGION: &str = "#dbeafe";
pub(super) const POSITIVE: &str = "#1d63d8";
pub(super) const NEGATIVE: &str = "#e8a15c";
const OPEN: &str = "#8c959f";
/// As many boundaries are labelled as there are colours.
const BOUNDARIES: [&str; 9] = [
    "#c2185b", "#00796b", "#6a1b9a", "#33691e", "#b71c1c", "#4e342e", "#1a237e", "#827717",
    "#37474f",
];
pub(super) const LEGEND_LEFT: f64 = 570.0;
pub(super) const LEGEND_CHARACTERS: usize = 44;

pub(super) fn draw(canvas: &mut Canvas, scene: &Scene<'_>, frame: Frame) {
    region(canvas, scene, frame);
    dots(canvas, scene, frame);
    canvas.text(
        [LEGEND_LEFT, frame.top + 4.0],
        "font-size=\"16\" font-weight=\"bold\"",
        &shortened(&scene.title, 36),
    );
    let top = boundaries(canvas, scene, frame);
    caption(canvas, frame, "region", scene.space, scene.slice());
    if let Some(value) = scene.formula.as_constant() {
        canvas.text([LEGEND_LEFT, top], "", &format!("always {value}"));
    }
    let titles = scene
        .axes
        .map(|(arg, _)| arg.map(|arg| scene.space.name(arg)).unwrap_or_default());
    let side = |side: usize| {
        let (arg, axis) = scene.axes[side];
        let ticks = arg.map(|arg| axis.ticks(&scene.points.columns()[arg], scene.space.kind(arg)));
        (titles[side].as_str(), ticks.unwrap_or_default())
    };
    canvas.axes(frame, [0, 1].map(side));
}

/// Says where the other arguments are `fixed` while `what` is drawn.
pub(super) fn caption(
    canvas: &mut Canvas,
    frame: Frame,
    what: &str,
    space: &Space<'_>,
    fixed: impl Iterator<Item = (usize, Value)>,
) {
    let fixed: Vec<String> = fixed
        .map(|(arg, at)| format!("{} = {}", space.name(arg), value(space.kind(arg), &at)))
        .collect();
    if !fixed.is_empty() {
        let caption = format!(
            "The points are projected; the {what} is the slice at {}",
            fixed.join(", ")
        );
        canvas.text(
            [frame.left, frame.top + frame.height + 52.0],
            "font-size=\"11\"",
            &shortened(&caption, 140),
        );
    }
}

/// Fills each run of cells in a row of a grid, which is coarser for a large formula.
fn region(canvas: &mut Canvas, scene: &Scene<'_>, frame: Frame) {
    let cells = if scene.formula.qualifiers().len() <= 40 {
        220
    } else {
        55
    };
    let (size, mut data) = (1.0 / f64::from(cells), String::new());
    for y in (0..cells).map(|row| f64::from(row) * size) {
        let row: Vec<bool> = (0..cells)
            .map(|at| scene.holds([(f64::from(at) + 0.5) * size, y + size / 2.0], None))
            .collect();
        let mut x = 0.0;
        for run in row.chunk_by(|a, b| a == b) {
            let length = run.len() as f64 * size;
            if run[0] {
                let (width, height) = (length * frame.width, size * frame.height);
                data += &format!("M{}h{width:.0}v-{height:.0}h-{width:.0}z", frame.at([x, y]));
            }
            x += length;
        }
    }
    canvas.path(&data, &format!("fill=\"{REGION}\""));
}

fn dots(canvas: &mut Canvas, scene: &Scene<'_>, frame: Frame) {
    let size = if scene.dots.len() > 1000 { 3.5 } else { 5.5 };
    let mut legend = [LEGEND_LEFT + 4.0, frame.top + 28.0];
    // (name, label, whether only the mistakes, colour, size). A mistake's larger dot shows as a ring.
    let layers = [
        ("wrong", None, true, INK, size + 4.0),
        ("unlabelled", None, false, OPEN, size),
        ("negative", Some(false), false, NEGATIVE, size),
        ("positive", Some(true), false, POSITIVE, size),
    ];
    for (name, label, mistakes, colour, size) in layers {
        let dots = scene.dots.iter().filter(|dot| {
            if mistakes {
                dot.label == Some(!dot.truth)
            } else {
                dot.label == label
            }
        });
        let data: String = dots
            .map(|dot| format!("M{}h0", frame.at(scene.place(dot))))
            .collect();
        if !data.is_empty() {
            canvas.stroke(&data, colour, size);
            canvas.stroke(
                &format!("M{} {}h0", legend[0], legend[1] - 4.0),
                colour,
                8.0,
            );
            canvas.text([legend[0] + 10.0, legend[1]], "", name);
            legend[0] += 30.0 + 7.0 * name.len() as f64;
        }
    }
}

/// Draws and lists the tests, and returns where the list ends.
fn boundaries(canvas: &mut Canvas, scene: &Scene<'_>, frame: Frame) -> f64 {
    let mut tests: Vec<&Qualifier> = Vec::new();
    for test in scene.formula.qualifiers() {
        if tests.len() <= BOUNDARIES.len()
            && !tests.contains(&test)
            && !tests.contains(&&test.negated())
        {
            tests.push(test);
        }
    }
    let (mut top, mut badges) = (frame.top + 60.0, Vec::new());
    for (number, (test, colour)) in (1..).zip(tests.iter().zip(BOUNDARIES)) {
        let (deciding, idle): (Vec<Piece>, Vec<Piece>) = trace(scene, test)
            .into_iter()
            .partition(|piece| piece.decides);
        let line =
            |piece: &Piece| format!("M{}L{}", frame.at(piece.ends[0]), frame.at(piece.ends[1]));
        canvas.stroke(
            &idle.iter().step_by(2).map(line).collect::<String>(),
            colour,
            0.6,
        );
        canvas.stroke(&deciding.iter().map(line).collect::<String>(), colour, 2.2);
        let pieces = if deciding.is_empty() { idle } else { deciding };
        badges.extend(
            pieces
                .get(pieces.len() / 2)
                .map(|piece| (frame.pixel(piece.ends[0]), colour, number)),
        );
        canvas.badge([LEGEND_LEFT + 9.0, top - 4.0], colour, number);
        canvas.text(
            [LEGEND_LEFT + 26.0, top],
            "font-family=\"monospace\"",
            &shortened(&scene.space.test(test), LEGEND_CHARACTERS),
        );
        top += 24.0;
    }
    badges
        .into_iter()
        .for_each(|(pixel, colour, number)| canvas.badge(pixel, colour, number));
    if tests.len() > BOUNDARIES.len() {
        canvas.text([LEGEND_LEFT + 26.0, top], "", "and more");
    }
    top
}
