//! The whole picture: legends, and panels in one or two columns.

use super::canvas::{Canvas, Style, shortened};
use super::marks::Marks;
use super::panel::{CLASSES, Panel, ring};
use super::tuning::{MOST_PANELS, NARROWEST, TWO_ABREAST, WIDEST_PANEL};
use super::{Layout, loss};

const MARGIN: f64 = 12.0;

/// The panels of one rule.
pub(super) struct Figure {
    pub(super) title: String,
    pub(super) marks: Marks,
    pub(super) panels: Vec<Panel>,
}

pub(super) fn draw(figures: &[Figure], layout: Layout<'_>) -> String {
    let most = f64::from(layout.width).max(NARROWEST);
    let has_several = figures.iter().any(|figure| figure.panels.len() > 1);
    let columns = if has_several && most >= TWO_ABREAST {
        2
    } else {
        1
    };
    let panel_width = (most / columns as f64).min(WIDEST_PANEL);
    let width = panel_width * columns as f64;

    let mut canvas = Canvas::default();
    let mut top = MARGIN;
    let mut room = MOST_PANELS;
    for figure in figures {
        if room > 0 {
            top = legend(&mut canvas, figure, top, width);
        }
        let panels = &figure.panels[..figure.panels.len().min(room)];
        room -= panels.len();
        for row in panels.chunks(columns) {
            let draw = |(column, panel): (usize, &Panel)| {
                let corner = [column as f64 * panel_width, top];
                panel.draw(&mut canvas, Some(&figure.marks), corner, panel_width)
            };
            top = row.iter().enumerate().map(draw).fold(top, f64::max);
        }
        if panels.len() < figure.panels.len() {
            let note = "There is more than one picture can hold; the rest is left out.";
            top = canvas.paragraph([MARGIN, top], width - 2.0 * MARGIN, Style::Note, note) + MARGIN;
            break;
        }
    }
    match layout.losses.map(loss::panel) {
        Some(Some(panel)) => top = panel.draw(&mut canvas, None, [0.0, top], panel_width),
        Some(None) => {
            let note = "There is no loss curve, since no network was needed.";
            top = canvas.paragraph([MARGIN, top], width - 2.0 * MARGIN, Style::Note, note) + MARGIN;
        }
        None => {}
    }
    canvas.finish(width, top)
}

/// Draws the title and what the dots mean, and returns where that ends.
fn legend(canvas: &mut Canvas, Figure { title, marks, .. }: &Figure, top: f64, width: f64) -> f64 {
    let room = width - 2.0 * MARGIN;
    let mut top = canvas.paragraph([MARGIN, top], room, Style::Heading, title) + 4.0;

    // (name, colour), where the wrong rows have a ring instead of a colour.
    let mut entries = Vec::new();
    for (class, (name, colour)) in (0..).zip(marks.names.iter().zip(CLASSES)) {
        if class as usize + 1 == CLASSES.len() && marks.names.len() > CLASSES.len() {
            entries.push(("others".into(), Some(colour)));
        } else if marks.classes.contains(&class) {
            entries.push((shortened(name, 28), Some(colour)));
        }
    }
    let rows = marks.classes.len();
    let mistakes = marks.mistakes();
    if mistakes > 0 {
        entries.push((format!("the rule is wrong ({mistakes} of {rows})"), None));
    }
    let mut left = MARGIN;
    for (name, colour) in entries {
        let length = 34.0 + Style::Plain.advance() * name.chars().count() as f64;
        if left > MARGIN && left + length > width {
            left = MARGIN;
            top += 20.0;
        }
        let dot = format!("M{:.1} {:.1}h0", left + 7.0, top + 9.0);
        match colour {
            Some(colour) => canvas.stroke(&dot, colour, 9.0),
            None => ring(canvas, &dot),
        }
        canvas.paragraph([left + 18.0, top], length, Style::Plain, &name);
        left += length;
    }
    top += 22.0;

    let shown = marks.shown.len();
    if shown < rows {
        let wrong = if mistakes > 0 {
            ", with every wrong one"
        } else {
            ""
        };
        let note = format!("A sample of {shown} of the {rows} rows is drawn{wrong}.");
        top = canvas.paragraph([MARGIN, top], room, Style::Note, &note);
    }
    top + 6.0
}
