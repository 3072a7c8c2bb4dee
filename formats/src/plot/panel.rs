//! One frame of a picture: what it holds, and how that is drawn. Places are pairs in `0..=1`, from the bottom left.

use super::canvas::{Canvas, Frame, Style, Ticks};
use super::marks::Marks;

const REGION: &str = "#dbeafe";
const FAINT: &str = "#d0d7de";
pub(super) const WRONG: &str = "#d1242f";
/// The colours of the first classes. The last is that of all others.
pub(super) const CLASSES: [&str; 9] = [
    "#1d63d8", "#e8a15c", "#2da44e", "#8250df", "#12a5b8", "#8a5a2b", "#e085c2", "#a3a821",
    "#8c959f",
];
/// Blanks stand just outside the frame.
pub(super) const BLANK_PLACE: f64 = 1.04;

/// The pixels beside the frame, for ticks on the left and blanks on the right.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 32.0;
const STRIP_HEIGHT: f64 = 70.0;

/// The labels of one axis.
#[derive(Clone, Default)]
pub(super) struct Side {
    pub(super) title: String,
    pub(super) ticks: Ticks,
}

/// One row.
pub(super) struct Dot {
    pub(super) row: u32,
    pub(super) place: [f64; 2],
    /// The panel does not bear on it.
    pub(super) is_faint: bool,
}

/// Straight pieces, each from one place to another.
pub(super) struct Line {
    pub(super) pieces: Vec<[[f64; 2]; 2]>,
    pub(super) colour: &'static str,
    pub(super) width: f64,
}

/// A test, which is numbered below the frame and on its line.
pub(super) struct Key {
    pub(super) text: String,
    pub(super) colour: &'static str,
    pub(super) place: Option<[f64; 2]>,
}

#[derive(Default)]
pub(super) struct Panel {
    pub(super) title: String,
    /// Only its horizontal axis means anything, so it is low.
    pub(super) is_strip: bool,
    /// Horizontal and vertical.
    pub(super) sides: [Side; 2],
    /// Rectangles, each by two opposite corners.
    pub(super) region: Vec<[[f64; 2]; 2]>,
    pub(super) lines: Vec<Line>,
    pub(super) keys: Vec<Key>,
    pub(super) dots: Vec<Dot>,
    /// How to read it.
    pub(super) note: String,
}

impl Line {
    /// A line through `places`, in their order.
    pub(super) fn through(places: &[[f64; 2]], colour: &'static str) -> Self {
        Self {
            pieces: places.windows(2).map(|pair| [pair[0], pair[1]]).collect(),
            colour,
            width: 1.3,
        }
    }
}

impl Panel {
    /// Draws it downward from `[left, top]`, and returns where it ends.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        marks: Option<&Marks>,
        [left, top]: [f64; 2],
        width: f64,
    ) -> f64 {
        let margin = left + 12.0;
        let room = width - 24.0;
        let top = canvas.paragraph([margin, top], room, Style::Title, &self.title);
        let inner = width - LEFT - RIGHT;
        let frame = Frame {
            left: left + LEFT,
            top: top + if self.is_strip { 8.0 } else { 36.0 },
            width: inner,
            height: if self.is_strip {
                STRIP_HEIGHT
            } else {
                0.85 * inner
            },
        };

        let rectangle = |&[[x0, y0], [x1, y1]]: &[[f64; 2]; 2]| {
            let corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
            format!("M{}z", corners.map(|corner| frame.at(corner)).join("L"))
        };
        let region = String::from_iter(self.region.iter().map(rectangle));
        canvas.path(&region, &format!("fill=\"{REGION}\""));
        canvas.axes(
            frame,
            self.sides
                .each_ref()
                .map(|side| (&*side.title, &side.ticks)),
        );
        if let Some(marks) = marks {
            self.draw_dots(canvas, frame, marks, false);
        }
        for line in &self.lines {
            let piece =
                |&[from, to]: &[[f64; 2]; 2]| format!("M{}L{}", frame.at(from), frame.at(to));
            canvas.stroke(
                &String::from_iter(line.pieces.iter().map(piece)),
                line.colour,
                line.width,
            );
        }

        let mut bottom = frame.top + frame.height + 46.0;
        for (number, key) in (1..).zip(&self.keys) {
            if let Some(place) = key.place {
                canvas.badge(frame.pixel(place), key.colour, number);
            }
            canvas.badge([margin + 9.0, bottom + 10.0], key.colour, number);
            bottom = canvas.paragraph([margin + 26.0, bottom], room - 26.0, Style::Code, &key.text)
                + 4.0;
        }
        if let Some(marks) = marks {
            self.draw_dots(canvas, frame, marks, true);
        }
        bottom = canvas.paragraph([margin, bottom], room, Style::Note, &self.note);
        if self.dots.iter().any(|dot| dot.place.contains(&BLANK_PLACE)) {
            bottom = canvas.paragraph(
                [margin, bottom],
                room,
                Style::Note,
                "Rows with a blank stand outside the frame.",
            );
        }
        bottom + 16.0
    }

    /// The right rows, or else the wrong ones, which have a ring.
    fn draw_dots(&self, canvas: &mut Canvas, frame: Frame, marks: &Marks, are_wrong: bool) {
        let crowding = self.dots.len() as f64 / (frame.width * frame.height);
        let size = if crowding > 0.005 && !are_wrong {
            3.5
        } else {
            5.5
        };
        let colour = |dot: &Dot| match marks.classes[dot.row as usize] as usize {
            _ if dot.is_faint && !are_wrong => FAINT,
            class => CLASSES[class.min(CLASSES.len() - 1)],
        };
        let path = |wanted: Option<&str>| {
            let dots = self
                .dots
                .iter()
                .filter(|dot| marks.is_wrong[dot.row as usize] == are_wrong);
            let dots = dots.filter(|dot| wanted.is_none_or(|wanted| colour(dot) == wanted));
            String::from_iter(dots.map(|dot| format!("M{}h0", frame.at(dot.place))))
        };
        if are_wrong {
            ring(canvas, &path(None));
        }
        for colour in [FAINT].into_iter().chain(CLASSES.into_iter().rev()) {
            canvas.stroke(&path(Some(colour)), colour, size);
        }
    }
}

/// The mark of a wrong row, around each of the `dots` of a path.
pub(super) fn ring(canvas: &mut Canvas, dots: &str) {
    canvas.stroke(dots, WRONG, 13.0);
    canvas.stroke(dots, "white", 8.5);
}
